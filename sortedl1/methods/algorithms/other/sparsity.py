"""How a greedy method chooses K when none is given, and which of its iterates it answers with.

An exact fit with fewer than m columns ends the search, and so does a residual at the noise level.
Otherwise the answer has the best `gcv_score` over K ≤ m / 2 if A is wide, and the least
`description_length` if it is not, so that a dense truth gets least squares on all columns.

A square matrix fits noise exactly too. Its exact solution gives way to one with K ≤ n / 2 only if
that is far likelier, and leaves what looks like white noise rather than small entries.
"""

from collections.abc import Callable, Generator

import numpy as np
import scipy.linalg

from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.linalg.operators import Operator
from sortedl1.methods.algorithms.other.equations import UnitColumns, noise_level, squared_residual
from sortedl1.methods.algorithms.other.regression import (
    better_than_dense,
    description_length,
    pruned,
)
from sortedl1.typing import Array

_ROUNDING = 1e-26  # of ‖b‖²: a smaller squared residual is an exact fit

Pursuit = Generator[Step, None, Status]


def gcv_score(rss: float, K: int, m: int, n: int) -> float:
    """Judge a fit by K of n columns to m numbers, with this squared residual; lower is better.

    It is generalised cross-validation, but steeper, since the best of n columns fits even noise.
    """
    if m <= K or m < min(n, 2 * K):
        return np.inf
    return float(np.log(rss) - (3 + np.log(n)) * np.log1p(-K / m)) if rss else -np.inf


class SparseFit:
    """The equations that a greedy method works on, and the best answer that it has offered."""

    def __init__(
        self, equations: UnitColumns, K: int | None, noise: float, limit: int | None = None
    ) -> None:
        self.equations, self.K, self._noise, self._limit = equations, K, noise, limit
        self.m, self.n = equations.A.shape
        self.energy = float(equations.b @ equations.b)
        self.best = self.last_yielded = np.zeros(self.n)
        self.rss, self._score = self.energy, np.inf
        self.consider(0, self.best, self.energy)

    def most_K(self, share: float) -> int:
        """The largest K to try: the given one, or else this share of m if A is wide."""
        usual = self._limit or (self.n if self.m >= self.n else max(int(share * self.m), 1))
        return min(usual if self.K is None else self.K, self.m, self.n)

    def step(self, u: Array, rss: float) -> Step:
        """The step for an iterate with this squared residual, in the caller's units."""
        self.last_yielded = u.copy()
        return Step(u * self.equations.scales, np.ones(self.n), rss / (self.energy or 1.0))

    def is_exact(self, rss: float) -> bool:
        return rss <= _ROUNDING * self.energy

    def consider(self, K: int, u: Array, rss: float) -> bool:
        """Keep an answer found for K if it is the best; return whether a larger K is pointless."""
        if (score := self._score_of(K, rss)) < self._score:
            self._score, self.best, self.rss = score, u.copy(), rss
        return self.is_exact(rss) or (self.K is None and rss <= (self.m - K) * self._noise**2)

    def _score_of(self, K: int, rss: float) -> float:
        m, n = self.m, self.n
        if self.K is not None:
            return rss
        if self.is_exact(rss) and (m > K or n == K):  # any m columns of a wide matrix would fit
            return -np.inf
        if m < n or self.is_exact(rss):
            return gcv_score(rss, K, m, n)
        return description_length(rss, self.energy, K, m, n)


def run_pursuit(
    pursue: Callable[[SparseFit], Pursuit],
    A: Operator,
    b: Array,
    K: int | None,
    alpha: float | None,
) -> Steps:
    """Run a pursuit, and end on the best of its iterates."""
    m, n = A.shape
    # With neither K nor noise the aim is A u = b. Orthonormal rows then make the same equations
    # far easier, if the rows differ in scale or have much in common.
    mixing = K is None and alpha is None and (m < n or _has_solution(A, b))
    search = SparseFit(UnitColumns.of(A, b, orthonormal=mixing), K, noise_level(A, alpha))
    yield search.step(search.best, search.energy)
    status = yield from pursue(search)
    u, rss = search.best, search.rss
    if inexact := mixing and not search.is_exact(rss):
        # Least-squares fits differ between the two, so fit again on the caller's own equations.
        mixed, plain = search, UnitColumns.of(A, b)
        u = plain.fit(np.flatnonzero(u), u)
        search, rss = SparseFit(plain, None, 0.0), squared_residual(plain.A, b, u)
        # The two sides are about equal, unless mixing has magnified some noise.
        if mixed.energy * search.n > 10 * mixed.m * search.energy:
            search.consider(int(np.count_nonzero(u)), u, rss)
            status = yield from pursue(search)
            u, rss = search.best, search.rss
    if K is None and m >= n:
        u = yield from _sparse_or_dense(pursue, search, u, A, b)
        rss = squared_residual(search.equations.A, search.equations.b, u)
    if inexact or (K is None and m >= n) or not np.array_equal(u, search.last_yielded):
        yield search.step(u, rss)
    return Outcome(status, {"K": int(np.count_nonzero(u)) if K is None else K})


def _sparse_or_dense(
    pursue: Callable[[SparseFit], Pursuit], search: SparseFit, u: Array, A: Operator, b: Array
) -> Generator[Step, None, Array]:
    """Choose between u, pruned, and the fit by all columns, for m ≥ n."""
    equations, m, n = search.equations, search.m, search.n
    if not search.is_exact(squared_residual(equations.A, equations.b, u)):
        sparse = pruned(equations, u)
        if not n < m < 2 * n:
            return sparse
        dense = equations.fit(np.arange(n), u)
        return sparse if better_than_dense(equations, sparse, dense) else dense
    if A.shape[0] == n == np.count_nonzero(u) > 1:  # a square matrix fits noise exactly too
        fewer = SparseFit(plain := UnitColumns.of(A, b), None, 0.0, limit=n // 2)
        yield from pursue(fewer)
        sparse, units = pruned(plain, fewer.best), equations.scales / plain.scales
        if better_than_dense(plain, sparse, u * units):
            return sparse / units
    return np.where(u**2 > _ROUNDING * search.energy / n, u, 0.0)  # K may have risen too far


def _has_solution(A: Operator, b: Array) -> bool:
    """Whether a dense A may fit b exactly. Orthonormal rows would hide a misfit, the noise."""
    if not isinstance(A, np.ndarray):
        return False
    if A.shape[0] == A.shape[1]:
        return True
    A = UnitColumns.of(A, b).A
    u = scipy.linalg.lstsq(A, b, lapack_driver="gelsy", check_finite=False)[0]
    return squared_residual(A, b, u) <= _ROUNDING * (b @ b + u @ u)
