"""Runs on one problem that start from each other's simplex basis."""

from typing import Self

from sortedl1.convex.simplex import Simplex
from sortedl1.convex.solution import Solution, Solver
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array


class NonUniqueOptimum(Exception):
    """A solve has several optima, so its answer would depend on the basis it came from."""


class WarmStartSystem(System):
    """Gives each run a solver whose first solve is warm-started from the last run's first."""

    def __init__(self, system: System) -> None:
        vars(self).update(vars(system.for_run()))
        self._l1_start: tuple[Solver, Solution] | None = None

    def l1_start(self, subproblem: SubproblemOptions) -> tuple[Solver, Solution]:
        self._l1_start = first_solver, solution = self._l1_start or super().l1_start(subproblem)
        return _SharedSimplex(first_solver) if isinstance(
            first_solver, Simplex
        ) else first_solver.copy(), solution


class _SharedSimplex:
    """Uses the shared simplex for its first solve, and a copy of it from then on."""

    def __init__(self, shared: Simplex, *, owned: bool = False) -> None:
        self._simplex, self._owned = shared, owned

    def copy(self) -> Self:
        return type(self)(self._simplex.copy(), owned=True)

    def solve(self, w: Array) -> Solution:
        solution = self._simplex.solve_unchecked(w)
        if not self._owned:
            self._simplex, self._owned = self._simplex.copy(), True
        if not _is_unique(solution.u, solution.dual, w):
            raise NonUniqueOptimum
        return solution


@kernel
def _is_unique(u: Array, dual: Array, w: Array) -> bool:
    """Whether the dual reaches its weight on the nonzeros, and nowhere else."""
    top = 0.0
    for value in u:
        top = max(top, abs(value))
    for i in range(u.size):
        if (abs(dual[i]) >= w[i] * (1 - 1e-8) - 1e-12) != (abs(u[i]) > 1e-9 * top):
            return False
    return True
