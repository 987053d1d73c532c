"""Two methods on the same trials: how far apart they are, and how sure that is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import bdtr, ndtri, stdtrit

from sortedl1.evaluation.scoring import RunScore, relative_change

CONFIDENCE = 0.95
# Below this, even winning every trial happens by luck more than once in 20, so an interval
# would rest wholly on an assumed distribution.
MIN_TRIALS = 6
_UPPER_QUANTILE = (1 + CONFIDENCE) / 2
_MAX_LOG = 600.0  # so that the MSE of a diverged run still has a finite logarithm

Measure = Literal["mse", "recovered"]
Conclusion = Literal["better", "worse", "same", "unclear"]


@dataclass(frozen=True)
class Gain:
    """Ours against theirs, with a 95% interval from `low` to `high`.

    Attributes
    ----------
    measure : {"mse", "recovered"}
    estimate, low, high : float
        For "mse", the geometric mean of our MSE over theirs, less 1, on the trials that neither
        recovered. For "recovered", our share of recovered trials less theirs. NaN where there
        are too few trials.
    wins, ties, losses : int
        The trials on which our error is smaller, the same, and larger.
    outcome : {"better", "worse", "same", "unclear"}
    """

    measure: Measure
    estimate: float
    low: float
    high: float
    wins: int
    ties: int
    losses: int
    outcome: Conclusion

    @property
    def advantage(self) -> float:
        """The estimate, signed so that more is better for us."""
        advantage = self.estimate if self.measure == "recovered" else -self.estimate
        return 0.0 if math.isnan(advantage) else advantage


def choose_measure(candidates: Sequence[Sequence[RunScore]]) -> Measure:
    """Count recoveries once a quarter of the trials have one: a ratio to zero says nothing."""
    any_recovered = np.any([[score.recovered for score in scores] for scores in candidates], axis=0)
    return "recovered" if any_recovered.mean() >= 0.25 else "mse"


def gain(ours: Sequence[RunScore], theirs: Sequence[RunScore], measure: Measure) -> Gain:
    """Compare two methods' scores, trial by trial."""
    pairs = list(zip(ours, theirs, strict=True))
    changes = [0.0 if a.mse == b.mse else relative_change(a.scores, b.scores) for a, b in pairs]
    wins, losses = sum(item < 0 for item in changes), sum(item > 0 for item in changes)
    only_ours = sum(a.recovered and not b.recovered for a, b in pairs)
    only_theirs = sum(b.recovered and not a.recovered for a, b in pairs)
    if measure == "recovered":
        count = len(pairs)
        estimate, low, high = share_interval(only_ours, only_theirs, count)
        better, worse = low > 0, high < 0
    else:
        logs = [
            _clipped_log(a.mse) - _clipped_log(b.mse) if changed else 0.0
            for (a, b), changed in zip(pairs, changes, strict=True)
            if not (a.recovered or b.recovered)
        ]
        count = len(logs)
        ends = np.clip(mean_interval(logs), -_MAX_LOG, _MAX_LOG)
        estimate, low, high = np.expm1(ends).tolist()
        # The ratio leaves the recovered trials out, so it may not overrule them.
        better, worse = high < 0 and only_ours >= only_theirs, low > 0 and only_ours <= only_theirs
    outcome: Conclusion = "better" if better else "worse" if worse else "unclear"
    if count < MIN_TRIALS:
        low, high, outcome = math.nan, math.nan, "unclear"
    elif not wins + losses:
        outcome = "same"
    return Gain(measure, estimate, low, high, wins, len(pairs) - wins - losses, losses, outcome)


def mean_interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The mean, and the ends of Student's interval for it."""
    count = len(values)
    if count < 2:
        return values[0] if values else math.nan, math.nan, math.nan
    mean = float(np.mean(values))
    half_width = float(stdtrit(count - 1, _UPPER_QUANTILE) * np.std(values, ddof=1)) / math.sqrt(
        count
    )
    return mean, mean - half_width, mean + half_width


def share_interval(only_ours: int, only_theirs: int, count: int) -> tuple[float, float, float]:
    """The difference of two paired shares, and the ends of its interval.

    It is Wald's interval after one imaginary trial is added to each side, which keeps its
    coverage when the two methods always agree, or one always wins. It is widened to hold 0 wherever
    McNemar's exact test would not reject that.
    """
    ours, theirs = (only_ours + 1) / (count + 2), (only_theirs + 1) / (count + 2)
    centre = ours - theirs
    half_width = float(ndtri(_UPPER_QUANTILE)) * math.sqrt(
        (ours + theirs - centre**2) / (count + 2)
    )
    low, high = max(centre - half_width, -1.0), min(centre + half_width, 1.0)
    if bdtr(min(only_ours, only_theirs), only_ours + only_theirs, 0.5) > 1 - _UPPER_QUANTILE:
        low, high = min(low, 0.0), max(high, 0.0)
    return (only_ours - only_theirs) / count, low, high


def _clipped_log(mse: float) -> float:
    return min(math.log(mse), _MAX_LOG) if mse > 0 else -_MAX_LOG
