"""Greedy methods: each looks for the K columns, scaled to length 1, that fit b best."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from sortedl1.core.result import Status, Steps
from sortedl1.linalg.operators import MOST_EXACT_ENTRIES, Operator
from sortedl1.methods.algorithms.other.equations import UnitColumns, squared_residual
from sortedl1.methods.algorithms.other.sparsity import Pursuit, SparseFit, run_pursuit
from sortedl1.typing import Array, Indices

STEPS = 500  # at one K
_GROWTH = 1.25  # of K, from one try to the next

Iterates = Iterator[tuple[Array, float]]  # each u, with its squared residual


def omp(A: Operator, b: Array, K: int | None = None, alpha: float | None = None) -> Steps:
    """Orthogonal matching pursuit: add the column most like the residual, and fit again."""
    return run_pursuit(_omp, A, b, K, alpha)


def cosamp(
    A: Operator, b: Array, K: int | None = None, alpha: float | None = None, max_steps: int = STEPS
) -> Steps:
    """Needell and Tropp's CoSaMP: add 2K likely columns, fit, and keep the K largest entries."""
    return run_pursuit(partial(_for_each_K, _cosamp, max_steps), A, b, K, alpha)


def iht(
    A: Operator, b: Array, K: int | None = None, alpha: float | None = None, max_steps: int = STEPS
) -> Steps:
    """Blumensath and Davies's normalised IHT: a gradient step, then keep the K largest entries."""
    return run_pursuit(partial(_for_each_K, _iht, max_steps), A, b, K, alpha)


def _omp(search: SparseFit) -> Pursuit:
    equations, wanted = search.equations, search.most_K(0.9)
    most_K = min(wanted, MOST_EXACT_ENTRIES // (2 * search.m))
    # The chosen columns are Qᵀ R. `inverse` is R⁻ᵀ, which makes each new fit one product.
    Q, inverse = np.zeros((most_K, search.m)), np.zeros((most_K, most_K))
    u, residual, support = np.zeros(search.n), equations.b.copy(), np.zeros(most_K, np.intp)
    for k in range(most_K):
        support[k] = np.argmax(np.abs(equations.A.T @ residual))
        q, shares = equations.column(support[k]), np.zeros(k)
        for _ in range(2):  # once leaves q short of orthogonal, among similar columns
            share = Q[:k] @ q
            q, shares = q - share @ Q[:k], shares + share
        length = np.linalg.norm(q)
        if length < 1e-8 or not residual.any():
            return Status.FINISHED
        Q[k] = q / length
        inverse[k, :k], inverse[k, k] = -(shares @ inverse[:k, :k]) / length, 1 / length
        gain = Q[k] @ residual
        u[support[: k + 1]] += gain * inverse[k, : k + 1]
        residual -= gain * Q[k]
        yield search.step(u, rss := float(residual @ residual))
        if search.consider(k + 1, u, rss):
            return Status.FINISHED
    return Status.FINISHED if most_K == wanted else Status.STEP_LIMIT


def _cosamp(equations: UnitColumns, u: Array, K: int, to_convergence: bool) -> Iterates:
    A, b = equations.A, equations.b
    # With nearly m columns any b is fitted, and the sizes of the entries say nothing.
    more = min(2 * K, max((b.size - K) // 2, 1))
    residual, lowest, stalled, seen = b - A @ u, np.inf, 0, set()
    while stalled < (30 if to_convergence else 2):
        correlation = A.T @ residual
        held = np.flatnonzero(u)
        merged = np.union1d(held, _largest(correlation, max(more, K - held.size)))
        wide = equations.fit(merged, u)
        support = _largest(wide, K)
        if support.tobytes() in seen:
            return
        seen.add(support.tobytes())
        u = equations.fit(support, wide)
        residual = b - A @ u
        yield u, (rss := float(residual @ residual))
        lowest, stalled = min(lowest, rss), 0 if rss < lowest else stalled + 1


def _iht(equations: UnitColumns, u: Array, K: int, to_convergence: bool) -> Iterates:
    A, b = equations.A, equations.b
    residual = b - A @ u
    rss, settled = float(residual @ residual), 0
    while settled < 50:
        correlation = A.T @ residual
        support = np.flatnonzero(u) if np.count_nonzero(u) == K else _largest(correlation, K)
        length = _step_length(
            A, _restricted_to(correlation, support)
        )  # exact, if the support stays
        while True:
            moved = u + length * correlation
            kept = _largest(moved, K)
            new, same = _restricted_to(moved, kept), np.array_equal(kept, support)
            # A step that changes the support must be short enough to bring descent.
            if same or not length > 0.99 * _step_length(A, new - u) > 0:
                break
            length /= 2
        u, residual = new, b - A @ new
        before, rss = rss, float(residual @ residual)
        yield u, rss
        settled = settled + 1 if same else 0
        if rss >= before * (1 - (1e-5 if to_convergence else 1e-2)) or rss < 1e-14 * (b @ b):
            break
    u = equations.fit(kept, u)  # where further steps on this support would end
    yield u, squared_residual(A, b, u)


def _for_each_K(
    method: Callable[[UnitColumns, Array, int, bool], Iterates], max_steps: int, search: SparseFit
) -> Pursuit:
    """Run a method at the given K, or at a rising one, each run starting where the last ended.

    A run at a given K goes on to convergence; the others move to the next K when progress slows.
    """
    most_K, given = search.most_K(0.6), search.K is not None
    K, u, status = most_K if given else 1, np.zeros(search.n), Status.FINISHED
    while K and search.energy:
        enough, status, iterates = False, Status.FINISHED, method(search.equations, u, K, given)
        for count, (u, rss) in enumerate(iterates, 1):
            yield search.step(u, rss)
            enough = search.consider(K, u, rss)
            if search.is_exact(rss):
                break
            if count == max_steps:
                status = Status.STEP_LIMIT
                break
        if enough or most_K == K:
            break
        K = min(max(K + 1, int(_GROWTH * K)), most_K)
    return status


def _largest(v: Array, count: int) -> Indices:
    """Where the `count` largest magnitudes are, in order of place."""
    return np.sort(np.argpartition(-np.abs(v), min(count, v.size) - 1)[:count])


def _restricted_to(v: Array, support: Indices) -> Array:
    kept = np.zeros(v.size)
    kept[support] = v[support]
    return kept


def _step_length(A: Operator, direction: Array) -> float:
    """‖d‖² / ‖A d‖², or 0 if A d is zero."""
    image = A @ direction
    return float(direction @ direction / (image @ image)) if image.any() else 0.0
