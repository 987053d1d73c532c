"""A channel's minimum and maximum in a few hundred bins, to draw it however long it is."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from sortedl1.signals.physionet import PhysioNetRecording
from sortedl1.signals.recording import Recording
from sortedl1.signals.wfdb.records import WfdbRecording
from sortedl1.typing import Array, Indices

BINS = 480
# The most stored samples that are read whole, and the number of short pieces read beyond that.
_REMOTE_LIMITS = (2_000_000, 32)
_LOCAL_LIMITS = (16_000_000, 120)
_PROBE_SAMPLES = 2048


@dataclass(frozen=True, eq=False)
class Envelope:
    """The least and greatest sample between each pair of `edges`; NaN where there is none.

    `gaps` marks the bins that miss any sample. If `sampled`, only a little of each bin was read.
    """

    edges: Indices
    low: Array
    high: Array
    gaps: Indices
    sampled: bool = False


def samples_envelope(samples: Array, start: int = 0, bins: int = BINS) -> Envelope:
    """Return the envelope of samples in memory, the first of which is sample `start`."""
    edges = _bin_edges(samples.size, bins)
    missing = ~np.isfinite(samples)
    if missing.any():
        samples = np.where(missing, np.nan, samples)
    low, high = np.fmin.reduceat(samples, edges[:-1]), np.fmax.reduceat(samples, edges[:-1])
    gaps = np.flatnonzero(np.logical_or.reduceat(missing, edges[:-1]))
    return Envelope(start + edges, low, high, gaps)


def channel_envelope(recording: Recording, channel: int) -> Envelope:
    """Return the envelope of a whole channel. A long one is only sampled, to bound the cost.

    On a slow connection a remote record takes minutes. Call this from another thread: windows of
    the same recording can be read meanwhile.

    Parameters
    ----------
    recording
        An opened file or record.
    channel
        The channel's index.

    Examples
    --------
    >>> from sortedl1.signals import bundled_ecg
    >>> outline = channel_envelope(bundled_ecg(), 0)
    >>> outline.high.size, float(outline.high.max())
    (480, 3.65)
    """
    length = recording.channels[channel].length
    limit, probes = _REMOTE_LIMITS if isinstance(recording, PhysioNetRecording) else _LOCAL_LIMITS
    # These files interleave their leads, so reading one costs as much as reading all.
    is_interleaved = isinstance(recording, WfdbRecording | PhysioNetRecording)
    interleaved = recording.channels if is_interleaved else ()
    if (
        max(length, sum(item.length for item in interleaved)) <= limit
        or length <= probes * _PROBE_SAMPLES
    ):
        return samples_envelope(recording.read(channel).samples)
    edges = _bin_edges(length, probes)

    def probe(start: int) -> Array:
        return recording.read(channel, start, start + _PROBE_SAMPLES).samples

    with ThreadPoolExecutor(4) as pool:
        found = samples_envelope(np.concatenate(list(pool.map(probe, edges[:-1]))), bins=probes)
    return Envelope(edges, found.low, found.high, found.gaps, sampled=True)


def _bin_edges(length: int, bins: int) -> Indices:
    bins = min(bins, length)
    return np.arange(bins + 1) * length // bins
