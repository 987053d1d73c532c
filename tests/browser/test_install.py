"""The project as users get it: installed in a fresh environment, away from the checkout."""

import os
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

from tests.support.browser import scores, serve

ROOT = Path(__file__).parents[2]
SMALL_TUNE = "tune?n=32&m=16&s=3&t_size=3&t_trials=1&t_unseen=4&t_full=1"


def built_wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        top = {name.split("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    assert top == {"sortedl1"}
    return wheel


@pytest.mark.timeout(1200)  # it downloads and compiles everything afresh
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_ecg_in_its_theme(source, tmp_path, monkeypatch, page, settle):
    if source not in os.environ.get("SORTEDL1_TEST_INSTALL", "").split(","):
        pytest.skip(f"it takes minutes; set SORTEDL1_TEST_INSTALL={source}")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    target = built_wheel(tmp_path / "dist") if source == "wheel" else f"git+{ROOT.as_uri()}"
    venv.create("env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    # Most of the modules are never imported, so Python compiles those that are, and keeps them.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env"]
    subprocess.run([*pip, "install", "--quiet", "--no-compile", target], check=True)

    with serve(command=[str(scripts / "sortedl1"), "--no-browser", "--port"]) as server:
        page.goto(server.url + "/?signal=ecg")
        settle(page)
        assert 0 < scores(page)["multi-level"] < scores(page)["l1"]
        assert "MLII" in page.get_by_test_id("stApp").inner_text()
        theme = tomllib.loads((ROOT / "dashboard/.streamlit/config.toml").read_text("utf-8"))
        colour = theme["theme"]["light"]["secondaryBackgroundColor"]
        shown = page.get_by_test_id("stSidebar").evaluate(
            "e => getComputedStyle(e).backgroundColor"
        )
        assert shown == "rgb({}, {}, {})".format(*bytes.fromhex(colour[1:]))
        for path in (SMALL_TUNE, "geometry", "learn", "phase_transition", "ecg_tables"):
            page.goto(f"{server.url}/{path}")
            settle(page)
            assert page.locator(".js-plotly-plot").count() > 0, path

    saved = tmp_path / "page.html"
    subprocess.run([scripts / "sortedl1", "export", "--vary", "K", "--grid", "2"], check=True)
    page.goto(saved.as_uri())
    page.wait_for_selector("[data-testid=stage][aria-busy=false]")
    assert scores(page)["multi-level"] < scores(page)["l1"]
