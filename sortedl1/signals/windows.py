"""Read a window of a channel. One with a gap is refused, and the nearest whole one is named."""

import numpy as np
from numpy.typing import NDArray

from sortedl1._utils.checks import whole_number
from sortedl1.core.signal import Signal
from sortedl1.signals.recording import Recording, SignalError
from sortedl1.typing import Indices

# How far to look, either way, for a window with no gap; a remote record is fetched as we look.
SEARCH_SAMPLES = 2**22


class GapError(SignalError):
    """A window holds a gap. `nearest` is the start of the nearest whole one, or None."""

    def __init__(self, message: str, nearest: int | None = None) -> None:
        super().__init__(message)
        self.nearest = nearest


def runs(flags: NDArray[np.bool_]) -> Indices:
    """Return a row [start, stop) for each stretch of true values.

    Examples
    --------
    >>> runs(np.array([True, True, False, True])).tolist()
    [[0, 2], [3, 4]]
    """
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def take_window(recording: Recording, channel: int | str, start: int, n: int) -> Signal:
    """Return `n` samples from `start`, or as many as there are before the channel ends.

    Parameters
    ----------
    recording
        An opened file or record.
    channel
        A name, or an index from 0.
    start, n
        The first sample, counted from 0, and the window's length.

    Raises
    ------
    GapError
        If any sample is missing. Its `nearest` is the start of the nearest whole window within
        4 million samples, or None.

    Examples
    --------
    >>> from sortedl1.signals import bundled_ecg
    >>> take_window(bundled_ecg(), "MLII", start=0, n=3).samples
    array([-0.245, -0.215, -0.185])
    """
    start, n = whole_number(start, "start"), whole_number(n, "n", 1)
    signal = recording.read(channel, start, start + n)
    missing = np.flatnonzero(~np.isfinite(signal.samples))
    if not missing.size:
        return signal
    first, size = start + int(missing[0]), signal.samples.size
    when = f" ({first / signal.fs:.3f} s)" if signal.fs else ""
    nearest, longest = _find_whole_window(recording, recording.index(channel), start, n)
    if nearest is not None:
        remedy = f"The nearest whole window starts at sample {nearest}."
    elif longest[1] > longest[0]:
        remedy = (
            f"No whole window of that length is near. The longest stretch with no gap has "
            f"{longest[1] - longest[0]} samples and starts at sample {longest[0]}; choose a "
            "shorter window."
        )
    else:
        remedy = "There are no values near it; choose another channel or another part."
    raise GapError(
        f"The window of {signal.name or recording.name} from sample {start} holds a gap: "
        f"{missing.size} of its {size} samples {'is' if missing.size == 1 else 'are'} missing, "
        f"first at sample {first}{when}. {remedy}",
        nearest,
    )


def leads_like(recording: Recording, channel: int | str) -> list[int]:
    """The indices of the channels with this one's rate, length and units, itself included."""
    chosen = recording.channels[recording.index(channel)]
    return [
        index
        for index, item in enumerate(recording.channels)
        if (item.fs, item.length, item.units) == (chosen.fs, chosen.length, chosen.units)
    ]


def take_leads(recording: Recording, channel: int | str, start: int, n: int) -> Signal:
    """As `take_window`, with a column of `samples` for each of the `leads_like` this channel."""
    leads = [take_window(recording, index, start, n) for index in leads_like(recording, channel)]
    if len(leads) == 1:
        raise SignalError(
            f"{recording.name} has no other channel with the rate, length and units of "
            f"{leads[0].name or 'this one'}, so there are no leads to recover together."
        )
    samples = np.column_stack([lead.samples for lead in leads])
    return Signal(samples, leads[0].fs, leads[0].units, f"{len(leads)} leads together")


def _find_whole_window(
    recording: Recording, index: int, start: int, n: int
) -> tuple[int | None, tuple[int, int]]:
    """Search outwards from `start`; return the nearest whole window and the longest stretch."""
    length = recording.channels[index].length
    reach = 4 * n
    while True:
        low, high = max(0, start - reach), min(length, start + reach + n)
        whole = low + runs(np.isfinite(recording.read(index, low, high).samples))
        sizes = whole[:, 1] - whole[:, 0]
        long_enough = whole[sizes >= n]
        if long_enough.size:
            starts = np.clip(start, long_enough[:, 0], long_enough[:, 1] - n)
            return int(starts[np.argmin(np.abs(starts - start))]), (0, 0)
        if high - low == length or reach >= SEARCH_SAMPLES:
            first, last = whole[np.argmax(sizes)] if sizes.size else (0, 0)
            return None, (int(first), int(last))
        reach = min(8 * reach, SEARCH_SAMPLES)
