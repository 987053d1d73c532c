"""The shared caches."""

import gc
import tracemalloc

import pytest

from dashboard.kit.cache import SharedCache
from dashboard.problem import solving
from dashboard.problem.problem_spec import Measuring, ProblemSpec
from dashboard.problem.sources import Synthetic
from sortedl1.evaluation.planning import plan

SCENARIO = ProblemSpec(Synthetic("gaussian", 64, 12), Measuring(24, seed=987))


def result_of(problem_spec, method, parameters, progress=None):
    task = plan(solving.problem_of(problem_spec), method, parameters)[method]
    return solving.result_of(problem_spec, task, progress)


def test_results_are_dropped_oldest_first_when_the_bytes_run_out(monkeypatch):
    monkeypatch.setattr(solving, "RESULTS", SharedCache(200_000))
    results = [result_of(SCENARIO, "multi-level", {"K": K}) for K in range(20)]
    assert result_of(SCENARIO, "multi-level", {"K": 19}) is results[19]
    assert result_of(SCENARIO, "multi-level", {"K": 0}) is not results[0]


def test_a_result_too_large_to_keep_is_still_returned(monkeypatch):
    monkeypatch.setattr(solving, "RESULTS", SharedCache(10))
    assert result_of(SCENARIO, "l1", {}).converged


def test_a_cancelled_run_leaves_nothing_half_done():
    def cancel(done, total):
        if done > 0.3 * total:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        result_of(SCENARIO, "two-level", {}, cancel)
    assert result_of(SCENARIO, "two-level", {}).steps[-1] == 10


def test_the_problem_cache_counts_what_it_holds(monkeypatch):
    def work(seed):
        problem_spec = ProblemSpec(
            Synthetic("doppler", 256, None), Measuring(96, seed=seed, wavelet="db4")
        )
        for alpha in (None, 10.0, 20.0, 30.0):
            result_of(problem_spec, "l1", {"alpha": alpha})
        result_of(problem_spec, "two-level-ist", {"max_steps": 5})

    monkeypatch.setattr(solving, "RESULTS", SharedCache(1))
    work(0)
    monkeypatch.setattr(solving, "PROBLEMS", SharedCache(2**30))
    tracemalloc.start()
    try:
        work(1)
        gc.collect()
        really = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert solving.PROBLEMS.bytes == pytest.approx(really, rel=0.1)
