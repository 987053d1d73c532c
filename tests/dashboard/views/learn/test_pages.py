"""Learn, run without a browser."""

import re
import runpy
from urllib.parse import urlencode

import numpy as np
import pytest

import sortedl1 as sl
from dashboard import glossary
from dashboard.kit.address import encode
from dashboard.kit.html import Markup
from dashboard.kit.live import STALE, DrawContext
from dashboard.kit.live.frame_encoding import Decoder, Encoder
from dashboard.kit.settings import Integer, Real
from dashboard.kit.tables import Tables
from dashboard.lecture.export.buttons import buttons_in
from dashboard.runs.run_cache import landscape_of
from dashboard.views.learn.course import CSS, FIGURES, Course
from dashboard.views.learn.lesson import ECG_CREDIT
from dashboard.views.learn.lesson_runs import MOMENT
from dashboard.views.learn.navigation import back_and_next, lesson_tabs
from dashboard.views.learn.syllabus import LESSONS, PARTS, SHORT_PATH
from sortedl1.teaching import examples, heartbeats
from sortedl1.teaching.landscape import ACROSS, UP
from tests.dashboard.pages import messages, open_page, rows_in, scores, slots, words

# What each lesson teaches, as the right answer to its prediction.
CLAIMS = {
    "why": "A little detail",
    "measure": "Hardly any",
    "sparse": "The sparse guess",
    "l1": "At another corner",
    "landscape": "Rise",
    "reweight": "None",
    "large-k": "Exactly the same",
    "weights": "ℓ1's answer",
    "rank": "By value",
    "signs": "Far fewer",
    "ist": "Too short",
    "step": "Fall faster",
    "noise": "Grow",
    "ecg": "Over 50%",
    "choosing": "Favouring wide",
    "recap": "About 20%",
}
MOVED = {
    "why": {"l_sent": 128, "l_seed": 110},
    "measure": {"l_sums": 7},
    "sparse": {"l_m": 22},
    "l1": {"l_s": 25, "seed": 7},
    "landscape": {"l_nonzeros": 27},
    "reweight": {"l_moment": 1000, "l_seed": 3},
    "large-k": {"l_K": 37},
    "weights": {"l_omega": 0.8, "l_r": 0.3},
    "rank": {"l_scale": -3},
    "signs": {"l_spikes": 25},
    "ist": {"l_shrink": 0.7, "l_moment": 1000},
    "step": {"l_step": 1.5},
    "ecg": {"l_kept": 60, "l_window": 104, "l_ecg_m": 200},
    "noise": {"l_fit": 2.5, "l_noise": 20},
    "choosing": {"l_tried": 40, "l_bands": 1, "l_seed": 3},
    "recap": {"l_recap_m": 40},
}


def visit(**settings):
    return open_page(urlencode(settings), "learn")


def drawn(**settings):
    """The slots as the socket would send them."""
    course = Course()
    values = course.parse({name: encode(value) for name, value in settings.items()})
    return Decoder().decode(Encoder().encode({}, course.draw(values, DrawContext())))[1]


def to_explore(app):
    next(button for button in app.button if button.label == "Open in Explore").click().run()
    assert not app.exception
    assert not re.search("not a setting|using the default|does not fit", messages(app))
    return app


def words_of(piece):
    """A slot's HTML; for a chart, its title, its caption and the names of its axes."""
    if isinstance(piece, str):
        return piece
    axes = [axis["title"]["text"] for axis in piece["layout"].values() if "title" in axis]
    return " ".join([piece["title"], piece["caption"], *axes])


def trace(chart, name):
    return next(item for item in chart["data"] if item.get("name") == name)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lessons_claim_holds_on_its_own_numbers(name):
    prediction = LESSONS[name].prediction
    for number, option in enumerate(prediction.options):
        shown = drawn(l_lesson=name, l_guess=f"{name}.{number}.checked")
        said = words(re.search('<p role="status">(.*?)</p>', shown["prediction"])[1])
        assert said.startswith("✓ Right" if option == CLAIMS[name] else "✗ You")
        assert f": {CLAIMS[name]}." in said
        assert re.search("of 30|Of 30|median", said), "it says how often the claim holds"


