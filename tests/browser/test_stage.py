"""The live stage in a real browser: the button is held, and the numbers are the library's."""

import sys
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

import sortedl1 as sl
from sortedl1.runtime.paths import DASHBOARD
from sortedl1.signals.bundled import bundled_ecg
from tests.support.browser import hold, scores, serve, slider, type_in

expect = pytest.importorskip("playwright.sync_api").expect

SMALL = "/?n=64&m=24&s=12&K=5&r=2&methods=l1,multi-level"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
EXAMPLE = Path(__file__).parents[2] / "examples" / "stepwise.py"


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def card(page, method, K=None):
    held = "" if K is None else f'[data-k="{K}"]'
    return page.locator(f'[data-method="{method}"][data-mse]{held}')


def mse(problem, method="multi-level", **parameters):
    found = sl.compare(problem, method, **parameters).scores[method]["mse"]
    return pytest.approx(found, rel=1e-7, abs=1e-20)


def small(**changes):
    return sl.Problem.synthetic("gaussian", **{"n": 64, "m": 24, "s": 12, **changes})


def pictures(page):
    return [
        page.locator(f"[data-slot={name}] canvas").first.evaluate("canvas => canvas.toDataURL()")
        for name in ("signal", "ranks", "landscape", "error")
    ]


def drawn(page):
    page.locator("[data-testid=stage][aria-busy=false]").wait_for()


def open_live(page, url, settle):
    page.goto(url)
    page.locator("[data-socket=open]").wait_for()
    settle(page)


@pytest.mark.parametrize("signal", [pytest.param("spikes", marks=pytest.mark.quick), "ecg"])
def test_everything_moves_while_K_is_held_and_the_address_only_on_release(
    page, server, settle, signal
):
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    open_live(page, server.url, settle)
    problem, places = sl.Problem.synthetic("gaussian", 256, 100, 47), (12, 33, 90)
    if signal == "ecg":
        page.get_by_role("button", name="Examples").click()
        page.get_by_role("menuitem", name="An ECG").click()
        card(page, "multi-level", 120).wait_for()
        problem = sl.Problem.measure(bundled_ecg().read(0, 0, 1024).samples, 300, wavelet="db10")
        places = (60, 150)
        settle(page)
    address, steps, before = page.url, page.evaluate("history.length"), pictures(page)
    with hold(page, "K") as move:
        for place in places:
            move(place)
            K = int(slider(page, "K").input_value())
            assert abs(K - place) <= 2
            card(page, "multi-level-ist", K).wait_for()
            drawn(page)
            shown = scores(page)
            assert shown == {name: mse(problem, name, K=K, r=3, omega=0.1) for name in shown}
            assert all(new != old for new, old in zip(pictures(page), before, strict=True))
            before = pictures(page)
        assert page.url == address
    page.wait_for_url(f"**K={K}*")
    settle(page)
    assert (page.evaluate("history.length"), scores(page)) == (steps + 1, shown)
    assert not faults and "Traceback" not in server.output()


def test_every_slider_is_live_and_takes_typed_values(page, server, settle):
    open_live(page, server.url + SMALL + ",two-level", settle)
    now = {"K": 5, "r": 2.0, "omega": None, "s": 12, "m": 24, "snr": None}

    def check():
        drawn(page)
        problem = small(m=int(now["m"]), s=int(now["s"]), snr_db=now["snr"])
        held = {"K": int(now["K"]), "r": now["r"], "omega": now["omega"]}
        assert scores(page) == {name: mse(problem, name, **held) for name in scores(page)}

    for name, place in {"r": 5, "omega": 0.6, "s": 16, "m": 30, "snr": 25}.items():
        with hold(page, name) as move:
            move(place)
            now[name] = float(slider(page, name).input_value())
            assert now[name] == pytest.approx(place, rel=0.1)
            check()
        settle(page)
    for name, value in {"K": 60, "r": 1.234, "omega": 0.015, "s": 9, "m": 21, "snr": 83.5}.items():
        type_in(page, name, value)
        now[name] = value
        check()
    settle(page)
    assert {name: float(query(page)[name]) for name in now} == now
    type_in(page, "K", 65)
    settle(page)
    assert query(page)["K"] == "60"


