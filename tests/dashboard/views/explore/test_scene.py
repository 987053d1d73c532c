"""The stage's frames, checked against the library called directly."""

import itertools
import json
import re
from contextlib import suppress

import numpy as np
import plotly.graph_objects as go
import pytest

import sortedl1 as sl
from dashboard.kit.live import DrawContext
from dashboard.kit.state_by_type import StateByType
from dashboard.problem import solving
from dashboard.problem.presets import COUNTS, PRESETS
from dashboard.problem.problem_spec import Measuring, ProblemSpec
from dashboard.problem.sources import Synthetic
from dashboard.runs import run_cache
from dashboard.runs.parameters import VIEW
from dashboard.views.explore import job_times
from tests.dashboard.pages import rows_in, words
from tests.dashboard.views.explore.scenes import (
    OPENING,
    SMALL,
    as_sent,
    drawn,
    scene_of,
    trace,
    values_of,
)

HELD = {"K": 40, "r": 3, "omega": 0.1}


def cards(slots):
    return {row["method"]: row for row in rows_in(slots["cards"])}


def mse(problem, method, **parameters):
    return sl.metrics.mse(sl.solve(problem, method, **parameters).x, problem.truth)


def typed(slots, name):
    return re.search(f'data-for="{name}" value="([^"]*)"', slots["weights"])[1]


def test_the_timeline_sorts_weighs_and_solves_on_every_chart_together():
    scene, problem = scene_of(OPENING), OPENING.build()
    result = sl.solve(problem, "multi-level", K=40, r=3)
    start, sort, weigh, solve = (drawn(scene, moment=place, **HELD) for place in range(4))
    for slots, row, weights, said in [
        (start, 0, 0, "Start from the ℓ1 answer"),
        (sort, 0, 0, "1. Sort"),
        (weigh, 0, 1, "to 1 at rank 40"),
        (solve, 1, 1, "3. Solve again"),
    ]:
        x = result.iterates[row]
        assert said in slots["narration"] and f"Iteration {row} of" in slots["timeline"]
        assert words(slots["verdict"]).startswith("In the end")
        shown = trace(slots["signal"], "Answer")
        np.testing.assert_allclose(shown["y"], x[shown["x"].astype(int)], rtol=1e-6)
        false = np.sum((np.abs(x) >= sl.metrics.tolerance(problem.truth)) & (problem.truth == 0))
        assert trace(slots["signal"], "False")["x"].size == false > 0
        lam = trace(slots["ranks"], "λ")["y"]
        np.testing.assert_allclose(lam, np.sort(result.weights[weights])[: lam.size], rtol=1e-6)
        assert trace(slots["landscape"], "Iterates")["x"].size == row + 1
        dot = next(item for item in slots["error"]["data"] if item["mode"] == "markers")
        assert dot["y"] == pytest.approx([sl.metrics.mse(x, problem.truth)])


def test_ists_timeline_has_its_true_iteration_numbers_and_owns_to_its_empty_start():
    scene, ist = scene_of(), {"focus": "multi-level-ist", "K": 8}
    steps = sl.solve(SMALL.build(), "multi-level-ist", K=8).steps
    assert "all zeros" in drawn(scene, moment=0, **ist)["narration"]
    assert f"Iteration {steps[5]} of {steps[-1]}" in drawn(scene, moment=5, **ist)["timeline"]
    assert steps[5] > 5


def test_a_diverging_run_is_called_that():
    slots = drawn(scene_of(shared={"step": 4.0}), focus="multi-level-ist")
    assert (
        "diverged" in slots["narration"] and "diverged" in cards(slots)["multi-level-ist"]["text"]
    )


def test_an_iterate_beyond_the_contours_is_said_to_be():
    scene = scene_of(
        OPENING,
        uploaded_answers={OPENING.key: sl.Result.of_answer("", -OPENING.build().truth, None)},
    )
    assert "out of the picture" in drawn(scene, focus="your answer")["landscape"]["caption"]
    assert "the iterate is on it" in drawn(scene, focus="l1")["landscape"]["caption"]


def test_a_slider_on_paper_shows_the_values_really_used():
    slots, problem = drawn(scene_of(OPENING)), OPENING.build()
    ours, ist = (sl.solve(problem, m).parameters for m in ("multi-level", "multi-level-ist"))
    assert (int(typed(slots, "K")), float(typed(slots, "r"))) == (ours["K"], ours["r"])
    assert f"{ours['K']:.0f} in sorted IRL1, {ist['K']:.0f} in IST" in slots["weights"]


