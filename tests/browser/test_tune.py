"""The researcher's way through Tune: from a file of their own to a tuned setting on the stage."""

import re
import runpy
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from sortedl1.signals import bundled_ecg
from sortedl1.tuning.decision import setting_text
from tests.support.browser import save_file, scores

expect = pytest.importorskip("playwright.sync_api").expect

ECG = "signal=ecg&n=128&m=48&seed=2&t_trials=1&t_unseen=8&t_size=4&t_refine=1"


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def verdict(page):
    found = page.locator(".verdict:not([data-decision=pending], [data-decision=provisional])")
    found.wait_for()
    return found


def point_at(page, chart, across, up):
    """Move the mouse to shares of a chart's width and height, and return the hover text."""
    box = page.locator(f"{chart} .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"], steps=3)
    return page.locator(f"{chart} .hovertext")


def test_from_ones_own_file_to_a_tuned_setting_on_the_stage(
    page, server, settle, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    np.savetxt("mine.csv", bundled_ecg().read(0, 0, 64).samples)
    page.goto(server.url)
    settle(page)
    page.locator("[data-signal=upload]").click()
    page.locator(".st-key-signal-panel input[type=file]").set_input_files("mine.csv")
    page.get_by_text("64 samples, taken as sparse").wait_for()
    page.get_by_role("link", name="Tune", exact=True).click()
    said = verdict(page).inner_text()
    settle(page)
    for part in (".verdict", ".st-key-open-best"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 720, part
    assert page.locator(".st-key-map-r, .st-key-map-omega").count() == 2
    assert page.locator("[data-against]", has_text="95% interval").count() == 2
    assert page.locator("[data-role=yours]").count() == 0

    found = runpy.run_path(save_file(page, "run_tuning.py").path())["tuning"]
    best = found.best
    assert f"Best setting: {setting_text(best.method, best.setting)}" in said

    page.get_by_role("button", name="Apply on the stage").click()
    page.locator(f'.explore [data-method="{best.method.name}"][data-score]').wait_for()
    settle(page)
    assert {name: f"{value:g}" for name, value in best.setting.items()}.items() <= query(
        page
    ).items()
    assert scores(page)[best.method.name] == pytest.approx(best.seen[0].mse)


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


# It answers the trial that draws the maps, and no other, so the search never ends.
ENDLESS = """
import threading
import numpy as np
import sortedl1 as sl

first = {}

def endless(A, b):
    if first.setdefault("b", b[0]) != b[0]:
        threading.Event().wait()
    return np.zeros(A.shape[1])

sl.register_method(endless)
"""


def test_while_a_search_runs_present_works_and_its_provisional_answer_can_be_applied(
    start_server, page, tmp_path
):
    (plugin := tmp_path / "endless.py").write_text(ENDLESS, encoding="utf-8")
    server = start_server("--plugin", str(plugin))
    page.goto(server.url + "/tune?signal=ecg&n=256&m=100&t_size=6&t_trials=1&t_against=endless")
    chart, progress = page.get_by_test_id("stPlotlyChart").first, page.get_by_role("progressbar")
    expect(chart).to_be_visible()
    page.get_by_role("button", name="Present", exact=True).click()
    expect(page.get_by_test_id("stTopNavLink").first).to_be_hidden()
    expect(page).to_have_url(re.compile("present=1"))
    expect(page.get_by_role("button", name="Examples", exact=True)).to_be_visible()
    expect(chart).to_be_visible()
    expect(progress).to_be_visible()
    page.keyboard.press("Escape")
    expect(page).not_to_have_url(re.compile("present"))
    expect(progress).to_be_visible()

    said = page.locator(".verdict[data-decision=provisional]").inner_text()
    assert "Provisional" in said and said.count("95% interval") == 2
    page.get_by_role("button", name="Apply on the stage").click()
    page.wait_for_url(lambda url: "/tune" not in url and "K=" in url)
    assert "Best so far: K = {K}, r = {r} ".format(**query(page)) in said
