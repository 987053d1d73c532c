"""What the stage keeps of each run: little enough that a whole slider's worth fits in memory."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.kit.cache import SharedCache
from dashboard.problem import solving
from dashboard.problem.problem_spec import ProblemSpec
from dashboard.runs.charts.landscape import contour_traces
from sortedl1 import Problem, Result
from sortedl1.evaluation.planning import Task, plan
from sortedl1.evaluation.scoring import Scores, measure_by_step, score
from sortedl1.teaching.landscape import Landscape, landscape
from sortedl1.typing import Array, Progress


@dataclass(frozen=True, eq=False)
class ScoredRun:
    """A `result` cut down to its last iterate and weights, its measure by step, and its scores."""

    result: Result
    history: Array
    scores: Scores

    @classmethod
    def of(cls, problem: Problem, result: Result, lead: int | None = None) -> "ScoredRun":
        """With `lead`, the measure and the scores are of that vector only."""
        last = replace(result, iterates=result.x[None], weights=result.weights[-1:].copy())
        if result.coefficient_iterates is not None:
            last = replace(last, coefficient_iterates=result.coefficients[None])
        if lead is not None:
            problem, result = problem.lead(lead), result.lead(lead)
        return cls(last, measure_by_step(problem, result), score(problem, result))


SCORED_RUNS: SharedCache[ScoredRun | str] = SharedCache(64 * 2**20)
PATHS: SharedCache[Array] = SharedCache(8 * 2**20, overhead=2**10)
# A list, so that "there is none" can be kept too.
LANDSCAPES: SharedCache[list[Landscape]] = SharedCache(48 * 2**20)
CONTOURS: SharedCache[list[dict[str, Any]]] = SharedCache(4 * 2**20, overhead=2**13)
# The measure by one parameter's value, with all else alike. These grow, to a slider's length.
CURVES: SharedCache[dict[float, float]] = SharedCache(32 * 2**20, overhead=2**14)


def cached_run(problem_spec: ProblemSpec, task: Task) -> ScoredRun | str | None:
    return SCORED_RUNS.peek(solving.key_of(problem_spec, task))


def scored_run(
    problem_spec: ProblemSpec, task: Task, check: Progress | None = None
) -> ScoredRun | str:
    """Return the answer, or why there is none; and add it to the curves that it lies on."""

    def make() -> ScoredRun | str:
        result = solving.result_of(problem_spec, task, check)
        if isinstance(result, str):
            return result
        return ScoredRun.of(solving.problem_of(problem_spec), result, problem_spec.shown_lead)

    answer = SCORED_RUNS.get(solving.key_of(problem_spec, task), make)
    for axis in task.values.keys() & task.method.axes:
        measure = np.nan if isinstance(answer, str) else float(answer.history[-1])
        curve_of(problem_spec, task, axis)[task.values[axis]] = measure
    return answer


def curve_of(problem_spec: ProblemSpec, task: Task, axis: str) -> dict[float, float]:
    """Return what is known of the measure along `axis`. Copy it to read it: others add to it."""
    others = {name: value for name, value in task.values.items() if name != axis}
    return CURVES.get((solving.key_of(problem_spec, Task(task.method, others)), axis), dict)


def _plane_key(problem_spec: ProblemSpec, alpha: float | None) -> Hashable:
    return problem_spec.key, alpha


def cached_path(problem_spec: ProblemSpec, task: Task, alpha: float | None) -> Array | None:
    return PATHS.peek((solving.key_of(problem_spec, task), alpha))


def has_landscape(problem_spec: ProblemSpec, alpha: float | None) -> bool:
    """Whether its contours can be drawn at once."""
    found = LANDSCAPES.peek(_plane_key(problem_spec, alpha))
    return found is not None and all(plane.prepared for plane in found)


def prepare_landscape(
    problem_spec: ProblemSpec, alpha: float | None, check: Progress | None
) -> None:
    if (plane := landscape_of(problem_spec, alpha, check)) is not None:
        plane.prepare()
        LANDSCAPES.measure_again(_plane_key(problem_spec, alpha))


def landscape_of(
    problem_spec: ProblemSpec, alpha: float | None, check: Progress | None = None
) -> Landscape | None:
    """Return the problem's slice. K and r do not move it, so its contours can be seen to change."""

    def make() -> list[Landscape]:
        problem = solving.problem_of(problem_spec)
        # A typical sorted answer, to tell whether the slice passes anywhere near such answers.
        parameters = {"K": min(problem.m // 3, problem.p), "r": 3.0, "alpha": alpha}
        points = {}
        for name, task in plan(problem, "multi-level", parameters, suggest=False).items():
            if isinstance(answer := scored_run(problem_spec, task, check), ScoredRun):
                points[name] = answer.result.coefficients
            if name == "l1" and problem.true_coefficients is not None:
                points["truth"] = problem.true_coefficients
        found = landscape(problem, points, alpha)
        return [] if found is None else [found]

    return next(iter(LANDSCAPES.get(_plane_key(problem_spec, alpha), make)), None)


def contours_of(
    problem_spec: ProblemSpec, alpha: float | None, plane: Landscape, lam: Array
) -> list[dict[str, Any]]:
    """Return the traces of the problem's `plane`, which every method with these weights shares."""
    key = _plane_key(problem_spec, alpha), hashlib.sha1(lam.tobytes()).digest()
    return CONTOURS.get(key, lambda: contour_traces(plane.heights(lam)))


def path_of(
    problem_spec: ProblemSpec, task: Task, alpha: float | None, check: Progress | None = None
) -> Array:
    """Return a run's iterates as `Landscape.project` places them; empty if there is no slice."""

    def make() -> Array:
        plane, result = (
            landscape_of(problem_spec, alpha, check),
            solving.result_of(problem_spec, task, check),
        )
        if plane is None or isinstance(result, str):
            return np.zeros((0, 3))
        return plane.project(solving.problem_of(problem_spec).coefficients_by_step(result))

    return PATHS.get((solving.key_of(problem_spec, task), alpha), make)
