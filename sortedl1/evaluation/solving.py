"""Run one task on one problem. A method that fails gives a reason, and stops no other."""

import logging

from sortedl1.api import iterate
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.planning import Task
from sortedl1.typing import Progress

FAILED = "failed"  # the status, in tables, of a method that gave no answer
GAP = "gap"  # the status of a window that was not solved, because samples are missing
_log = logging.getLogger("sortedl1")


def try_solve(
    problem: Problem, task: Task, progress: Progress | None = None, *, logged: bool = True
) -> Result | str:
    """Run a task; return its result, or the reason why this method has none.

    A failure's traceback is `logged`, which a caller with thousands of problems turns off.
    """
    try:
        return iterate(problem, task.method, **task.values).finish(progress)
    except MethodError as error:
        if logged:
            _log.warning("%s", error, exc_info=error.__cause__)
        return str(error)
    except InputError as error:
        return str(error)
