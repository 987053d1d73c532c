"""What the charts of one problem share: its axes, their names, and the runs drawn against them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.kit.charts import style
from sortedl1 import Problem, Result, metrics
from sortedl1.core.features import Feature
from sortedl1.linalg.groups import magnitudes
from sortedl1.typing import Array, Indices

_GROUPED = (Feature.COMPLEX, Feature.SEVERAL_VECTORS)


@dataclass(frozen=True, eq=False)
class ProblemAxes:
    """`units` is a visitor's text, not yet escaped. `start` is the number of the first sample.

    Of several vectors the charts draw the one that is `lead`, or without it the rows' norms.
    With `keeps_samples`, each measurement is one sample of the signal.
    """

    problem: Problem
    units: str = ""
    fs: float | None = None
    start: int = 0
    lead: int | None = None
    keeps_samples: bool = False

    @property
    def draws_norms(self) -> bool:
        return self.lead is None and not self.problem.features.isdisjoint(_GROUPED)

    def drawn(self, values: Array) -> Array:
        """The one real vector that stands for a signal, its coefficients or its measurements."""
        if self.lead is not None:
            return values[:, self.lead]
        return magnitudes(values) if self.draws_norms else values.real

    @cached_property
    def truth(self) -> Array | None:
        """The truth, as it is drawn."""
        return None if self.problem.truth is None else self.drawn(self.problem.truth)

    @property
    def signal_title(self) -> str:
        if not self.draws_norms:
            return self.titled("Signal")
        return "Modulus" if self.problem.b.ndim == 1 else "Norm of each row"

    @cached_property
    def kept_samples(self) -> Indices:
        """Which sample each measurement is, where it `keeps_samples`."""
        return np.rint(self.problem.Phi @ np.arange(float(self.problem.n))).astype(np.intp)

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

    @cached_property
    def true_coefficients(self) -> Array | None:
        """As they are drawn."""
        known = self.problem.true_coefficients
        return None if known is None else self.drawn(known)

    @cached_property
    def floor(self) -> float:
        """The value of the measure below which a log axis does not go."""
        truth = self.problem.truth if self.lead is None else self.truth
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
