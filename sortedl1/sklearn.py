"""Sorted ℓ1 regression as a scikit-learn estimator. It needs the extra `sklearn`."""

import warnings
from typing import Any, Self

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from sortedl1._utils.checks import whole_number
from sortedl1.api import solve
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result, Status
from sortedl1.errors import InputError
from sortedl1.linalg.column_lengths import column_units
from sortedl1.linalg.sensing import MAX_ENTRIES
from sortedl1.methods.algorithms.other.sparsity import gcv_score
from sortedl1.typing import Array

try:
    from sklearn.base import BaseEstimator, RegressorMixin
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "sortedl1.sklearn needs scikit-learn 1.6 or later: pip install --upgrade scikit-learn"
    ) from error

__all__ = ["SortedL1Regressor"]

_THRESHOLDS = np.geomspace(1, 1e-6, 40)  # to try, as shares of the least that gives all zeros
_STATUSES_WITHOUT_WARNING = (Status.LOCAL_MINIMISER, Status.UNCERTIFIED, Status.SCHEDULE_ENDED)


class SortedL1Regressor(RegressorMixin, BaseEstimator):
    """Linear regression with Huang, Shi and Yan's nonconvex sorted ℓ1 penalty.

    It minimises λ₁|w|₍₁₎ + … + λₙ|w|₍ₙ₎ + alpha ‖y − X w − intercept‖² by their Algorithm 1. The
    largest coefficients are penalised least, so they are shrunk less than by the lasso. If you give
    alpha, scale the features first, as for the lasso. Otherwise features of very different sizes
    are scaled for you, and ``coef_`` is in your units.

    It needs scikit-learn 1.6 or later, which the extra "sklearn" installs. There is one target and
    no ``sample_weight``. A sparse X is made dense, up to 2²⁷ entries. A fit gives a
    `ConvergenceWarning` if the solver fell short.

    Parameters
    ----------
    K : int, optional
        How many coefficients are favoured; more than there are means all. By default a third of
        the lasso's nonzeros.
    r : float, optional
        Multi-level weights λᵢ = exp(−r (K − i) / K) up to rank K. By default r rises to 1.5.
    omega : float, optional
        Two-level weights instead: omega for the K largest coefficients, and 1 for the rest. At 0,
        those K are not shrunk at all.
    alpha : float, optional
        The weight of the fit, as everywhere in sortedl1, so a **larger alpha regularises less**:
        ``Lasso(alpha=a)`` is ``K=0`` with ``alpha=1 / (2 * n_samples * a)``. By default it is the
        best of up to 40 values, by a form of generalised cross-validation.
    fit_intercept : bool
        The intercept is not penalised.

    Attributes
    ----------
    coef_ : array of n_features
    intercept_ : float
    alpha_, K_ : float, int
        The values that were used.
    scale_ : array of n_features
        What each feature was divided by, so that the penalty saw ``coef_ * scale_``; else ones.
    n_iter_ : int
        How many reweightings the answer took.
    status_ : Status

    Examples
    --------
    >>> X = np.random.default_rng(0).standard_normal((30, 50))
    >>> model = SortedL1Regressor(K=2, omega=0, alpha=1).fit(X, 3 * X[:, 4] - X[:, 7] + 5)
    >>> np.flatnonzero(model.coef_).tolist(), round(model.intercept_, 6)
    ([4, 7], 5.0)
    """

    def __init__(
        self,
        *,
        K: int | None = None,
        r: float | None = None,
        omega: float | None = None,
        alpha: float | None = None,
        fit_intercept: bool = True,
    ) -> None:
        self.K, self.r, self.omega, self.alpha = K, r, omega, alpha
        self.fit_intercept = fit_intercept

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Find the coefficients for X, n_samples × n_features, and y. A sparse X is made dense."""
        if self.r is not None and self.omega is not None:
            raise InputError("Give r for multi-level weights or omega for two-level, not both.")
        if not isinstance(self.fit_intercept, bool | np.bool_):
            raise InputError(f"fit_intercept must be True or False, not {self.fit_intercept!r}.")
        A, b = validate_data(self, X, y, accept_sparse="csr", dtype=np.float64, y_numeric=True)
        A, b = _dense(A), np.asarray(b, dtype=np.float64)
        samples = b.size - int(self.fit_intercept)
        feature_means, target_mean = (_mean(A), _mean(b)) if self.fit_intercept else (0 * A[0], 0.0)
        A = A - feature_means
        units = column_units(A) if self.alpha is None else None
        self.scale_ = np.ones(A.shape[1]) if units is None else units
        problem = _qr_reduced(A / self.scale_, b - target_mean)
        if self.alpha is None:
            result = self._best_of_path(problem, samples)
        else:
            result = self._solve(problem, self.alpha)
        if result.status not in _STATUSES_WITHOUT_WARNING:
            warnings.warn(result.status.explanation, ConvergenceWarning, stacklevel=2)
        self.coef_ = result.x / self.scale_
        self.intercept_ = float(target_mean - feature_means @ self.coef_)
        self.alpha_, self.K_ = result.parameters["alpha"], int(result.parameters["K"])
        self.n_iter_, self.status_ = int(result.steps[-1]), result.status
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Return ``X @ coef_ + intercept_``."""
        check_is_fitted(self)
        A = validate_data(self, X, accept_sparse="csr", reset=False)
        return A @ self.coef_ + self.intercept_

    def _solve(self, problem: Problem, alpha: float) -> Result:
        K = None if self.K is None else min(whole_number(self.K, "K"), problem.n)
        method = "multi-level" if self.omega is None else "two-level"
        return solve(problem, method, K=K, r=self.r, omega=self.omega, alpha=alpha)

    def _best_of_path(self, problem: Problem, samples: int) -> Result:
        """Lower the threshold 1 / 2α until there are too many nonzeros; keep the best answer."""
        top = float(np.abs(problem.b @ problem.A).max()) or 1.0
        found: list[tuple[float, Result]] = []
        for share in _THRESHOLDS:
            result = self._solve(problem, 1 / (2 * share * top))
            rss = float(np.sum((problem.A @ result.x - problem.b) ** 2))
            count = int(np.count_nonzero(result.x))
            found.append((gcv_score(rss, count, samples, problem.n), result))
            if found[-1][0] == np.inf:
                break
        return min(found, key=lambda item: item[0])[1]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


def _dense(A: Any) -> Array:
    if not scipy.sparse.issparse(A):
        return A
    if A.shape[0] * A.shape[1] > MAX_ENTRIES:
        raise InputError(
            f"X, {A.shape[0]:,} × {A.shape[1]:,}, is too large to make dense (at most "
            f"{MAX_ENTRIES:,} entries). sortedl1.recover keeps a large matrix sparse."
        )
    return A.toarray()


def _mean(values: Array) -> Any:
    """The mean over samples. That of a constant is exact, so that it leaves nothing to fit."""
    return values[0] + (values - values[0]).mean(axis=0)


def _qr_reduced(A: Array, b: Array) -> Problem:
    """A problem with the same ‖A w − b‖ for every w, and at most one row more than columns."""
    if b.size <= A.shape[1] + 1:
        return Problem(A, b)
    R = np.asarray(np.linalg.qr(np.column_stack([A, b]), mode="r"))
    return Problem(R[:, :-1], R[:, -1])
