"""Saved pages, opened from the disk with the network off, and held against the library."""

import numpy as np
import pytest

import sortedl1 as sl
from dashboard.glossary import TERMS
from dashboard.views.learn import course
from sortedl1.cli import main
from tests.support.browser import hold, scores, slider, type_in

expect = pytest.importorskip("playwright.sync_api").expect

SMALL = "n=32&m=16&s=7&K=5&r=3&omega=0.1&methods=l1,irl1,two-level,multi-level"
PROBLEM = sl.Problem.synthetic("gaussian", n=32, m=16, s=7, seed=0)
HOSTILE = "</script><!--<img src=x onerror=alert`1`>"
# Moves the slider through all its values; returns the scores and the curve under it at each.
EVERY_K = """async () => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const [track] = all("input[type=range][name=K]"), seen = [];
    for (let K = 0; K <= track.max; K++) {
        track.value = K;
        for (const name of ["input", "change"])
            track.dispatchEvent(new Event(name, { bubbles: true }));
        do await new Promise((done) => setTimeout(done));
        while (all("[data-testid=stage][aria-busy=true]").length);
        const cards = all("[data-slot=cards] [data-method]").map(({ dataset }) => dataset);
        const curve = all("[data-control=K] .under path:not([data-marker])").at(-1);
        const scores = Object.fromEntries(cards.map((card) => [card.method, Number(card.mse)]));
        seen.push([scores, curve.getAttribute("d")]);
    }
    return seen;
}"""
# Notes how many scores the page has painted by the time that Plotly's script runs.
WATCH_PLOTLY = """
    let plotly, painted = 0;
    const count = () => {
        painted = [".card b", "[data-mse]"].map(part => document.querySelector(part) !== null);
        if (!plotly) requestAnimationFrame(count);
    };
    requestAnimationFrame(count);
    Object.defineProperty(window, "Plotly", {
        get: () => plotly,
        set: (value) => { plotly = value; window.scoresBeforePlotly ??= painted; },
    });"""


@pytest.fixture
def open_saved(new_page):
    """Open a file; the test then fails on any request, dialog or error."""
    faults = []

    def open_file(path, **options):
        page = new_page(offline=True, **options)
        page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent.url))
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.add_init_script(WATCH_PLOTLY)
        page.goto(path.as_uri())
        return drawn(page)

    yield open_file
    assert faults == []


def drawn(page):
    page.wait_for_selector("[data-testid=stage][aria-busy=false]")
    return page


def export(folder, *arguments):
    assert main(["export", *arguments, "--out", str(folder / "page.html")]) == 0
    return folder / "page.html"


def assert_scores_are_the_librarys(page, shown=None, **parameters):
    shown = shown or scores(drawn(page))
    compared = sl.compare(PROBLEM, sorted({"two-level", "multi-level", *shown}), **parameters)
    wanted = {method: found["mse"] for method, found in compared.scores.items()}
    assert shown == pytest.approx(wanted, rel=1e-9, abs=1e-20)
    return compared


def plotted(page):
    """Every number that the signal's chart holds up the page."""
    return page.locator("[data-testid=stage-signal] .axes").evaluate(
        "axes => axes.wholeFigure().data.flatMap(trace => [...trace.y])"
    )


def sliders_on(page):
    return page.locator("input[type=range]").evaluate_all("all => all.map(input => input.name)")


@pytest.mark.quick
def test_one_slider_is_saved_at_every_value(tmp_path, open_saved):
    path = export(tmp_path, SMALL, "--vary", "K")
    page = open_saved(path)
    # The scores come first; their hook, which says that the curves are drawn, does not.
    assert page.evaluate("scoresBeforePlotly") == [True, False]
    seen = page.evaluate(EVERY_K)
    assert len(seen) == 25
    for K, (shown, _) in enumerate(seen):
        assert_scores_are_the_librarys(page, shown, K=K, r=3, omega=0.1)
    curves = {curve for _, curve in seen}
    assert [len(curve.split()) for curve in curves] == [2 * len(seen)]

    type_in(page, "K", 2)
    page.locator("[data-method=two-level] button").click()
    compared = assert_scores_are_the_librarys(page, K=2, r=3, omega=0.1)
    answer = compared.results["two-level"].x
    shown = np.array([y for y in plotted(page) if y is not None])
    assert all(np.isclose(shown, x, rtol=1e-6).any() for x in answer[np.abs(answer) > 0.05])

    at_end = plotted(page)
    page.locator("[data-speed]").select_option("4")
    page.locator("[data-play]").click()
    expect(page.locator(".timeline output")).to_contain_text("Iteration 0")
    assert plotted(page) != at_end
    expect(page.locator(".timeline output")).to_contain_text("Iteration 1")

    assert sliders_on(page) == ["K", "moment"]
    expect(page.locator("[data-control=r]")).to_contain_text("3 (fixed)")
    buttons = "[data-play], [data-method] > button, [data-control=K] .auto"
    assert page.locator("button:visible").count() == page.locator(buttons).count()
    expect(page.locator("footer")).to_contain_text("sortedl1-lab")
    assert "default-src 'none'" in page.locator("meta[http-equiv]").get_attribute("content")

    page.set_viewport_size({"width": 390, "height": 844})
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("document.documentElement.scrollWidth === 390")
    expect(page.locator("body")).to_have_css("background-color", "rgb(15, 19, 25)")


