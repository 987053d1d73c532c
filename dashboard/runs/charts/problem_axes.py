"""What the charts of one problem share: its axes, their names, and the runs drawn against them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.kit.charts import style
from sortedl1 import Problem, Result, metrics
from sortedl1.typing import Array


@dataclass(frozen=True, eq=False)
class ProblemAxes:
    """`units` is a visitor's text, not yet escaped. `start` is the number of the first sample."""

    problem: Problem
    units: str = ""
    fs: float | None = None
    start: int = 0

    @cached_property
    def x_values(self) -> Array:
        """Each sample's time in seconds, or its number."""
        return (self.start + np.arange(self.problem.n)) / (self.fs or 1.0)

    @property
    def x_title(self) -> str:
        return "Time (s)" if self.fs else "Sample" if self.problem.basis else "Index"

    def titled(self, quantity: str, power: str = "") -> str:
        return style.with_units(quantity, self.units, power)

    @property
    def measure_title(self) -> str:
        return "Nonzeros" if self.problem.truth is None else self.titled("MSE", "²")

    @property
    def true_coefficients(self) -> Array | None:
        return self.problem.true_coefficients

    @cached_property
    def floor(self) -> float:
        """The value of the measure below which a log axis does not go."""
        truth = self.problem.truth
        return 1.0 if truth is None else metrics.negligible_mse(truth)


@dataclass(frozen=True, eq=False)
class PlottedRun:
    """A run as the charts need it: `key` picks its style, and `history` is its measure by step."""

    key: str
    label: str
    result: Result
    history: Array


def round_up(value: float) -> float:
    """Return the next round number, so that an axis seldom changes as its data does."""
    if not 0 < value < np.inf:
        return 1.0
    power = 10.0 ** np.floor(np.log10(value))
    return float(power * next(n for n in (1, 1.5, 2, 3, 4, 6, 8, 10.001) if n * power >= value))
