"""The exact solver of min sum(w * |u|) + α‖A u − b‖², warm-started from solve to solve.

With the nonzeros and their signs fixed the objective is a quadratic, minimised by one Newton
step. Entries join when their correlation with the residual exceeds their weight, and leave when
a step takes them through zero. The Cholesky factor R of their Gram matrix is updated for each
change. Unlike coordinate descent, this does not slow down as α grows.
"""

import copy
from typing import Self

import numpy as np

from sortedl1.convex.solution import EXACT_GAP, Solution, optimality_gap
from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array, Indices


class ActiveSet:
    """Holds the current nonzeros and their factor between solves; `positive` demands u ≥ 0."""

    def __init__(self, A: Array, b: Array, alpha: float, *, positive: bool = False) -> None:
        lengths = np.sqrt(np.einsum("ij,ij->j", A, A))
        self._lengths = np.where(lengths > 0, lengths, 1.0)
        self._columns = np.divide(A.T, self._lengths[:, None], order="C")
        self._b, self._alpha, self._positive = b, alpha, positive
        rank = min(A.shape)
        self._R = np.zeros((rank, rank))
        self._active = np.zeros(rank, np.intp)
        self._x, self._sign = np.zeros((2, A.shape[1]))
        self._count = 0

    def copy(self) -> Self:
        """An independent solver at the same point."""
        clone = copy.copy(self)
        clone._R, clone._active = self._R.copy(), self._active.copy()
        clone._x, clone._sign = self._x.copy(), self._sign.copy()
        return clone

    def solve(self, w: Array) -> Solution:
        """Minimise for nonnegative weights; an infinite weight holds its entry at zero."""
        thresholds = w / (2 * self._alpha * self._lengths)
        if self._positive:  # only an entry with a threshold stops at zero
            thresholds = np.maximum(thresholds, np.finfo(float).tiny)
        self._count = _minimise(
            self._columns, self._b, thresholds, self._R, self._active, self._count,
            self._x, self._sign, self._positive,
        )  # fmt: skip
        residual = self._b - self._x @ self._columns
        u = self._x / self._lengths
        dual = 2 * self._alpha * self._lengths * (self._columns @ residual)
        if self._positive:
            u, dual = np.maximum(u, 0.0), np.maximum(dual, 0.0)
        gap = optimality_gap(u, dual, w)
        return Solution(u, dual, self._alpha * float(residual @ residual), gap, gap <= EXACT_GAP)


@kernel
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@kernel
def _add(target: Array, factor: float, a: Array) -> None:
    for i in range(a.size):
        target[i] += factor * a[i]


@kernel
def _forward_substitute(R: Array, v: Array) -> None:
    """Overwrite v with R⁻ᵀ v."""
    for i in range(v.size):
        v[i] /= R[i, i]
        _add(v[i + 1 :], -v[i], R[i, i + 1 : v.size])


@kernel
def _back_substitute(R: Array, v: Array) -> None:
    """Overwrite v with R⁻¹ v."""
    for i in range(v.size - 1, -1, -1):
        v[i] = (v[i] - _dot(R[i, i + 1 : v.size], v[i + 1 :])) / R[i, i]


@kernel
def _add_column(columns: Array, R: Array, active: Indices, k: int, j: int, v: Array) -> bool:
    """Append column j to the k active ones, unless they span it; leave R⁻ᵀ Aᵀa in v."""
    for i in range(k):
        v[i] = _dot(columns[active[i]], columns[j])
    _forward_substitute(R, v[:k])
    outside = 1 - _dot(v[:k], v[:k])
    if k == active.size or outside < 1e-11:
        return False
    for i in range(k):
        R[i, k] = v[i]
    R[k, k], active[k] = np.sqrt(outside), j
    return True


@kernel
def _remove_column(R: Array, active: Indices, k: int, p: int, x: Array, sign: Array) -> None:
    """Remove position p of the k active ones, and rotate R back to a triangle."""
    x[active[p]] = sign[active[p]] = 0.0
    for i in range(k):
        row = R[i, max(p, i - 1) : k]
        for c in range(row.size - 1):
            row[c] = row[c + 1]
    for i in range(p, k - 1):
        active[i] = active[i + 1]
        upper, lower = R[i, i : k - 1], R[i + 1, i : k - 1]
        length = np.hypot(upper[0], lower[0])
        cos, sin = upper[0] / length, lower[0] / length
        for c in range(upper.size):
            upper[c], lower[c] = cos * upper[c] + sin * lower[c], cos * lower[c] - sin * upper[c]


