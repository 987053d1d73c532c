"""One measurement of two unknowns: small enough to draw every minimiser, path and basin."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sortedl1 import penalties, weights
from sortedl1._utils.checks import positive_number, real_number, vector
from sortedl1.api import iterate, solve
from sortedl1.core.problem import Problem
from sortedl1.core.result import Status
from sortedl1.errors import InputError
from sortedl1.methods.algorithms.thresholding import SAFE_STEP
from sortedl1.runtime.kernels import kernel
from sortedl1.teaching.shapes import Penalty, plane_penalties, square_grid
from sortedl1.typing import Array

ALGORITHM_1, IST = "two-level", "two-level-ist"
MAX_STEPS = 2000
NOWHERE = -1  # the basin of a start that reaches none of the listed minimisers
_SAME_POINT_DISTANCE = 1e-3
_UNTHINNED_STEPS = 100  # of a `Route`; later ones are too short to tell apart
_MAX_ALPHA_INCREASES = 20
_MIN_COEFFICIENT = 1e-6  # a smaller coefficient puts a crossing too far out to compute with


@dataclass(frozen=True)
class Plane:
    """Minimise R(u) + alpha (a · u − b)², or if `exact` R(u) on the line a · u = b.

    R is sorted ℓ1 with λ = (omega, 1). IST cannot hold a constraint, so it starts on the
    first form, in plain steps of `step` / L; `onto_line` takes it on from there.
    """

    a: tuple[float, float]
    b: float
    omega: float = 1 / 3
    alpha: float = 1.0
    exact: bool = False
    step: float = SAFE_STEP

    def __post_init__(self) -> None:
        sizes = np.abs(vector(self.a, "a", 2))
        if np.any((sizes > 0) & (sizes < _MIN_COEFFICIENT)):
            raise InputError(
                f"Each of a₁ and a₂ must be 0, or at least {_MIN_COEFFICIENT:g} in size."
            )
        if not sizes.any():
            raise InputError("With a₁ = a₂ = 0 nothing is measured. Move one of them off zero.")
        real_number(self.b, "b")
        real_number(self.omega, "omega", 0, 1)
        positive_number(self.alpha, "alpha")
        positive_number(self.step, "step")
        object.__setattr__(self, "a", tuple(map(float, self.a)))  # a list could not key a cache

    @property
    def lam(self) -> Array:
        """The weights by rank: (omega, 1)."""
        return weights.two_level(2, 1, self.omega)

    @property
    def flat(self) -> bool:
        """Whether the line is parallel to an edge of R's ball: minimisers can fill a segment."""
        low, high = sorted(np.abs(self.a))
        return bool(np.isclose(self.omega * high, low, rtol=1e-9, atol=0))

    def misfit(self, u: ArrayLike) -> Array:
        """alpha (a · u − b)², along the last axis."""
        return self.alpha * (np.asarray(u) @ np.asarray(self.a) - self.b) ** 2


def local_minimisers(plane: Plane, method: str = ALGORITHM_1) -> pd.DataFrame:
    """The local minimisers on the axes of the objective that `method` sees, the lowest first.

    On axis i the entry has the weight omega, which gives the point. It is a minimiser unless
    the other entry, at weight 1, explains the measurement more cheaply.
    """
    u, objective = _minimisers(plane, method)
    return pd.DataFrame({"u1": u[:, 0], "u2": u[:, 1], "objective": objective}, copy=True)


@lru_cache(maxsize=256)
def _minimisers(plane: Plane, method: str) -> tuple[Array, Array]:
    exact = _is_exact(plane, method)
    found = []
    for i, own in enumerate(plane.a):
        if own and (plane.omega * abs(plane.a[1 - i]) <= abs(own) or plane.flat):
            shrink = 0.0 if exact else plane.omega / (2 * plane.alpha * abs(own))
            if abs(plane.b) > shrink:
                found.append(np.eye(2)[i] * (plane.b - np.sign(plane.b) * shrink) / own)
    u = np.array(found or [np.zeros(2)]) + 0.0
    objective = penalties.sorted_l1_many(u, plane.lam) + (0 if exact else plane.misfit(u))
    order = np.argsort(objective, kind="stable")
    return u[order], objective[order]


def penalty_minimisers(plane: Plane, **shape: float) -> pd.DataFrame:
    """The global minimiser with each of the five penalties in R's place; two rows if axes tie.

    Every one of them is concave within a quadrant, so among the points that give a · u any one
    value, the best lies on an axis.
    """
    rows = []
    for name, penalty in plane_penalties(omega=plane.omega, **shape).items():
        best = [_best_on_axis(plane, penalty, i) for i in range(2) if plane.a[i]]
        lowest = min(value for _, value in best)
        tied = {tuple(u + 0.0): value for u, value in best if value <= lowest + 1e-12}
        rows += [(name, *u, float(penalty(u)), value) for u, value in tied.items()]
    return pd.DataFrame(rows, columns=["penalty", "u1", "u2", "value", "objective"])


