"""A run as a timeline, with words for each step: sort, assign weights, solve again."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sortedl1 import Result, Status
from sortedl1.methods.method import Method
from sortedl1.text import number_text
from sortedl1.typing import Array, Indices

_DETAILED_ROUNDS = 3  # the first rounds show their parts; later ones pass whole
_PLAIN_STATUS = {
    Status.OPTIMAL: "No other answer costs less under these weights.",
    Status.LOCAL_MINIMISER: "No small change lowers the cost: a local minimum.",
}
Phase = Literal["sort", "weigh", "solve", "step"]


@dataclass(frozen=True)
class TimelineStep:
    """A phase on the way to row `row` of a result."""

    row: int
    phase: Phase = "step"

    @property
    def iterate(self) -> int:
        """The row of the iterate on the screen."""
        return self.row - (self.phase in ("sort", "weigh"))

    @property
    def weights(self) -> int:
        """The row of the weights on the screen."""
        return self.row - (self.phase == "sort")

    @property
    def order(self) -> int:
        """The row of the iterate by which the bars stand sorted."""
        return self.row - (self.phase != "step")


def is_thresholding(method: Method | None) -> bool:
    return method is not None and method.family is not None and "accelerated" in method.parameters


def timeline_steps(method: Method | None, steps: Indices) -> list[TimelineStep]:
    """Return the timeline of a run that kept these step numbers."""
    phases: tuple[Phase, ...] = ()
    if method is not None and not is_thresholding(method) and steps[-1] == steps.size - 1:
        if method.family is not None or method.name == "isd":
            phases = ("sort", "weigh", "solve")
        elif method.name == "irl1":
            phases = ("weigh", "solve")
    found = [TimelineStep(0)]
    for row in range(1, steps.size):
        parts = [TimelineStep(row, phase) for phase in phases if row <= _DETAILED_ROUNDS]
        found += parts or [TimelineStep(row)]
    return found if found[-1].phase == "step" else [*found, TimelineStep(steps.size - 1)]


def seconds_shown(step: TimelineStep, count: int) -> float:
    """How long a step stays on the screen while the timeline plays."""
    return 1.6 if step.phase != "step" or step.row == 0 else min(max(6 / count, 0.12), 0.7)


def ending(result: Result, recovered: bool) -> str:
    """Say how a run ended."""
    if result.status is Status.DIVERGED:
        return f"It diverged. {result.status.explanation}"
    steps = int(result.steps[-1])
    noun = "iteration" if steps == 1 else "iterations"
    stopped = f"Stopped after {steps:,} {noun}. " if steps else ""
    if recovered:
        return f"{stopped}This is the true signal."
    return stopped + _PLAIN_STATUS.get(result.status, result.status.explanation)


def narration(method: Method | None, result: Result, step: TimelineStep, weights: Array) -> str:
    """Say what is on the screen before the run's end; `weights` are the step's own."""
    thresholding = is_thresholding(method)
    if step.row == 0:
        if thresholding:
            return "IST starts from all zeros, so nothing is found yet and the error is the signal."
        reweights = method is not None and (method.family or method.name in ("irl1", "isd"))
        return "Start from the ℓ1 answer: every weight is 1." if reweights else "The first iterate."
    if step.phase == "sort":
        return "1. Sort the entries by size. The largest are the likeliest to be true."
    if step.phase == "weigh":
        if method is not None and method.name == "irl1":
            return "Give each entry the weight ε / (size + ε): the larger it is, the less it pays."
        return f"2. Hand out weights by rank: {_weights_text(weights)}"
    if step.phase == "solve":
        number = "" if method is not None and method.name == "irl1" else "3. "
        return f"{number}Solve again with those weights. The sizes change, and so does their order."
    if thresholding:
        return "A gradient step towards A u = b, then each entry shrinks by the weight of its rank."
    return "Sort, hand out weights, solve again." if method and method.family else "Another step."


def _weights_text(weights: Array) -> str:
    count = int(np.sum(weights < weights.max()))
    if not count:
        return "here they are all equal, so this is ℓ1 again."
    least = number_text(weights.min(), 2, padded=False)
    alike = np.sum(weights == weights.min()) == count
    if alike:
        return f"the {count:,} largest pay {least}; all others pay 1."
    return f"they rise from {least} for the largest to 1 at rank {count + 1:,}."