@pytest.mark.slow
def test_a_prediction_is_marked_by_the_draw_on_the_screen():
    lesson, marks = LESSONS["reweight"], set()
    for seed in range(60, 150):
        shown = lesson({"l_seed": seed, **lesson.prediction.test})
        problem = sl.Problem.synthetic("gaussian", 128, 50, 21, seed=shown.seed)
        x = sl.solve(problem, "two-level", K=15, omega=0.1).x
        marks.add(right := shown.outcome()[0])
        assert (right == 0) == (abs(x[problem.truth == 0]).max() < 1e-3)
    assert len(marks) > 1


@pytest.mark.parametrize("guess", ["", "rank.1", "l1.1.checked", "rank.9.checked", "<b>"])
def test_the_answer_waits_for_this_lessons_own_check(guess):
    assert '<p role="status"></p>' in drawn(l_lesson="rank", l_guess=guess)["prediction"]


@pytest.mark.parametrize("name", LESSONS)
def test_nothing_on_the_screen_answers_the_prediction_before_check(name):
    lesson, before = LESSONS[name], drawn(l_lesson=name, l_guess=f"{name}.0")
    after = drawn(l_lesson=name, l_guess=f"{name}.0.checked")
    hidden = re.search('data-hides="(.*?)"', before["prediction"])[1].split()
    assert "data-hides" not in after["prediction"]
    assert all(before[slot] and f'[data-hides~="{slot}"]' in CSS for slot in hidden)
    # A saved page relies on this: a guess changes its own slot alone.
    assert repr(before | {"prediction": None}) == repr(after | {"prediction": None})

    in_view = [before[slot] for slot in (*FIGURES, "scores") if before[slot] and slot not in hidden]
    said = words(" ".join(map(words_of, in_view)))
    # A chart of many signals is covered, unless the question is about something else.
    about_another_chart = {"l1": "30 signals at each s", "signs": "30 signals, mixed"}
    assert not re.search(
        r"\d+ (signals|windows)", said.replace(about_another_chart.get(name, "?"), "")
    )
    # The lesson opens away from the question's setting, or else covers what that shows.
    opening = {item.name: item.default for item in (*lesson.settings, MOMENT)}
    assert hidden or any(opening[key] != value for key, value in lesson.prediction.test.items())
    assert CLAIMS[name].lower() not in lesson.title.lower() or "?" in lesson.title
    tooltips = before["text"] + before["controls"]
    assert name != "weights" or "ℓ1" not in tooltips


def onward(name, on_path):
    """The lessons that Back and Next lead to."""
    found = buttons_in({"onward": back_and_next(name, on_path)})
    return [item.changes["l_lesson"] for item in found if "l_lesson" in item.changes]


@pytest.mark.parametrize(("on_path", "route"), [(False, [*LESSONS]), (True, [*SHORT_PATH])])
def test_next_goes_from_why_to_recap_and_then_to_ones_own_signal(on_path, route):
    assert (route[0], route[-1]) == ("why", "recap")
    for place, name in enumerate(route):
        assert onward(name, on_path) == route[:place][-1:] + route[place + 1 : place + 2]
    assert "Try your own signal" in back_and_next("recap", on_path)


def test_the_path_is_rejoined_from_a_lesson_that_it_skips():
    assert onward("signs", True) == ["reweight", "ecg"]


def test_the_tabs_name_the_parts_and_mark_the_path():
    tabs = lesson_tabs("why")
    assert all(title in words(tabs) for title in PARTS)
    assert re.findall(r'data-number="(\d+)" data-on-path', tabs) == [
        "1",
        "2",
        "3",
        "4",
        "6",
        "14",
        "16",
    ]