def _best_on_axis(plane: Plane, penalty: Penalty, i: int) -> tuple[Array, float]:
    """Search between the origin and the line on ever finer grids: there may be several dips."""
    crossing = np.eye(2)[i] * plane.b / plane.a[i]
    if plane.exact:
        return crossing, float(penalty(crossing))
    low, high = 0.0, 1.0
    for _ in range(3):
        shares = np.linspace(low, high, 501)
        u = shares[:, None] * crossing
        values = penalty(u) + plane.misfit(u)
        k = int(values.argmin())
        low, high = shares[max(k - 1, 0)], shares[min(k + 1, 500)]
    return u[k], float(values[k])


def paths(plane: Plane, start: Sequence[float]) -> pd.DataFrame:
    """Every iterate of the library's Algorithm 1 and IST from `start`, with how each run ended."""
    tables = []
    for method in (ALGORITHM_1, IST):
        run = iterate(_problem(plane), method, x0=start, **_parameters(plane, method))
        rows = [(method, step.number, *step.x, step.objective) for step in run]
        table = pd.DataFrame(rows, columns=["method", "step", "u1", "u2", "objective"])
        reached = _nearest(plane, method, run.result.x[None])[0]
        lowest = _is_global(plane, method, reached)
        tables.append(table.assign(status=run.result.status.value, basin=reached, is_global=lowest))
    return pd.concat(tables, ignore_index=True)


def onto_line(plane: Plane, start: Sequence[float]) -> pd.DataFrame:
    """How IST meets a · u = b: it runs again and again, each time with α ten times larger.

    The first row is the run from `start` with `plane.alpha`; each has the point where its run
    ended. The rows stop on the line, or with a run that has not settled.
    """
    first = solve(_problem(plane), IST, x0=start, **_parameters(plane, IST))
    rows = [(plane.alpha, int(first.steps[-1]), *first.x, first.status.value)]
    if (reached := _nearest(plane, IST, first.x[None])[0]) != NOWHERE:
        rows += _runs_with_larger_alpha(plane, int(reached))
    return pd.DataFrame(rows, columns=["alpha", "steps", "u1", "u2", "status"])


@lru_cache(maxsize=256)
def _runs_with_larger_alpha(
    plane: Plane, basin: int
) -> tuple[tuple[float, int, float, float, str], ...]:
    """The later rows of `onto_line`, which are the same for every start in one of IST's basins."""
    exact, problem = replace(plane, exact=True), _problem(plane)
    u, rows = _minimisers(plane, IST)[0][basin], []
    for power in range(1, _MAX_ALPHA_INCREASES + 1):
        if _nearest(exact, ALGORITHM_1, u[None])[0] != NOWHERE:
            break
        stricter = replace(plane, alpha=plane.alpha * 10**power)
        run = solve(problem, IST, x0=u, **_parameters(stricter, IST))
        u = run.x
        rows.append((stricter.alpha, int(run.steps[-1]), u[0], u[1], run.status.value))
        if _nearest(stricter, IST, u[None])[0] == NOWHERE:
            break
    return tuple(rows)


@dataclass(frozen=True, eq=False)
class Route:
    """A method's whole way from a start, for drawing; a long run's late `points` are thinned.

    `raised` holds the ends of IST's further runs in `onto_line`, if the plane is exact, and `alpha`
    is that of the last run. `basin` is a row of `local_minimisers(plane)`, or NOWHERE.
    """

    points: Array
    raised: Array
    alpha: float
    steps: int
    status: Status
    basin: int
    is_global: bool

    @property
    def end(self) -> Array:
        """The point at which the method ends."""
        return (self.raised if self.raised.size else self.points)[-1]


def route(plane: Plane, method: str, start: Sequence[float]) -> Route:
    """Run `method` as `paths` does, and if the plane is exact take IST `onto_line`."""
    run = iterate(_problem(plane), method, x0=start, **_parameters(plane, method))
    early, result = [step.x for step in islice(run, _UNTHINNED_STEPS)], run.result
    points = np.vstack([early, result.iterates[result.steps >= len(early)]])
    steps, alpha, status = int(result.steps[-1]), plane.alpha, result.status
    reached, raised = int(_nearest(plane, method, result.x[None])[0]), []
    if plane.exact and method == IST and reached != NOWHERE:
        for row in _runs_with_larger_alpha(plane, reached):
            alpha, steps, status = row[0], steps + row[1], Status(row[4])
            raised.append(row[2:4])
        reached = _basin_with_larger_alpha(plane, reached)
    lowest = _is_global(plane, ALGORITHM_1, reached)
    return Route(points, np.reshape(raised, (-1, 2)), alpha, steps, status, reached, lowest)


