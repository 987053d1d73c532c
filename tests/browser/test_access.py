"""Every screen and every hand: Explore's layout, and the order of Tab."""

import itertools

import pytest

from tests.support.browser import open_sidebar

SMALL_SCREENS = ((1366, 650), (1280, 720), (1024, 768))
_PARTS = """parts => parts
    .filter(part => part.checkVisibility({visibilityProperty: true}))
    .map(part => ({name: part.dataset.slot ?? part.className,
                   ...part.getBoundingClientRect().toJSON()}))"""
_FOCUSED = """() => {
    const element = document.activeElement, box = element.getBoundingClientRect();
    const there = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
    const seen = element.checkVisibility({opacityProperty: true, visibilityProperty: true})
        && box.width > 4 && box.height > 4 && element.parentElement.contains(there);
    return {name: element.name, seen, html: element.outerHTML.slice(0, 200)};
}"""


def overlap(a, b):
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) > 1


def check_layout(page, width):
    parts = page.locator(
        ".explore :is(.controls, h1, [data-slot=views], [data-slot=verdict], .remarks, .card, "
        "[data-slot=add], [data-slot=abbreviations], .tabs, figure, .timeline, "
        "[data-slot=narration])"
    ).evaluate_all(_PARTS)
    pairs = itertools.combinations(parts, 2)
    assert [(a["name"], b["name"]) for a, b in pairs if overlap(a, b)] == []
    assert max(part["right"] for part in parts) <= width
    axes = page.get_by_test_id("stage-signal").locator(".nsewdrag").bounding_box()
    assert axes["height"] >= 180 and axes["width"] >= 300


def check_k_is_within_twenty_presses_of_tab_with_no_invisible_stop(page):
    for _ in range(20):
        page.keyboard.press("Tab")
        focused = page.evaluate(_FOCUSED)
        assert focused["seen"], focused["html"]
        if focused["name"] == "K":
            break
    assert focused["name"] == "K"


@pytest.mark.parametrize("link", ["/", "/?signal=ecg&m=128&n=512&K=50"])
def test_tab_reaches_k_the_signal_stays_large_and_nothing_overlaps(page, server, settle, link):
    page.goto(server.url + link)
    settle(page)
    if link == "/":
        check_k_is_within_twenty_presses_of_tab_with_no_invisible_stop(page)
    for has_sidebar in (False, True):
        if has_sidebar:
            settle(page)
            open_sidebar(page)
        for width, height in SMALL_SCREENS:
            page.set_viewport_size({"width": width, "height": height})
            page.wait_for_timeout(700)  # the sidebar slides, and the stage polls for its place
            check_layout(page, width)