@pytest.mark.parametrize("name", LESSONS)
def test_both_ends_of_every_control_draw_named_axes_with_finite_ranges(name):
    sliders = [item for item in LESSONS[name].settings if isinstance(item, Integer | Real)]
    for end, moment in (("low", 0), ("high", 1000)):
        ends = {item.name: getattr(item, end) for item in sliders}
        shown = drawn(l_lesson=name, l_moment=moment, **ends)
        assert 'type="range"' in shown["controls"]
        charts = [shown[slot] for slot in FIGURES if isinstance(shown[slot], dict)]
        assert len(charts) >= 2
        for axis in (chart["layout"][key] for chart in charts for key in ("xaxis", "yaxis")):
            assert axis["range"][0] < axis["range"][1]
            assert axis.get("visible") is False or axis["title"]["text"]


@pytest.mark.parametrize("name", LESSONS)
def test_explore_opens_on_the_lessons_numbers(name):
    app = visit(l_lesson=name, snr=5, K=3, **MOVED[name])
    taught = scores(app)
    assert taught
    assert taught != pytest.approx(
        {row["method"]: float(row["score"]) for row in rows_in(drawn(l_lesson=name)["scores"])}
    )
    explored = scores(to_explore(app))
    assert explored.keys() == {*taught, "l1", "irl1"}
    assert {key: explored[key] for key in taught} == pytest.approx(taught, rel=1e-9, abs=1e-25)
    assert ("snr" in app.query_params) == (name == "noise")


@pytest.mark.parametrize("matched", [0, 1])
def test_irl1_fares_in_explore_as_it_did_in_other_units(matched):
    app = visit(l_lesson="rank", l_scale=-3, l_matched=matched)
    taught = scores(app)["irl1"]
    for shown in (slots(app)["scores"], slots(to_explore(app))["cards"]):
        recovered = {row["method"]: "✓" in row["text"] for row in rows_in(shown)}
        assert recovered["irl1"] == matched
    assert scores(app)["irl1"] == pytest.approx(taught, rel=1e-9, abs=1e-25)


@pytest.mark.parametrize(("name", "moment"), [("reweight", 3), ("ist", 4)])
def test_explore_opens_at_the_timelines_place(name, moment):
    app = visit(l_lesson=name, l_moment=moment)
    taught = next(c for c in map(slots(app).get, FIGURES) if "so far" in c["title"])
    explored = slots(to_explore(app))["signal"]
    assert len(trace(taught, "False")["y"])
    for part in ("Answer", "False"):
        np.testing.assert_array_equal(trace(explored, part)["y"], trace(taught, part)["y"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["measure", "weights", "ist", "ecg", "why", "choosing"])
def test_the_script_writes_the_tables_that_the_page_offers(name, monkeypatch, tmp_path):
    files = {}
    monkeypatch.setattr(Tables, "offer", lambda self, title: files.update(self.files(title)))
    visit(l_lesson=name, **MOVED[name])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "figure.py").write_text(files.pop("figure.py")(), encoding="utf-8")
    runpy.run_path("figure.py")
    assert files
    for file, write in files.items():
        assert (tmp_path / file).read_text().splitlines() == write().splitlines()


@pytest.mark.parametrize("name", LESSONS)
def test_a_downloaded_answer_is_the_one_on_the_screen(name):
    lesson = LESSONS[name](MOVED[name])
    if name == "step":
        objective = lesson.lesson_runs.result("two-level-ist").objective
        last = lesson.table("descent").objective.iloc[-1]
        assert last == pytest.approx(objective[-1] / objective[0])
        return
    table = lesson.table({"signs": "sign_signal", "ecg": "recovery"}.get(name, "signal"))
    for method in lesson.lesson_runs.state.shown:
        np.testing.assert_allclose(table[method], lesson.lesson_runs.x(method), atol=1e-12)


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({}, "why"),
        ({"l_sent": 64, "l_path": 1, "l_guess": "why.0"}, "why"),
        ({"l_s": 9}, "l1"),
        ({"l_tilt": 50, "l_K": 9}, "l1"),
        ({"l_sums": 7}, "measure"),
        ({"l_seed": 3}, "measure"),
        ({"l_K": 30}, "measure"),
    ],
)
def test_the_bare_address_opens_lesson_one_and_a_released_one_its_own(settings, name):
    assert LESSONS[name].title in words(slots(visit(**settings))["text"])


