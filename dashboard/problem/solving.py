"""Problems and results, kept for all visitors in caches that are bounded in bytes.

What comes out is shared between threads: never change it.
"""

from collections.abc import Hashable

from dashboard.kit.cache import SharedCache
from dashboard.problem.problem_spec import ProblemSpec
from dashboard.problem.sources.contract import UploadedProblem
from sortedl1 import Problem, Result
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.solving import try_solve
from sortedl1.typing import Progress

# A key holds text, so that a cache does not keep a visitor's uploaded recording alive.
PROBLEMS: SharedCache[Problem] = SharedCache(192 * 2**20)
RESULTS: SharedCache[Result | str] = SharedCache(32 * 2**20)


def problem_of(problem_spec: ProblemSpec) -> Problem:
    """Return the specified problem; being the same object, it shares its ℓ1 start."""
    if (gamma := problem_spec.gamma) is not None:  # every γ shares one matrix
        plain = problem_of(problem_spec.with_gamma(None))
        return PROBLEMS.get(problem_spec.key, lambda: plain.with_prior(gamma=gamma))
    if isinstance(problem_spec.origin, UploadedProblem):
        return problem_spec.origin.problem
    return PROBLEMS.get(problem_spec.key, problem_spec.build)


def key_of(problem_spec: ProblemSpec, task: Task) -> Hashable:
    """Return what identifies a run. A parameter that its method does not take is no part of it."""
    return problem_spec.key, task.method, tuple(sorted(task.values.items()))


def run(problem_spec: ProblemSpec, task: Task, progress: Progress | None = None) -> Result | str:
    """Run a task afresh; return its result, or why there is none."""
    problem = problem_of(problem_spec)
    work = problem.system.cached_keys
    try:
        return try_solve(problem, task, progress)
    finally:
        if problem.system.cached_keys != work:  # it has grown by a tableau, or the like
            PROBLEMS.measure_again(problem_spec.key)


def result_of(
    problem_spec: ProblemSpec, task: Task, progress: Progress | None = None
) -> Result | str:
    """As `run`, through the cache. The result has all its kept steps, which a timeline needs."""
    return RESULTS.get(key_of(problem_spec, task), lambda: run(problem_spec, task, progress))
