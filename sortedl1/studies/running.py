"""A study's trials as jobs for the runner, saved in the study's order.

Because of that order a results file is always a beginning of the finished one, whoever solved
what. So resuming is only counting, and memory does not grow with the number of trials.
"""

from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

from sortedl1.api import warm_up
from sortedl1.core.problem import Problem
from sortedl1.evaluation.backends.base import WorkerError, WorkerLostError
from sortedl1.evaluation.backends.choice import choose_backend
from sortedl1.evaluation.jobs import Job
from sortedl1.evaluation.planning import Task, plan
from sortedl1.evaluation.runner import run_jobs
from sortedl1.methods.method import Method
from sortedl1.studies import results_file
from sortedl1.studies.rows import Row
from sortedl1.studies.study import Coordinates, Study, StudyError

_HOW_TO_RESUME = "Run the study again; with a results file, it goes on from the last saved trial."


def continue_study(
    study: Study, file: BinaryIO, workers: int | None = None, scheduler: str | None = None
) -> Generator[int, None, None]:
    """Complete the results in `file`. Yields how many trials are saved, first and after each.

    Close the generator to cancel.
    """
    done = results_file.resume(file, study)
    yield done
    trials = range(done, study.count())
    with closing(solve_trials(study, study.resolved_methods, trials, workers, scheduler)) as solved:
        for coordinates, rows in solved:
            results_file.append(file, study, coordinates, rows)
            done += 1
            yield done


def solve_trials(
    study: Study,
    methods: Sequence[Method],
    trials: range,
    workers: int | None,
    scheduler: str | None,
) -> Generator[tuple[Coordinates, list[Row]], None, None]:
    """Yield the coordinates of each of these trials, and a row for each of these methods."""
    if not trials:
        return
    # Addressed by method: a parameter that only the study's other methods take would be refused.
    parameters = {
        f"{method.name}.{name}": value
        for method in methods
        for name, value in method.select(study.fixed_parameters).items()
    }
    tasks, summarise = partial(_tasks, methods, parameters), partial(Row.of, study.MEASURES)
    jobs = (
        Job(study.problem_factory(coordinates), tasks, summarise, label=coordinates)
        for coordinates in islice(study.coordinates(), trials.start, trials.stop)
    )
    gap = [Row.for_gap(study.MEASURES)] * len(methods)
    backend = choose_backend(workers, scheduler, len(trials), methods, study.trial_bytes())
    try:
        with closing(run_jobs(jobs, backend)) as finished:
            for job, rows in finished:
                yield job.label, gap if job.problem is None else [row for _, row in rows]
    except WorkerLostError as error:
        raise StudyError(f"{error} {_HOW_TO_RESUME}") from error
    except WorkerError as error:
        raise StudyError(str(error)) from error


def _tasks(
    methods: Sequence[Method], parameters: Mapping[str, Any], problem: Problem
) -> Iterable[tuple[str, Task]]:
    warm_up()  # in the worker, so that no row's seconds include compiling
    return plan(problem, methods, parameters, baselines=()).items()
