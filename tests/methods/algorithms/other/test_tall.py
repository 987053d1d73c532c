"""The greedy methods' search for K with at least as many rows as columns."""

import numpy as np
import pytest
import scipy.fft
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import sortedl1 as sl
from sortedl1.signals.bundled import bundled_ecg

pytestmark = pytest.mark.parametrize("method", ["omp", "cosamp", "iht"])


def regression(m, n, s, noise, correlation=0.0, seed=0):
    rng = np.random.default_rng(seed)
    covariance = correlation ** np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    A, x = rng.normal(size=(m, n)) @ np.linalg.cholesky(covariance).T, np.zeros(n)
    x[rng.choice(n, s, replace=False)] = rng.choice([-1, 1], s) * rng.uniform(1, 2, s)
    return A, A @ x + noise * rng.normal(size=m), x


def fit_on(A, b, support):
    u = np.zeros(A.shape[1])
    u[support] = np.linalg.lstsq(A[:, support], b)[0]
    return u


def assert_is_the_fit_on_the_true_columns(found, A, b, x):
    assert np.array_equal(found != 0, x != 0)
    assert found == pytest.approx(fit_on(A, b, x != 0), abs=1e-6)


@pytest.mark.parametrize("m", [30, 31, 40, 200])
@pytest.mark.parametrize("correlation", [0.0, 0.9])
@pytest.mark.parametrize("s", [3, 30], ids=["sparse", "dense"])
def test_the_answer_is_least_squares_on_the_true_columns(method, m, correlation, s):
    for seed, noise in enumerate([0, 1e-9, 1e-4, 0.02]):
        A, b, x = regression(m, 30, s, noise, correlation, seed)
        assert_is_the_fit_on_the_true_columns(sl.recover(A, b, method).x, A, b, x)


@pytest.mark.parametrize("noise", [0, 0.5])
@pytest.mark.parametrize("alpha", [None, 0.1], ids=["noise unknown", "noise given"])
def test_a_count_that_the_search_steps_over_is_found(method, noise, alpha):
    A, b, x = regression(150, 40, 9, noise, 0.5)
    found = sl.recover(A, b, method, alpha=alpha if noise else None)
    assert_is_the_fit_on_the_true_columns(found.x, A, b, x)
    assert found.parameters["K"] == 9


@pytest.mark.parametrize("m", [30, 45, 100])
@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.csr_array, aslinearoperator])
def test_columns_in_any_units_and_any_kind_of_matrix(method, m, wrap):
    A, b, x = regression(m, 30, 3, 0.05)
    units = np.logspace(-3, 3, 30)
    *_, last = sl.METHODS[method].run.function(wrap(A * units), b)
    assert_is_the_fit_on_the_true_columns(last.coefficients * units, A, b, x)


@pytest.mark.parametrize("m", [32, 40, 100])
def test_needless_columns_do_not_make_the_answer_dense(method, m):
    A, b, x = regression(m, 30, 3, 0.05)
    A = np.column_stack([A, np.zeros(m), A[:, x == 0][:, 0]])
    assert_is_the_fit_on_the_true_columns(sl.recover(A, b, method).x, A, b, np.r_[x, 0, 0])


def test_noise_alone_seldom_gives_any_column(method):
    found = [sl.recover(*regression(100, 30, 0, 1.0, seed=i)[:2], method).x for i in range(40)]
    assert np.any(found, axis=1).mean() <= 0.05


def test_spikes_in_noise_are_found_under_an_orthogonal_matrix(method):
    A, x = scipy.fft.dct(np.eye(64), norm="ortho"), regression(64, 64, 4, 0)[2]
    b = A @ x + 0.05 * np.random.default_rng(1).normal(size=64)
    assert_is_the_fit_on_the_true_columns(sl.recover(A, b, method).x, A, b, x)


def test_a_square_matrix_does_not_take_small_entries_for_noise(method):
    A, _, x = regression(60, 60, 3, 0)
    x += 0.01 * np.random.default_rng(1).normal(size=60)
    assert sl.recover(A, A @ x, method).x == pytest.approx(x, abs=1e-8)


def test_a_dense_truth_is_not_taken_for_noise_under_differences(method):
    A, rng, t = np.eye(48) - np.eye(48, k=-1), np.random.default_rng(1), np.arange(48)
    for x in (np.cumsum(rng.normal(size=48)), 1.0 + (t > 20), np.sin(t / 7 + 0.3)):
        assert sl.recover(A, A @ x, method).x == pytest.approx(x, abs=1e-8)


@pytest.mark.parametrize("sensing", ["gaussian", "dct"])
def test_an_ecg_that_is_measured_in_full_comes_back_exactly(method, sensing):
    signal = bundled_ecg().read(0, 7200, 7328).samples
    problem = sl.Problem.measure(signal, 128, sensing=sensing)
    assert sl.solve(problem, method).x == pytest.approx(signal, abs=1e-8)
