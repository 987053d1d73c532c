"""The runner's unit of work: one problem, the tasks to run on it, and what to keep of each."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.solving import solve_task, try_solve, try_solve_warm
from sortedl1.methods.algorithms.warm_starts import WarmStartSystem
from sortedl1.typing import Progress

Summary = TypeVar("Summary")
ProblemFactory = Callable[[], Problem]


@dataclass(frozen=True)
class Job(Generic[Summary]):
    """Tasks on one problem, run in order. The worker makes the problem, and then drops it.

    Attributes
    ----------
    problem : callable or None
        Makes the problem. None keeps the place of a window that is a gap, and gives no summary.
    tasks : callable
        Given the problem, yields a key of the caller's choice and a `Task`, for each run.
    summarise : callable
        Given the problem and a result, or the reason why there is none, returns what to keep.
    label : optional
        For the caller to tell its jobs apart.
    on_failure : {"record", "log", "raise"}
        Whether a failure only goes to `summarise`, is logged too, or stops the runner.
    warm_start : bool
        Start each task from the last, by `try_solve_warm`, which records its failures.
    """

    problem: ProblemFactory | None
    tasks: Callable[[Problem], Iterable[tuple[Any, Task]]]
    summarise: Callable[[Problem, Result | str], Summary]
    label: Any = None
    on_failure: Literal["record", "log", "raise"] = "record"
    warm_start: bool = False

    def run(self, progress: Progress | None = None) -> Iterator[tuple[Any, Summary]]:
        """Yield each task's key and summary. `progress` is called often, and may raise."""
        if self.problem is None:
            return
        problem = self.problem()
        system = WarmStartSystem(problem.system) if self.warm_start else None
        for key, task in self.tasks(problem):
            if system is not None:
                result = try_solve_warm(problem, task, system, progress)
            elif self.on_failure == "raise":
                result = solve_task(problem, task, progress)
            else:
                result = try_solve(problem, task, progress, log_failure=self.on_failure == "log")
            yield key, self.summarise(problem, result)
