"""The researcher's way through Tune: a verdict, then Explore, a download and Whole record."""

import runpy
from contextlib import suppress
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.support.browser import scores

ECG = "signal=ecg&n=128&m=48&seed=2&t_trials=1&t_unseen=8&t_size=4&t_refine=1"


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def verdict(page):
    found = page.locator(".verdict:not([data-decision=pending])")
    found.wait_for()
    return found


def point_at(page, chart, across, up):
    """Move the mouse to shares of a chart's width and height, and return the hover text."""
    box = page.locator(f"{chart} .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"], steps=3)
    return page.locator(f"{chart} .hovertext")


@pytest.mark.parametrize(
    ("width", "height", "theme"),
    [(1280, 720, "light"), (390, 844, "dark")],
    ids=["projector", "phone"],
)
def test_from_the_verdict_to_explore_a_script_and_the_whole_record(
    new_page, server, settle, tmp_path, monkeypatch, width, height, theme
):
    page = new_page(viewport={"width": width, "height": height}, color_scheme=theme)
    page.goto(f"{server.url}/tune?{ECG}")
    said = verdict(page).inner_text()
    settle(page)
    first_screen = [".verdict", ".st-key-open-best"]
    for part in first_screen + [".st-key-gains", ".st-key-map-r"] * (width > 1000):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= height and box["x"] + box["width"] <= width, part
    assert page.locator(".st-key-gains .annotation").count() == 4

    page.get_by_role("button", name="Download").first.click()
    with page.expect_download() as download:
        page.get_by_role("button", name="run_tuning.py").click()
    page.keyboard.press("Escape")
    monkeypatch.chdir(tmp_path)
    found = runpy.run_path(download.value.path())["tuning"]
    assert said.split("\n") == [found.verdict.headline, found.verdict.reason]
    setting = {name: f"{value:g}" for name, value in found.best.setting.items()}

    page.locator(".st-key-open-best button:visible").click()
    page.wait_for_url(lambda url: "/tune" not in url)
    page.locator('.explore [data-method="multi-level"][data-score]').wait_for()
    settle(page)
    assert setting.items() <= query(page).items()
    assert scores(page)["multi-level"] == pytest.approx(found.best.seen[0].mse)

    page.goto(f"{server.url}/tune?{urlsplit(page.url).query}")
    assert verdict(page).inner_text() == said
    page.locator('.scores tr[data-role="yours"]').wait_for()
    page.get_by_role("button", name="Whole record", exact=True).click()
    page.wait_for_url("**/whole_record?*")
    settle(page)
    assert setting.items() <= query(page).items()


def test_a_click_opens_the_cell_in_explore(page, server, settle):
    page.goto(f"{server.url}/tune?{ECG}&t_method=two-level-ist")
    verdict(page)
    settle(page)
    hover = point_at(page, ".st-key-map-omega", 0.95, 0.95)
    hover.filter(has_text="K = 72, ω = 1").wait_for()
    cell = float(hover.locator("tspan.line").nth(1).text_content().removeprefix("MSE "))
    page.mouse.down()
    page.mouse.up()
    page.locator('.explore [data-method="two-level-ist"][data-score]').wait_for()
    settle(page)
    assert {"K": "72", "omega": "1", "seed": "2"}.items() <= query(page).items()
    assert scores(page)["two-level-ist"] == pytest.approx(cell, rel=5e-3)


def test_a_long_search_shows_the_one_to_beat_and_can_be_clicked(page, server):
    playwright = pytest.importorskip("playwright.sync_api")
    page.goto(f"{server.url}/tune?signal=ecg&n=256&m=100&t_size=24&t_trials=16&t_unseen=200")
    page.locator(".verdict", has_text="The one to beat").wait_for()
    assert page.locator(".levels > div").count() == 4
    page.locator('[class*="st-key-draft"] .nsewdrag').wait_for()
    for _ in range(8):  # the map is replaced as it fills, and a click may fall between two
        box = page.locator(".st-key-stage [data-testid=stColumn]").nth(1).bounding_box()
        page.mouse.move(box["x"] + 50, box["y"] + 78, steps=3)
        page.wait_for_timeout(200)
        page.mouse.down()
        page.mouse.up()
        with suppress(playwright.TimeoutError):
            page.wait_for_url(lambda url: "/tune" not in url, timeout=5000)
            break
    assert {"K": "0", "r": "10"}.items() <= query(page).items()
