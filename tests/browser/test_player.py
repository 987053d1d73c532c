"""The player, which needs no server once it is drawn."""

import re

import pytest

import sortedl1 as sl
from benchmarks.browser import slider
from dashboard.charts.style import number
from sortedl1.signals.bundled import bundled_ecg

LANES = ("multi-level", "multi-level-ist")


def part(page, method, name):
    return page.locator(f'.lane[data-method="{method}"] {name}')


def drawing(page, method):
    return (
        part(page, method, ".estimate").get_attribute("d"),
        part(page, method, ".weights").inner_html(),
        part(page, method, ".marker").get_attribute("cx"),
    )


@pytest.mark.parametrize("signal", ["synthetic", "ecg"])
def test_it_steps_scrubs_plays_and_pauses_without_the_server(page, server, settle, signal):
    traffic, errors = [], []
    page.on("websocket", lambda socket: socket.on("framesent", lambda data: traffic.append(data)))
    page.on("request", lambda request: traffic.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(f"{server.url}/?signal={signal}&n=256&m=100&view=player")
    page.locator(".lane .marker").first.wait_for()
    settle(page)
    local = (server.url, "blob:", "data:")
    assert all(item.startswith(local) for item in traffic if isinstance(item, str))
    traffic.clear()

    scrubber, first = page.locator(".scrubber"), [drawing(page, name) for name in LANES]
    page.get_by_role("button", name="Step forward").click(click_count=2)
    page.get_by_role("button", name="Step back").click()
    assert scrubber.input_value() == "1"

    if signal == "ecg":
        problem = sl.Problem.measure(bundled_ecg().read(0, 0, 256).samples, 100, wavelet="db10")
    else:
        problem = sl.Problem.synthetic("gaussian", 256, 100, 40)
    scrubber.fill("8")
    for method, before in zip(LANES, first, strict=True):
        result, readout = sl.solve(problem, method), part(page, method, ".readout").inner_text()
        k = result.steps.tolist().index(int(re.search(r"Iteration (\d+)", readout)[1]))
        assert readout.endswith(number(sl.metrics.mse(result.iterates[k], problem.truth)))
        small = (result.weights[k] < 0.99).sum()
        assert f"{small} of 256 hold" in part(page, method, ".weights").text_content()
        assert all(new != old for new, old in zip(drawing(page, method), before, strict=True))
        assert part(page, method, ".reference").all_text_contents() == ["ℓ1", "IRL1"]

    page.get_by_role("button", name="Play", exact=True).click()
    page.locator(".frame", has_text=re.compile(r"^[1-9]\d /")).wait_for()
    page.get_by_role("button", name="Pause").click()
    paused = scrubber.input_value()
    page.wait_for_timeout(700)
    assert scrubber.input_value() == paused
    assert not errors
    assert not traffic


def test_it_keeps_its_place_when_a_setting_changes(page, server, settle):
    page.goto(f"{server.url}/?view=player&K=20")
    page.locator(".scrubber").press("End")
    slider(page, "K").press("ArrowRight")
    page.locator('.lane[data-method="multi-level"] .weights', has_text="20 of 256").wait_for()
    settle(page)
    assert "Iteration 10 of 10" in part(page, "multi-level", ".readout").inner_text()

    page.locator(".st-key-watch").get_by_text("IRL1 by value").click()
    part(page, "irl1", ".marker").wait_for()
    assert "watch=" in page.url
