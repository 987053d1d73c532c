"""Geometry in a real browser: its figures move while the button is still down."""

from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.support.browser import slider

expect = pytest.importorskip("playwright.sync_api").expect

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pixel(page, u1, u2):
    """Where the plane's axes, which run from −3 to 3, put this point."""
    box = page.locator("[data-slot=plane] .nsewdrag").bounding_box()
    assert box["width"] == pytest.approx(box["height"], abs=1)
    return box["x"] + (u1 + 3) / 6 * box["width"], box["y"] + (3 - u2) / 6 * box["height"]


def typed(page, name):
    return page.locator(f"input[data-for={name}]")


def test_the_plane_follows_a_held_slider_and_each_held_handle(server, page, new_page, settle):
    page.goto(server.url + "/geometry?g_view=paths")
    settle(page)
    endings = page.locator("[data-slot=endings]")

    # By hand, the minimisers are b − ω/2 on one axis, and (b − ω/1.4) / 0.7 on the other.
    page.mouse.move(*centre(page.locator("[data-handle=start]")))
    page.mouse.down()
    page.mouse.move(*pixel(page, 2.5, -1), steps=4)
    expect(endings).to_contain_text("IST reaches A, a global minimiser (1.43, 0)")
    page.mouse.move(*pixel(page, 0.5, 2.5), steps=4)
    expect(endings).to_contain_text("Sorted IRL1 reaches B, a local minimiser (0, 1.95)")
    assert "g_u1" not in query(page)
    page.mouse.up()
    settle(page)
    assert [float(query(page)[k]) for k in ("g_u1", "g_u2")] == pytest.approx([0.5, 2.5], abs=0.03)

    box = slider(page, "g_omega").bounding_box()
    page.mouse.move(*centre(slider(page, "g_omega")))
    page.mouse.down()
    page.mouse.move(box["x"] - 5, box["y"] + 5, steps=4)
    expect(endings).to_contain_text("IST reaches B, a global minimiser (0, 2.29)")
    assert "g_omega" not in query(page)
    page.mouse.up()
    settle(page)

    page.mouse.move(*centre(page.locator("[data-handle=slide]")))
    page.mouse.down()
    page.mouse.move(*pixel(page, 0, 1), steps=4)
    page.wait_for_function("Math.abs(document.querySelector('[data-for=g_b]').value - 0.7) < 0.03")
    page.mouse.up()
    settle(page)
    end = float(endings.locator("[data-method=two-level]").get_attribute("data-u2"))
    assert end == pytest.approx(float(query(page)["g_b"]) / 0.7)

    turn = page.locator("[data-handle=turn]")
    turn.press("ArrowRight")
    expect(typed(page, "g_a2")).not_to_have_value("0.7")
    settle(page)
    expect(turn).to_be_focused()
    assert float(query(page)["g_a2"]) > 0.7

    typed(page, "g_u1").fill("-1.234")
    typed(page, "g_u1").press("Enter")
    page.wait_for_url("**g_u1=-1.234**")
    settle(page)
    other = new_page()
    other.goto(page.url)
    expect(other.locator("[data-slot=endings]")).to_have_text(endings.text_content())


def test_quick_keys_all_count_and_a_ball_turns_without_a_jump(server, page, settle):
    page.goto(server.url + "/geometry?g_view=paths")
    settle(page)
    page.locator("[data-handle=start]").focus()
    for _ in range(10):
        page.keyboard.press("ArrowRight", delay=30)
    page.wait_for_url(lambda url: query(page).get("g_u1") == "-1", timeout=15000)

    page.get_by_role("button", name="Unit ball").click()
    settle(page)
    x, y = centre(page.locator("[data-slot=multi-level] .plot"))
    page.mouse.move(x + 100, y + 100)
    page.mouse.down()
    page.mouse.move(x + 160, y + 100, steps=3)
    expect(typed(page, "g_turn")).not_to_have_value("35")
    page.mouse.up()
    settle(page)
    assert 0 < float(query(page)["g_turn"]) < 20
    assert query(page)["g_tilt"] == "22"


def test_every_view_fits_a_projector(server, page, settle):
    page.goto(server.url + "/geometry")
    for view in ("Contour maps", "Two unknowns", "Unit ball", "Thresholding"):
        page.get_by_role("button", name=view).click()
        settle(page)
        shown = page.locator("[data-slot]:visible, .slider:visible").all()
        assert max(box["y"] + box["height"] for box in (s.bounding_box() for s in shown)) <= 720


def test_on_a_phone_a_tap_moves_the_start_and_a_swipe_scrolls(server, new_page, settle):
    page = new_page(**PHONE)
    page.goto(server.url + "/geometry?g_view=paths")
    settle(page)
    for part in (page.locator("[data-slot=plane]"), slider(page, "g_a1")):
        expect(part).to_be_in_viewport(ratio=1)
    page.touchscreen.tap(*pixel(page, 1, -2.5))
    expect(page.get_by_text("Sorted IRL1 reaches B")).to_be_visible()
    settle(page)

    before, (x, y) = query(page), pixel(page, -2, -2)
    touch = page.context.new_cdp_session(page)
    for kind, up in [("touchStart", 0), *(("touchMove", 20 * i) for i in range(1, 11))]:
        finger = [{"x": x, "y": y - up}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": finger})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") > 100
    assert query(page) == before
