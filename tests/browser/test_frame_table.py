"""The table of frames in a real browser: what it paints by itself, and what it asks for."""

import json

import pytest

import sortedl1 as sl
from tests.support.browser import await_stored, hold, open_sidebar, scores, slider, type_in

expect = pytest.importorskip("playwright.sync_api").expect

# `sent` lists what the page sends on the stage's socket; while `muted`, none of it gets through.
WATCH_SOCKET = """window.sent = [];
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
    const isStage = this.url.endsWith("/live");
    if (isStage) sent.push(message);
    if (!(isStage && window.muted)) send.call(this, message);
};"""
SOURCE = "document.querySelector('[data-testid=stage]').parentElement.stage.source"
# The K on the card and the count of messages, before the browser can paint after the input.
STEP = """async ([track, K]) => {
    const before = sent.length;
    track.value = K;
    track.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
    const { k, mse } = document.querySelector("[data-method=multi-level]").dataset;
    const curve = track.closest(".slider").querySelector("path[stroke-width='1.8']");
    return [+k, +mse, sent.length - before, curve.getAttribute("d").split(" ").length / 2];
}"""
SET_HIDDEN = """hidden => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""
SMALL = "/?n=64&m=24&s=12&K=10&r=2&methods=l1,multi-level"


def mse(K, r=2, **changes):
    problem = sl.Problem.synthetic("gaussian", n=64, m=24, s=12, **changes)
    found = sl.compare(problem, "multi-level", K=K, r=r).scores["multi-level"]["mse"]
    return pytest.approx(found, rel=1e-7, abs=1e-20)


def open_watched(page, url, settle):
    page.add_init_script(WATCH_SOCKET)
    page.goto(url)
    page.locator("[data-socket=open]").wait_for()
    settle(page)


def test_with_the_socket_muted_K_steps_and_the_timeline_plays(page, server, settle):
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    open_watched(page, server.url + SMALL, settle)
    await_stored(page, "K", range(2, 19))
    page.wait_for_function(f"!{SOURCE}.ahead.awaited.size && !{SOURCE}.ahead.timer")
    page.evaluate("window.muted = true")
    page.get_by_label("Speed").select_option("4")
    page.locator("[data-play]").click()
    expect(page.locator(".timeline output")).to_contain_text("Iteration 1 of")
    expect(page.locator(".playing")).to_have_count(0)
    track, most_points = slider(page, "K").element_handle(), 0
    for K in [18, *range(2, 19)]:
        shown, error, messages, points = page.evaluate(STEP, [track, K])
        assert (shown, error, messages) == (K, mse(K), 0)
        assert points >= most_points  # a stored frame brings back no earlier state of the curve
        most_points = points
    # The rerun that a release causes keeps the table.
    page.wait_for_url("**K=18*")
    settle(page)
    assert page.evaluate(STEP, [track, 11])[:2] == [11, mse(11)]
    # What the page changes does not, and no earlier number is shown against the new problem.
    page.evaluate("window.muted = false")
    settle(page)
    version = page.evaluate(f"{SOURCE}.version")
    type_in(page, "m", 25), settle(page), type_in(page, "m", 24), settle(page)
    assert page.evaluate(f"{SOURCE}.version") == version
    open_sidebar(page)
    page.locator(".st-key-n input").fill("48")
    page.keyboard.press("Enter")
    page.wait_for_url("**n=48*")
    settle(page)
    with hold(page, "K") as move:
        move(12)
        page.locator('[data-method=multi-level][data-k="12"][data-mse]').wait_for()
        problem = sl.Problem.synthetic("gaussian", n=48, m=24, s=12)
        right = sl.compare(problem, "multi-level", K=12, r=2).scores["multi-level"]["mse"]
        assert scores(page)["multi-level"] == pytest.approx(right, rel=1e-7, abs=1e-20)
    assert not faults


def test_a_hidden_tab_asks_for_nothing_and_the_table_is_bounded(page, server, settle):
    open_watched(page, server.url + SMALL + "&seed=7", settle)
    page.evaluate(SET_HIDDEN, True)
    last = json.loads(page.evaluate("sent.at(-1)"))
    assert last == {"ahead": [], "abandon": True}
    page.evaluate(f"{SOURCE}.table.clear(), {SOURCE}.table.maxFrames = 5, sent.length = 0")
    type_in(page, "r", 4)
    page.wait_for_url("**r=4*")
    page.wait_for_timeout(700)
    assert page.evaluate("sent") == []
    page.evaluate(SET_HIDDEN, False)
    settle(page)
    assert scores(page)["multi-level"] == mse(10, r=4, seed=7)
    # A table that is too small for what is wanted does not make the page ask for ever.
    page.wait_for_function(f"{SOURCE}.ahead.spent.frames > 5 && !{SOURCE}.ahead.awaited.size")
    frames, counted, stored, shared = page.evaluate(f"""() => {{
        const {{ frames, bytes }} = {SOURCE}.table;
        const all = [...frames.values()].flatMap(frame => Object.values(frame.slots)).flat();
        const parts = all.filter(part => part?.digest), unique = [...new Set(parts)];
        const stored = unique.reduce((sum, part) => sum + part.bytes, 0);
        return [frames.size, bytes, stored, parts.length - unique.length];
    }}""")
    assert frames == 5 and counted == stored and shared > 0
    page.evaluate(f"{SOURCE}.table.maxBytes = {stored // 2}, {SOURCE}.table.add({{}}, {{}})")
    assert page.evaluate(f"{SOURCE}.table.bytes") <= stored // 2
