"""For a segment of a signal, the segments elsewhere in it that look most alike."""

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sortedl1.runtime.kernels import kernel
from sortedl1.sequence.measurements import Flags
from sortedl1.typing import Array, Indices

Singles = NDArray[np.float32]

_COSINES, _FEATURES = 64, 24  # a segment is first judged by the main mixtures of its cosines
_SHORTLIST = 3  # times as many as are wanted go on to an exact comparison
_RUN = 8  # of so many candidates in a row only the best counts: the rest are its own shifts
_SKIP = 8 * _RUN  # candidates that one vector comparison can dismiss
_TILE = 8 * _SKIP  # and whose distances stay in the processor's cache
_FAR = np.float32(1e30)


class SegmentIndex:
    """Every segment of `length` samples of x that is wholly `known`, searched at every `stride`.

    Segmentes are compared without their means, and their middles count most.
    """

    def __init__(self, x: Array, known: Flags, length: int, stride: int) -> None:
        self.x = x.astype(np.float32)
        self.length, self._stride = length, stride
        weights = np.sin(np.pi * (np.arange(length) + 0.5) / length)
        self._weights = (weights / weights.sum()).astype(np.float32)
        unknown = np.r_[0, np.cumsum(~known)]
        self._whole = unknown[length:] == unknown[:-length]
        self._segments = sliding_window_view(self.x, length)

        cosines = scipy.fft.idct(np.eye(min(_COSINES, length), length), norm="ortho")
        cosines *= np.sqrt(self._weights)
        cosines -= np.outer(cosines.sum(axis=1), self._weights)
        sample = self._segments[:: len(self._segments) // 2000 + 1] @ cosines.T
        main = np.linalg.eigh(sample.T @ sample)[1][:, -_FEATURES:]
        self._axes = (cosines.T @ main).astype(np.float32)

        candidates = self._segments[::stride]
        # With its squared length as a last feature, one product gives a candidate's distance.
        self._features = np.empty((len(candidates), main.shape[1] + 1), np.float32)
        for at in range(0, len(candidates), 512):
            features = candidates[at : at + 512].copy() @ self._axes
            self._features[at : at + 512] = np.c_[features, (features**2).sum(axis=1)]
        self._features[~self._whole[::stride], -1] = _FAR

    def nearest(self, starts: Indices, count: int, apart: int) -> tuple[Indices, Array]:
        """For the segment at each start, the starts of `count` others, and their distances.

        They lie at least `apart` samples away. If too few do, the rest have infinite distances.
        """
        places = np.zeros((starts.size, _SHORTLIST * count), np.intp)
        values = np.full(places.shape, float(_FAR / 2))
        queries = np.c_[-2 * self._segments[starts] @ self._axes, np.ones(starts.size, np.float32)]
        for at in range(0, len(self._features), _TILE):
            rough = queries @ self._features[at : at + _TILE].T
            _shortlist(rough, at, self._stride, starts, apart, places, values)
        found = np.zeros((starts.size, count), np.intp)
        distances = np.full(found.shape, np.inf)
        places[values >= _FAR / 2] = -1
        _align(self.x, self._whole, self._weights, self._stride, starts, places, found, distances)
        order = np.argsort(distances, kind="stable")
        return np.take_along_axis(found, order, 1), np.take_along_axis(distances, order, 1)


@kernel
def _shortlist(
    rough: Singles,
    offset: int,
    stride: int,
    starts: Indices,
    apart: int,
    places: Indices,
    values: Array,
) -> None:
    """Bring each query's heap up to date with the `rough` distances from candidate `offset` on."""
    for query in range(starts.size):
        row, kept, heap = rough[query], places[query], values[query]
        low = max(starts[query] - apart, -1) // stride + 1 - offset
        row[max(low, 0) : max((starts[query] + apart) // stride + 1 - offset, 0)] = _FAR
        for begin in range(0, row.size, _SKIP):
            end, worst, hits = min(begin + _SKIP, row.size), np.float32(heap[0]), np.int32(0)
            for i in range(begin, end):
                hits = np.int32(
                    hits + (row[np.uintp(i)] < worst)
                )  # unsigned, so that it vectorises
            for first in range(begin, end if hits else 0, _RUN):
                best, least = -1, np.float32(heap[0])
                for i in range(first, min(first + _RUN, end)):
                    if row[np.uintp(i)] < least:
                        best, least = i, row[np.uintp(i)]
                if best >= 0:
                    _replace_largest(kept, heap, (offset + best) * stride, float(least))


@kernel
def _align(
    x: Singles,
    whole: Flags,
    weights: Singles,
    stride: int,
    starts: Indices,
    places: Indices,
    found: Indices,
    distances: Array,
) -> None:
    """Move each shortlisted place to the best sample near it, and keep the nearest of them."""
    for query in range(starts.size):
        own = x[starts[query] : starts[query] + weights.size]
        for rough in places[query]:
            if rough < 0:
                continue
            best, least = 0, np.inf
            for place in range(
                max(rough - stride // 2, 0), min(rough + stride // 2 + 1, whole.size)
            ):
                if whole[place]:
                    distance = _distance(own, x[place : place + weights.size], weights)
                    if distance < least:
                        best, least = place, distance
            if least < distances[query, 0]:
                _replace_largest(found[query], distances[query], best, least)


@kernel
def _replace_largest(places: Indices, values: Array, place: int, value: float) -> None:
    """In a heap whose first value is its largest, put a smaller entry in place of that one."""
    at = 0
    while 2 * at + 1 < values.size:
        child = 2 * at + 1
        if child + 1 < values.size and values[child + 1] > values[child]:
            child += 1
        if values[child] <= value:
            break
        places[at], values[at] = places[child], values[child]
        at = child
    places[at], values[at] = place, value


@kernel
def _distance(a: Singles, b: Singles, weights: Singles) -> float:
    """The weighted variance of a − b."""
    mean = square = np.float32(0)
    for i in range(weights.size):
        difference = a[i] - b[i]
        mean += weights[i] * difference
        square += weights[i] * difference * difference
    return max(float(square) - float(mean) ** 2, 0.0)
