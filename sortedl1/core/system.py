"""The equations A u = b that an algorithm sees, and the work that runs on them can share."""

import copy
import sys
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np

from sortedl1.convex.active_set import ActiveSet
from sortedl1.convex.first_order import INNER_STEPS, TOLERANCE, PrimalDual
from sortedl1.convex.simplex import Simplex
from sortedl1.convex.small_rows import accuracy_of
from sortedl1.convex.solution import Solution, Solver
from sortedl1.errors import InputError
from sortedl1.linalg.accuracy import Accuracy
from sortedl1.linalg.operators import (
    EXACT_ENTRIES,
    MOST_EXACT_ENTRIES,
    Operator,
    Rows,
    measured_rows,
    orthonormal_rows,
    to_dense,
)
from sortedl1.typing import Array

SOLVERS = ("auto", "exact", "first-order")
_SHARED_ITEMS = 10

Item = TypeVar("Item")


def wall_and_cpu_time() -> Array:
    """Wall time and this thread's processor time; on Windows, wall time for both."""
    wall = time.perf_counter()
    # There the thread's clock ticks every 15.6 ms, so most runs would seem to take no time.
    return np.array([wall, wall if sys.platform == "win32" else time.thread_time()])


@dataclass(frozen=True)
class Subproblem:
    """Which convex problem reweighting solves (noisy if `alpha` is given), and by what."""

    alpha: float | None = None
    solver: str = "auto"
    tol: float = TOLERANCE
    inner_steps: int = INNER_STEPS


class System:
    """A and b, with a small thread-safe store of what several methods need alike."""

    def __init__(self, A: Operator, b: Array) -> None:
        self.A, self.b = A, b
        self.m, self.n = A.shape
        self.small = self.m * self.n <= EXACT_ENTRIES
        self._store: OrderedDict[Hashable, tuple[Any, Array]] = OrderedDict()
        self._lock = threading.RLock()
        self._borrowed: dict[Hashable, Array] = {}
        self._accuracy: list[Accuracy] = []  # a list, so that every view shares the finding

    def for_run(self) -> Self:
        """A view on the same store that keeps its own account of `borrowed` time."""
        view = copy.copy(self)
        view._borrowed = {}
        return view

    @property
    def borrowed(self) -> Array:
        """The `wall_and_cpu_time` time of the stored work that this view used but did not do."""
        return sum(self._borrowed.values(), np.zeros(2))

    @property
    def cached_keys(self) -> frozenset[Hashable]:
        """The keys of the work that is held now."""
        return frozenset(self._store.copy())

    def shared(self, key: Hashable, build: Callable[[], Item]) -> Item:
        """Return the stored item, building it on first use. Callers must not change it."""
        with self._lock:
            if key in self._store:
                self._store.move_to_end(key)
                self._borrowed.setdefault(key, self._store[key][1])
            else:
                start = wall_and_cpu_time()
                self._store[key] = build(), wall_and_cpu_time() - start
                self._borrowed[key] = np.zeros(2)
                if len(self._store) > _SHARED_ITEMS:
                    self._store.popitem(last=False)
            return self._store[key][0]

    @property
    def accuracy(self) -> Accuracy:
        """How far A and b can be believed."""
        if not self._accuracy:
            self._accuracy.append(accuracy_of(self.A, self.b, affordable=self.small))
        return self._accuracy[0]

    def rows(self, *, orthonormal: bool) -> Rows:
        """The equations for a first-order method; only a dense matrix can be orthonormalised."""
        if orthonormal and isinstance(self.A, np.ndarray):
            return self.shared(
                "orthonormal", lambda: orthonormal_rows(self.A, self.b, self.accuracy)
            )
        return self.shared("measured", lambda: measured_rows(self.A, self.b))

    def is_exact(self, kind: Subproblem) -> bool:
        """Whether this subproblem goes to a pivoting solver."""
        return kind.solver == "exact" or (kind.solver == "auto" and self.small)

    def solver(self, kind: Subproblem) -> Solver:
        """A new solver, not yet started."""
        if not self.is_exact(kind):
            rows = self.rows(orthonormal=kind.alpha is None)
            return PrimalDual(rows, kind.alpha, kind.tol, kind.inner_steps, self.accuracy)
        if self.m * self.n > MOST_EXACT_ENTRIES:
            raise InputError(
                f"A {self.m:,} × {self.n:,} problem is too large for the exact solver's tableau "
                f'(at most {MOST_EXACT_ENTRIES:,} entries); use solver="first-order".'
            )
        A = to_dense(self.A)
        if kind.alpha is None:
            return Simplex(A, self.b, self.accuracy)
        return ActiveSet(A, self.b, kind.alpha)

    def l1_start(self, kind: Subproblem) -> tuple[Solver, Solution]:
        """The ℓ1 solution, and a solver of the caller's own that stands at it."""

        def build() -> tuple[Solver, Solution]:
            solver = self.solver(kind)
            return solver, solver.solve(np.ones(self.n))

        solver, solution = self.shared(kind, build)
        return solver.copy(), solution