def test_a_slider_that_affects_no_card_adds_its_method():
    assert "Moving it adds" not in drawn(scene_of())["weights"]
    scene = scene_of(methods=["l1"])
    sliders = drawn(scene)["weights"]
    assert sliders.count("Moving it adds") == 3
    for name, method in {"K": "multi-level", "r": "multi-level", "omega": "two-level"}.items():
        also = re.search(f'name="{name}"[^>]*data-also="([^"]*)"', sliders)[1]
        assert list(cards(drawn(scene, **json.loads(words(also))))) == ["l1", "irl1", method]


def test_methods_are_added_and_removed_at_their_cards(register):
    def mine(A, b):
        return A.T @ b

    register(mine)
    scene = scene_of(methods=["multi-level"])
    add = re.search(r'data-set="([^"]*)"[^>]*data-add="mine"', drawn(scene)["add"])[1]
    slots = drawn(scene, **json.loads(words(add)))
    assert list(cards(slots)) == ["l1", "irl1", "multi-level", "mine"]
    assert float(cards(slots)["mine"]["mse"]) == mse(SMALL.build(), "mine")
    assert 'data-add="mine"' not in slots["add"] and "mine" in slots["signal"]["title"]
    remove = re.search(r'data-set="([^"]*)" title="Remove Sorted', slots["cards"])[1]
    assert list(cards(drawn(scene, **json.loads(words(remove))))) == ["l1", "irl1", "mine"]


def test_adaptive_is_told_last_and_never_holds_up_the_page_or_a_drag(monkeypatch):
    problem_spec, events, run = SMALL.with_seed_offset(2468), [], solving.run
    scene = scene_of(problem_spec)
    monkeypatch.setattr(
        solving, "run", lambda *given: events.append(given[1].method.name) or run(*given)
    )
    first = drawn(scene, DrawContext(is_first_frame=True))
    assert first["adaptive"] == "stale" != first["verdict"] and "adaptive" not in events
    events.clear()
    line = drawn(scene, DrawContext(show=lambda _: events.append("sent")))["adaptive"]
    assert events == ["sent", "adaptive"]
    assert float(rows_in(line)[0]["mse"]) == mse(problem_spec.build(), "adaptive")
    assert "Adaptive" in drawn(scene, K=7)["adaptive"] and events.count("adaptive") == 1
    assert drawn(scene, methods="adaptive")["adaptive"] is None


def test_only_the_affected_methods_run_again(monkeypatch):
    scene, ran, run = scene_of(SMALL.with_seed_offset(1234)), [], solving.run
    drawn(scene)
    monkeypatch.setattr(
        solving, "run", lambda at, task, check: ran.append(task.method.name) or run(at, task, check)
    )
    drawn(scene, omega=0.6)
    assert ran == ["two-level"]
    drawn(scene, omega=0.6, r=2)
    drawn(scene)
    assert ran[1:] == ["multi-level", "multi-level-ist"]


def test_the_focus_is_sent_first_and_a_method_still_solving_is_dimmed_with_no_number():
    scene, early = scene_of(SMALL.with_seed_offset(4321)), []
    memory = StateByType()
    drawn(scene, DrawContext(memory=memory), K=5)
    memory.get_or_create(job_times.JobTimes).costs |= {"multi-level": 0.0, "multi-level-ist": 9.0}
    final = drawn(
        scene, DrawContext(show=lambda frame: early.append(as_sent(frame)), memory=memory), K=6
    )
    assert cards(early[0])["multi-level"]["k"] == "6" and early[0]["notes"] == "stale"
    waiting = cards(early[-1])["multi-level-ist"]
    assert "mse" not in waiting and "K = 5" in waiting["text"]
    assert cards(final)["multi-level-ist"]["k"] == "6"


def test_the_focus_keeps_its_place_through_a_slow_moment_and_wins_it_back(monkeypatch):
    scene, context, ran, run = (
        scene_of(SMALL.with_seed_offset(5432)),
        DrawContext(),
        [],
        solving.run,
    )
    drawn(scene, context, K=2)
    monkeypatch.setattr(
        solving, "run", lambda at, task, check: ran.append(task.method.name) or run(at, task, check)
    )
    now, values = [0.0], itertools.count(3)
    monkeypatch.setattr(job_times, "perf_counter", lambda: now[0])

    def first_to_run(seconds, cancelled=False):
        def check(*_):
            if ran[-1:] == ["multi-level"] and len(ran) not in seen:
                seen.add(len(ran))
                now[0] += seconds
                if cancelled:
                    raise KeyboardInterrupt

        ran.clear()
        seen = set()
        with suppress(KeyboardInterrupt):
            drawn(scene, DrawContext(check, memory=context.memory), K=next(values))
        return ran[0]

    assert [first_to_run(t) for t in (0.4, 0.4, 0.1, 0.4, 0.4)] == ["multi-level"] * 5
    assert first_to_run(0.01, cancelled=True) == "multi-level"  # says nothing of its speed
    assert first_to_run(0.4, cancelled=True) == "multi-level"  # the third slow run in a row
    assert first_to_run(0.1) != "multi-level"
    assert first_to_run(0.1) == "multi-level"


