"""The lessons' timeline and ring in a real browser; `test_newcomer.py` walks the whole course."""

import pytest

from tests.support.browser import slider

expect = pytest.importorskip("playwright.sync_api").expect


def test_the_timeline_plays_and_explore_opens_at_its_place(server, page, settle):
    page.goto(server.url + "/learn?l_lesson=reweight&l_guess=reweight.0.checked")
    settle(page)
    track = slider(page, "l_moment")
    expect(track).to_have_value("0")
    page.get_by_label("Speed").select_option("4")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("[data-method=two-level]")).to_contain_text("recovered")
    expect(page.get_by_text("Another round would change nothing")).to_be_visible()
    track.fill("2")
    expect(page.get_by_text("Hand out weights by rank")).to_be_visible()
    page.get_by_role("button", name="Open in Explore").click()
    expect(page.get_by_role("heading", name="A sparse signal")).to_be_visible()
    settle(page)
    expect(slider(page, "moment")).to_have_value("2")
    expect(page.get_by_text("Hand out weights by rank")).to_be_visible()

    page.get_by_role("link", name="Back to Learn").click()
    expect(page.get_by_role("heading", name="Sort, weigh, solve again")).to_be_visible()


def test_the_ring_walks_to_the_truth(server, page, settle):
    page.goto(server.url + "/learn?l_lesson=landscape&l_x=0.8&l_guess=landscape.2.checked")
    settle(page)
    signal = page.locator("[data-slot=second]")
    for place in ("0.9", "1"):
        expect(signal).not_to_contain_text(" 0 false")
        page.locator("[data-handle=ring]").press("ArrowRight")
        page.wait_for_url(f"**l_x={place}*")
        settle(page)
    expect(signal).to_contain_text(" 0 false")
