"""The scores of an answer, and the change from one answer's scores to another's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from sortedl1 import metrics
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.typing import Array

_NEGLIGIBLE_CHANGE = 5e-4  # a smaller relative difference between two errors is none

Scores = dict[str, float]


@dataclass(frozen=True, slots=True)
class RunScore:
    """One run's score. A run that gave no answer has an infinite error, and its `failure`.

    With `held_out`, the error is that of predicting measurements, not that of the signal, and
    `residual` is what each was missed by. Only `unscored` keeps the answer, `x`.
    """

    mse: float
    recovered: bool = False
    failure: str | None = None
    final_parameters: Mapping[str, float] | None = None
    held_out: bool = False
    residual: Array | None = field(default=None, repr=False, compare=False)
    x: Array | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, problem: Problem, result: Result | str) -> Self:
        """Score what `try_solve` returned, on a problem that has its truth."""
        if isinstance(result, str):
            return cls(math.inf, failure=result)
        scores = score(problem, result)
        mse = math.inf if math.isnan(scores["mse"]) else scores["mse"]
        return cls(mse, bool(scores["recovered"]), final_parameters=result.parameters)

    @classmethod
    def unscored(cls, _: Problem, result: Result | str) -> Self:
        """Keep the answer itself, if there is a finite one, on a problem with no truth."""
        if isinstance(result, str):
            return cls(math.inf, failure=result)
        return cls(math.nan, x=result.x) if np.isfinite(result.x).all() else cls(math.inf)

    @property
    def scores(self) -> Scores:
        """As `relative_change` takes them."""
        return {"mse": self.mse, "recovered": self.recovered}


def scores_against_truth(x: Array, truth: Array) -> Scores:
    """`mse`, `recovered`, and `prd`, which is NaN where the truth is flat."""
    found = metrics.errors(x, truth)
    return {
        "mse": found["mse"],
        "prd": found["prd"] if np.any(truth != truth[0]) else math.nan,
        "recovered": bool(metrics.recovered(np.ravel(x), np.ravel(truth))),
    }


def score(problem: Problem, result: Result) -> Scores:
    """`metrics.summary`, and with a truth its `scores_against_truth`."""
    found = metrics.summary(problem, result)
    return found if problem.truth is None else found | scores_against_truth(result.x, problem.truth)


def relative_change(ours: Scores, theirs: Scores, measure: str = "mse") -> float:
    """ours / theirs − 1; exactly 0 when they are the same, as two recovered answers are."""
    if ours.get("recovered") or theirs.get("recovered"):
        return math.inf if not ours["recovered"] else 0.0 if theirs["recovered"] else -1.0
    if theirs[measure] == 0:
        return 0.0 if ours[measure] == 0 else math.inf
    ratio = ours[measure] / theirs[measure] - 1
    return 0.0 if abs(ratio) < _NEGLIGIBLE_CHANGE else ratio


def change_text(ratio: float) -> str:
    """Write what `relative_change` returns, as every table does."""
    if not math.isfinite(ratio):
        return "worse"
    if ratio == 0:
        return "same"
    if ratio >= 9:
        return f"× {ratio + 1:,.0f}" if ratio < 1e5 else "× over 10⁵"
    needs_decimal = abs(ratio) < 0.1 or -1 < ratio < -0.99
    return (f"{max(ratio, -0.999):+.1%}" if needs_decimal else f"{ratio:+.0%}").replace("-", "−")


def measure_of(problem: Problem) -> str:
    """The name of the score that judges answers to this problem."""
    return "nonzeros" if problem.truth is None else "mse"


def measure_by_step(problem: Problem, result: Result) -> Array:
    """That measure at each kept step of a run."""
    if problem.truth is not None:
        return metrics.mse(result.iterates.reshape(len(result.steps), -1), problem.truth.ravel())
    rows = problem.coefficients_by_step(result)
    return np.array([count_nonzero(row) for row in rows], dtype=float)
