"""The exact solver of min sum(w * u) subject to A u = b and u ≥ 0."""

from dataclasses import replace

import numpy as np

from sortedl1.convex.simplex import Simplex
from sortedl1.convex.solution import EXACT_GAP, no_nonnegative_solution
from sortedl1.convex.tableau import jitter
from sortedl1.typing import Array, Indices

_RESTART_PIVOT_RATIO, _RESTART_PERTURBATION = 1e-8, 1e-11


class NonnegativeSimplex(Simplex):
    """The same tableau and warm starts, but a variable enters only upwards, and stops at zero.

    A fresh basis may have negative variables. A first phase drives them out, by minimising their
    sum; if it cannot, there is no solution.
    """

    positive = True
    _restarted = False

    def _pivot(self, costs: Array, slack: float) -> Array:
        while (self._sign < 0).any():
            before, first_phase = self.pivots, np.zeros(costs.size)
            first_phase[self._basic[self._sign < 0]] = 1.0
            super()._pivot(first_phase, slack)
            if self.pivots == before:
                self._absorb_rounding()
        return np.maximum(super()._pivot(costs, slack), 0.0)

    def _absorb_rounding(self) -> None:
        """Clear the negative variables that the first phase has left, by moving b that little."""
        allowed = max(self._accuracy.consistent, self._rounding_level)
        if not self._restarted and -self._x.min() > allowed * np.abs(self._x).max():
            self._restart_from_least_squares()
            return
        x = self._vertex()
        self._equations = replace(self._equations, b=self._equations.A @ x)
        self._perturb(x[self._basic], self._shift.max())

    def _restart_from_least_squares(self) -> None:
        """Raise, unless the caller's own equations have a nonnegative fit; then start from that.

        An ill-conditioned basis can magnify rounding error into large negative variables.
        """
        from scipy.optimize import nnls  # slow to import, and seldom needed

        equations, self._restarted = self._equations, True
        A, b = self._A * equations.scales[:, None] / equations.lengths, self._b * equations.scales
        try:
            x, misfit = nnls(A, b, maxiter=30 * A.shape[1])
        except RuntimeError as error:  # its iterations ran out
            raise no_nonnegative_solution() from error
        if misfit > max(self._accuracy.consistent, EXACT_GAP) * np.linalg.norm(b):
            raise no_nonnegative_solution()
        self._equations = replace(equations, b=equations.A @ x)
        self._refactorise(np.flatnonzero(x), _RESTART_PIVOT_RATIO, _RESTART_PERTURBATION)

    def _refactorise(self, wanted: Indices, pivot_ratio: float, perturbation: float) -> None:
        super()._refactorise(wanted, pivot_ratio, perturbation)
        self._perturb(self._x - self._shift[self._basic], np.abs(self._shift).max())

    def _perturb(self, x: Array, size: float) -> None:
        """Shift the basic variables upwards only, which keeps a feasible problem feasible."""
        self._shift = np.zeros(self._shift.size)
        self._shift[self._basic] = size * jitter(x.size)
        self._x = x + self._shift[self._basic]
        self._sign = np.where(self._x < 0, -1.0, 1.0)

    def _vertex(self) -> Array:
        return np.maximum(super()._vertex(), 0.0)
