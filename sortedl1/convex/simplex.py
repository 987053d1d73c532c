"""The exact solver of min sum(w * |u|) subject to A u = b, warm-started from solve to solve.

A round of Algorithm 1 that only ranks the next weights is read off the tableau unchecked. On a
badly scaled matrix its objective can be off by about 1e-9 of itself.
"""

import copy
from dataclasses import replace
from typing import Self

import numpy as np

from sortedl1.convex.equations import (
    PRUNABLE_SHARE,
    equilibrate,
    independent_rows,
    prune_rounding_error,
    square_rows,
)
from sortedl1.convex.initial_basis import likely_basis
from sortedl1.convex.pivoting import CHUNK, optimise
from sortedl1.convex.solution import EXACT_GAP, InconsistentError, Solution, optimality_gap
from sortedl1.convex.tableau import aligned_empty, factorise, jitter
from sortedl1.linalg.accuracy import DOUBLE, Accuracy
from sortedl1.typing import Array, Indices

_PERTURBATION = 1e-11  # of the largest basic variable; keeps degenerate vertices apart
_ROUNDING = 1e-12  # a basic variable this small against the largest is zero
_SURELY_NONZERO = 1e-8  # and one this large is not, whatever the perturbation has done to it
_REFACTORISE_GAP = 1e-9  # a larger gap sends the solver back to a fresh factorisation
# The least relative gain worth a pivot, in each attempt. A tiny gain between nearly equal columns
# needs a tiny pivot, which can cost more accuracy than it wins; later attempts leave those alone.
_SLACKS = (1e-10, 1e-10, 3e-9, 3e-8)
_PIVOT_RATIO = 1e-3  # a wanted column is replaced if its pivot is this small against another
_WORKING_ROWS = 128
# A batch ends when its best row falls to this share of the best left outside. The more rows there
# are to update, the longer a batch should be.
_BATCH_CUTOFF, _BATCH_CUTOFF_IF_LARGE = 0.5, 0.12