def test_the_keyboards_focus_survives_every_update_and_the_maps_marker_is_dragged(
    page, server, settle
):
    open_live(page, server.url + SMALL, settle)
    slider(page, "K").focus()
    for K in (6, 7):
        page.keyboard.press("ArrowRight")
        page.wait_for_url(f"**K={K}*")
        settle(page)
        expect(slider(page, "K")).to_be_focused()
    again = page.get_by_role("button", name="Another draw")
    again.focus()
    for seed in (1, 2):
        page.keyboard.press("Enter")
        page.wait_for_url(f"**seed={seed}*")
        settle(page)
    assert scores(page)["multi-level"] == mse(small(seed=2), K=7, r=2)

    page.get_by_role("button", name="Error map").click()
    knob = page.locator("[data-handle=map]")
    knob.wait_for()
    settle(page)
    knob.hover()
    box = knob.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 120, box["y"] - 50, steps=4)
    drawn(page)
    K, r = (float(slider(page, name).input_value()) for name in ("K", "r"))
    assert K > 7 and r > 2 and scores(page)["multi-level"] == mse(small(seed=2), K=int(K), r=r)
    page.mouse.up()
    page.wait_for_url(f"**K={K:g}&r={r:g}*")


def test_the_timeline_plays_pauses_and_scrubs(page, server, settle):
    open_live(page, server.url, settle)
    narration, end = page.locator("[data-slot=narration]"), pictures(page)
    page.get_by_role("button", name="Play").click()
    for words in ("Start from the ℓ1 answer", "Sort the entries", "Hand out weights"):
        expect(narration).to_contain_text(words)
    page.get_by_role("button", name="Pause").click()
    drawn(page)
    place = slider(page, "moment").input_value()
    page.wait_for_timeout(2000)
    assert slider(page, "moment").input_value() == place
    assert all(now != last for now, last in zip(pictures(page), end, strict=True))
    slider(page, "moment").press("Home")
    expect(page.locator(".timeline output")).to_contain_text("Iteration 0 of")
    page.get_by_label("Speed").select_option("4")
    page.get_by_role("button", name="Play").click()
    expect(narration).to_contain_text("Stopped after")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    assert "moment" not in query(page)


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_the_released_player_plays_unless_motion_is_unwanted(new_page, server, settle, motion):
    page = new_page(reduced_motion=motion)
    page.goto(server.url + SMALL + "&view=player")
    if motion == "reduce":
        settle(page)
    expect(
        page.get_by_role("button", name="Play" if motion == "reduce" else "Pause")
    ).to_be_visible()


def test_a_dropped_socket_falls_back_to_the_page_and_then_returns(page, server, settle):
    page.add_init_script(
        """const Real = WebSocket;
        window.WebSocket = class extends Real {
            constructor(url, ...rest) {
                const ours = String(url).endsWith("/live");
                super(ours && window.blocked ? `${url}-blocked` : url, ...rest);
                if (ours) window.socket = this;
            }
        };"""
    )
    open_live(page, server.url + SMALL, settle)
    page.evaluate("window.blocked = true, socket.close()")
    page.locator("[data-socket=closed]").wait_for()
    type_in(page, "K", 9)
    card(page, "multi-level", 9).wait_for()
    assert scores(page)["multi-level"] == mse(small(), K=9, r=2)
    page.evaluate("window.blocked = false")
    page.locator("[data-socket=open]").wait_for()
    settle(page)
    with hold(page, "K") as move:
        move(20)
        card(page, "multi-level", 20).wait_for()


