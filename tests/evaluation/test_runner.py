"""The runner gives what `solve` gives, in order, on every back end."""

import threading
from contextlib import closing
from functools import partial
from itertools import count, islice

import pytest

import sortedl1 as sl
from sortedl1.evaluation.backends.this_thread import this_thread
from sortedl1.evaluation.backends.threads import threads
from sortedl1.evaluation.jobs import Job
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.runner import run_jobs
from sortedl1.evaluation.scoring import RunScore

# Processes and Dask are slow to start; tests/studies/test_runner.py covers them.
on_each_backend = pytest.mark.parametrize("backend", [this_thread, partial(threads, 3)])


def problem(seed):
    return sl.Problem.synthetic("gaussian", 30, 14, 8, seed=seed)


def job(seed, methods=("l1", "irl1"), **options):
    tasks = [(method, Task.of(method, {})) for method in methods]
    return Job(partial(problem, seed), lambda _: tasks, RunScore.of, seed, **options)


@on_each_backend
def test_endless_jobs_come_in_order_with_the_errors_of_solve(backend):
    before = set(threading.enumerate())
    with closing(run_jobs(map(job, count()), backend())) as finished:
        for seed, (done, scores) in enumerate(islice(finished, 15)):
            assert done.label == seed
            assert [(name, score.mse) for name, score in scores] == [
                (name, sl.metrics.mse(sl.solve(problem(seed), name).x, problem(seed).truth))
                for name in ("l1", "irl1")
            ]
    assert set(threading.enumerate()) <= before


@on_each_backend
def test_a_failure_is_recorded_or_raised_and_a_gap_keeps_its_place(backend):
    def broken(A, b):
        raise RuntimeError("no luck")

    jobs = [Job(None, list, RunScore.of), job(0, [broken, "l1"])]
    gap, scores = (dict(scores) for _, scores in run_jobs(jobs, backend()))
    assert gap == {} and "no luck" in scores[broken].failure and scores["l1"].failure is None
    with pytest.raises(sl.MethodError, match="no luck"):
        [dict(scores) for _, scores in run_jobs([job(0, [broken], on_failure="raise")], backend())]


def test_the_caller_is_called_while_a_thread_is_busy():
    called = threading.Event()

    def slow(A, b):
        assert called.wait(30)
        return A.T @ b

    for _, scores in run_jobs([job(0, [slow])], threads(1, while_waiting=called.set)):
        assert dict(scores)[slow].failure is None