class Simplex:
    """A primal simplex on a dense tableau.

    New weights change only the costs, so the last basis stays feasible and is a few pivots from
    the new optimum. Every answer is checked against the equations, not the tableau; if
    rounding has accumulated, the tableau is made afresh and the solve goes on from there.
    """

    positive = False  # whether u ≥ 0 is demanded

    def __init__(self, A: Array, b: Array, accuracy: Accuracy = DOUBLE) -> None:
        self._A, self._b, self._accuracy = A, b, accuracy
        self._equations = equilibrate(A, b, accuracy)
        self._rounding_level = (
            0.0  # entries this small against the largest may only be fitting rounding
        )
        self._started = False
        self._restricted: tuple[bytes, Simplex] | None = None
        self.pivots = 0

    @property
    def rank(self) -> int:
        """How many independent equations there are; known after the first solve."""
        return self._equations.b.size

    def copy(self) -> Self:
        """An independent solver at the same basis."""
        clone = copy.copy(self)
        clone._restricted = None
        if self._started:
            clone._T = aligned_empty(*self._T.shape)
            clone._T[:] = self._T
            clone._scratch = aligned_empty(*self._scratch.shape)
            clone._x, clone._sign = self._x.copy(), self._sign.copy()
            clone._basic, clone._nonbasic = self._basic.copy(), self._nonbasic.copy()
        return clone

    def solve(self, w: Array) -> Solution:
        """Minimise for nonnegative weights; an infinite weight holds its entry at zero."""
        if not self._b.any():
            return Solution(np.zeros(w.size), np.zeros(w.size), 0.0, 0.0, True)
        return self._solve_restricted(w) if np.isinf(w).any() else self._solve_finite(w)[0]

    def solve_unchecked(self, w: Array) -> Solution:
        """Pivot to the optimum for finite weights, but read it off the tableau unchecked.

        This saves four passes over the data, for searches that check only their last answer.
        Entries are off by the perturbation, about 1e-11 of the largest; the gap is not known.
        """
        if not self._started:
            return self.solve(w)
        lengths = self._equations.lengths
        dual, x = self._pivot(w / lengths, _SLACKS[0]), np.zeros(w.size)
        if self._may_fit_rounding(self._x):
            return self.solve(w)
        x[self._basic] = self._x
        return Solution(x / lengths, dual * lengths, 0.0, np.nan, True)

    def solve_for_ranking(self, w: Array, *, unperturbed: bool = False) -> Solution:
        """For an answer that only ranks the next weights: unchecked, unless an entry is near 0.

        To have it `unperturbed`, so that objectives can be compared, costs a pass over the tableau.
        """
        if not self._started or self._rounding_level > _SURELY_NONZERO or np.isinf(w).any():
            return self.solve(w)
        solution, sizes = self.solve_unchecked(w), np.abs(self._x)
        if sizes.min() <= _SURELY_NONZERO * sizes.max():
            return self.solve(w)
        if unperturbed and not solution.checked:
            shift = self._shift[self._basic] + self._shift[self._nonbasic] @ self._T
            solution.u[self._basic] -= shift / self._equations.lengths[self._basic]
        return solution

    def _pivot(self, costs: Array, slack: float) -> Array:
        """Move to the optimal basis, and return Aᵀy as the tableau has it."""
        rows, m = self._T.shape
        z, dual = np.empty(rows), np.empty(rows + m)
        batch_cutoff = _BATCH_CUTOFF_IF_LARGE if rows > 3 * _WORKING_ROWS else _BATCH_CUTOFF
        self.pivots += optimise(
            self._T, self._x, self._sign, self._basic, self._nonbasic, costs, z,
            self._scratch, min(rows, _WORKING_ROWS), 50 * (rows + m), batch_cutoff, slack,
            self.positive,
        )  # fmt: skip
        dual[self._nonbasic], dual[self._basic] = z, self._sign * costs[self._basic]
        return dual

    def _solve_restricted(self, w: Array) -> Solution:
        allowed = np.isfinite(w)
        try:
            if self._restricted is None or self._restricted[0] != allowed.tobytes():
                solver = type(self)(self._A[:, allowed], self._b, self._accuracy)
                self._restricted = allowed.tobytes(), solver
            solution, y = self._restricted[1]._solve_finite(w[allowed])
        except InconsistentError as error:
            raise InconsistentError(
                f"A u = b is inconsistent once infinite weights hold all but {allowed.sum()} "
                "entries at zero. Use finite weights, or give alpha for the noisy objective."
            ) from error
        u = np.zeros(w.size)
        u[allowed] = solution.u
        y = self._restricted[1]._equations.multipliers(y)
        return replace(solution, u=u, dual=self._bounded_part(y @ self._A))

    def _bounded_part(self, dual: Array) -> Array:
        return np.maximum(dual, 0.0) if self.positive else dual

    def _solve_finite(self, w: Array) -> tuple[Solution, Array]:
        if not self._started:
            self._start(w)
        solution, y = self._optimum(w)
        x = (solution.u * self._equations.lengths)[self._basic]
        if not self._may_fit_rounding(x):
            return solution, y
        found = prune_rounding_error(self._equations, self._A, self._b, solution.u, self._accuracy)
        allowance = self._rounding_level * w.max() * np.abs(solution.u).sum()
        if found is None or w @ np.abs(found[1]) > w @ np.abs(solution.u) + allowance:
            return solution, y
        if self.positive and found[1].min() < 0:
            return solution, y
        self._equations, self._rounding_level = found[0], 0.0
        self._refactorise(self._basic, _PIVOT_RATIO, _PERTURBATION)
        return self._optimum(w)

    def _may_fit_rounding(self, x: Array) -> bool:
        """Whether these basic variables are a few clear ones, and others that may be rounding."""
        if self._rounding_level < 10 * _PERTURBATION:
            return False
        clear = np.count_nonzero(np.abs(x) > self._rounding_level * np.abs(x).max())
        return bool(clear <= PRUNABLE_SHARE * x.size and clear < np.count_nonzero(x))

    def _optimum(self, w: Array) -> tuple[Solution, Array]:
        A, b, lengths = self._equations.A, self._equations.b, self._equations.lengths
        costs = w / lengths
        found = []
        for attempt, slack in enumerate(_SLACKS):
            if attempt:
                self._refactorise(self._basic, _PIVOT_RATIO, _PERTURBATION / 10)
            dual = self._pivot(costs, slack)
            y = self._factors.solve_transposed(dual[self._factors.basic])
            x = self._vertex()
            u, dual = x / lengths, self._bounded_part(y @ A * lengths)
            gap = optimality_gap(u, dual, w, float(np.linalg.norm(A @ x - b) / np.linalg.norm(b)))
            found.append((Solution(u, dual, 0.0, gap, gap <= EXACT_GAP), y))
            if gap <= _REFACTORISE_GAP:
                break
        return min(found, key=lambda item: item[0].gap)

    def _start(self, w: Array) -> None:
        m, n = self._A.shape
        accuracy = self._accuracy
        if m > n:
            self._equations = square_rows(self._equations, accuracy)
        condition = self._guess_basis(w)
        if condition > accuracy.worst_condition:
            self._equations, condition = independent_rows(self._equations, accuracy)
            condition = max(condition, self._guess_basis(w))
        self._rounding_level = min(100 * accuracy.rounding * condition, 0.1)
        self._started = True

    def _guess_basis(self, w: Array) -> float:
        """Factorise a guessed basis, and return its condition."""
        equations, score = self._equations, w
        if self.rank < w.size:
            score = likely_basis(equations.A, equations.b, w / equations.lengths)
        with np.errstate(invalid="ignore", over="ignore"):  # the rows may yet prove dependent
            self._refactorise(np.argsort(-score)[: self.rank], _PIVOT_RATIO, _PERTURBATION)
        return self._factors.condition()

    def _refactorise(self, wanted: Indices, pivot_ratio: float, perturbation: float) -> None:
        self._factors, self._T, self._nonbasic = factorise(self._equations.A, wanted, pivot_ratio)
        self._basic = self._factors.basic.copy()
        self._scratch = aligned_empty(CHUNK + 2, self.rank)
        x = self._factors.solve(self._equations.b)
        self._sign = np.where(x < 0, -1.0, 1.0)
        # At exact recovery most basic variables are zero, and pivots among them could cycle.
        self._shift = np.zeros(self._equations.lengths.size)
        self._shift[self._basic] = self._sign * jitter(x.size) * (perturbation * np.abs(x).max())
        self._x = x + self._shift[self._basic]

    def _vertex(self) -> Array:
        """The basic solution for the true b: one step of refinement removes the perturbation."""
        A = self._equations.A
        x, correction = np.zeros((2, A.shape[1]))
        x[self._basic] = self._x
        correction[self._factors.basic] = self._factors.solve(self._equations.b - A @ x)
        x[self._basic] += correction[self._basic] + correction[self._nonbasic] @ self._T
        x[np.abs(x) < _ROUNDING * np.abs(x).max()] = 0.0
        return x
