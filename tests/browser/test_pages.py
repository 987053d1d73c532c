"""The five pages: each is reached by a click and by its address, with nothing out of place."""

from urllib.parse import urlsplit

import pytest

from tests.support.browser import open_sidebar

expect = pytest.importorskip("playwright.sync_api").expect

PAGES = {"Explore": "/", "Tune": "/tune", "Learn": "/learn", "Geometry": "/geometry"}
PAGES |= {"Studies": "/studies"}
STUDIES = {
    "Phase transition": "/phase_transition",
    "Recovery curve": "/recovery_curve",
    "ECG tables": "/ecg_tables",
    "Whole record": "/whole_record",
}
SIZES = [(1920, 1080), (390, 844), (1024, 768), (1366, 650), (1280, 720)]
# Pairs of controls, headings, captions and charts that cover each other, and any that is cut off.
MISPLACED = """() => {
    const parts = `a, button, h1, input[type=range], .js-plotly-plot, .stSelectbox, .stNumberInput,
        [data-testid=stCaptionContainer] p, [data-testid=stHeaderLogo]`;
    const shown = [...document.querySelectorAll(parts)].filter(part =>
        part.checkVisibility({opacityProperty: true, visibilityProperty: true})
        && !part.closest(`[data-testid=stSidebar], [aria-hidden=true], [inert], .plot, .modebar,
            [data-testid=stElementToolbar], details:not([open]), .stTooltipIcon`));
    const name = part => part.innerText?.slice(0, 30) || part.className;
    const boxes = shown.map(part => part.getBoundingClientRect()), found = [];
    boxes.forEach((a, i) => {
        if (a.width > 2 && a.right > innerWidth + 1) found.push([name(shown[i]), "the edge"]);
        boxes.slice(0, i).forEach((b, j) => {
            const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
            const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
            if (across > 3 && down > 3 && !shown[j].contains(shown[i]))
                found.push([name(shown[j]), name(shown[i])]);
        });
    });
    return found;
}"""


@pytest.fixture
def errors(page):
    found = []
    page.on("pageerror", lambda error: found.append(f"{page.url}: {error}"))
    page.on(
        "console",
        lambda line: line.type == "error" and found.append(f"{line.location['url']}: {line.text}"),
    )
    return found


def misplaced_at_each_size(page, settle):
    found = {}
    for width, height in SIZES:
        page.set_viewport_size({"width": width, "height": height})
        settle(page)
        if pairs := page.evaluate(MISPLACED):
            found[page.url, width] = pairs
    return found


def test_clicks_reach_every_page_and_nothing_overlaps(page, server, settle, errors):
    page.goto(server.url)
    settle(page)
    expect(page.get_by_test_id("stTopNavLink").filter(visible=True)).to_have_text(list(PAGES))
    misplaced = {}
    for title, path in (PAGES | STUDIES).items():
        page.get_by_role("link", name=title).first.click()
        expect(page).to_have_title(f"{title} · sorted ℓ1")
        settle(page)
        assert urlsplit(page.url).path == path
        if title == "Geometry":
            for view in page.locator("[data-control=g_view] button").all():
                view.click()
                misplaced |= misplaced_at_each_size(page, settle)
        elif title in STUDIES:
            misplaced |= misplaced_at_each_size(page, settle)
    assert misplaced == {}
    logo = page.locator("[data-testid=stHeaderLogo], [data-testid=stSidebarLogo]")
    for _ in range(2):  # with the sidebar closed, then open
        box = logo.filter(visible=True).first.bounding_box()
        assert box["width"] > 4 * box["height"]  # the name, not the mark alone
        open_sidebar(page)
        settle(page)
    assert errors == []


def test_every_address_opens_its_page_without_an_error(page, server, settle, errors):
    for title, path in (PAGES | STUDIES).items():
        page.goto(server.url + path)
        settle(page)
        assert page.title() == f"{title} · sorted ℓ1"
        if title in STUDIES:
            expect(page.locator(".st-key-current-study")).to_contain_text(title)
    assert errors == []
