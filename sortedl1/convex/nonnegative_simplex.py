"""The exact solver of min sum(w * u) subject to A u = b and u ≥ 0."""

from dataclasses import replace

import numpy as np

from sortedl1.convex.simplex import Simplex
from sortedl1.convex.solution import no_nonnegative_solution
from sortedl1.convex.tableau import jitter
from sortedl1.typing import Array, Indices


class NonnegativeSimplex(Simplex):
    """The same tableau and warm starts, but a variable enters only upwards, and stops at zero.

    A fresh basis may have negative variables. A first phase drives them out, by minimising their
    sum; if it cannot, there is no solution.
    """

    positive = True

    def _pivot(self, costs: Array, slack: float) -> Array:
        while (self._sign < 0).any():
            before, first_phase = self.pivots, np.zeros(costs.size)
            first_phase[self._basic[self._sign < 0]] = 1.0
            super()._pivot(first_phase, slack)
            if self.pivots == before:
                self._absorb_rounding()
        return np.maximum(super()._pivot(costs, slack), 0.0)

    def _absorb_rounding(self) -> None:
        """Raise, unless the negative variables are rounding error; then move b to clear them."""
        allowed = max(self._accuracy.consistent, self._rounding_level)
        if -self._x.min() > allowed * np.abs(self._x).max():
            raise no_nonnegative_solution()
        x = self._vertex()
        self._equations = replace(self._equations, b=self._equations.A @ x)
        self._perturb(x[self._basic], self._shift.max())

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
