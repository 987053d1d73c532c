"""A reconstructed lead, and how large its error is over time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sortedl1.core.signal import Signal
from sortedl1.evaluation.solving import GAP, failure_reason
from sortedl1.typing import Array

LEFT_TO_ADAPTIVE = "left to adaptive"  # the joint decoder's status, if it found nothing to learn


@dataclass(frozen=True)
class WindowScore:
    """The errors in one window of a lead.

    Attributes
    ----------
    start, stop : int
        The window is samples [start, stop) of the record.
    present, m : int
        How many of them are not in a gap, and how many measurements were taken.
    mse, prd : float
        Over the present samples. NaN if there are none, or no answer; a flat window has no PRD.
    l1_prd : float
        What ℓ1 reaches from the same measurements.
    status : str
        Why the method stopped; "gap"; or "failed: " and the reason.
    recovered, l1_recovered : bool
        Whether the answer, and that of ℓ1, is `metrics.recovered` on the present samples.

    Examples
    --------
    >>> WindowScore(0, 1024, present=0).status
    'gap'
    """

    start: int
    stop: int
    present: int
    m: int = 0
    mse: float = np.nan
    prd: float = np.nan
    l1_prd: float = np.nan
    status: str = GAP
    recovered: bool = False
    l1_recovered: bool = False

    @property
    def failed(self) -> bool:
        """Whether the method gave no answer here."""
        return failure_reason(self.status) is not None


@dataclass(frozen=True, eq=False)
class LeadResult:
    """A reconstructed lead.

    Attributes
    ----------
    signal : Signal
        The original.
    x : array
        Its reconstruction, with NaN in the same gaps, and in any window where the method failed.
    method : str
    windows : tuple of WindowScore
    start : int
        Where the signal begins in its record; windows are counted from the record's start.
    note : str
        For "sequence": whether it learnt from the record, and if not, why.

    Examples
    --------
    >>> from sortedl1.whole_record import reconstruct_lead
    >>> reconstruct_lead(Signal(np.sin(np.arange(128) / 9)), n=64).summary()["measurements"]
    32
    """

    signal: Signal
    x: Array
    method: str
    windows: tuple[WindowScore, ...]
    start: int = 0
    note: str = ""

    def summary(self) -> dict[str, float]:
        """Return the counts, the MSE over all answered samples, and the windows' typical PRD."""
        solved = [window for window in self.windows if window.present]
        present = sum(window.present for window in solved)
        answered = [window for window in solved if not window.failed]
        scored = sum(window.present for window in answered)
        worst = self.worst()
        return {
            "samples": self.x.size,
            "missing": self.x.size - present,
            "windows": len(self.windows),
            "failed": len(solved) - len(answered),
            "measurements": sum(window.m for window in solved),
            "mse": sum(w.mse * w.present for w in answered) / scored if scored else np.nan,
            "median_prd": median_of_known([window.prd for window in solved]),
            "worst_prd": worst.prd if worst else np.nan,
            "l1_median_prd": median_of_known([window.l1_prd for window in answered]),
        }

    def failure(self) -> str | None:
        """Say in how many windows the method gave no answer, and why in the first; or None."""
        failed = [window for window in self.windows if window.failed]
        if not failed:
            return None
        return (
            f"No answer in {len(failed):,} of {len(self.windows):,} windows, first from sample "
            f"{failed[0].start:,}. {failure_reason(failed[0].status)}"
        )

    def worst(self) -> WindowScore | None:
        """Return the window with the largest PRD, if any has one."""
        return next(iter(self.worst_first()), None)

    def worst_first(self) -> list[WindowScore]:
        """Return the windows that have a PRD, from the largest down."""
        scored = [window for window in self.windows if not np.isnan(window.prd)]
        return sorted(scored, key=lambda window: -window.prd)


def median_of_known(values: Sequence[float]) -> float:
    """Return the median of the values that are not NaN, or NaN."""
    known = [value for value in values if not np.isnan(value)]
    return float(np.median(known)) if known else np.nan
