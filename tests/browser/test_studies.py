"""From a study's chart to one of its trials; and a run that fills in and is cancelled."""

import re
import time
from urllib.parse import parse_qsl, urlsplit

import psutil
import pytest

from sortedl1.studies import stored_results
from tests.support.browser import scores

# Where a point of the data lies on the page.
PIXEL = """(chart, [x, y]) => {
    const {xaxis, yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
    return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
}"""


def click_through(page, settle, key, x, y):
    page.locator(f".st-key-{key}").scroll_into_view_if_needed()
    # In one move: Plotly clicks on the point that it last hovered over, and hovers late.
    page.mouse.move(*page.locator(f".st-key-{key} .js-plotly-plot").evaluate(PIXEL, [x, y]))
    page.locator(f".st-key-{key} .hovertext").first.wait_for()
    page.mouse.down()
    page.mouse.up()
    page.get_by_test_id("stage-signal").wait_for()
    settle(page)
    return int(dict(parse_qsl(urlsplit(page.url).query))["seed"])


def test_a_click_on_a_cell_opens_one_of_its_very_trials(page, server, settle):
    page.goto(f"{server.url}/phase_transition?pt_method=two-level&pt_opens=failure")
    settle(page)
    page.get_by_role("tab", name="Counted").click()
    settle(page)
    seed = click_through(page, settle, "success-map", 52, 28)
    table = stored_results("phase-transition").table
    trial = table[table["seed"] == seed].set_index("method")
    assert (trial["m"].iloc[0], trial["s"].iloc[0], trial["success"]["two-level"]) == (50, 27, 0)
    assert scores(page)["two-level"] == pytest.approx(trial["mse"]["two-level"], rel=1e-3)


def test_clicks_on_the_fitted_map_and_the_noise_curve_open_their_trials(page, server, settle):
    settings = "pt_method=l1&pt_opens=failure&rc_against=noise&rc_methods=isd"
    page.goto(f"{server.url}/phase_transition?{settings}")
    settle(page)
    seed = click_through(page, settle, "fitted-map", 65, 38)
    trial = stored_results("phase-boundary").table.query(f"seed == {seed} and method == 'l1'")
    assert abs(trial["m"].item() - 65) <= 1 and abs(trial["s"].item() - 38) <= 1
    assert scores(page)["l1"] == pytest.approx(trial["mse"].item(), rel=1e-3)

    page.get_by_role("link", name="Back to Phase transition").click()
    page.get_by_role("link", name="Recovery curve").click()
    page.locator(".st-key-recovery .main-svg").first.wait_for()
    settle(page)
    results = stored_results("recovery-noise")
    height = results.summary.query("method == 'isd' and snr_db == 20")["mse"].item()
    seed = click_through(page, settle, "recovery", 20, height)
    trial = results.table.query(f"method == 'isd' and snr_db == 20 and seed == {seed}")
    assert scores(page)["isd"] == pytest.approx(trial["mse"].item(), rel=1e-3)


# On 9,000 trials, it keeps a study running for longer than a test may last, on any machine.
SLEEPY = """
import time
import numpy as np
import sortedl1 as sl

def sleepy(A, b):
    time.sleep(0.5)
    return np.zeros(A.shape[1])

sl.register_method(sleepy)
"""


def test_a_run_fills_in_and_a_cancel_ends_its_workers(page, start_server, settle, tmp_path):
    (plugin := tmp_path / "sleepy.py").write_text(SLEEPY, encoding="utf-8")
    server = start_server("--plugin", str(plugin))

    def workers():
        children = psutil.Process(server.process.pid).children()
        return [child for child in children if "--pipe" in child.cmdline()]

    page.goto(f"{server.url}/phase_transition?pt_trials=100&pt_methods=multi-level,sleepy")
    settle(page)
    page.get_by_role("button", name="Run your own").click()
    page.get_by_test_id("stSidebar").get_by_role("button", name="Run").click()
    count = page.get_by_text(re.compile(r"^[1-9][\d,]* of 9,000 trials"))
    first = count.inner_text()
    count.filter(has_not_text=first).wait_for()
    page.locator(".st-key-fitted-map .main-svg").first.wait_for()
    assert workers() or psutil.cpu_count() == 1
    page.get_by_role("button", name="Cancel").click()
    page.get_by_text("Stopped", exact=True).wait_for()
    deadline = time.monotonic() + 60
    while workers():
        assert time.monotonic() < deadline
        time.sleep(0.1)
    page.get_by_role("button", name="Back to stored results").click()
    page.get_by_text("Stored", exact=True).wait_for()
    settle(page)
