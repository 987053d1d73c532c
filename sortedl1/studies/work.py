"""What a worker does, in this process, in another or on another machine."""

import pickle
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sortedl1.api import warm_up
from sortedl1.evaluation.planning import plan
from sortedl1.evaluation.scoring import score
from sortedl1.evaluation.solving import FAILED, GAP, try_solve
from sortedl1.methods.method import Method
from sortedl1.runtime.threads import serial_blas
from sortedl1.studies.study import ProblemFactory, StudyError
from sortedl1.version import __version__

_LONGEST_REASON = 300

# For each method: the measures, the seconds and the status.
Answers = list[tuple[Any, ...]]


@dataclass(frozen=True)
class Parcel:
    """A method on its way to a worker, which opens it once and names it if it cannot."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Batch:
    """Some consecutive trials, and all that is needed to solve them."""

    recipes: Sequence[ProblemFactory | None]
    methods: Sequence[Method | Parcel]
    held: dict[str, Any]
    measures: Sequence[str]
    version: str


def solve_batch(batch: Batch) -> tuple[list[Answers], float]:
    """Return each trial's answers, and the seconds that they took together."""
    if batch.version != __version__:
        raise StudyError(
            f"A worker has sortedl1 {__version__}, but this study runs on {batch.version}. "
            "Install the same version on every worker."
        )
    methods = [_opened(item) if isinstance(item, Parcel) else item for item in batch.methods]
    warm_up()
    start = time.perf_counter()
    with serial_blas():
        answers = [_solve_trial(recipe, methods, batch) for recipe in batch.recipes]
    return answers, time.perf_counter() - start


@lru_cache(maxsize=64)
def _opened(parcel: Parcel) -> Method:
    try:
        return pickle.loads(parcel.content)
    except Exception as error:
        raise StudyError(
            f"A worker cannot load the method {parcel.name!r} ({type(error).__name__}: {error}). "
            "Install what it imports on every worker, or use one worker."
        ) from error


def _solve_trial(recipe: ProblemFactory | None, methods: Sequence[Method], batch: Batch) -> Answers:
    if recipe is None:
        return [(*[None] * len(batch.measures), None, GAP)] * len(methods)
    problem = recipe()
    answers = []
    for task in plan(problem, methods, batch.held, baselines=()).values():
        result = try_solve(problem, task, logged=False)
        if isinstance(result, str):
            scores, seconds, status = {}, None, f"{FAILED}: {result[:_LONGEST_REASON]}"
        else:
            # Processor time, because other workers and other programs share the machine.
            scores, seconds, status = score(problem, result), result.cpu_seconds, str(result.status)
        scores["success"] = float(scores.get("recovered", False))
        answers.append((*map(scores.get, batch.measures), seconds, status))
    return answers
