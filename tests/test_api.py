import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pylops
import pytest
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import sortedl1 as sl
from sortedl1 import METHODS, Problem
from sortedl1.core import system
from sortedl1.methods.table import DEFAULT_METHODS


@pytest.fixture
def problem():
    return Problem.synthetic("gaussian", 64, 32, 6)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_recovers_an_easy_signal_and_leaves_its_inputs_alone(method, problem):
    A, b = np.asfortranarray(problem.A), problem.b.copy()
    A.flags.writeable = b.flags.writeable = False
    result = sl.recover(A, b, method)
    assert result.x == pytest.approx(problem.truth, abs=1e-4)
    assert np.array_equal(result.iterates[-1], result.x)
    assert result.steps[0] == 0
    assert len(result.steps) == len(result.objective) == len(result.weights) <= 64
    assert result.status.explanation and result.seconds > 0


@pytest.mark.parametrize("method", DEFAULT_METHODS)
@pytest.mark.parametrize(
    ("n", "m", "s"), [(1, 1, 1), (2, 1, 1), (9, 9, 9), (8, 12, 3), (20, 5, 0), (20, 3, 15)]
)
def test_extreme_shapes_give_an_answer_that_fits(method, n, m, s):
    for wavelet in (None, "db10"):
        truth = Problem.synthetic("gaussian", n, m, s).truth
        problem = Problem.measure(truth, m, wavelet=wavelet)
        result = sl.solve(problem, method)
        assert sl.metrics.summary(problem, result)["residual"] < 0.02


@pytest.mark.parametrize("method", [name for name in METHODS if name != "irl1"])
@pytest.mark.parametrize("scale", [2.0**-27, 2.0**27])
def test_answers_scale_with_the_data(method, scale, problem):
    result = sl.recover(problem.A * scale, problem.b / scale, method)
    assert result.x * scale**2 == pytest.approx(sl.solve(problem, method).x, abs=1e-7)


def test_a_long_run_keeps_an_evenly_thinned_set(problem):
    options = {"alpha": 1e6, "accelerated": False, "max_steps": 1001}
    run = sl.iterate(problem, "two-level-ist", **options)
    every = np.array([step.x for step in run])
    result = run.result
    assert 32 <= len(result.steps) <= 64
    assert result.steps[-1] == 1001 and len(set(np.diff(result.steps[:-1]))) == 1
    assert np.array_equal(result.iterates, every[result.steps])


def test_what_a_caller_does_to_steps_and_results_reaches_no_other_run(problem):
    expected = sl.recover(problem.A, problem.b).x
    run = sl.iterate(problem)
    for step in run:
        step.x[:] = step.weights[:] = 7
    sl.solve(problem, "l1").x[:] = 7
    assert np.array_equal(run.result.x, expected)
    assert np.array_equal(sl.solve(problem).x, expected)


def test_threads_may_share_a_problem():
    problem = Problem.synthetic("doppler", 256, 80)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda K: sl.solve(problem, K=K).x, range(5, 45, 5)))
    for K, x in zip(range(5, 45, 5), found, strict=True):
        assert np.array_equal(x, sl.reconstruct(problem.Phi, problem.b, K=K).x)
    assert np.array_equal(pickle.loads(pickle.dumps(problem)).b, problem.b)


@pytest.mark.parametrize("wrap", [scipy.sparse.coo_matrix, aslinearoperator, pylops.MatrixMult])
def test_sparse_matrices_and_operators_give_the_dense_answer(wrap):
    problem = Problem.synthetic("blocks", 128, 50, sensing="sparse-binary", wavelet="haar")
    result = sl.reconstruct(wrap(problem.Phi), problem.b, wavelet="haar")
    assert result.x == pytest.approx(sl.solve(problem).x, abs=1e-9)


@pytest.mark.parametrize("method", DEFAULT_METHODS)
def test_a_large_problem_needs_no_matrix(method):
    n, basis = 2**13, sl.Wavelet(2**13, "db4")
    truth = basis.synthesise(Problem.synthetic("gaussian", n, 1, 300).truth)
    problem = Problem.measure(truth, n // 3, sensing="dct", wavelet="db4")
    assert isinstance(problem.A, LinearOperator)
    assert sl.metrics.snr_db(sl.solve(problem, method).x, truth) > 40


def test_a_dense_problem_too_large_for_a_tableau_goes_first_order(problem, monkeypatch):
    monkeypatch.setattr(system, "EXACT_ENTRIES", 100)
    monkeypatch.setattr(system, "MOST_EXACT_ENTRIES", 100)
    result = sl.recover(problem.A, problem.b)
    assert result.x == pytest.approx(problem.truth, abs=1e-2)
    assert 0 < result.gap <= 1e-4
    with pytest.raises(ValueError, match="too large for the exact solver"):
        sl.recover(problem.A, problem.b, solver="exact")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "lasso"}, "Unknown method 'lasso'.*multi-level"),
        ({"omega": 0.5}, "no parameter 'omega'"),
        ({"K": 65}, "K must be from 0 to 64"),
        ({"K": 2.5}, "whole number"),
        ({"K": np.nan}, "whole number"),
        ({"r": "1"}, "must be a number"),
        ({"alpha": 0}, "above 0"),
        ({"lam": np.ones(64), "K": 3}, "not both"),
        ({"lam": np.zeros(64)}, "all zeros"),
        ({"solver": "cplex"}, "Unknown solver"),
        ({"b": np.ones(5)}, "5 entries.*32 rows"),
        ({"b": np.full(32, np.nan)}, "b holds NaN"),
        ({"A": np.ones(32)}, "must be a matrix"),
        ({"A": np.full((32, 64), complex(1, np.inf))}, "infinity"),
        ({"A": scipy.sparse.csr_array(np.full((32, 64), np.inf))}, "infinity"),
        ({"A": LinearOperator((32, 64), lambda u: u[:32])}, "needs an rmatvec"),
        ({"A": LinearOperator((32, 64), lambda u: u[:32], lambda y: np.r_[y, y])}, "transpose"),
    ],
)
def test_bad_input_names_its_cause(problem, options, cause):
    with pytest.raises(ValueError, match=cause):
        sl.recover(**{"A": problem.A, "b": problem.b} | options)


def test_the_library_loads_no_dashboard_package():
    code = "import sys, sortedl1.cli as c; c.build_parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"streamlit", "plotly"} & set(loaded)
