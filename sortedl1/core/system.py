"""The equations A u = b that an algorithm sees, and the work that runs on them can share."""

import copy
import sys
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypeVar, TypeVarTuple

import numpy as np

from sortedl1.convex.active_set import ActiveSet
from sortedl1.convex.first_order import INNER_STEPS, TOLERANCE, PrimalDual
from sortedl1.convex.group_solver import GroupSolver
from sortedl1.convex.nonnegative_simplex import NonnegativeSimplex
from sortedl1.convex.simplex import Simplex
from sortedl1.convex.small_rows import accuracy_of
from sortedl1.convex.solution import Solution, Solver
from sortedl1.core.prior import Prior
from sortedl1.errors import InputError
from sortedl1.linalg.accuracy import Accuracy
from sortedl1.linalg.groups import is_grouped
from sortedl1.linalg.operators import (
    EXACT_ENTRIES,
    MOST_EXACT_ENTRIES,
    NormedEquations,
    Operator,
    orthonormal_rows,
    to_dense,
    with_spectral_norm,
)
from sortedl1.typing import Array

SOLVERS = ("auto", "exact", "first-order")
_CACHE_SIZE = 10

Item = TypeVar("Item")
Arguments = TypeVarTuple("Arguments")


def wall_and_cpu_time() -> Array:
    """Wall time and this thread's processor time; on Windows, wall time for both."""
    wall = time.perf_counter()
    # There the thread's clock ticks every 15.6 ms, so most runs would seem to take no time.
    return np.array([wall, wall if sys.platform == "win32" else time.thread_time()])


@dataclass(frozen=True)
class SubproblemOptions:
    """Which convex problem reweighting solves (noisy if `alpha` is given), and by which solver."""

    alpha: float | None = None
    solver: str = "auto"
    tol: float = TOLERANCE
    inner_steps: int = INNER_STEPS


class _CacheEntry(NamedTuple):
    value: Any
    seconds: Array  # the wall and CPU time that computing it took


@dataclass(frozen=True)
class _WithUnpenalised:
    """A solver that gives the prior's unpenalised entries the weight 0, whatever it is asked."""

    solver: Solver
    prior: Prior

    def solve(self, w: Array) -> Solution:
        return self.solver.solve(self.prior.where_penalised(w))

    def copy(self) -> Self:
        return type(self)(self.solver.copy(), self.prior)


class System:
    """A and b, with a small thread-safe cache of the work that several methods have in common.

    A's columns are divided by the `prior`'s scales already. b may be complex, or have a column for
    each vector; the unknowns then have the same form.
    """

    def __init__(self, A: Operator, b: Array, prior: Prior | None = None) -> None:
        self.A, self.b, self.prior = A, b, prior or Prior()
        self.m, self.n = A.shape
        self.small = self.m * self.n <= EXACT_ENTRIES
        self._cache: OrderedDict[Hashable, _CacheEntry] = OrderedDict()
        self._lock = threading.RLock()
        self._reused_seconds: dict[Hashable, Array] = {}
        self._accuracy: list[Accuracy] = []  # a list, so that every view shares the one result

    def zeros(self) -> Array:
        """Unknowns of the right shape and type, all zero."""
        return np.zeros((self.n, *self.b.shape[1:]), self.b.dtype)

    def for_run(self) -> Self:
        """A view that shares the cache, but counts its own `reused_seconds`."""
        view = copy.copy(self)
        view._reused_seconds = {}
        return view

    @property
    def reused_seconds(self) -> Array:
        """The wall and CPU time that other runs spent on the cached results that this view used."""
        return sum(self._reused_seconds.values(), np.zeros(2))

    @property
    def cached_keys(self) -> frozenset[Hashable]:
        """What the cache holds, so that a caller can notice a change."""
        return frozenset(self._cache.copy())

    def cached(
        self, compute: Callable[["System", *Arguments], Item], *arguments: *Arguments
    ) -> Item:
        """Return `compute(self, *arguments)`, computed on first use. Callers must not change it.

        The function is part of the key, so it must be a module's own, not a lambda or a closure.
        """
        key = compute, arguments
        with self._lock:
            if key in self._cache:
                self._cache.move_to_end(key)
                self._reused_seconds.setdefault(key, self._cache[key].seconds)
            else:
                start = wall_and_cpu_time()
                value = compute(self, *arguments)
                self._cache[key] = _CacheEntry(value, wall_and_cpu_time() - start)
                self._reused_seconds[key] = np.zeros(2)
                if len(self._cache) > _CACHE_SIZE:
                    self._cache.popitem(last=False)
            return self._cache[key].value

    @property
    def accuracy(self) -> Accuracy:
        """The precision of A and b."""
        if not self._accuracy:
            self._accuracy.append(accuracy_of(self.A, self.b, affordable=self.small))
        return self._accuracy[0]

    def rows(self, *, orthonormal: bool) -> NormedEquations:
        """The equations for a first-order method; only a dense matrix can be orthonormalised."""
        if orthonormal and isinstance(self.A, np.ndarray):
            return self.cached(_orthonormal_equations)
        return self.cached(_original_equations)

    def is_exact(self, subproblem: SubproblemOptions) -> bool:
        """Whether this subproblem is solved to rounding error."""
        return subproblem.solver == "exact" or (subproblem.solver == "auto" and self.small)

    def solver(self, subproblem: SubproblemOptions) -> Solver:
        """A new solver, not yet started."""
        exact = self.is_exact(subproblem)
        solver = self._exact_solver(subproblem) if exact else self._first_order_solver(subproblem)
        return solver if self.prior.unpenalised is None else _WithUnpenalised(solver, self.prior)

    def _first_order_solver(self, subproblem: SubproblemOptions) -> Solver:
        alpha, tol, steps = subproblem.alpha, subproblem.tol, subproblem.inner_steps
        accuracy, positive = self.accuracy, self.prior.positive
        if is_grouped(self.b):
            return GroupSolver(
                self.A, self.b, alpha, accuracy, positive=positive, limits=(tol, steps)
            )
        rows = self.rows(orthonormal=alpha is None)
        return PrimalDual(rows, alpha, tol, steps, accuracy, positive=positive)

    def _exact_solver(self, subproblem: SubproblemOptions) -> Solver:
        if self.m * self.n > MOST_EXACT_ENTRIES:
            raise InputError(
                f"A {self.m:,} × {self.n:,} problem is too large for the exact solver's tableau "
                f'(at most {MOST_EXACT_ENTRIES:,} entries); use solver="first-order".'
            )
        A, alpha, positive = to_dense(self.A), subproblem.alpha, self.prior.positive
        if is_grouped(self.b):
            return GroupSolver(A, self.b, alpha, self.accuracy, positive=positive)
        if alpha is None:
            return (NonnegativeSimplex if positive else Simplex)(A, self.b, self.accuracy)
        return ActiveSet(A, self.b, alpha, positive=positive)

    def l1_start(self, subproblem: SubproblemOptions) -> tuple[Solver, Solution]:
        """A copy of the solver that found the ℓ1 solution, for warm starts, and that solution."""
        solver, solution = self.cached(_solve_l1, subproblem)
        return solver.copy(), solution


def _orthonormal_equations(system: System) -> NormedEquations:
    return orthonormal_rows(system.A, system.b, system.accuracy)


def _original_equations(system: System) -> NormedEquations:
    return with_spectral_norm(system.A, system.b)


def _solve_l1(system: System, subproblem: SubproblemOptions) -> tuple[Solver, Solution]:
    solver = system.solver(subproblem)
    return solver, solver.solve(np.ones(system.n))
