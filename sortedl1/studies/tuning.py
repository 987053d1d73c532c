"""A method's errors over a given grid, cell by cell. `sortedl1.tune` also chooses and judges."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sortedl1.core.problem import Problem
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.backends.threads import thread_count, threads
from sortedl1.evaluation.jobs import Job
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.runner import run_jobs
from sortedl1.evaluation.scoring import RunScore
from sortedl1.methods.table import MethodLike, find_method
from sortedl1.runtime.threads import serial_blas


@dataclass(frozen=True)
class Cell:
    """One setting, with an MSE for each problem.

    `row` and `K` are the place and the value on the first axis, and `column` and `value` those on
    the second. `value` is None for a method with only one.
    """

    row: int
    column: int
    K: Any
    value: Any
    errors: tuple[float, ...]


def tuning_map(
    problems: Sequence[Problem],
    method: MethodLike,
    K_values: Sequence[float],
    values: Sequence[float] | None = None,
    *,
    workers: int | None = None,
    **fixed: Any,
) -> Generator[Cell, None, None]:
    """Yield each cell as it is done, with the errors that `solve` gives for its setting.

    Close the generator to cancel. A method that fails raises an error that names it.

    Parameters
    ----------
    problems : list of Problem
        Each with its truth.
    method : str or callable
    K_values, values : lists of numbers
        For the first two of the method's `axes` that are not `fixed`: K and r for the multi-level
        methods, K and ω for the two-level ones. With no `values`, the map is a curve.
    workers : int, optional
        Threads; by default one for each core, at most 8.
    **fixed
        Held in every run.

    Examples
    --------
    >>> problem = Problem.synthetic("gaussian", n=60, m=24, s=14)
    >>> len(list(tuning_map([problem], "multi-level", [5, 10], [1.0, 2.0, 3.0])))
    6
    """
    tuned, wanted = find_method(method), 1 if values is None else 2
    axes = [name for name in tuned.axes if fixed.get(name) is None][:wanted]
    if not tuned.axes:
        raise InputError(f"The method {tuned.name!r} has no K, or other parameter, to tune.")
    if len(axes) < wanted:
        left = f"only {axes[0]}" if axes else "nothing"
        raise InputError(f"The method {tuned.name!r} has {left} left to map; give fewer lists.")
    if not problems or any(problem.truth is None for problem in problems):
        raise InputError("A tuning map needs at least one problem, each with its truth.")
    if tuned.family and fixed.keys() & {"x0", "lam"}:
        raise InputError(f"A tuning map sets {' and '.join(axes)} itself, and takes no lam or x0.")
    columns = [None] if values is None else values

    def tasks(row: int, problem: Problem) -> Iterator[tuple[Cell, Task]]:
        for column, value in enumerate(columns):
            setting = dict(zip(axes, (K_values[row], value), strict=False))
            task = Task(tuned, tuned.check_for(fixed | setting, problem))
            second = None if values is None else task.values[axes[1]]
            yield Cell(row, column, task.values[axes[0]], second, errors=()), task

    # The slow rows, with large K, go first, so that the threads end together.
    jobs = [
        Job(partial(problems.__getitem__, index), partial(tasks, row), RunScore.of, warm_start=True)
        for row in sorted(range(len(K_values)), key=K_values.__getitem__, reverse=True)
        for index in range(len(problems))
    ]
    errors: dict[Cell, list[float]] = defaultdict(list)
    with serial_blas(), closing(run_jobs(jobs, threads(thread_count(workers)))) as finished:
        for _, scores in finished:
            for cell, score in scores:
                if score.failure:
                    raise (InputError if tuned.family else MethodError)(score.failure)
                errors[cell].append(score.mse)
                if len(errors[cell]) == len(problems):
                    yield replace(cell, errors=tuple(errors[cell]))
