"""The weighted ℓ1 subproblem by products with A and Aᵀ alone, for problems with no matrix.

The gap is measured against the bulk of the answer, with outlying entries clipped, and fewer than m
/ 2 nonzeros are accepted only if they explain b to rounding. Otherwise a large offset could meet
the tolerance on its own.
"""

import copy
from typing import Self

import numpy as np

from sortedl1.convex.solution import Solution, no_nonnegative_solution, optimality_gap
from sortedl1.linalg.accuracy import Accuracy
from sortedl1.linalg.groups import inner
from sortedl1.linalg.operators import NormedEquations
from sortedl1.linalg.ranking import soft_threshold
from sortedl1.linalg.support import fits_exactly, support_of
from sortedl1.typing import Array

TOLERANCE = 1e-4
INNER_STEPS = 500
_RELAXATION = 1.6
_CHECK_EVERY = 10
_FEASIBILITY_STEPS = 300
_IMPLAUSIBLE_GROWTH = 30  # of ‖u‖₁, from the best nonnegative fit so far to an exact one
_OUTLIER_RATIO = 1e3  # entries this far above the median, such as an offset's, set no tolerance
_MOST_STEPS_TO_ENTER = 300  # steps that an entry would need to pass the threshold


class PrimalDual:
    """Relaxed Chambolle–Pock iterations, for A u = b or, given alpha, the noisy objective.

    With orthonormal rows these are Douglas–Rachford's. Each solve goes on from the last, and ends
    at `tol` or after `steps` iterations; the solution carries the gap that was really reached.
    """

    def __init__(
        self,
        rows: NormedEquations,
        alpha: float | None,
        tol: float,
        steps: int,
        accuracy: Accuracy,
        *,
        positive: bool = False,
    ) -> None:
        self._accuracy, self._positive = accuracy, positive
        self._tested_support, self._support_explains_b = b"", False
        self._rows, self._alpha, self._tol, self._steps = rows, alpha, tol, steps
        m, n = rows.A.shape
        self._u, self._dual = np.zeros((2, n))
        self._image, self._y = np.zeros((2, m))
        self._threshold = 0.3 * float(np.abs(rows.adjoint(rows.b)).max()) / rows.norm**2

    def copy(self) -> Self:
        """An independent solver at the same point; its arrays are replaced, never changed."""
        return copy.copy(self)

    def solve(self, w: Array) -> Solution:
        rows, dual_damping = self._rows, 0.0 if self._alpha is None else 0.5 / self._alpha
        unit = float(w.max(where=np.isfinite(w), initial=0.0)) or 1.0
        for step in range(1, self._steps + 1):
            tau = (self._threshold or 1.0) / unit
            sigma = 1 / (tau * rows.norm**2)
            u = soft_threshold(self._clipped(self._u + tau * self._dual), w, tau)
            image = rows.apply(u)
            y = (self._y + sigma * (rows.b - 2 * image + self._image)) / (1 + sigma * dual_damping)
            dual = rows.adjoint(y)
            self._u, self._image = relax(self._u, u), relax(self._image, image)
            self._y, self._dual = relax(self._y, y), relax(self._dual, dual)
            if step % _CHECK_EVERY == 0 or step == self._steps:
                residual = rows.b - image - dual_damping * y
                gap = self._gap(u, self._clipped(dual), w, residual)
                # A few huge entries can fit b to the tolerance before any other has appeared.
                if self._is_threshold_too_high(u, residual, dual_damping * y, gap):
                    gap = max(gap, 1.0) if gap <= self._tol else gap
                    self._threshold = float(np.abs(rows.adjoint(residual)).max()) / rows.norm**2
                elif gap <= self._tol:
                    break
                elif step <= 20 * _CHECK_EVERY:  # a step that changes for ever may not converge
                    self._rebalance(u)
        if self._positive and self._alpha is None and gap > self._tol:
            check_nonnegative_fit(rows, u)
        loss = (self._alpha or 0.0) * float(np.sum((image - rows.b) ** 2))
        return Solution(u, self._clipped(dual), loss, gap, gap <= self._tol)

    def _clipped(self, values: Array) -> Array:
        return np.maximum(values, 0.0) if self._positive else values

    def _gap(self, u: Array, dual: Array, w: Array, residual: Array) -> float:
        """The `optimality_gap`, with the few entries of u that are far above the median clipped."""
        bulk, size = u, float(np.linalg.norm(self._rows.b)) or 1.0
        if u.any():
            most = _OUTLIER_RATIO * np.median(np.abs(u[u != 0]))
            bulk = np.clip(u, -most, most)
            size *= float(np.linalg.norm(bulk) / np.linalg.norm(u))
        return optimality_gap(bulk, dual, w, float(np.linalg.norm(residual)) / size)

    def _is_threshold_too_high(self, u: Array, residual: Array, allowed: Array, gap: float) -> bool:
        """Whether u is sparse only because the threshold keeps the rest of the answer out."""
        rows, size = self._rows, np.linalg.norm(residual)
        if not 0 < np.count_nonzero(u) < residual.size / 2 or size <= 0.01 * np.linalg.norm(
            allowed
        ):
            return False
        correlation = size / rows.norm / np.sqrt(u.size) * 4  # about the largest entry of Aᵀ miss
        if gap > self._tol and _MOST_STEPS_TO_ENTER * correlation > self._threshold:
            return False
        support = support_of(u)
        if support.tobytes() != self._tested_support:
            self._tested_support = support.tobytes()
            self._support_explains_b = fits_exactly(rows.A, rows.b, support, self._accuracy)
        return not self._support_explains_b

    def _rebalance(self, u: Array) -> None:
        """Move the threshold towards the size of a typical nonzero, where progress is fastest."""
        nonzeros = np.abs(u[u != 0])
        typical = float(np.median(nonzeros)) if nonzeros.size else 0.0
        full = min(1.0, nonzeros.size / self._y.size)
        self._threshold = min(max(typical * full, self._threshold / 4), self._threshold * 2)


def check_nonnegative_fit(rows: NormedEquations, u: Array) -> None:
    """Raise if going on from u ≥ 0 shows that no such u of a sensible size solves the equations.

    Accelerated projected gradient steps approach the nonnegative least-squares fit. With r its
    residual, any solution has ⟨b, r⟩ = ⟨u, Aᵀr⟩ ≤ ‖u‖₁ max(Aᵀr), which bounds ‖u‖₁ from below.
    """
    point = u
    for step in range(_FEASIBILITY_STEPS):
        descent = rows.adjoint(rows.b - rows.apply(point)) / rows.norm**2
        u, previous = np.maximum(point + descent, 0.0), u
        point = u + step / (step + 3) * (u - previous)
    residual, size = rows.b - rows.apply(u), float(np.linalg.norm(rows.b))
    bound = _IMPLAUSIBLE_GROWTH * (u.sum() + size / rows.norm) * rows.adjoint(residual).max()
    if np.linalg.norm(residual) > TOLERANCE * size and inner(rows.b, residual) > bound:
        raise no_nonnegative_solution()


def relax(old: Array, new: Array) -> Array:
    """Go past the new point, which speeds the iteration up."""
    return old + _RELAXATION * (new - old)
