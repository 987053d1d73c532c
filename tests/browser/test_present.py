"""Present mode: its type, a clicker's keys, and a chart enlarged by a click."""

import re

from playwright.sync_api import expect

from dashboard.problem.presets import PRESETS
from tests.browser.test_stage import check_it_fills_projectors_and_grows
from tests.support.browser import scores, slider

# Whatever of the stage is outside the window, or has its words cut off.
CLIPPED = """stage => [...stage.querySelectorAll(':not(svg *, .plot *, option)')].filter(part => {
    const box = part.getBoundingClientRect(), cuts = getComputedStyle(part).overflow !== 'visible';
    const over = part.scrollWidth > part.clientWidth + 1
        || part.scrollHeight > part.clientHeight + 3;
    return box.width > 1 && (box.right > innerWidth || box.bottom > innerHeight || box.left < 0
        || box.top < 0 || (cuts && over && !part.matches('input, select')));
}).map(part => part.outerHTML.slice(0, 120))"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def type_size(element):
    return element.evaluate("element => parseFloat(getComputedStyle(element).fontSize)")


def drag(page, box, start, end):
    """Drag between two places, each a fraction of the box's width and of its height."""
    start, end = (
        (box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in (start, end)
    )
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def check_present_has_larger_type(page, settle):
    stage, navigation = page.get_by_test_id("stage"), page.get_by_test_id("stTopNavLink").first
    usual, before = type_size(stage), scores(page)
    assert type_size(navigation.locator("p")) > 0.8 * usual
    bar = page.get_by_role("group", name="Lecturing").get_by_role("button")
    expect(bar).to_have_text(["Present", "Share", "Save"])
    button(page, "Present").press("Enter")
    expect(page).to_have_url(re.compile("present=1"))
    settle(page)
    expect(navigation).to_be_hidden()
    expect(button(page, "Stop presenting")).to_be_focused()
    assert type_size(stage) >= 1.2 * usual and scores(page) == before
    assert stage.evaluate(CLIPPED) == []

    button(page, "Share").click()
    expect(page.get_by_role("textbox", name="Link")).to_have_value(re.compile("present=1"))
    assert (
        page.get_by_alt_text("QR code").bounding_box()["height"]
        > 0.85 * page.viewport_size["height"]
    )
    button(page, "Close").click()
    expect(button(page, "Share")).to_be_focused()
    page.keyboard.press("Escape")
    expect(navigation).to_be_visible()
    expect(page).not_to_have_url(re.compile("present"))
    assert type_size(stage) == usual


def test_the_stage_fills_a_projector_and_present_has_larger_type(server, new_page, settle):
    check_it_fills_projectors_and_grows(new_page, server.url, settle, check_present_has_larger_type)


def test_a_clicker_steps_through_iterations_examples_and_lessons(server, page, settle):
    page.goto(server.url)
    settle(page)
    opening, timeline = scores(page), slider(page, "moment")
    first, second, *_ = (preset.label for preset in PRESETS.values())
    button(page, "Present").click()
    expect(page.locator(".lecture-hint")).to_contain_text("the iterations, then the examples")

    # Page Down is the clicker's even on a slider, which keeps the arrows.
    slider(page, "K").press("ArrowRight")
    slider(page, "K").press("ArrowLeft")
    settle(page)
    last, places = int(timeline.get_attribute("max")), []
    while last not in places:
        page.keyboard.press("PageDown")
        places.append(int(timeline.input_value()))
        expect(page.get_by_test_id("stage")).to_have_attribute("aria-busy", "false")
        assert len(places) <= 9
    assert places[0] == 0 and places == sorted(set(places)) and scores(page) == opening

    page.keyboard.press("PageDown")
    expect(page.locator(".lecture-hint")).to_have_text(second)
    settle(page)
    assert scores(page) != opening and "present=1" in page.url
    assert timeline.input_value() == timeline.get_attribute("max")
    button(page, "Examples").click()
    menu = page.get_by_role("group", name="Examples")
    expect(menu.locator("[aria-current=true]")).to_have_text(second)
    menu.get_by_role("button", name=first).click()
    settle(page)
    assert scores(page) == opening

    page.keyboard.press("Escape")
    page.get_by_role("link", name="Learn").click()
    settle(page)
    button(page, "Present").click()
    lesson = page.locator("[data-slot=steps] [aria-pressed=true]")
    for key, number in [("PageDown", "2"), ("ArrowRight", "3"), ("PageUp", "2")]:
        page.keyboard.press(key)
        expect(lesson).to_have_attribute("data-number", number)


def test_a_click_enlarges_a_chart_and_a_drag_stays_its_own(server, page, settle):
    page.goto(server.url + "/?n=64&m=32&s=12&K=10&r=3&methods=multi-level&view=map&present=1")
    settle(page)
    signal, error_map = page.get_by_test_id("stage-signal"), page.locator("[data-slot=map]")
    enlarged = page.locator(".live :popover-open")
    small = signal.bounding_box()

    def x_range():
        return signal.locator(".axes").evaluate("plot => plot._fullLayout.xaxis.range")

    whole = x_range()
    signal.click()
    expect(enlarged).to_have_attribute("data-slot", "signal")
    settle(page)
    large = signal.locator("canvas").bounding_box()
    assert large["width"] * large["height"] > 2 * small["width"] * small["height"]
    drag(page, large, (0.3, 0.3), (0.6, 0.6))
    settle(page)
    assert x_range()[1] - x_range()[0] < 0.5 * (whole[1] - whole[0])
    signal.dblclick()
    settle(page)
    assert x_range() == whole and enlarged.count() == 1
    page.keyboard.press("Escape")
    expect(enlarged).to_have_count(0)

    # A click on the map moves its ring, so it is the title that enlarges it.
    error_map.locator("figcaption").click()
    expect(enlarged).to_have_attribute("data-slot", "map")
    settle(page)
    error_map.click()
    expect(page).not_to_have_url(re.compile("K=10&"))
    settle(page)
    assert enlarged.count() == 1 and "present=1" in page.url
