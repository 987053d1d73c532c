"""Nonconvex penalties of the entries' values: ℓp, SCAD and ℓ1 − ℓ2."""

from collections.abc import Callable

import numpy as np
from scipy.special import boxcox1p

from sortedl1 import penalties
from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.linalg.operators import Operator
from sortedl1.methods.algorithms.other.equations import (
    least_norm_along,
    least_squares,
    noise_level,
    orthonormalised,
    squared_residual,
    typical_length,
)
from sortedl1.typing import Array

_STEPS_AT_EACH_EPSILON = 300
_TOLERANCE = 1e-5  # a smaller relative change of u ends a reweighting
_KNOT_FALLS = 0.8
_KNOT_IN_NOISE = 1.5  # SCAD's last knot, in standard deviations of an entry's noise

WeightedL1 = Callable[[Array], Array]


def irls(
    A: Operator, b: Array, p: float = 0.2, alpha: float | None = None, max_steps: int = 2000
) -> Steps:
    """Chartrand and Yin's ℓp: least squares with weights (u² + ε)^(p/2 − 1), as ε falls.

    ε starts at the square of the first answer's peak, and falls tenfold when u settles or after 300
    steps. The run ends at 1e-16 of the first ε, at the noise, or when over 0.7 m entries stand
    above ε.
    """
    n, noise = A.shape[1], noise_level(A, alpha)
    if alpha is None:
        A, b = orthonormalised(A, b)
    length, w = typical_length(A), np.ones(n)
    entry_noise = noise / length  # the noise, in the units of u
    u = least_squares(A, b, w, n * (noise * length) ** 2 / (b @ b or 1.0), np.zeros(n))
    # The paper's ε starts at 1, for entries of about that size.
    unit, epsilon, waited = np.abs(u).max() or 1.0, 1.0, 0
    least = max(1e-16, (0.3 * entry_noise / unit) ** 2)
    damping = (length * entry_noise / unit) ** 2 * (entry_noise / unit) ** -p if noise else 0.0
    # Past m = n / 2 it is less work to move among the solutions than to solve afresh.
    free = None
    if alpha is None and isinstance(A, np.ndarray) and n / 2 < b.size < n:
        free = np.linalg.qr(A.T, "complete").Q[:, b.size :].T.copy()

    def step() -> Step:
        return Step(u, w, epsilon ** (p / 2) * boxcox1p((u / unit) ** 2 / epsilon, p / 2).sum())

    yield step()
    for _ in range(max_steps):
        spread = ((u / unit) ** 2 + epsilon) ** (1 - p / 2)
        # An iterative solve needs some damping; this much vanishes with ε.
        slack = 0.0 if isinstance(A, np.ndarray) else 0.03 * length**2 * epsilon ** (1 - p / 2)
        if free is None:
            u, old = least_squares(A, b, np.sqrt(spread), max(damping, slack), u), u
        else:
            u, old = least_norm_along(free, u, np.sqrt(spread)), u
        w, waited = epsilon ** (1 - p / 2) / spread, waited + 1
        yield step()
        if _near(u, old, np.sqrt(epsilon) / 100) or waited == _STEPS_AT_EACH_EPSILON:
            # Once most of m entries stand above ε, the answer will not become sparse.
            too_dense = b.size < n and np.sum((u / unit) ** 2 > epsilon) > 0.7 * b.size
            if epsilon <= least or too_dense:
                return Outcome(Status.FINISHED)
            epsilon, waited = max(epsilon / 10, least), 0
    return Outcome(Status.STEP_LIMIT)


def scad(
    A: Operator,
    b: Array,
    *,
    weighted_l1: WeightedL1,
    a: float = 3.7,
    alpha: float | None = None,
    max_steps: int = 200,
) -> Steps:
    """Fan and Li's SCAD: ℓ1 below a knot and flat above a times it, as the knot falls.

    Weighted ℓ1 solves start from the ℓ1 answer. The knot starts at that answer's peak and falls by
    a fifth a round, while at most m / 2 entries lie above it. With noise it stops at 1.5 times an
    entry's noise, and the slope at zero is 1.5.
    """
    m, n = A.shape
    slope = 1.0 if alpha is None else _KNOT_IN_NOISE
    least = slope * noise_level(A, alpha) / typical_length(A)
    w = np.ones(n)
    u = weighted_l1(w)
    knot, status = max(np.abs(u).max(), least) or 1.0, Status.STEP_LIMIT

    def step() -> Step:
        penalty = slope * knot * penalties.scad(u / knot, 1.0, a)
        return Step(u, w, float(penalty) + _loss(A, b, u, alpha))

    yield step()
    for _ in range(max_steps):
        sizes = np.abs(u)
        penalised = sizes[sizes < a * knot].max(initial=0.0)
        lower = max(_KNOT_FALLS * min(knot, penalised), least)
        # With over m / 2 entries above the knot, wrong answers cost as little as the right one.
        falls = 1e-10 * sizes.max() < lower < knot and (m >= n or np.sum(sizes > lower) <= m / 2)
        knot = lower if falls else knot
        w = slope * np.clip((a - sizes / knot) / (a - 1), 0, 1)
        u, old = weighted_l1(w), u
        yield step()
        if not falls and _near(u, old, _TOLERANCE):
            status = Status.FINISHED
            break
    return Outcome(status, {"knot": float(knot)})


def l1_minus_l2(
    A: Operator,
    b: Array,
    *,
    weighted_l1: WeightedL1,
    weight: float = 1.0,
    alpha: float | None = None,
    max_steps: int = 100,
) -> Steps:
    """Yin, Lou, He and Xin's ‖u‖₁ − ‖u‖₂, which suits matrices with very similar columns.

    Their algorithm replaces ‖u‖₂ by ⟨v, u⟩, with v the last u at length 1. ⟨|v|, |u|⟩ lies between
    the two, so it bounds the penalty at least as tightly, and it leaves a weighted ℓ1 problem.
    """
    w, u = np.ones(A.shape[1]), None
    for _ in range(max_steps + 1):
        u, old = weighted_l1(w), u
        yield Step(u, w, float(penalties.l1_minus_l2(u, weight)) + _loss(A, b, u, alpha))
        if old is not None and _near(u, old, _TOLERANCE):
            return Outcome(Status.FINISHED)
        w = np.maximum(1 - weight * np.abs(u) / (np.linalg.norm(u) or 1.0), 0)
    return Outcome(Status.STEP_LIMIT)


def _near(u: Array, old: Array, tolerance: float) -> bool:
    return bool(np.linalg.norm(u - old) <= tolerance * np.linalg.norm(u))


def _loss(A: Operator, b: Array, u: Array, alpha: float | None) -> float:
    return 0.0 if alpha is None else alpha * squared_residual(A, b, u)
