"""`sl.tune`, against separate runs, and on made-up methods whose best setting is known."""

import threading
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.evaluation.scoring import RunScore
from sortedl1.tuning import Trials
from sortedl1.tuning.maps import ErrorMap
from sortedl1.tuning.search import Search

PROBLEMS = [sl.Problem.synthetic("gaussian", 40, 16, 12, seed=i) for i in range(8)]
# With A = I the answer is b, so a method can miss it by whatever it likes.
SQUARE = [sl.Problem(np.eye(3), b, truth=b) for b in np.arange(1.0, 25).reshape(8, 3)]
UNIT = sl.Parameter(low=0, high=1)


def mean_mse(problems, method, **parameters):
    found = [sl.compare(problem, [method], **parameters) for problem in problems]
    return np.mean([item.scores[method]["mse"] for item in found])


@pytest.mark.parametrize("snr", [None, 25])
def test_every_figure_is_what_compare_gives(snr):
    problems = [sl.Problem.synthetic("gaussian", 40, 16, 12, seed=i, snr_db=snr) for i in range(8)]
    found = sl.tune(problems, ["multi-level", "two-level"], size=3, refine=1, yours={"K": 5})
    for row in found.rows:
        for part, group in (("seen", problems[:2]), ("unseen", problems[2:])):
            expected = mean_mse(group, row["method"], **row["setting"])
            assert row[f"mse_{part}"] == pytest.approx(expected, rel=1e-7)
    assert len(found.table) == 9
    cells = found.cells
    for cell in cells[cells.method == "multi-level"].itertuples():
        assert cell.mse == pytest.approx(mean_mse(problems[:2], cell.method, K=cell.K, r=cell.r))
    best = found.table.loc[found.best.method.name, "best"]
    assert best.mse_seen == pytest.approx(cells.mse.min(), rel=5e-4)


def test_the_unseen_trials_have_no_say_in_the_choice():
    others = [*PROBLEMS[:2], *(replace(item, truth=-item.truth) for item in PROBLEMS[2:])]
    one, other = (sl.tune(problems, size=4) for problems in (PROBLEMS, others))
    assert one.best.setting == other.best.setting
    assert one.cells.equals(other.cells)


def one(A, b, x: float = 0.5):
    return b + 1 + abs(np.log(x / 3))


def two(A, b, x: float = 0.5, y: float = 0.5):
    return b + 0.1 + np.hypot(x - 0.31, y - 0.83)


def three(A, b, x: float = 0.5, y: float = 0.5, k: int = 1):
    return two(A, b, x, y) + abs(k - 7)


@pytest.mark.parametrize(
    ("function", "expected", "axes"),
    [
        (one, {"x": 3}, [1]),
        (two, {"x": 0.31, "y": 0.83}, [2]),
        (three, {"x": 0.31, "y": 0.83, "k": 7}, [2, 1]),
    ],
)
def test_refining_finds_a_minimum_between_the_cells(register, function, expected, axes):
    register(function, parameters={"x": UNIT, "y": UNIT} if function is not one else {})
    coarse, fine = (
        sl.tune(SQUARE, function.__name__, size=5, refine=k, against=()) for k in (0, 5)
    )
    assert [len(found.axes) for found in fine.maps] == axes
    assert fine.best.setting == pytest.approx(expected, rel=0.05)
    assert coarse.best.setting != pytest.approx(expected, rel=0.05)
    assert fine.verdict.headline == "Use ℓ1: it beats the tuned setting"


def test_a_held_parameter_is_not_mapped_and_does_not_touch_the_papers_schedule():
    found = sl.tune(PROBLEMS, K=3, size=3)
    assert [axis.name for axis in found.maps[0].axes] == ["r"] and found.best.setting["K"] == 3
    paper = found.table.loc["multi-level", "paper"]
    assert paper.mse_unseen == pytest.approx(mean_mse(PROBLEMS[2:], "multi-level"))


def test_a_best_cell_at_an_open_end_is_pointed_out():
    assert "end of the range" in sl.tune(SQUARE, one, grid={"x": [0.1, 1]}, against=()).notes[0]
    assert not sl.tune(SQUARE, one, grid={"x": [1, 3, 9]}, against=()).notes


def test_among_tied_cells_the_middle_is_best():
    method = sl.METHODS["multi-level"]
    found = ErrorMap(method, method.takes[:2], ((10, 20, 30, 40, 50), (1.0, 2.0, 3.0)), {})
    for K, r in found.cells:
        found.cells[K, r] = (RunScore(1e-20 / K / r, True) if K > 20 else RunScore(1.0),)
    assert found.best() == (40, 2.0)


