"""Geometry and Learn in a real browser."""

from urllib.parse import parse_qs, urlsplit

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

PLOT = ".st-key-plane .js-plotly-plot"
STARTS = """plot => Object.fromEntries(plot._fullData
    .filter(trace => ['Algorithm 1', 'IST'].includes(trace.name))
    .map(trace => [trace.name, [trace.x[0], trace.y[0]]]))"""


def click_at(page, u1, u2):
    """Click where the axes, which run from −3 to 3, put this point."""
    box = page.locator(f"{PLOT} .nsewdrag").bounding_box()
    assert box["width"] == pytest.approx(box["height"], abs=1)
    x, y = box["x"] + (u1 + 3) / 6 * box["width"], box["y"] + (3 - u2) / 6 * box["height"]
    page.mouse.click(x, y)


def test_a_click_on_the_plane_restarts_both_algorithms_there(server, page, new_page, settle):
    page.goto(server.url + "/geometry?g_view=paths")
    settle(page)
    # The minimisers, by hand: 1.6 − 1/6 on one axis, and (1.6 − 1/4.2) / 0.7 on the other.
    for start, end in [
        ((2.5, -1), "a global minimiser (1.43, 0)"),
        ((0.5, 2.5), "a local minimiser (0, 1.95)"),
    ]:
        click_at(page, *start)
        for algorithm in ("Algorithm 1", "IST"):
            expect(page.get_by_text(f"{algorithm} reaches {end}")).to_be_visible()
        settle(page)
        query = parse_qs(urlsplit(page.url).query)
        linked = [float(query[name][0]) for name in ("g_u1", "g_u2")]
        assert linked == pytest.approx(start, abs=0.03)
        drawn = page.locator(PLOT).evaluate(STARTS)
        assert drawn == {"Algorithm 1": pytest.approx(linked), "IST": pytest.approx(linked)}

    other = new_page()
    other.goto(page.url)
    settle(other)
    assert other.locator(PLOT).evaluate(STARTS) == drawn


def test_a_tap_on_a_phone_moves_the_start(server, new_page, settle):
    page = new_page(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    page.goto(server.url + "/geometry?g_view=paths")
    settle(page)
    page.locator(f"{PLOT} .nsewdrag").tap(position={"x": 280, "y": 200})
    expect(page.get_by_text("IST reaches a global minimiser")).to_be_visible()


@pytest.mark.parametrize(
    "path", ["/geometry", "/geometry?g_view=paths", "/learn", "/learn?l_lesson=large-k"]
)
def test_the_whole_figure_fits_a_projector(server, page, settle, path):
    page.goto(server.url + path)
    settle(page)
    boxes = [chart.bounding_box() for chart in page.get_by_test_id("stPlotlyChart").all()]
    assert len(boxes) >= 2
    assert max(box["y"] + box["height"] for box in boxes) <= 720


def test_a_lesson_reveals_its_answer_and_opens_in_explore(server, page, settle):
    page.goto(server.url + "/learn?l_s=25")
    settle(page)
    answer = page.get_by_text("No better solver can help")
    expect(answer).to_be_hidden()
    page.get_by_text("Show the answer").click()
    expect(answer).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Open in Explore").click()
    expect(page.get_by_role("heading", name="Recover")).to_be_visible()
    settle(page)
    assert parse_qs(urlsplit(page.url).query)["s"] == ["25"]
    page.get_by_role("link", name="Learn").click()
    expect(page.get_by_role("slider", name="Tilt of the line")).to_be_visible()
    settle(page)
    assert parse_qs(urlsplit(page.url).query)["l_s"] == ["25"]
