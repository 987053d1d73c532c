"""Greedy methods: each looks for the K columns, scaled to length 1, that fit b best."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from sortedl1.core.result import Status, Steps
from sortedl1.linalg.operators import MOST_EXACT_ENTRIES, Operator
from sortedl1.methods.algorithms.other.equations import UnitColumns, misfit
from sortedl1.methods.algorithms.other.sparsity import Pursuit, SparseFit, searched
from sortedl1.typing import Array, Indices

STEPS = 500  # at one K
_GROWTH = 1.25  # of K, from one try to the next

Iterates = Iterator[tuple[Array, float]]  # each u, with its squared residual


def omp(A: Operator, b: Array, K: int | None = None, alpha: float | None = None) -> Steps:
    """Orthogonal matching pursuit: add the column most like the residual, and fit again."""
    return searched(_omp, A, b, K, alpha)


def cosamp(
    A: Operator, b: Array, K: int | None = None, alpha: float | None = None, max_steps: int = STEPS
) -> Steps:
    """Needell and Tropp's CoSaMP: add 2K likely columns, fit, and keep the K largest entries."""
    return searched(partial(_for_each_K, _cosamp, max_steps), A, b, K, alpha)


def iht(
    A: Operator, b: Array, K: int | None = None, alpha: float | None = None, max_steps: int = STEPS
) -> Steps:
    """Blumensath and Davies's normalised IHT: a gradient step, then keep the K largest entries."""
    return searched(partial(_for_each_K, _iht, max_steps), A, b, K, alpha)


def _omp(search: SparseFit) -> Pursuit:
    equations, wanted = search.equations, search.most(0.9)
    most = min(wanted, MOST_EXACT_ENTRIES // (2 * search.m))
    # The chosen columns are Qᵀ R. `inverse` is R⁻ᵀ, which makes each new fit one product.
    Q, inverse = np.zeros((most, search.m)), np.zeros((most, most))
    u, residual, support = np.zeros(search.n), equations.b.copy(), np.zeros(most, np.intp)
    for k in range(most):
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
        yield search.step(u, miss := float(residual @ residual))
        if search.offer(k + 1, u, miss):
            return Status.FINISHED
    return Status.FINISHED if most == wanted else Status.STEP_LIMIT


def _cosamp(equations: UnitColumns, u: Array, K: int, patient: bool) -> Iterates:
    A, b = equations.A, equations.b
    # With nearly m columns any b is fitted, and the sizes of the entries say nothing.
    more = min(2 * K, max((b.size - K) // 2, 1))
    residual, lowest, idle, seen = b - A @ u, np.inf, 0, set()
    while idle < (30 if patient else 2):
        pull = A.T @ residual
        held = np.flatnonzero(u)
        merged = np.union1d(held, _largest(pull, max(more, K - held.size)))
        wide = equations.fit(merged, u)
        support = _largest(wide, K)
        if support.tobytes() in seen:
            return
        seen.add(support.tobytes())
        u = equations.fit(support, wide)
        residual = b - A @ u
        yield u, (miss := float(residual @ residual))
        lowest, idle = min(lowest, miss), 0 if miss < lowest else idle + 1


def _iht(equations: UnitColumns, u: Array, K: int, patient: bool) -> Iterates:
    A, b = equations.A, equations.b
    residual = b - A @ u
    miss, settled = float(residual @ residual), 0
    while settled < 50:
        pull = A.T @ residual
        support = np.flatnonzero(u) if np.count_nonzero(u) == K else _largest(pull, K)
        length = _step_length(A, _only(pull, support))  # exact, if the support stays
        while True:
            moved = u + length * pull
            kept = _largest(moved, K)
            new, same = _only(moved, kept), np.array_equal(kept, support)
            # A step that changes the support must be short enough to bring descent.
            if same or not length > 0.99 * _step_length(A, new - u) > 0:
                break
            length /= 2
        u, residual = new, b - A @ new
        before, miss = miss, float(residual @ residual)
        yield u, miss
        settled = settled + 1 if same else 0
        if miss >= before * (1 - (1e-5 if patient else 1e-2)) or miss < 1e-14 * (b @ b):
            break
    u = equations.fit(kept, u)  # where further steps on this support would end
    yield u, misfit(A, b, u)


def _for_each_K(
    method: Callable[[UnitColumns, Array, int, bool], Iterates], max_steps: int, search: SparseFit
) -> Pursuit:
    """Run a method at the given K, or at a rising one, each run starting where the last ended.

    Only a run at a given K is patient: the others give way to the next K when progress slows.
    """
    most, given = search.most(0.6), search.K is not None
    K, u, status = most if given else 1, np.zeros(search.n), Status.FINISHED
    while K and search.energy:
        enough, status, iterates = False, Status.FINISHED, method(search.equations, u, K, given)
        for count, (u, miss) in enumerate(iterates, 1):
            yield search.step(u, miss)
            enough = search.offer(K, u, miss)
            if search.is_exact(miss):
                break
            if count == max_steps:
                status = Status.STEP_LIMIT
                break
        if enough or most == K:
            break
        K = min(max(K + 1, int(_GROWTH * K)), most)
    return status


def _largest(v: Array, count: int) -> Indices:
    """Where the `count` largest magnitudes are, in order of place."""
    return np.sort(np.argpartition(-np.abs(v), min(count, v.size) - 1)[:count])


def _only(v: Array, support: Indices) -> Array:
    kept = np.zeros(v.size)
    kept[support] = v[support]
    return kept


def _step_length(A: Operator, direction: Array) -> float:
    """‖d‖² / ‖A d‖², or 0 if A d is zero."""
    image = A @ direction
    return float(direction @ direction / (image @ image)) if image.any() else 0.0
