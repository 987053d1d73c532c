"""The solver of min Σ wᵢ‖uᵢ‖, where each uᵢ is a complex entry or a row, with or without noise.

Douglas–Rachford steps find the support, and a fit on it then gives the optimum to rounding error.
"""

import copy
from dataclasses import replace
from typing import Self

import numpy as np

from sortedl1.convex.first_order import check_nonnegative_fit, relax
from sortedl1.convex.group_equations import group_equations
from sortedl1.convex.group_fits import Fit, multiplier_fit, newton_fit, sparse_fit
from sortedl1.convex.solution import EXACT_GAP, Solution, optimality_gap
from sortedl1.linalg.accuracy import DOUBLE, Accuracy
from sortedl1.linalg.groups import magnitudes, shrink_groups
from sortedl1.linalg.operators import NormedEquations, Operator
from sortedl1.typing import Array

_MOST_STEPS = 10_000
_CHECK_EVERY = 10
_SIGN_ROUNDING = 1e-9  # a fitted entry this far below zero, against the largest, is zero
_FADING = 0.03  # of the threshold: a smaller group does not count towards the typical size
_FAR_ABOVE = 100  # the threshold against the residual's correlations, when it keeps groups out
_BALANCED_BY = 300  # steps; a step size that changes for ever may not converge
_NEAR, _PATIENCE = 1e-2, 200  # Newton's method is tried at this gap, or after so many steps