def test_a_new_draw_in_the_first_lesson_is_not_taken_for_a_released_link():
    (again,) = buttons_in({"controls": Markup(drawn()["controls"])})
    assert LESSONS["why"].title in drawn(**again.changes)["text"]


def test_a_mangled_link_opens_the_first_lesson_with_a_notice():
    app = visit(l_lesson="nope", l_s="-4")
    assert "using the default" in messages(app)
    assert LESSONS["why"].title in slots(app)["text"]


def test_the_counts_in_a_lesson_are_the_solvers():
    recovered = dict.fromkeys(("irl1", "two-level"), 0)
    for seed in range(30):
        problem = sl.Problem.synthetic("gaussian", 128, 50, 21, seed=seed)
        for method in recovered:
            recovered[method] += abs(sl.solve(problem, method).x - problem.truth).max() < 1e-3
    said = words(drawn(l_lesson="rank", l_guess="rank.0.checked")["prediction"])
    assert "from {} of 30".format(recovered["irl1"]) in said
    assert "by rank, {0} stays {0}".format(recovered["two-level"]) in said


def test_a_new_draw_leaves_explores_seed_alone():
    before = drawn(l_lesson="large-k", seed=4)
    assert "{&#34;l_seed&#34;: &#34;5&#34;}" in before["controls"]
    assert drawn(l_lesson="large-k", seed=4, l_seed=5)["scores"] != before["scores"]


def test_the_ring_lands_on_the_truth_and_shows_its_norm():
    course = Course()
    moved = course.dragged("ring", 1.02, -0.01, course.parse({"l_lesson": "landscape"}))
    shown = drawn(l_lesson="landscape", **moved)
    truth = examples.lesson_problem(examples.first_rescued(0, 21), 21).truth
    assert "0 false" in shown["second"]["title"]
    assert f"{np.abs(truth).sum():.2f}" in shown["third"]["title"]


@pytest.mark.parametrize(
    ("settings", "walked"),
    [
        ({}, False),
        ({"l_x": 0, "l_y": 0}, False),  # as a saved page opens
        (LESSONS["landscape"].prediction.test, True),
        ({"l_x": 0.3}, True),
    ],
)
def test_the_norm_along_the_walk_waits_for_a_check_or_a_drag(settings, walked):
    shown = drawn(l_lesson="landscape", **settings)
    assert any(item["name"] == "ℓ1 cost" for item in shown["third"]["data"]) == walked
    assert ("cheaper" in shown["first"]["title"] + shown["text"]) == walked


@pytest.mark.parametrize(("sums", "wrong"), [(9, 10), (10, 0)])
def test_each_wrong_entry_of_the_guess_says_how_far_off_it_is(sums, wrong):
    chart = drawn(l_lesson="measure", l_sums=sums)["second"]
    off = np.abs(np.subtract(trace(chart, "Guess")["y"], trace(chart, "Truth")["y"]))
    said = [float(text) for text in trace(chart, "Off by")["text"]]
    assert said == pytest.approx(off[:wrong], abs=0.005) and all(said)
    assert len(trace(chart, "Right")["text"]) == 10 - wrong


def test_l1s_error_reads_the_same_in_any_units():
    said = {rows_in(drawn(l_lesson="rank", l_scale=x)["scores"])[0]["text"] for x in (-3, 0, 3)}
    assert len(said) == 1 and "%" in said.pop()