@kernel
def _advance(
    d: Array, limit: float, active: Indices, x: Array, sign: Array, t: Array
) -> tuple[int, float]:
    """Move along d until `limit` or the first zero; return its position (or -1) and the length."""
    blocker = -1
    for i in range(d.size):
        j = active[i]
        if t[j] > 0 and sign[j] * d[i] < 0 and abs(x[j] / d[i]) <= limit:
            blocker, limit = i, abs(x[j] / d[i])
    if limit < np.inf:
        for i in range(d.size):
            j = active[i]
            x[j] += limit * d[i]
            if t[j] == 0 and x[j] * sign[j] < 0:
                sign[j] = -sign[j]
    return blocker, limit


@kernel
def _residual(columns: Array, b: Array, active: Indices, x: Array) -> Array:
    residual = b.copy()
    for j in active:
        _add(residual, -x[j], columns[j])
    return residual


@kernel
def _newton(
    columns: Array, residual: Array, t: Array, R: Array, active: Indices, k: int,
    x: Array, sign: Array,
) -> int:  # fmt: skip
    """Minimise over the active entries, dropping each that reaches zero; return how many stay."""
    slope = np.empty(k)
    for i in range(k):
        slope[i] = _dot(columns[active[i]], residual) - t[active[i]] * sign[active[i]]
    while True:
        d = slope[:k].copy()
        _forward_substitute(R, d)
        _back_substitute(R, d)
        p, length = _advance(d, 1.0, active, x, sign, t)
        if p < 0:
            return k
        _remove_column(R, active, k, p, x, sign)
        k -= 1
        for i in range(k):
            slope[i] = (1 - length) * slope[i + (i >= p)]


@kernel
def _minimise(
    columns: Array, b: Array, t: Array, R: Array, active: Indices, k: int, x: Array, sign: Array,
    positive: bool,
) -> int:  # fmt: skip
    """Minimise ½‖A x − b‖² + sum(t * |x|) in place; return the number of active entries."""
    n = columns.shape[0]
    for p in range(k - 1, -1, -1):
        if np.isinf(t[active[p]]):
            _remove_column(R, active, k, p, x, sign)
            k -= 1
    noise = 2e-15 * np.sqrt(_dot(b, b))
    excess, correlation, v = np.empty(n), np.empty(n), np.empty(active.size)
    residual = _residual(columns, b, active[:k], x)
    for _ in range(20 * n + 100):
        k = _newton(columns, residual, t, R, active, k, x, sign)
        residual = _residual(columns, b, active[:k], x)
        for j in range(n):
            correlation[j] = _dot(columns[j], residual) if sign[j] == 0 else 0.0
            gain = correlation[j] if positive else abs(correlation[j])
            excess[j] = gain - t[j] * (1 + 1e-10) - noise
        # Several may join at once: at least one of them keeps its sign, so the objective falls.
        joined = 0
        for _ in range(max(1, min(4 + k // 4, (active.size - k) // 4))):
            j = int(np.argmax(excess))
            if excess[j] <= 0:
                break
            excess[j] = 0.0
            if _add_column(columns, R, active, k, j, v):
                sign[j], k, joined = np.sign(correlation[j]), k + 1, joined + 1
            elif joined == 0:
                # The active columns span this one: trade along the null direction, as a simplex.
                _back_substitute(R, v[:k])
                p, length = _advance(-np.sign(correlation[j]) * v[:k], np.inf, active, x, sign, t)
                if p >= 0:
                    _remove_column(R, active, k, p, x, sign)
                    if _add_column(columns, R, active, k - 1, j, v):
                        x[j], sign[j] = np.sign(correlation[j]) * length, np.sign(correlation[j])
                    else:
                        k -= 1
                    residual, joined = _residual(columns, b, active[:k], x), 1
                break
        if joined == 0:
            break
    return _newton(columns, residual, t, R, active, k, x, sign)
