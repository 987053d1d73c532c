"""Exact fits with few nonzeros: which of them is the signal, and how to make the others sparser.

With a Gaussian matrix any such fit is the signal. With zeros and ones, or few distinct columns,
small sets of columns are dependent, and a wrong set can span the right one.
"""

import numpy as np

from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.operators import to_dense
from sortedl1.linalg.support import columns_in_span, support_of
from sortedl1.typing import Array, Indices

_DISCOUNT = 1e-3
_FINEST_GRID = 4096  # steps up to the largest value


def sparsest_exact_fit(system: System, u: Array, rank: int) -> tuple[Array, bool] | None:
    """u or a sparser exact fit, and whether that is the signal; None if u fits only roughly."""
    while True:
        support = support_of(u)
        others = columns_in_span(system.A, system.b, support, system.accuracy)
        if others is None:
            return None
        if not others.size:
            return u, not _could_be_chance(system, u, support, rank)
        if not system.small or (sparser := _exchanged(system, u, support, others)) is None:
            return u, False
        u = sparser


def _exchanged(system: System, u: Array, support: Indices, others: Indices) -> Array | None:
    """Bring in the one of `others` that cancels the most entries at once, if more than one."""
    A, _ = system.accuracy.scaled(to_dense(system.A), system.b)
    tolerance = 10 * system.accuracy.consistent
    combinations = np.linalg.lstsq(A[:, support], A[:, others])[0].T
    rates = combinations / u[support]  # a step of 1 / rate along one of them cancels that entry
    rates[np.abs(combinations) <= tolerance * np.abs(combinations).max(axis=1, keepdims=True)] = (
        np.nan
    )
    best, most = None, 1
    for column, combination, rate in zip(others, combinations, rates, strict=True):
        together = np.abs(rate - rate[:, None]) <= tolerance * np.abs(rate)
        first = together.sum(axis=1).argmax()
        if together[first].sum() > most:
            best, most = np.zeros(u.size), together[first].sum()
            best[support] = np.where(together[first], 0.0, u[support] - combination / rate[first])
            best[column] = 1 / rate[first]
    return best


def _could_be_chance(system: System, u: Array, support: Indices, rank: int) -> bool:
    """Whether u may fit by coincidence, as happens when b holds small multiples of one step.

    There u is trusted only if it has far fewer nonzeros than the rank, and alone has the least
    ℓ1 norm: it must stay optimal when all other entries become a little cheaper.
    """
    if rank == system.n or not _on_a_grid(system.b):
        return False
    if support.size > rank // (2 if _on_a_grid(u[support]) else 4):
        return True
    if not system.small:
        return False
    w = np.full(u.size, 1 - _DISCOUNT)
    w[support] = 1.0
    cheapest = system.l1_start(SubproblemOptions())[0].solve(w).u
    return not np.array_equal(support_of(cheapest), support)


def _on_a_grid(values: Array) -> bool:
    """Whether all are small multiples of one step."""
    levels = np.sort(np.r_[0.0, np.abs(values)])
    gaps = np.diff(levels)
    step = gaps.min(where=gaps > 1e-6 * levels[-1], initial=np.inf)
    steps = levels / step
    return bool(steps[-1] <= _FINEST_GRID and np.abs(steps - steps.round()).max() < 1e-3)
