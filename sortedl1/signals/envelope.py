"""The outline of a channel, for drawing it in a few hundred points however long it is."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from sortedl1.signals.physionet import PhysioNetRecording
from sortedl1.signals.recording import Recording
from sortedl1.signals.wfdb.records import WfdbRecording
from sortedl1.typing import Array, Indices

BINS = 480
# Up to so many stored samples a channel is read whole; past that, at so many places.
_REMOTE = (2_000_000, 32)
_LOCAL = (16_000_000, 120)
_PROBE = 2048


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
    """Outline samples that are at hand, the first of which is sample `start`."""
    edges = _edges(samples.size, bins)
    missing = ~np.isfinite(samples)
    if missing.any():
        samples = np.where(missing, np.nan, samples)
    low, high = np.fmin.reduceat(samples, edges[:-1]), np.fmax.reduceat(samples, edges[:-1])
    gaps = np.flatnonzero(np.logical_or.reduceat(missing, edges[:-1]))
    return Envelope(start + edges, low, high, gaps)


def channel_envelope(recording: Recording, channel: int) -> Envelope:
    """Outline a whole channel. The cost is bounded: a long one is only sampled.

    On a slow line a remote record takes minutes. Call this from another thread: windows of the
    same recording can be read meanwhile.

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
    limit, probes = _REMOTE if isinstance(recording, PhysioNetRecording) else _LOCAL
    # These files interleave their leads, so reading one costs as much as reading all.
    together = isinstance(recording, WfdbRecording | PhysioNetRecording)
    interleaved = recording.channels if together else ()
    if max(length, sum(item.length for item in interleaved)) <= limit or length <= probes * _PROBE:
        return samples_envelope(recording.read(channel).samples)
    edges = _edges(length, probes)

    def probe(start: int) -> Array:
        return recording.read(channel, start, start + _PROBE).samples

    with ThreadPoolExecutor(4) as pool:
        found = samples_envelope(np.concatenate(list(pool.map(probe, edges[:-1]))), bins=probes)
    return Envelope(edges, found.low, found.high, found.gaps, sampled=True)


def _edges(length: int, bins: int) -> Indices:
    bins = min(bins, length)
    return np.arange(bins + 1) * length // bins
