"""The dashboard's pictures. Each is reached by the presses that its page of the manual names."""

import tempfile
from pathlib import Path
from typing import Any

from scripts.pictures import manual
from scripts.pictures.studio import Studio, save_png
from sortedl1.runtime.paths import DATA
from tests.support.browser import settle, type_in

_CURVE_POINTS = "curves => curves.map(curve => +curve.dataset.points)"
_STILL_MILLISECONDS = 2500


def _press(page: Any, name: str, role: str = "button") -> None:
    page.get_by_role(role, name=name, exact=True).click()
    settle(page)


def _upload(page: Any, *files: Path) -> None:
    page.locator("[data-signal=upload]").click()
    page.locator(".st-key-signal-panel input[type=file]").set_input_files(files)
    page.get_by_role("button", name="How it is read").wait_for()
    settle(page)


def _await_curves(page: Any) -> None:
    """Wait for what the stage draws in idle time: Adaptive's line and the sliders' curves."""
    page.locator("[data-slot=adaptive] [data-method]").wait_for()
    page.locator("svg[data-curve].stale").first.wait_for(state="hidden")
    before = None
    while (points := page.locator("svg[data-curve]").evaluate_all(_CURVE_POINTS)) != before:
        before = points
        page.wait_for_timeout(_STILL_MILLISECONDS)


def _shoot(page: Any, path: Path, part: Any = None, margin: int = 0) -> None:
    """Save the window, or one element of it, with no pointer or focus ring on any control."""
    clip = None
    if part is not None:
        box = part.bounding_box()
        clip = {side: box[side] - margin for side in ("x", "y")}
        clip |= {size: box[size] + 2 * margin for size in ("width", "height")}
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    save_png(page.screenshot(clip=clip, animations="disabled"), path)


def _explore(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        _await_curves(page)
        _shoot(page, path)


def _large_k(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        type_in(page, "K", 80)
        settle(page)
        _await_curves(page)
        _shoot(page, path, page.get_by_test_id("stage"), margin=4)


def _ecg(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        page.locator("[data-signal=ecg]").click()
        settle(page)
        page.locator("[data-slot=adaptive] [data-method]").wait_for()
        _shoot(page, path, page.locator(".board"), margin=4)


def _tune(studio: Studio, path: Path) -> None:
    with studio.dashboard(height=780) as page:
        _upload(page, DATA / "ecg/mitdb208.hea", DATA / "ecg/mitdb208.dat")
        type_in(page, "m", 256)
        settle(page)
        page.get_by_role("link", name="Tune", exact=True).click()
        page.get_by_text("Best setting:").wait_for(timeout=600_000)
        settle(page)
        _shoot(page, path)


def _present(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        _await_curves(page)
        _press(page, "Present")
        page.get_by_text("Esc leaves").wait_for()
        page.get_by_text("Esc leaves").wait_for(state="hidden")
        _shoot(page, path)


def _geometry(studio: Studio, path: Path) -> None:
    with studio.dashboard("geometry") as page:
        _press(page, "Two unknowns")
        page.wait_for_timeout(3000)  # the basins' edges are refined once the hand rests
        _shoot(page, path, page.get_by_test_id("stage"), margin=4)


def _save(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        _press(page, "Save")
        _shoot(page, path, page.locator("dialog.save"))


def _share(studio: Studio, path: Path) -> None:
    with studio.dashboard(width=960, height=480) as page:
        _press(page, "Share")
        page.get_by_label("The class can change").select_option(label="only the sliders")
        page.locator("dialog.share:not([data-waiting]) img").wait_for()
        _shoot(page, path, page.locator("dialog.share"))


def _ask_for_web_page(page: Any) -> Any:
    """Open the dialog, leave only K moving, and return the dialog."""
    _press(page, "Save")
    _press(page, "Save as a web page")
    dialog = page.get_by_role("dialog")
    for slider in ("r, multi-level", "ω, two-level"):
        dialog.get_by_text(slider).click()
        settle(page)
    return dialog


def _save_web_page(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        _shoot(page, path, _ask_for_web_page(page))


def _saved_page(studio: Studio, path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, studio.dashboard() as page:
        _ask_for_web_page(page).get_by_role("button", name="Make the page").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Download (").click()
        download.value.save_as(file := Path(folder, "page.html"))
        page.goto(file.as_uri())
        page.locator("[data-testid=stage][aria-busy=false]").wait_for()
        _shoot(page, path)


def _problem_file(studio: Studio, path: Path) -> None:
    with manual.examples_run("guides/own-problem.md") as (folder, _), studio.dashboard() as page:
        _upload(page, folder / "problem.npz")
        _await_curves(page)
        _shoot(page, path)


def _plot(studio: Studio, path: Path) -> None:
    with manual.examples_run("guides/own-problem.md") as (folder, names):
        names["figure"].write_html(file := folder / "figure.html")
        with studio.blank_page(width=960) as page:
            page.goto(file.as_uri())
            _shoot(page, path, page.locator(".main-svg").first)


def _own_method(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        _press(page, "+ method")
        page.get_by_role("button", name="Capped ℓ1").click()
        page.locator("[data-method=capped][data-mse]").wait_for()
        settle(page)
        _await_curves(page)
        _shoot(page, path)


def _whole_record(studio: Studio, path: Path) -> None:
    with studio.dashboard("whole_record", height=900) as page:
        page.get_by_role("button", name="Example: learn from the record").click()
        settle(page)
        _shoot(page, path)


def _studies(studio: Studio, path: Path) -> None:
    with studio.dashboard("recovery_curve", height=690) as page:
        _shoot(page, path)


PICTURES = {
    "explore.png": _explore,
    "large-k.png": _large_k,
    "ecg.png": _ecg,
    "tune.png": _tune,
    "present.png": _present,
    "geometry.png": _geometry,
    "save.png": _save,
    "share.png": _share,
    "save-web-page.png": _save_web_page,
    "saved-page.png": _saved_page,
    "problem-file.png": _problem_file,
    "plot.png": _plot,
    "own-method.png": _own_method,
    "whole-record.png": _whole_record,
    "studies.png": _studies,
}