def test_a_failing_method_is_named_and_the_rest_go_on(register):
    def fussy(A, b, x: float = 0.5):
        return b + 1 - x if x < 0.8 else b[:1]

    def broken(A, b, x: float = 0.5):
        raise RuntimeError("no luck")

    register(fussy, parameters={"x": UNIT})
    found = sl.tune(SQUARE, ["fussy", broken], size=5, against=())
    assert 0.75 < found.best.setting["x"] < 0.8
    assert "'fussy' failed" in found.failures["fussy"] and "no luck" in found.failures["broken"]
    assert "no luck" in str(found)
    with pytest.raises(sl.MethodError, match=r"'broken' failed.*no luck"):
        sl.tune(SQUARE, broken)


def test_a_setting_that_fails_on_unseen_trials_is_not_recommended():
    def brittle(A, b, x: float = 0.5):
        return b if b[0] < 20 else None

    verdict = sl.tune(SQUARE, brittle, size=2, against=()).verdict
    assert verdict.headline == "Use ℓ1: the tuned setting fails"
    assert "1 of 6 unseen" in verdict.reason


def test_a_cancelled_search_stops_its_threads_and_resumes_from_memory():
    calls, memory, before = [], {}, set(threading.enumerate())

    def counted(A, b, x: float = 0.5):
        calls.append(x)
        return one(A, b, x)

    def cancel(done, total):
        if done > 20:
            raise KeyboardInterrupt

    method, heard = sl.methods.find_method(counted), []
    with pytest.raises(KeyboardInterrupt):
        Search(Trials.of(SQUARE), method, against=(), score_cache=memory).finish(cancel)
    assert set(threading.enumerate()) <= before
    kept = sum(key[1] is method for key in memory)
    calls.clear()
    search = Search(Trials.of(SQUARE), method, against=(), score_cache=memory)
    found = search.finish(lambda *pair: heard.append(pair))
    assert kept and len(calls) == sum(key[1] is method for key in memory) - kept
    assert heard == sorted(heard) and heard[-1][0] == heard[-1][1]
    assert str(found) == str(sl.tune(SQUARE, counted, against=()))


def test_each_thread_limits_its_own_blas(monkeypatch):
    """Apple's BLAS keeps its setting for each thread, and a limit set by the caller is lost."""
    local, found = threading.local(), []
    apple = SimpleNamespace(
        BLASGetThreading=lambda: getattr(local, "serial", 0),
        BLASSetThreading=lambda value: setattr(local, "serial", value),
    )
    monkeypatch.setattr("sortedl1.runtime.threads._accelerate", lambda: apple)

    def watched(A, b, x: float = 0.5):
        found.append(apple.BLASGetThreading())
        return b + x

    def build(problem):
        found.append(apple.BLASGetThreading())
        return problem

    trials = Trials.of(SQUARE)
    unseen = [replace(item, build=partial(build, item.problem())) for item in trials.unseen]
    sl.tune(replace(trials, unseen=tuple(unseen)), watched, size=2, against=(), workers=2)
    assert set(found) == {1}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"methods": "adaptive"}, "'adaptive' has no parameter with a range"),
        ({"methods": []}, "at least one"),
        ({"K": 3, "r": 1}, "every parameter held"),
        ({"K": 3, "grid": {"K": [1, 2]}}, "either one value"),
        ({"grid": {"omega": [0.5]}}, "choose from K, r"),
        ({"grid": {"K": [999]}}, "K must be"),
        ({"grid": {"K": 5}}, "a list for each"),
        ({"lam": np.ones(40)}, "not both"),
        ({"alpha": 1, "exact": True}, "not both"),
        ({"yours": {"omega": 0.5}}, "choose from K, r"),
        ({"size": 1}, "size"),
        ({"sise": 3}, "sise"),
    ],
)
def test_a_bad_request_names_its_cause(options, cause):
    with pytest.raises(sl.InputError, match=cause):
        sl.tune(PROBLEMS, **options)


def test_a_provisional_answer_is_true_and_changes_no_final_number():
    search = Search(Trials.of(PROBLEMS), size=4)
    found, plain = search.finish(provisional=True), sl.tune(PROBLEMS, size=4)
    assert found.cells.equals(plain.cells) and str(found) == str(plain)
    first = search.provisional
    assert len(first.cells) == 8
    shown = first.table.loc[("multi-level", "best"), "mse_unseen"]
    assert shown == pytest.approx(mean_mse(PROBLEMS[2:], "multi-level", **first.best.setting))