def test_sliders_on_a_grid_snap_to_what_was_saved(tmp_path, open_saved):
    page = open_saved(export(tmp_path, SMALL, "--grid", "16"))
    assert sliders_on(page) == ["K", "r", "omega", "moment"]
    assert_scores_are_the_librarys(page, K=5, r=3, omega=0.1)
    with hold(page, "omega") as move:
        move(0.8)
    expect(slider(page, "omega")).to_have_value("1")
    slider(page, "K").press("ArrowLeft")
    expect(slider(page, "K")).to_have_value("0")
    assert_scores_are_the_librarys(page, K=0, r=3, omega=1)
    type_in(page, "omega", 0.3)
    expect(page.locator("[data-for=omega]")).to_have_value("0.1")

    slider(page, "moment").fill("0")
    expect(page.get_by_text("The nearest saved timeline is at K = 5.")).to_be_visible()
    assert_scores_are_the_librarys(page, K=5, r=3, omega=0.1)


def test_the_course_keeps_its_predictions_and_glossary(tmp_path, open_saved, monkeypatch):
    screens = course.Course.screens
    kept = ("measure", "sparse", "noise", "glossary")  # all of them take many seconds

    def few_screens(self, values, whole):
        return [s for s in screens(self, values, whole) if s.selected_by["l_lesson"] in kept]

    monkeypatch.setattr(course.Course, "screens", few_screens)
    page = open_saved(export(tmp_path, "/learn?l_sums=3", "--grid", "4"))
    lesson = course.LESSONS["measure"]
    right, _ = lesson(lesson.prediction.test).outcome()
    page.locator(".options button").nth(right).click()
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_text("✓ Right:")).to_be_visible()
    expect(slider(page, "l_sums")).to_have_value(str(lesson.prediction.test["l_sums"]))
    path = page.get_by_role("button", name="20-minute path")
    path.click()
    page.get_by_role("button", name="Next").click()
    expect(page.get_by_role("heading")).to_have_text(course.LESSONS["sparse"].title)
    assert sliders_on(page) == ["l_m"]
    expect(path).to_have_attribute("aria-pressed", "true")
    page.get_by_role("button", name="Noise").click()
    page.get_by_role("button", name="Grow").click()
    expect(page.locator("[data-slot=third]")).to_be_hidden()
    page.get_by_role("button", name="Check").click()
    expect(page.locator("[data-slot=third] figure")).to_be_visible()
    page.get_by_role("button", name="Glossary").click()
    expect(page.locator("dt")).to_have_count(len(TERMS))


def test_a_handle_of_geometry_moves_only_if_its_slider_was_saved(tmp_path, open_saved):
    link = "http://localhost:8501/geometry?g_view=threshold"
    page = open_saved(export(tmp_path, link, "--vary", "x2", "--grid", "5"))
    assert sliders_on(page) == ["g_x2"]
    expect(page.locator("[data-handle]")).to_have_count(1)
    page.locator("[data-handle]").press("ArrowRight")
    expect(slider(page, "g_x2")).to_have_value("2")
    page.locator("[data-handle]").drag_to(
        page.locator(".plot").first, target_position={"x": 5, "y": 50}
    )
    expect(slider(page, "g_x2")).to_have_value("0")


def test_an_upload_is_saved_from_the_menu_and_its_names_stay_text(
    server, page, settle, tmp_path, open_saved
):
    rows = "\n".join(f"{i / 100},{np.sin(i / 5):.4f}" for i in range(64))
    content = f"time,{HOSTILE}\n{rows}".encode()
    upload = {"name": "<b>a&b.csv", "mimeType": "text/csv", "buffer": content}
    page.goto(f"{server.url}/?signal=upload&n=32&m=16&wavelet=haar&K=4&methods=l1,two-level")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(upload)
    expect(page.locator("[data-method=two-level]")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("button", name="Save as a web page").click()
    expect(page.get_by_text("The file will hold the samples of")).to_be_visible()
    page.get_by_role("button", name="Make the page").click()
    page.get_by_role("button", name="Cancel").click()
    page.get_by_role("dialog").get_by_text("ω, two-level").click()
    settle(page)
    page.get_by_role("button", name="Make the page").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download (").click()
    download.value.save_as(tmp_path / "page.html")

    saved = open_saved(tmp_path / "page.html", viewport={"width": 390, "height": 844})
    assert saved.evaluate("document.documentElement.scrollWidth") == 390
    assert scores(saved) == scores(page)
    assert sliders_on(saved) == ["K", "moment"]
    assert HOSTILE in saved.title()
    expect(saved.get_by_role("heading")).to_contain_text(HOSTILE)
    expect(saved.locator("footer")).to_contain_text("<b>a&b")
    expect(saved.locator("img")).to_have_count(0)
