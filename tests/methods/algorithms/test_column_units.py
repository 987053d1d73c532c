"""Columns in different units, for the methods whose answer should not depend on them."""

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import sortedl1 as sl
from sortedl1.linalg.column_lengths import column_units
from sortedl1.sklearn import SortedL1Regressor


def problem(m, n, s, noise, decades):
    """Columns of length 1, a unit for each, b, and the truth for the former."""
    rng = np.random.default_rng(0)
    A, x = rng.normal(size=(m, n)), np.zeros(n)
    A /= np.linalg.norm(A, axis=0)
    x[rng.choice(n, s, replace=False)] = rng.choice([-1, 1], s) * rng.uniform(1, 2, s)
    units = rng.permutation(np.logspace(-decades / 2, decades / 2, n))
    return A, units, A @ x + noise * rng.normal(size=m), x


@pytest.mark.parametrize("decades", [2, 6, 12])
@pytest.mark.parametrize("shape", [(40, 100), (100, 30)])
def test_adaptive_recovers_a_sparse_vector_in_any_units(shape, decades):
    A, units, b, x = problem(*shape, 12, 0, decades)
    found = sl.recover(A * units, b, "adaptive")
    assert found.x * units == pytest.approx(x, abs=1e-8)
    assert found.status == sl.Status.SPARSE


@pytest.mark.parametrize("wrap", [np.float32, scipy.sparse.csr_array, aslinearoperator])
def test_adaptive_scales_every_kind_of_matrix(wrap):
    A, units, b, x = problem(40, 100, 10, 0, 6)
    found = sl.recover(wrap(A * units), b, "adaptive")
    assert found.x * units == pytest.approx(x, abs=1e-4)
    assert found.status == sl.Status.SPARSE


@pytest.mark.parametrize("shape", [(40, 100), (100, 30)])
@pytest.mark.parametrize("method", ["adaptive", "estimator"])
def test_with_noise_the_error_is_near_the_noise_in_any_units(shape, method):
    A, units, b, x = problem(*shape, 5, 0.01, 6)
    if method == "estimator":
        found = SortedL1Regressor().fit(A * units, b).coef_
    else:
        found = sl.recover(A * units, b, method).x
    assert found * units == pytest.approx(x, abs=0.1)


def test_the_estimator_reports_its_scales_and_a_given_alpha_keeps_the_callers():
    A, units, b, _ = problem(60, 20, 4, 0.01, 4)
    X = A * units + 5
    model = SortedL1Regressor().fit(X, b)
    again = SortedL1Regressor(alpha=model.alpha_).fit(X / model.scale_, b)
    assert again.coef_ / model.scale_ == pytest.approx(model.coef_)
    assert again.intercept_ == pytest.approx(model.intercept_)
    given = SortedL1Regressor(alpha=3.0, fit_intercept=False).fit(X, b)
    assert given.coef_ == pytest.approx(sl.recover(X, b, alpha=3.0).x, abs=1e-8)


@pytest.mark.parametrize("m", [2, 5, 20, 100])
def test_a_gaussian_matrix_is_left_as_it_is(m):
    assert column_units(np.random.default_rng(0).normal(size=(m, 2000))) is None


def test_a_column_of_rounding_error_is_not_scaled_up():
    A, units, _, _ = problem(40, 10, 1, 0, 4)
    rounding = np.sin(np.pi * np.arange(40))
    assert column_units(np.column_stack([A, rounding])) is None
    assert column_units(np.column_stack([A * units, rounding]))[-1] == 1
