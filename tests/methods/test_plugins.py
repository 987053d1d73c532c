"""Methods from outside the library."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Literal

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.methods.built_in import BUILT_IN
from sortedl1.methods.table import grouped

PROBLEM = sl.Problem.synthetic("gaussian", 64, 28, 4, seed=1)
EXAMPLE = Path(__file__).parents[2] / "examples" / "stepwise.py"


def ridge(A, b, damping: float = 0.1):
    """Least squares with a small norm."""
    return A.T @ np.linalg.solve(A @ A.T + damping * np.eye(len(b)), b)


def python(code, **options):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=120, check=True, **options
    )


def test_a_plain_function_is_compared_with_its_own_parameter(register):
    register(ridge, name="ridge", label="Ridge")
    found = sl.compare(PROBLEM, ["multi-level", "ridge"], K=30, damping=1.0)
    assert np.array_equal(found.results["ridge"].x, ridge(PROBLEM.A, PROBLEM.b, 1.0))
    assert found.results["ridge"].parameters == {"damping": 1.0}
    assert sl.METHODS["ridge"].summary == ridge.__doc__
    assert sl.METHODS["ridge"].parameter("damping").span == pytest.approx((1e-3, 10))


def test_a_function_needs_no_registering_and_sees_the_basis():
    problem = sl.Problem.synthetic("doppler", 64, 28, wavelet="db4")
    result = sl.solve(problem, ridge, damping=1e-12)
    assert np.allclose(result.x, np.linalg.pinv(problem.Phi) @ problem.b)
    assert "ridge" not in sl.METHODS


def test_a_generator_that_reuses_its_array_keeps_every_step(plugin):
    plugin(EXAMPLE)
    result = sl.solve(PROBLEM, "stepwise", K=4)
    assert np.count_nonzero(result.iterates, axis=1).tolist() == [0, 1, 2, 3, 4]
    assert sl.metrics.recovered(result.x, PROBLEM.truth)
    with pytest.raises(sl.InputError, match="batch must be from 1 to 10"):
        sl.solve(PROBLEM, "stepwise", batch=11)


def test_a_method_is_listed_under_its_group(register):
    register(ridge, name="ridge")
    register(ridge, name="convex", group="Convex")
    register(ridge, name="linear", group="Linear")
    groups = grouped()
    assert list(groups.items())[-2:] == [("Your own", ["ridge"]), ("Linear", ["linear"])]
    assert groups["Convex"] == ["l1", "convex"]


@pytest.mark.parametrize("snr_db", [None, 20])
def test_a_method_may_ask_for_the_warm_solver_and_report_like_the_librarys(snr_db):
    def by_value(A, b, *, weighted_l1):
        u = weighted_l1(np.ones(A.shape[1]))
        for epsilon in (1, 0.5, 0.25):
            u = weighted_l1(w := epsilon / (np.abs(u) + epsilon))
            yield sl.Step(u, w, objective=epsilon)
        return sl.Outcome(sl.Status.SCHEDULE_ENDED, {"epsilon": epsilon})

    problem = sl.Problem.synthetic("gaussian", 64, 28, 20, snr_db=snr_db)
    results = sl.compare(problem, by_value).results
    ours, theirs = results["by_value"], results["irl1"]
    assert np.array_equal(ours.iterates, theirs.iterates[1:])
    assert np.array_equal(ours.weights, theirs.weights[1:])
    assert ours.objective.tolist() == [1, 0.5, 0.25]
    assert (ours.status, ours.parameters, ours.gap) == (
        theirs.status,
        theirs.parameters,
        theirs.gap,
    )
    assert sl.solve(problem, by_value, solver="first-order", inner_steps=2).status == "inexact"


def test_a_method_may_ask_for_the_basis():
    def flat(A, b, *, basis):
        return np.ones(64) if basis is None else basis.analyse(np.ones(64))

    for problem in (PROBLEM, sl.Problem.synthetic("doppler", 64, 28, wavelet="db4")):
        assert sl.solve(problem, flat).x == pytest.approx(np.ones(64))


def raises(A, b):
    raise np.linalg.LinAlgError("singular")


def yields_nothing(A, b):
    yield from ()


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (raises, r"LinAlgError: singular \(line \d+\)"),
        (lambda A, b: b, "28 entries, but 64"),
        (lambda A, b: A, "must be a vector"),
        (lambda A, b: np.full(64, np.nan), "NaN"),
        (lambda A, b: None, "returned nothing"),
        (yields_nothing, "no iterate"),
        (lambda A, b: sl.Step(np.ones(64), b, 0.0), "weights has 28 entries"),
        (lambda A, b, *, weighted_l1: weighted_l1(-np.ones(64)), "must be nonnegative"),
    ],
)
def test_a_failing_method_is_named_and_the_others_run(register, function, cause):
    register(function, name="broken")
    found = sl.compare(PROBLEM, ["broken", "multi-level"])
    assert list(found.results) == ["l1", "irl1", "multi-level"]
    assert found.table.status["broken"] == "failed"
    assert "'broken'" in found.failures["broken"]
    with pytest.raises(sl.MethodError, match=cause):
        sl.solve(PROBLEM, "broken")


def test_a_method_that_writes_to_its_inputs_harms_no_other():
    def vandal(A, b):
        A[:], b[:] = 0, 0
        return np.zeros(64)

    assert sl.compare(PROBLEM, [vandal, "isd"]).table.recovered["isd"]


def test_keywords_become_typed_parameters(register):
    def many(A, b, K=3, rounds=5, on=True, rule: Literal["a", "b"] = "a", alpha=None, shift=0.0):
        return np.full(A.shape[1], alpha or 0.0)

    register(many)
    row = sl.METHODS["many"]
    kinds = [item.kind for item in row.takes]
    assert kinds == ["int", "int", "flag", "choice", "float", "float"]
    assert row.axes == ("K", "rounds", "shift")
    noisy = sl.Problem.synthetic("gaussian", 64, 28, 4, snr_db=20)
    assert sl.compare(noisy, "many").results["many"].x[0] == noisy.suggested_alpha()


def test_an_alpha_with_a_default_of_its_own_is_left_alone():
    def lasso(A, b, alpha=0.25):
        return np.full(A.shape[1], alpha)

    noisy = sl.Problem.synthetic("gaussian", 64, 28, 4, snr_db=20)
    assert sl.compare(noisy, lasso).results["lasso"].x[0] == 0.25
    tuned = sl.compare(noisy, lasso, alpha=0.5).results
    assert tuned["lasso"].x[0] == 0.5
    assert tuned["l1"].parameters["alpha"] == noisy.suggested_alpha()


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (ridge, {"name": "l1"}, "already"),
        (ridge, {"name": "omp"}, "already"),
        (ridge, {"name": "a,b"}, "cannot name a method"),
        (lambda A, b: b, {}, "cannot name a method"),
        (lambda A, b, c: b, {"name": "x"}, "defaults for all else"),
        (lambda A, b, method=1: b, {"name": "x"}, "cannot be called 'method'"),
        (ridge, {"parameters": {"dumping": sl.Parameter()}}, "no keyword 'dumping'"),
        (ridge, {"parameters": {"damping": sl.Parameter(low=1, high=2)}}, "from 1 to 2"),
        (ridge, {"parameters": {"damping": sl.Parameter(span=(0, 1), log=True)}}, "above 0"),
    ],
)
def test_a_bad_registration_names_its_cause(function, options, cause):
    with pytest.raises(sl.InputError, match=cause):
        sl.register_method(function, **options)
    assert list(sl.METHODS) == list(BUILT_IN)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("x = 1", "adds no method"), ("\n1 / 0", r"ZeroDivisionError.*line 2"), ("def", "Syntax")],
)
def test_a_bad_plugin_file_names_its_cause(tmp_path, text, cause):
    (tmp_path / "bad.py").write_text(text)
    with pytest.raises(sl.InputError, match=cause):
        sl.load_plugin(tmp_path / "bad.py")


def test_a_method_runs_in_a_process_that_has_never_seen_its_file(plugin, tmp_path):
    file = tmp_path / "gone.py"
    file.write_text(
        "import numpy, sortedl1\nLEVEL = 7.0\n"
        "def level(): return LEVEL\n"
        "sortedl1.register_method(lambda A, b: numpy.full(A.shape[1], level()), name='flat')"
    )
    plugin(file)
    sent = pickle.dumps(sl.METHODS["flat"])
    file.unlink()
    code = f"import pickle, sortedl1 as sl; print(sl.recover([[1]], [1], pickle.loads({sent})).x)"
    assert python(code).stdout == "[7.]\n"


def test_an_installed_package_offers_methods_and_a_broken_one_stops_nothing(tmp_path):
    (tmp_path / "theirs.py").write_text("import sortedl1\ndef f(A, b, gain=2.0): return gain * b")
    info = tmp_path / "theirs-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: theirs\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[sortedl1.methods]\nbad = no:f\ntwice = theirs:f\n")
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    code = "import theirs, sortedl1 as sl; print(sl.recover([[1]], [3], 'twice').x)"
    done = python(code, env={**os.environ, "PYTHONPATH": paths})
    assert done.stdout == "[6.]\n"
    assert "'bad' cannot be loaded" in done.stderr
