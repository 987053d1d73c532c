"""Run one task on one problem. A method that fails can give its reason, and stop no other."""

import logging

from sortedl1.api import iterate
from sortedl1.convex.solution import InconsistentError
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.planning import Task
from sortedl1.methods.algorithms.warm_starts import NonUniqueOptimum, WarmStartSystem
from sortedl1.typing import Progress

FAILED = "failed"  # the status, in tables, of a method that gave no answer
GAP = "gap"  # the status of a window that was not solved, because samples are missing
_log = logging.getLogger("sortedl1")


class InconsistentReason(str):
    """A failure's reason when no u satisfies A u = b, so that the noisy objective would help."""


def solve_task(problem: Problem, task: Task, progress: Progress | None = None) -> Result:
    """Run a task to its end. A failure is raised."""
    return iterate(problem, task.method, **task.values).finish(progress)


def try_solve(
    problem: Problem, task: Task, progress: Progress | None = None, *, log_failure: bool = True
) -> Result | str:
    """Run a task; return its result, or the reason why this method has none.

    A caller with thousands of problems turns off `log_failure`, which logs a traceback for each.
    """
    try:
        return solve_task(problem, task, progress)
    except MethodError as error:
        if log_failure:
            _log.warning("%s", error, exc_info=error.__cause__)
        return _reason(error)
    except InputError as error:
        return _reason(error)


def try_solve_warm(
    problem: Problem, task: Task, system: WarmStartSystem, progress: Progress | None = None
) -> Result | str:
    """As `try_solve`, starting from the simplex basis that the last task left in `system`.

    The first reweighting is the long move away from the ℓ1 solution, and neighbouring settings
    make nearly the same one. A unique optimum is the same from any basis; where it is not unique,
    the task is solved again without the warm start.
    """
    try:
        return task.method.start(problem, system, task.values).finish(progress)
    except NonUniqueOptimum:
        return try_solve(problem, task, progress)
    except InputError as error:  # not logged, since a map may meet it hundreds of times
        return _reason(error)


def _reason(error: InputError) -> str:
    # A plugin that calls our solver has that solver's error as the cause of its own.
    is_inconsistent = any(isinstance(item, InconsistentError) for item in (error, error.__cause__))
    return InconsistentReason(error) if is_inconsistent else str(error)


def failure_status(reason: str) -> str:
    """The `status` column of a saved table, for a run that gave no answer."""
    return f"{FAILED}: {reason}"


def failure_reason(status: str) -> str | None:
    """Read the reason back from a saved `status`; None if the run did not fail."""
    return status.removeprefix(failure_status("")) if status.startswith(FAILED) else None
