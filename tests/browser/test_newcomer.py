"""A newcomer's way through the course, from its bare address to Explore."""

from urllib.parse import parse_qs, urlsplit

import pytest

import sortedl1 as sl
from dashboard.views.learn.syllabus import LESSONS
from tests.support.browser import hold, scores

expect = pytest.importorskip("playwright.sync_api").expect

SCREENS = {
    "phone": {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True},
    "projector": {"viewport": {"width": 1280, "height": 720}},
}
SMALL_PHONE = {"width": 375, "height": 667}
# What lies over an element's middle, if anything does. A resize takes two frames to be laid out.
COVER = """async part => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const { x, y, width, height } = part.getBoundingClientRect();
    const top = document.elementFromPoint(x + width / 2, y + height / 2);
    return part.contains(top) ? null : (top?.outerHTML.slice(0, 200) ?? `nothing at ${x}, ${y}`);
}"""
HIDDEN = (
    "part => Math.max(part.scrollHeight - part.clientHeight, part.scrollWidth - part.clientWidth)"
)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def mse(problem, method, **parameters):
    return sl.metrics.mse(sl.solve(problem, method, **parameters).x, problem.truth)


def wait_for_score(page, method, expected):
    page.wait_for_function(
        """([method, expected]) => {
            const shown = document.querySelector(`[data-method="${method}"]`)?.dataset.mse;
            return Math.abs(shown / expected - 1) < 1e-6;
        }""",
        arg=[method, expected],
    )


def show_figure(page):
    page.get_by_test_id("stage-signal").evaluate("part => part.scrollIntoView({block: 'nearest'})")
    expect(page.locator("input[type=range]").first).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_test_id("stage-signal")).to_be_in_viewport(ratio=0.99)


def assert_check_is_in_view(page, screen, title):
    """With no scrolling, and on a smaller phone too."""
    check = page.get_by_role("button", name="Check")
    for size in [SMALL_PHONE, SCREENS[screen]["viewport"]] if screen == "phone" else [None]:
        if size:
            page.set_viewport_size(size)
        expect(check, title).to_be_in_viewport(ratio=0.99)
        assert check.evaluate(COVER) is None, title


@pytest.mark.timeout(600)  # sixteen lessons, perhaps on a busy machine
@pytest.mark.parametrize("screen", SCREENS)
def test_a_newcomer_goes_from_the_first_lesson_to_explore(server, new_page, settle, screen):
    page, errors = new_page(**SCREENS[screen]), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(server.url + "/learn")
    expect(page.get_by_test_id("stage")).to_have_attribute("data-socket", "open")
    settle(page)

    expect(page.get_by_role("heading", name=LESSONS["why"].title)).to_be_in_viewport()
    press(page, "2. Sums")

    # A word is explained where it stands.
    press(page, "measurement")
    expect(page.locator(":popover-open")).to_contain_text("One weighted sum")
    page.keyboard.press("Escape")

    # The figure moves while the button is held; the address waits for its release.
    show_figure(page)
    with hold(page, "l_sums") as move:
        for m in (5, 8):
            move(m)
            wait_for_score(page, "l1", mse(sl.Problem.synthetic("gaussian", 10, m, 10), "l1"))
            expect(page.get_by_test_id("stage-signal")).to_contain_text(f"Measurement {m}")
        assert "l_sums" not in page.url
    page.wait_for_url("**l_sums=8*")

    press(page, "1. Why")
    answer = page.locator("[data-slot=prediction] [role=status]")
    for name, lesson in LESSONS.items():
        expect(page.get_by_role("heading", name=lesson.title)).to_be_in_viewport(ratio=0.99)
        expect(answer).to_be_empty()
        expect(page.get_by_role("button", name="Check")).to_be_disabled()
        assert_check_is_in_view(page, screen, lesson.title)
        covered = [page.locator(f"[data-slot={slot}]") for slot in lesson.prediction.hides]
        press(page, lesson.prediction.options[0])
        for part in covered:
            expect(part).to_be_hidden()
        press(page, "Check")
        expect(answer).to_contain_text("✗ You chose “Nearly all”" if name == "measure" else ":")
        expect(page.get_by_test_id("stage")).to_have_attribute("aria-busy", "false")
        expect(answer).to_be_in_viewport(ratio=0.99)
        for part in covered:
            expect(part).to_be_visible()
        shown = (*lesson.prediction.hides, lesson.prediction.about)[0]
        assert page.locator(f"[data-slot={shown}]").evaluate(COVER) is None, lesson.title
        if name == "measure":
            expect(page.locator("input[name=l_sums]")).to_have_value("9")
        show_figure(page)
        if screen == "projector":
            assert page.locator(".words").evaluate(HIDDEN) <= 1, lesson.title
            for part in page.locator(".figures figure:visible, .next").all():
                expect(part).to_be_in_viewport(ratio=0.99)
        else:
            assert page.locator(".learn").evaluate(HIDDEN) <= 1, lesson.title
        if name != "recap":
            page.get_by_role("button", name="Next:").click()

    press(page, "Glossary")
    expect(page.get_by_role("heading", name="Glossary")).to_be_in_viewport()
    entry = page.locator("dl > div", has=page.get_by_text("IRL1 by value", exact=True))
    entry.get_by_role("button", name="Lesson").click()
    expect(page.get_by_role("heading", name=LESSONS["rank"].title)).to_be_in_viewport()

    # The check left the units at 0.001, where IRL1 by value fails.
    problem = sl.Problem.synthetic("gaussian", 128, 50, 21, seed=2).scaled(0.001)
    wait_for_score(page, "irl1", mse(problem, "irl1"))
    settle(page)
    taught = scores(page)
    press(page, "Open in Explore")
    expect(page.get_by_role("heading", name="A sparse signal")).to_be_visible()
    settle(page)
    assert {name: scores(page)[name] for name in taught} == pytest.approx(
        taught, rel=1e-9, abs=1e-25
    )
    expect(page.locator("[data-method=irl1]")).not_to_contain_text("recovered")
    assert parse_qs(urlsplit(page.url).query)["scale"] == ["0.001"]

    # The short path skips to the end, which leads to one's own file.
    page.get_by_role("link", name="Back to Learn").click()
    page.get_by_role("button", name="20-minute path").click()
    press(page, "Next: ECG →")
    press(page, "Next: Recap →")
    press(page, "Try your own signal →")
    expect(page.get_by_test_id("stFileUploader")).to_be_visible()
    assert not errors
