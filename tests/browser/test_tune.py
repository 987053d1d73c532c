"""From a cell of a tuning map to Explore."""

import re

import pytest

from benchmarks.browser import scores
from dashboard.charts.style import number


def point_at(page, chart, row, column, size):
    """Move the mouse into a cell, well off its centre, and return the hover text."""
    box = page.locator(f"{chart} .nsewdrag").bounding_box()
    x, y = (column + 0.8) / size, 1 - (row + 0.3) / size
    page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=3)
    return page.locator(f"{chart} .hovertext")


@pytest.mark.parametrize(
    ("algorithm", "parameter", "method", "setting"),
    [
        ("reweighting", "r", "multi-level", "K=36&r=3"),
        ("ist", "omega", "two-level-ist", "K=36&omega=0.24"),
    ],
)
def test_a_click_opens_the_cell_in_explore(
    page, server, settle, algorithm, parameter, method, setting
):
    page.goto(f"{server.url}/tune?signal=ecg&n=128&m=48&seed=2&t_size=4&t_algorithm={algorithm}")
    page.locator(".scores").wait_for()
    settle(page)
    hover = point_at(page, f".st-key-map-{parameter}", row=1, column=2, size=4)
    hover.filter(has_text="K = 36").wait_for()
    cell = hover.locator("tspan.line").nth(1).text_content()
    page.mouse.down()
    page.mouse.up()
    page.locator(".st-key-reconstruction").wait_for()
    settle(page)
    assert "/tune" not in page.url and setting in page.url and "seed=2" in page.url
    assert cell == f"MSE {number(scores(page)[method])}"

    page.get_by_role("link", name="Tune", exact=True).click()
    page.locator(f'.scores tr[data-method="{method}"][data-role=yours]').wait_for()
    assert cell == f"MSE {number(scores(page, 'tr[data-role=yours]')[method])}"


def test_a_cell_can_be_clicked_while_the_map_fills(page, server):
    page.goto(f"{server.url}/tune?signal=ecg&t_size=24&t_trials=2&t_algorithm=ist")
    page.get_by_text("Filling in the maps").wait_for()
    # The left map is being redrawn; the right one waits its turn.
    chart = '[class*="st-key-draft"][class*="map-omega"]'
    while not point_at(page, chart, row=0, column=5, size=24).count():
        page.wait_for_timeout(300)
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url(re.compile(r"\d/\?.*K=100&omega=0\b"))
    page.locator('.scores tr[data-method="two-level-ist"]', has_text="K = 100").wait_for()
