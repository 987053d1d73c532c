"""The Geometry page around its stage: links, Reset and the downloads."""

import runpy

import pytest

from dashboard.views.geometry.parameters import VIEW
from tests.dashboard.pages import messages, open_page, slots
from tests.release.reading import visit


@pytest.mark.parametrize("view", VIEW.options)
def test_the_script_writes_the_tables_that_are_offered(view, monkeypatch, tmp_path):
    _, _, files = visit(f"/geometry?g_view={view}&g_omega=0.45&g_u1=0.5&g_exact=1")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "figure.py").write_text(files.pop("figure.py")(), encoding="utf-8")
    runpy.run_path("figure.py")
    assert files
    assert ("onto_line.csv" in files) == (view == "paths")
    for name, write in files.items():
        assert (tmp_path / name).read_text().splitlines() == write().splitlines()


def test_a_mangled_link_opens_with_a_notice():
    app = open_page("g_view=paths&g_omega=nan", "geometry")
    assert "using the default" in messages(app)
    assert slots(app)["plane"]["data"]