def _basin_with_larger_alpha(plane: Plane, basin: int) -> int:
    rows = _runs_with_larger_alpha(plane, basin)
    end = rows[-1][2:4] if rows else _minimisers(plane, IST)[0][basin]
    return int(_nearest(plane, ALGORITHM_1, np.array([end]))[0])


def destinations(plane: Plane, method: str) -> Callable[[Array], np.ndarray]:
    """Return a function from starts, one a row, to the `Route.basin` of each."""
    reached = _basin_finder(plane, method)
    if not (plane.exact and method == IST):
        return reached
    count = len(_minimisers(plane, IST)[0])
    final = np.array([*(_basin_with_larger_alpha(plane, k) for k in range(count)), NOWHERE])
    return lambda starts: final[reached(starts)]


def basins(plane: Plane, method: str, reach: float = 3.0, points: int = 181) -> pd.DataFrame:
    """For each start on a grid, the row of `local_minimisers` that `method` reaches, or NOWHERE.

    `objective` is the noisy objective at the start.
    """
    grid = square_grid(reach, points)
    starts = np.array(grid, order="C")
    objective = penalties.sorted_l1_many(starts, plane.lam) + plane.misfit(starts)
    return grid.assign(basin=_basin_finder(plane, method)(starts), objective=objective)


def _basin_finder(plane: Plane, method: str) -> Callable[[Array], np.ndarray]:
    if method != IST:
        # Algorithm 1 sees only the ranking of its start, so two runs settle the whole plane.
        given = _parameters(plane, method)
        ends = np.array([solve(_problem(plane), method, x0=x0, **given).x for x0 in np.eye(2)])
        both = _nearest(plane, method, ends)
        return lambda starts: both[np.abs(starts).argmax(axis=1)]
    a, targets = np.array(plane.a, dtype=float), _minimisers(plane, IST)[0]
    beta = plane.step / (2 * plane.alpha * (a @ a))
    terms = a, float(plane.b), 2 * plane.alpha * beta * a, beta * plane.omega, beta, MAX_STEPS
    return lambda starts: _index_of_nearby(
        targets, _ist_ends(np.array(starts, float, order="C"), *terms)
    )


@kernel
def _ist_ends(
    starts: Array, a: Array, b: float, pull: Array, small: float, large: float, steps: int
) -> Array:
    """Plain IST from every start; the larger entry is shrunk by `small`, the other by `large`."""
    ends = np.empty_like(starts)
    for k in range(len(starts)):
        u1, u2 = starts[k, 0], starts[k, 1]
        for _ in range(steps):
            residual = a[0] * u1 + a[1] * u2 - b
            x1, x2 = u1 - pull[0] * residual, u2 - pull[1] * residual
            t1, t2 = (small, large) if abs(x1) >= abs(x2) else (large, small)
            x1, x2 = x1 - min(max(x1, -t1), t1), x2 - min(max(x2, -t2), t2)
            move = abs(x1 - u1) + abs(x2 - u2)
            u1, u2 = x1, x2
            if not 1e-10 < move < 1e12:
                break
        ends[k, 0], ends[k, 1] = u1, u2
    return ends


def _nearest(plane: Plane, method: str, ends: Array) -> np.ndarray:
    return _index_of_nearby(_minimisers(plane, method)[0], ends)


def _index_of_nearby(targets: Array, ends: Array) -> np.ndarray:
    distance = np.maximum(*(np.abs(ends[:, i] - targets[:, i, None]) for i in range(2)))
    return np.where(
        distance.min(axis=0) < _SAME_POINT_DISTANCE, distance.argmin(axis=0), NOWHERE
    ).astype(np.int8)


def _is_global(plane: Plane, method: str, basin: int) -> bool:
    values = _minimisers(plane, method)[1]
    return bool(basin != NOWHERE and values[basin] <= values[0] + 1e-12)


def _is_exact(plane: Plane, method: str) -> bool:
    if method not in (ALGORITHM_1, IST):
        raise InputError(f"The method must be {ALGORITHM_1!r} or {IST!r}, not {method!r}.")
    return plane.exact and method == ALGORITHM_1


def _problem(plane: Plane) -> Problem:
    return Problem(np.array([plane.a], dtype=float), np.array([plane.b], dtype=float))


def _parameters(plane: Plane, method: str) -> dict[str, Any]:
    given: dict[str, Any] = {
        "lam": plane.lam,
        "alpha": None if _is_exact(plane, method) else plane.alpha,
    }
    pace = {"step": plane.step, "accelerated": False, "max_steps": MAX_STEPS}
    return given | pace if method == IST else given