def test_idle_time_fills_the_map_and_the_curves():
    problem_spec = ProblemSpec(Synthetic("gaussian", 32, 6), Measuring(12, seed=5))
    scene, frames = scene_of(problem_spec, ["multi-level"]), []
    values = values_of(scene, K=4, r=2, view="map")
    scene.draw(values, DrawContext())
    assert not scene.is_final(values) and scene.is_final(values | {"view": None})
    assert not scene.idle(values, DrawContext(show=frames.append))
    assert scene.is_final(values)
    slots, problem = as_sent(frames[-1]), problem_spec.build()
    cells, floor = slots["map"]["data"][0], sl.metrics.negligible_mse(problem.truth)
    for i, j in [(0, 0), (3, 5), (-1, -1)]:
        error = mse(problem, "multi-level", K=int(cells["x"][j]), r=cells["y"][i])
        assert 10 ** cells["z"][i, j] == pytest.approx(max(error, floor))
    curve = run_cache.curve_of(problem_spec, scene.state(values).entries["multi-level"].task, "K")
    assert curve[7] == pytest.approx(mse(problem, "multi-level", K=7, r=2))
    assert slots["weights"].count("<path") == 2 * 4  # two baselines, the place, and the curve
    assert scene.dragged("map", 6.6, 2.34, values) == {"focus": "multi-level", "K": 7, "r": 2.3}


def test_a_pin_keeps_its_setting_beside_the_sliders():
    scene, problem = scene_of(), SMALL.build()
    pressed = re.search(r'data-set="([^"]*)"[^>]*>Pin<', drawn(scene, K=3, r=1)["actions"])[1]
    shown = cards(drawn(scene, K=9, **json.loads(words(pressed))))
    mark = trace(drawn(scene, view="map", pins="multi-level:K=3:r=1")["map"], "pin 1")
    assert (mark["x"], mark["y"]) == ([3], [1])
    assert float(shown["pin 1"]["mse"]) == mse(problem, "multi-level", K=3, r=1)
    assert float(shown["multi-level"]["mse"]) == mse(problem, "multi-level", K=9)


@pytest.mark.parametrize("view", VIEW.options)
@pytest.mark.parametrize(
    "problem_spec", [SMALL, PRESETS["ecg"].problem_spec(0)], ids=["spikes", "ecg"]
)
def test_figures_that_skip_plotlys_checks_would_pass_them(problem_spec, view):
    slots = drawn(scene_of(problem_spec, ["multi-level"]), view=view, K=10)
    charts = [piece for piece in slots.values() if isinstance(piece, dict)]
    assert charts
    for chart in charts:
        assert go.Figure(chart["data"], chart["layout"]).data


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_opens_on_its_usual_outcome_and_says_how_usual(name):
    preset, count = PRESETS[name], json.loads(COUNTS.read_text(encoding="utf-8"))[name]
    assert preset.holds_on(0) and count["holds"] > count["draws"] / 2
    scene = scene_of(preset.problem_spec(3), ["multi-level"])
    held = {name: preset.settings[name] for name in ("K", "r")}
    said = f"In {count['holds']} of the first {count['draws']} draws, {preset.outcome}."
    assert words(drawn(scene, **held)["frequency"]) == said
    assert drawn(scene, **held | {"r": 1})["frequency"] is None


@pytest.mark.slow
def test_the_openings_stored_count_is_current():
    count = json.loads(COUNTS.read_text(encoding="utf-8"))["l1-fails"]
    assert sum(map(PRESETS["l1-fails"].holds_on, range(count["draws"]))) == count["holds"]


def test_a_frame_does_not_depend_on_those_that_were_drawn_before_it():
    rng, scene, context = np.random.default_rng(0), scene_of(), DrawContext()
    options = {
        "K": (4, 9),
        "omega": (None, 0.3),
        "s": (10, 12),
        "focus": ("l1", "irl1", "two-level", "multi-level"),
        "moment": (None, 0, 2),
    }
    values = {name: choices[0] for name, choices in options.items()}
    for name in rng.choice(list(options), 40):
        values[name] = options[name][rng.integers(len(options[name]))]
        np.testing.assert_equal(drawn(scene, context, **values), drawn(scene, **values))
