"""The one record that every source of samples returns."""

from dataclasses import dataclass

from sortedl1.typing import Array


@dataclass(frozen=True, eq=False)
class Signal:
    """One channel of samples.

    `samples` is float64, in mV where the source states a voltage unit, with NaN in gaps.
    `fs` is the sampling rate in Hz, or None where the source does not say.
    `units` is "" where unknown. From `take_leads` alone, `samples` has a column for each lead.
    """

    samples: Array
    fs: float | None = None
    units: str = ""
    name: str = ""