@pytest.mark.parametrize("name", LESSONS)
def test_every_error_is_a_percentage(name):
    for row in rows_in(drawn(l_lesson=name)["scores"]):
        assert re.search(r"recovered|error [\d.]+%", row["text"])


def test_ists_chart_of_errors_agrees_with_its_score():
    shown = drawn(l_lesson="ist", l_moment=1000)
    (here,) = (item["y"][0] for item in shown["third"]["data"] if item["mode"] == "markers")
    said = re.search(r"([\d.]+)%", rows_in(shown["scores"])[-1]["text"])[1]
    assert here == pytest.approx(float(said), rel=0.05)


def test_the_first_frame_does_not_wait_for_a_covered_chart(monkeypatch):
    monkeypatch.setattr(heartbeats, "over_choices", lambda **_: pytest.fail("it ran the trials"))
    course = Course()
    frame = course.draw(course.parse({"l_lesson": "choosing"}), DrawContext(is_first_frame=True))
    assert frame["second"].figure and "%" in frame["scores"]
    assert "Solving" in frame["third"]


def test_the_recap_counts_the_lessons_that_the_path_leaves_out():
    assert len(LESSONS) - len(SHORT_PATH) == 9
    assert "leaves out nine lessons" in drawn(l_lesson="recap")["third"]


def test_a_slow_chart_waits_dimmed_but_never_shows_another_lesson():
    course, frames = Course(), []
    turn = DrawContext(show=frames.append)
    for window in ("1", "2"):
        frames.clear()
        course.draw(course.parse({"l_lesson": "ecg", "l_window": window, "l_ecg_m": "100"}), turn)
        assert frames[0]["first"].figure
        assert frames[0]["second"] is STALE if window == "2" else "Solving" in frames[0]["second"]


def test_the_glossary_has_every_term_and_the_lessons_spell_out_the_names():
    listed = words(drawn(l_lesson="glossary")["glossary"])
    assert all(f"{name} {term.meaning}" in listed for name, term in glossary.TERMS.items())
    taught = words(" ".join(part for lesson in LESSONS.values() for part in lesson.text)).lower()
    assert "ell-one" in taught
    assert {term.lesson for term in glossary.TERMS.values()} <= {None, *LESSONS}


@pytest.mark.parametrize("route", [LESSONS, SHORT_PATH], ids=["course", "path"])
def test_an_abbreviation_is_spelt_out_in_the_first_lesson_that_shows_it(route):
    unexplained = {
        **glossary.ABBREVIATIONS,
        "ECG": "electrocardiogram",
        "mV": "millivolts",
        "SCAD": "smoothly clipped absolute deviation",
        "db10": "Daubechies",
    }
    for name in route:
        shown = drawn(l_lesson=name, l_guess=f"{name}.0.checked")
        del shown["steps"], shown["onward"]
        said = words(" ".join(map(words_of, filter(None, shown.values()))))
        for short in [short for short in unexplained if re.search(rf"\b{short}\b", said)]:
            assert unexplained.pop(short).lower() in said.lower(), (name, short)
        capitals = set(re.findall(r"\b[A-Z]{3,}\d?\b", said.replace(ECG_CREDIT, "")))
        assert capitals <= {"ECG", "IRL1", "IST", "SCAD"}, name


def test_the_valley_moves_from_l1s_answer_to_the_truth_as_the_weights_are_handed_out():
    lowest = []
    for moment in (0, 1000):
        lesson_runs = LESSONS["reweight"]({"l_moment": moment}).lesson_runs
        heights = landscape_of(lesson_runs.state.problem_spec, None).heights(
            np.sort(lesson_runs.now.weights)
        )
        row, column = np.unravel_index(heights.argmin(), heights.shape)
        lowest.append((ACROSS[column], UP[row]))
    assert lowest == [(0, 0), (1, 0)]
