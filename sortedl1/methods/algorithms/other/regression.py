"""Choosing columns where there are at least as many rows, so that all of them fit b best."""

import numpy as np
import scipy.linalg
from scipy.special import betaln

from sortedl1.linalg.column_lengths import NEGLIGIBLE_LENGTH
from sortedl1.linalg.operators import EXACT_ENTRIES, to_dense
from sortedl1.methods.algorithms.other.equations import (
    UnitColumns,
    damped_cholesky,
    squared_residual,
)
from sortedl1.typing import Array

_LEAST_LOG_RATIO = (
    5.0  # the log likelihood ratio for which a square matrix's exact answer is given up
)
_GAP = 2.0  # the least ratio of an entry that is kept to one that is not


def description_length(rss: float, energy: float, K: int, m: int, n: int) -> float:
    """Judge a fit by K of n columns to m numbers whose squares sum to `energy`; lower is better.

    It is Hansen and Yu's gMDL, plus the cost of saying which K columns: −2 log evidence, when the
    fit and the noise are Gaussian with their likeliest variances, and K has a prior of 1 / (K + 1).
    """
    choice = 2 * (np.log(K + 1) - betaln(K + 1, n - K + 1))
    if not 0 < K < m or (energy - rss) / K <= rss / (m - K):
        return float(m * np.log(energy / m) + choice)
    return float(K * np.log((energy - rss) / K) + (m - K) * np.log(rss / (m - K)) + choice)


def pruned(equations: UnitColumns, u: Array) -> Array:
    """Drop u's least useful column while that shortens the description, and fit the rest.

    A pursuit keeps a column that it took early, even when later ones make it needless.
    """
    (m, n), b, support = equations.A.shape, equations.b, np.flatnonzero(u)
    if not 0 < m * support.size <= EXACT_ENTRIES:
        return u
    columns = np.column_stack([equations.column(int(j)) for j in support])
    factor = damped_cholesky(columns.T @ columns, 1e-14), True
    inverse = scipy.linalg.cho_solve(factor, np.eye(support.size), check_finite=False)
    u = equations.fit(support, u)
    values, rss, energy = u[support], squared_residual(equations.A, b, u), float(b @ b)
    rss = max(rss, np.finfo(float).eps ** 2 * energy)
    while K := support.size:
        losses = values**2 / np.abs(inverse.diagonal())
        j = int(losses.argmin())
        without = description_length(rss + losses[j], energy, K - 1, m, n)
        if without >= description_length(rss, energy, K, m, n):
            break
        kept, shares = np.arange(K) != j, inverse[j] / inverse[j, j]
        support, values, rss = support[kept], (values - values[j] * shares)[kept], rss + losses[j]
        inverse = (inverse - np.outer(shares, inverse[j]))[np.ix_(kept, kept)]
    return equations.fit(support, u)


def better_than_dense(equations: UnitColumns, sparse: Array, dense: Array) -> bool:
    """Whether `sparse` and noise explain b better than least squares on all columns does.

    With few spare rows or none, some columns of a correlated matrix fit a dense truth nearly as
    well as all do. So this comparison counts the volume that each set of columns spans.
    """
    (m, n), b, kept = equations.A.shape, equations.b, sparse != 0
    residual, K = b - equations.A @ sparse, int(kept.sum())
    if m == n and (residual @ residual > b @ b / 2 or not _is_white(residual)):
        return False
    if m * n > EXACT_ENTRIES or not 0 < K < n or not residual.any():
        return m > n or _has_gap(equations, sparse)
    A = to_dense(equations.A)
    whole, part = _log_volume(A), _log_volume(A[:, kept])
    if whole == -np.inf:  # the columns are dependent, or nearly so
        return m > n or _has_gap(equations, sparse)
    fewer = _log_likelihood(sparse, K) - part + _log_likelihood(residual, m - K)
    fewer += betaln(K + 1, n - K + 1) + np.log(n + 1)
    every = _log_likelihood(dense, n) - whole + _log_likelihood(b - A @ dense, m - n)
    if m > n:
        return bool(fewer > every)
    # What `sparse` leaves may also be small entries. Those reach b through A, so they are faint
    # along its weak directions, where noise is not. If A has none, only a gap in size tells.
    small_entries = _log_likelihood(dense[~kept], n - K) - (whole - part)
    noise = _log_likelihood(residual, n - K) - small_entries
    is_noise = noise > 0 if abs(noise) > _LEAST_LOG_RATIO else _has_gap(equations, sparse)
    return bool(is_noise and fewer > every + _LEAST_LOG_RATIO)


def _log_likelihood(values: Array, dimensions: int) -> float:
    """Of white Gaussian values with their likeliest variance, but for a constant a dimension."""
    variance = max(float(values @ values) / (dimensions or 1), np.finfo(float).tiny)
    return float(-dimensions * np.log(variance) / 2)


def _log_volume(columns: Array) -> float:
    heights = np.abs(scipy.linalg.qr(columns, mode="r", check_finite=False)[0].diagonal())
    return float(np.log(heights).sum()) if heights.min() > NEGLIGIBLE_LENGTH else -np.inf


def _is_white(values: Array) -> bool:
    """Whether neighbours are uncorrelated, to three standard errors."""
    return bool(abs(values[1:] @ values[:-1]) <= 3 * (values @ values) / np.sqrt(values.size))


def _has_gap(equations: UnitColumns, u: Array) -> bool:
    """Whether u's nonzeros are all well above what any further column would add."""
    correlation = equations.A.T @ (equations.b - equations.A @ u)
    return bool(u.any() and np.abs(u[u != 0]).min() > _GAP * np.abs(correlation).max())
