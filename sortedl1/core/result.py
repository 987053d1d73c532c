"""What a method reports: each step on the way, and the result at the end."""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Self

import numpy as np

from sortedl1._utils.checks import check_lead
from sortedl1.linalg.bases import Basis, analysed, synthesised
from sortedl1.typing import Array, Indices


class Status(StrEnum):
    """Why a run stopped; `explanation` says it in a sentence, with what to try next."""

    OPTIMAL = "optimal"
    LOCAL_MINIMISER = "local minimiser"
    FIXED_POINT = "fixed point"
    SPARSE = "sparse answer"
    AMBIGUOUS = "one of several"
    POSTERIOR_MEAN = "posterior mean"
    SETTLED = "support settled"
    SCHEDULE_ENDED = "schedule ended"
    UNCERTIFIED = "no further descent"
    STEP_LIMIT = "step limit"
    INEXACT = "inexact"
    POOR_FIT = "poor fit"
    DIVERGED = "diverged"
    FINISHED = "finished"

    @property
    def converged(self) -> bool:
        """Whether a stopping test passed, rather than a budget running out."""
        return self in _CONVERGED

    @property
    def explanation(self) -> str:
        """A sentence that says why the run stopped."""
        return _EXPLANATIONS[self]


_CONVERGED = frozenset(
    {Status.OPTIMAL, Status.LOCAL_MINIMISER, Status.FIXED_POINT, Status.SPARSE, Status.SETTLED}
)
_EXPLANATIONS = {
    Status.OPTIMAL: "The convex problem is solved, and a dual vector proves it.",
    Status.LOCAL_MINIMISER: "A dual vector proves a local minimiser for the last weights.",
    Status.FIXED_POINT: "A further thresholding step leaves the answer where it is.",
    Status.SPARSE: (
        "The measurements are explained by clearly fewer nonzeros than there are of them, and no "
        "other entry can take the place of any of those."
    ),
    Status.AMBIGUOUS: (
        "This is the sparsest exact fit that was found, but with this matrix others may be as "
        "sparse, so it need not be the signal. More measurements would tell them apart."
    ),
    Status.POSTERIOR_MEAN: (
        "No exactly sparse answer was found, so this is a Bayesian estimate: the mean of a "
        "posterior whose prior was learnt from the measurements."
    ),
    Status.SETTLED: "The detected support no longer changes.",
    Status.SCHEDULE_ENDED: (
        "All planned steps ran. The objective changes along a schedule, so this need not be a "
        "local minimiser of any one objective."
    ),
    Status.UNCERTIFIED: (
        "Entries tie, and no assignment of weights that was tried lowers the objective, but a "
        "local minimiser is not proved. A smaller K leaves fewer ties."
    ),
    Status.STEP_LIMIT: "The steps ran out while the answer was still moving.",
    Status.INEXACT: (
        "The last convex solve fell short of its tolerance. That is usual where the problem is too "
        "large for the exact solver; otherwise the matrix is close to singular."
    ),
    Status.POOR_FIT: (
        "The answer does not fit the measurements as this method should. They may hold noise that "
        "the matrix magnifies, which the noisy objective allows for."
    ),
    Status.DIVERGED: "The objective grew because the step is too long; keep it below 1/L.",
    Status.FINISHED: "The method has no test of its answer, so nothing is proved of it.",
}


@dataclass(frozen=True, eq=False)
class Step:
    """One iterate of a run.

    Attributes
    ----------
    coefficients : array
        The unknowns u.
    weights : array
        The weight that each of them had.
    objective : float
        The value that the method is lowering.
    number : int
        The step's place in the run, from 0.
    """

    coefficients: Array
    weights: Array
    objective: float
    number: int = 0
    basis: Basis | None = field(default=None, repr=False)

    @cached_property
    def x(self) -> Array:
        """The signal that the coefficients make."""
        return synthesised(self.basis, self.coefficients)


@dataclass(frozen=True)
class Outcome:
    """What an algorithm returns after its last step.

    Parameters
    ----------
    status : Status
        Why it stopped. The claim is checked against A and b.
    parameters : dict of str to float, optional
        The values in force at the end.
    gap : float, optional
        As in `Result`.
    most_misfit : float, optional
        The largest ‖A u − b‖ / ‖b‖ at which a converged status would be true.

    Examples
    --------
    >>> Outcome(Status.STEP_LIMIT, {"K": 12}).status.converged
    False
    """

    status: Status
    parameters: dict[str, float] = field(default_factory=dict)
    gap: float | None = None
    most_misfit: float = 1.0


Steps = Generator[Step, None, Outcome]


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run.

    Attributes
    ----------
    method : str
        The method's name.
    x : array of n, or n × L
        The answer, as a signal.
    coefficients : array
        The same in the basis, if there is one.
    steps : array of int
        The numbers of the steps that were kept: at most 64, evenly spaced, with the first and the
        last among them; fewer past n = 65,536.
    iterates, weights, objective : arrays
        A row for each kept step. With L vectors, `iterates` is steps × n × L, and `weights` has
        one value for each row of the coefficients. A problem's own weights multiply these.
    coefficient_iterates : array or None
        The coefficients at each kept step, where the basis is not orthonormal.
        `Problem.coefficients_by_step` gives them for any basis.
    status : Status
        Why the run stopped. It is checked against your own A and b.
    parameters : dict of str to float
        The values in force at the end, such as K, r, omega, alpha and beta.
    gap : float or None
        The largest relative violation of the optimality conditions in the last convex solve, or
        None if the method has no such solve.
    seconds, cpu_seconds : float
        Wall and processor time. They include shared work, such as the ℓ1 start, even when another
        run had done it already.
    """

    method: str
    x: Array = field(repr=False)
    coefficients: Array = field(repr=False)
    steps: Indices = field(repr=False)
    iterates: Array = field(repr=False)
    weights: Array = field(repr=False)
    objective: Array = field(repr=False)
    status: Status
    seconds: float
    cpu_seconds: float
    parameters: dict[str, float]
    gap: float | None
    coefficient_iterates: Array | None = field(default=None, repr=False)

    @property
    def converged(self) -> bool:
        """Whether a stopping test passed, rather than a budget running out."""
        return self.status.converged

    def lead(self, index: int) -> Self:
        """One vector's part of an answer for several; all else describes the whole run.

        Examples
        --------
        >>> import sortedl1 as sl
        >>> sl.recover([[1, 0, 1], [0, 1, 1]], [[2, 1], [2, 1]]).lead(1).x.round(9).tolist()
        [0.0, 0.0, 1.0]
        """
        index, kept = check_lead(index, self.x), self.coefficient_iterates
        return replace(
            self,
            x=self.x[:, index].copy(),
            coefficients=self.coefficients[:, index].copy(),
            iterates=self.iterates[..., index].copy(),
            coefficient_iterates=None if kept is None else kept[..., index].copy(),
        )

    @classmethod
    def of_answer(cls, method: str, x: Array, basis: Basis | None) -> Self:
        """A run of one step and no known time, for a signal that was found elsewhere."""
        u = analysed(basis, x)
        rows = np.zeros(1, np.intp), x[None], np.ones((1, len(u))), np.full(1, np.nan)
        return cls(method, x, u, *rows, Status.FINISHED, np.nan, np.nan, {}, None)
