"""Scoring with no truth: solve without some measurements, and see how well they are predicted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.errors import InputError
from sortedl1.evaluation.scoring import RunScore
from sortedl1.methods.method import Method, Values
from sortedl1.typing import Indices

FOLDS = 10
_EXACT = 1e-4  # a prediction is exact when its RMS error is within this share of the RMS of b


@dataclass(frozen=True, eq=False)
class Fold:
    """A problem, and the `rows` of it that are held out."""

    whole: Problem
    rows: Indices

    @classmethod
    def of(cls, problem: Problem, index: int) -> Self:
        """One of `FOLDS` equal sets of rows that do not overlap, the same in every run."""
        if problem.m < FOLDS:
            raise InputError(
                f"With no truth, tuning holds out a tenth of the measurements, so it needs at "
                f"least {FOLDS}; this problem has {problem.m}."
            )
        # Shuffled, since neighbouring rows may be neighbouring times or frequencies.
        order, size = np.random.default_rng(0).permutation(problem.m), problem.m // FOLDS
        return cls(problem, order[index * size : (index + 1) * size])

    def problem(self) -> Problem:
        """The problem that the other rows make."""
        Phi, kept = self.whole.Phi, np.delete(np.arange(self.whole.m), self.rows)
        if isinstance(Phi, LinearOperator):
            Phi = aslinearoperator(scipy.sparse.eye_array(self.whole.m, format="csr")[kept]) @ Phi
        else:
            Phi = Phi[kept]
        return replace(self.whole, Phi=Phi, b=self.whole.b[kept], truth=None)

    def scaled(self, method: Method, setting: Mapping[str, Any]) -> Values:
        """A setting of the whole problem for this one: K keeps its share of the rows used."""
        share = 1 - self.rows.size / self.whole.m
        return {
            name: round(value * share) if method.parameter(name).per_entry else value
            for name, value in setting.items()
        }

    def score(self, _: Problem, result: Result | str) -> RunScore:
        """As `RunScore.of`, for the rows held out. `recovered` means predicted exactly."""
        if isinstance(result, str):
            return RunScore(math.inf, failure=result)
        residual = (self.whole.Phi @ result.x - self.whole.b)[self.rows]
        mse = float(np.mean(np.abs(residual) ** 2))
        # Errors are pooled by their logarithms, which rounding must not decide.
        mse = math.inf if math.isnan(mse) else max(mse, self.negligible_mse)
        exact = mse == self.negligible_mse
        return RunScore(mse, exact, None, result.parameters, held_out=True, residual=residual)

    @property
    def negligible_mse(self) -> float:
        """The error below which the rows count as predicted exactly."""
        return _EXACT**2 * (float(np.mean(np.abs(self.whole.b) ** 2)) or 1.0)
