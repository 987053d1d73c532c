"""The five pages: each is reached by a click and by its address, and is legible and in order."""

from urllib.parse import urlsplit

import pytest

from tests.support.browser import open_sidebar

Axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe
expect = pytest.importorskip("playwright.sync_api").expect

PAGES = {"Explore": "/", "Tune": "/tune", "Learn": "/learn", "Geometry": "/geometry"}
PAGES |= {"Studies": "/studies"}
STUDIES = {
    "Phase transition": "/phase_transition",
    "Recovery curve": "/recovery_curve",
    "ECG tables": "/ecg_tables",
    "Whole record": "/whole_record",
}
BACKGROUNDS = {"dark": "rgb(15, 19, 25)", "light": "rgb(255, 255, 255)"}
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


def faint_texts(page):
    found = Axe().run(page, options={"runOnly": ["color-contrast"]}).response
    assert found["passes"]
    nodes = [node for violation in found["violations"] for node in violation["nodes"]]
    return [(node["html"][:150], node["any"][0]["message"]) for node in nodes]


def test_clicks_reach_every_page_and_each_has_enough_contrast(page, server, settle, errors):
    page.goto(server.url + "/?n=32&m=16&s=3&K=4&r=3")  # small, since Tune starts by itself
    settle(page)
    faint = {}
    for title, path in (PAGES | STUDIES).items():
        page.get_by_role("link", name=title, exact=title in PAGES).first.click()
        page.mouse.move(0, 0)
        expect(page).to_have_title(f"{title} · sorted ℓ1")
        settle(page)
        assert urlsplit(page.url).path == path
        if title in PAGES:
            for theme, background in BACKGROUNDS.items():
                page.emulate_media(color_scheme=theme)
                expect(page.get_by_test_id("stApp")).to_have_css("background-color", background)
                settle(page)
                faint[title, theme] = faint_texts(page)
    assert {place: texts for place, texts in faint.items() if texts} == {}
    logo = page.locator("[data-testid=stHeaderLogo], [data-testid=stSidebarLogo]")
    for _ in range(2):  # with the sidebar closed, then open
        box = logo.filter(visible=True).first.bounding_box()
        assert box["width"] > 4 * box["height"]  # the name, not the mark alone
        open_sidebar(page)
        settle(page)
    assert errors == []


def test_every_address_opens_its_page_and_nothing_overlaps(page, server, settle, errors):
    misplaced = {}
    for title, path in (PAGES | STUDIES).items():
        page.goto(server.url + path)
        settle(page)
        assert page.title() == f"{title} · sorted ℓ1"
        if title == "Explore":
            links = page.get_by_test_id("stTopNavLink").filter(visible=True)
            expect(links).to_have_text(list(PAGES))
        elif title == "Geometry":
            for view in page.locator("[data-control=g_view] button").all():
                view.click()
                misplaced |= misplaced_at_each_size(page, settle)
        elif title in STUDIES:
            expect(page.locator(".st-key-current-study")).to_contain_text(title)
            misplaced |= misplaced_at_each_size(page, settle)
    assert misplaced == {}
    assert errors == []
