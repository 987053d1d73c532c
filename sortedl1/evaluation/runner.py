"""Many runs on a few threads, each boiled down to its score."""

import math
import queue
import threading
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from sortedl1._utils.checks import whole_number
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.core.run import Run
from sortedl1.errors import InputError
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.scoring import RunScore, score
from sortedl1.evaluation.solving import try_solve
from sortedl1.methods.algorithms.warm_starts import NonUniqueOptimum, WarmStartSystem
from sortedl1.runtime.threads import serial_blas

_PULSE = 0.2  # seconds
_MOST_THREADS = 8  # by default; each holds a problem and its tableau


@dataclass(frozen=True)
class Job:
    """Runs on one problem, in order. With `chained`, each starts from the last one's basis.

    The first reweighting is the long move away from the ℓ1 solution, and neighbouring settings
    make nearly the same one. A unique optimum is the same from any basis; where it is not unique,
    the setting is solved as `solve` would.
    """

    problem: Callable[[], Problem]
    tasks: Callable[[Problem], Iterable[tuple[Any, Task]]]
    chained: bool = False


class _Cancelled(Exception):
    pass


def thread_count(workers: int | None) -> int:
    """The checked number of threads; by default one for each core."""
    import loky  # here, so that `import sortedl1` does without it

    usual = min(loky.cpu_count(), _MOST_THREADS)
    return whole_number(usual if workers is None else workers, "workers", 1, 1024)


def run_jobs(
    jobs: Sequence[Job], workers: int
) -> Generator[tuple[Any, RunScore] | None, None, None]:
    """Yield each task's key and mark as it ends, and None now and then while none does.

    Close the generator to cancel.
    """
    done: queue.SimpleQueue[tuple[Any, RunScore] | Future[None]] = queue.SimpleQueue()
    cancelled = threading.Event()

    def check(*_: object) -> None:
        if cancelled.is_set():
            raise _Cancelled

    def work(job: Job) -> None:
        with serial_blas():  # Apple's BLAS keeps the limit for each thread
            problem = job.problem()
            system = WarmStartSystem(problem.system) if job.chained else None
            for key, task in job.tasks(problem):
                check()
                found = None if system is None else _chained(problem, system, task, check)
                done.put((key, _mark(problem, found or try_solve(problem, task, check))))

    # Held here too, so that the limit is not lifted and set again between jobs.
    with serial_blas(), ThreadPoolExecutor(workers) as pool:
        try:
            for job in jobs:
                pool.submit(work, job).add_done_callback(done.put)
            left = len(jobs)
            while left:
                try:
                    item = done.get(timeout=_PULSE)
                except queue.Empty:
                    yield None
                    continue
                if isinstance(item, Future):
                    item.result()  # raises what the job raised
                    left -= 1
                else:
                    yield item
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)


def _chained(
    problem: Problem, system: WarmStartSystem, task: Task, check: Callable[..., None]
) -> Result | str | None:
    """As `try_solve`, but None where the answer would depend on the basis it came from."""
    method = task.method
    try:
        steps = method.run(problem, system, task.values)
        return Run(method.name, steps, method.usual_steps, system, problem.basis).finish(check)
    except NonUniqueOptimum:
        return None
    except InputError as error:  # not logged, since a map may meet it hundreds of times
        return str(error)


def _mark(problem: Problem, found: Result | str) -> RunScore:
    if isinstance(found, str):
        return RunScore(math.inf, failure=found)
    scores = score(problem, found)
    mse = math.inf if math.isnan(scores["mse"]) else scores["mse"]
    return RunScore(mse, bool(scores["recovered"]), ended_with=found.parameters)