def test_plain_streamlit_has_no_socket_and_updates_on_release(page, settle):
    run = [sys.executable, "-m", "streamlit", "run", str(DASHBOARD / "app.py")]
    with serve(command=[*run, "--server.headless=true", "--server.port"]) as server:
        page.goto(server.url + SMALL)
        settle(page)
        with hold(page, "K") as move:
            move(20)
        card(page, "multi-level", 20).wait_for()
        assert scores(page)["multi-level"] == mse(small(), K=20, r=2)
        expect(page.get_by_text("No live connection")).to_be_visible()
        assert "Start the server with `sortedl1`" in server.output()
        slider(page, "moment").press("Home")
        expect(page.locator("[data-slot=narration]")).to_contain_text("Start from")


def test_a_plugins_slider_is_live_under_a_base_path(page, start_server, settle, plugin):
    server = start_server("--plugin", str(EXAMPLE), STREAMLIT_SERVER_BASE_URL_PATH="a/b")
    plugin(EXAMPLE)
    open_live(page, f"{server.url}/a/b{SMALL},stepwise", settle)
    before = scores(page)["stepwise"]
    with hold(page, "batch") as move:
        move(4)
        expect(card(page, "stepwise")).to_contain_text("batch = 4")
        assert before != scores(page)["stepwise"] == mse(small(), "stepwise", K=5, batch=4)
    page.wait_for_url("**/a/b/*batch=4*")


def check_it_fills_projectors_and_grows(new_page, url, settle, also_check=None):
    sizes = []
    for width, height, theme in ((1280, 720, "light"), (1920, 1080, "dark")):
        page = new_page(viewport={"width": width, "height": height}, color_scheme=theme)
        open_live(page, url, settle)
        boxes = page.locator(".live :is(.plot, .card, input, [data-play]):visible").evaluate_all(
            "parts => parts.map(part => part.getBoundingClientRect().toJSON())"
        )
        assert 0.93 * height < max(box["bottom"] for box in boxes) <= height
        assert 0.95 * width < max(box["right"] for box in boxes) <= width
        # On the larger screen, the small charts move from beside the signal to under it.
        chart = page.get_by_test_id("stage-signal").bounding_box()
        card_height = card(page, "multi-level").bounding_box()["height"]
        sizes.append([(chart["width"] * chart["height"]) ** 0.5, card_height])
        if also_check:
            also_check(page, settle)
        page.close()  # an open stage goes on computing frames ahead
    assert all(large > 1.3 * small for small, large in zip(*sizes, strict=True))


def test_the_ecg_fills_a_projector_and_grows_with_it(new_page, server, settle):
    """`test_present.py` checks the same of the opening problem."""
    check_it_fills_projectors_and_grows(new_page, server.url + "/?signal=ecg", settle)


@pytest.mark.parametrize("link", ["/", "/?signal=ecg&methods=multi-level&view=map"])
def test_a_phone_has_K_and_the_chart_together_and_a_swipe_scrolls(new_page, server, settle, link):
    page = new_page(**PHONE)
    open_live(page, server.url + link, settle)
    chart = (
        page.locator("[data-slot=map], [data-testid=stage-signal]").locator("visible=true").first
    )
    for part in (chart, slider(page, "K")):
        expect(part).to_be_in_viewport(ratio=1)
    main, address, box = page.get_by_test_id("stMain"), page.url, chart.bounding_box()
    assert main.evaluate("main => main.scrollWidth") == 390
    touch = page.context.new_cdp_session(page)
    for step in range(11):
        point = {"x": 300, "y": box["y"] + 0.6 * box["height"] - 15 * step}
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page)
    assert main.evaluate("main => main.scrollTop") > 80 and page.url == address
    if "map" in link:
        chart.locator(".plot").tap(position={"x": 250, "y": 120})
        page.wait_for_url("**K=*")
        assert int(query(page)["K"]) > 200