class GroupSolver:
    """Holds A and b, and starts each solve from where the last one ended.

    A solve ends at a gap of `EXACT_GAP`. Given `limits`, a gap and a number of steps, it ends at
    those instead, and does without Newton's method. With `positive`, no entry is negative.
    """

    def __init__(
        self,
        A: Operator,
        b: Array,
        alpha: float | None = None,
        accuracy: Accuracy = DOUBLE,
        *,
        positive: bool = False,
        limits: tuple[float, int] | None = None,
    ) -> None:
        self._given, self._alpha, self._positive = NormedEquations(A, b, 1.0), alpha, positive
        self._tol, self._steps = limits or (EXACT_GAP, _MOST_STEPS)
        self._rounding = max(1e-11, 4 * accuracy.exact_fit)
        self._newton = limits is None and not positive and isinstance(A, np.ndarray)
        B = np.array(b.reshape(len(b), -1), order="C")
        # A real matrix acts on real and imaginary parts as on two vectors.
        B = B if A.dtype.kind == "c" else B.view(np.float64)
        self._equations = group_equations(A, B, alpha, accuracy)
        rows = self._equations.rows
        self._U = self._dual = np.zeros((A.shape[1], B.shape[1]), B.dtype)
        self._Y = self._image = np.zeros_like(rows.b)
        self._level = 0.3 * float(magnitudes(rows.adjoint(rows.b)).max()) / rows.norm**2
        self._correlation = np.inf  # of a column with the residual, at the last check
        self.iterations = 0

    def copy(self) -> Self:
        """An independent solver at the same point; its arrays are replaced, never changed."""
        return copy.copy(self)

    def solve(self, w: Array) -> Solution:
        """Minimise for nonnegative weights; an infinite weight holds its group at zero."""
        equations, given = self._equations, self._given
        costs = w / equations.lengths
        U, Y, gap = self._minimise(costs) if self._level else (self._U, self._Y, 0.0)
        dual = equations.rows.adjoint(Y)
        if self._positive:
            dual = np.maximum(dual, 0.0)
            if gap > self._tol and not equations.noisy:
                check_nonnegative_fit(equations.rows, U)
        u = self._shaped(U / equations.lengths[:, None])
        loss = (self._alpha or 0.0) * float(np.linalg.norm(given.apply(u) - given.b)) ** 2
        solved = gap <= self._tol
        return Solution(u, self._shaped(dual * equations.lengths[:, None]), loss, gap, solved)

    def _shaped(self, U: Array) -> Array:
        b = self._given.b
        return np.ascontiguousarray(U).view(b.dtype).reshape(len(U), *b.shape[1:])

    def _minimise(self, w: Array) -> tuple[Array, Array, float]:
        penalised = w[(w > 0) & (w < np.inf)]
        unit = float(np.median(penalised)) if penalised.size else 1.0
        U = np.where(np.isinf(w)[:, None], 0.0, self._U)
        if (fitted := self._fit(w, U, self._Y, newton=False)) is not None:
            return fitted  # the last support is still the best
        step, next_fit = 0, 2 * _CHECK_EVERY
        while True:
            count = min(_CHECK_EVERY, self._steps - step)
            U, Y, gap = self._iterate(w, self._level / unit, count)
            step += count
            last = gap <= self._tol / 10 or step >= self._steps
            if last or step >= next_fit:
                newton = self._newton and (gap <= _NEAR or step >= _PATIENCE)
                if (
                    fitted := self._fit(w, U, Y, newton=newton, stuck=step >= _PATIENCE)
                ) is not None:
                    return fitted
                next_fit = int(step * (2 if newton else 1.3))
            if last:
                return U, Y, gap
            if step <= _BALANCED_BY:
                self._rebalance(w, U)

    def _iterate(self, w: Array, tau: float, count: int) -> tuple[Array, Array, float]:
        """Relaxed Chambolle–Pock steps, which with orthonormal rows are Douglas–Rachford's."""
        rows = self._equations.rows
        sigma = 1 / (tau * rows.norm**2)
        damping = 1 / (1 + sigma * self._equations.softness)
        for _ in range(count):
            target = self._U + tau * self._dual
            U = shrink_groups(np.maximum(target, 0.0) if self._positive else target, w, tau)
            image = rows.apply(U)
            Y = (self._Y + sigma * (rows.b - 2 * image + self._image)) * damping
            dual = rows.adjoint(Y)
            self._U, self._image = relax(self._U, U), relax(self._image, image)
            self._Y, self._dual = relax(self._Y, Y), relax(self._dual, dual)
        self.iterations += count
        return U, Y, self._gap(w, U, Y, image, dual)

    def _gap(self, w: Array, U: Array, Y: Array, image: Array, dual: Array) -> float:
        """The `optimality_gap`, in the caller's units."""
        equations = self._equations
        lengths, b = equations.lengths[:, None], equations.rows.b
        # The rows that noise dominates are long, and must not set the scale.
        scale = 1 / np.sqrt(equations.softness) if equations.noisy else 1.0
        miss = np.linalg.norm(scale * (b - image - equations.softness * Y))
        residual = float(miss / np.linalg.norm(scale * b))
        dual = np.maximum(dual, 0.0) if self._positive else dual
        return optimality_gap(U / lengths, dual * lengths, w * equations.lengths, residual)

    def _fit(
        self, w: Array, U: Array, Y: Array, *, newton: bool, stuck: bool = False
    ) -> tuple[Array, Array, float] | None:
        """Move to a fit on U's support, if its gap shows it to be the optimum."""
        equations, accepted = self._equations, None
        if not equations.noisy:
            found = sparse_fit(equations, w, U, Y, self._rounding)
            accepted = self._accept(w, found, explains_b=True)
        if accepted is None and newton:
            accepted = self._accept(w, newton_fit(equations, w, U), explains_b=False)
        if accepted is None and newton and stuck and not equations.noisy:
            accepted = self._accept(w, multiplier_fit(equations, w, U, Y), explains_b=False)
        return accepted

    def _accept(
        self, w: Array, fit: Fit | None, *, explains_b: bool
    ) -> tuple[Array, Array, float] | None:
        if fit is None or (self._positive and fit[0].min() < -_SIGN_ROUNDING * fit[0].max()):
            return None
        rows, (U, Y) = self._equations.rows, fit
        U = np.maximum(U, 0.0) if self._positive else U
        image, dual = rows.apply(U), rows.adjoint(Y)
        gap = self._gap(w, U, Y, rows.b if explains_b else image, dual)
        if not gap <= self._tol:
            return None
        if explains_b:  # later solves need not fit the rounding error that it leaves
            self._equations = replace(self._equations, rows=replace(rows, b=image))
        self._U, self._Y, self._image, self._dual = U, Y, image, dual
        return U, Y, gap

    def _rebalance(self, w: Array, U: Array) -> None:
        """Move the threshold towards the size of a typical group, where progress is fastest."""
        sizes = magnitudes(U)
        # Groups on their way to zero must not drag the threshold after them.
        nonzeros = sizes[sizes > _FADING * self._level]
        typical = float(np.median(nonzeros)) if nonzeros.size else 0.0
        full = min(2.0, nonzeros.size / len(self._Y))
        self._level = min(max(typical * full, self._level / 4), self._level * 2)
        if nonzeros.size < len(self._Y) / 2 and not self._equations.noisy:
            # A few huge groups, such as an offset's, would keep the threshold above all others.
            rows = self._equations.rows
            correlation = magnitudes(rows.adjoint(rows.b - rows.apply(U))).max() / rows.norm**2
            stalled = self._correlation / 2 < correlation < self._level / _FAR_ABOVE
            if stalled and sparse_fit(self._equations, w, U, self._Y, self._rounding) is None:
                self._level = float(correlation)
            self._correlation = correlation
