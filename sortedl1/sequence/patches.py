"""A Gaussian prior for some windows, made of overlapping patches of their neighbours."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sortedl1.sequence.neighbours import SegmentIndex, Singles
from sortedl1.sequence.options import SequenceOptions
from sortedl1.typing import Array, Indices


class Patches:
    """Each patch takes the mean and covariance of its neighbours, and fades into the next.

    `starts` are the consecutive windows' first samples in the index's signal. A window is cut
    into two or more `pieces` and a patch is two pieces long, so the last patch of each window
    reaches into the next. Neighbours come from at least a window away.
    """

    def __init__(
        self, index: SegmentIndex, starts: Indices, n: int, pieces: int, options: SequenceOptions
    ) -> None:
        self._n, self._windows = n, starts.size
        self._deviations: list[tuple[int, Singles]] = []
        edges = [piece * n // pieces for piece in range(pieces + 2)]
        mean, cover = np.zeros((2, starts.size, 2 * n))
        for first, middle, last in zip(edges, edges[1:], edges[2:], strict=False):
            size = last - first
            ramp = np.interp(np.arange(first, last) + 0.5, (first, middle, last), (0, 1, 0))
            fade = np.sin(np.pi / 2 * ramp)
            lead = (index.length - size) // 2  # a patch is the middle of what is compared
            found, distances = index.nearest(starts + first - lead, options.neighbours, n)
            weights = _weights(distances, 2 if options.weighted else 0)
            alike = sliding_window_view(index.x, size)[np.maximum(found + lead, 0)]
            centre = weights[:, None] @ alike
            mean[:, first:last] += centre[:, 0] * fade**2
            cover[:, first:last] += fade**2
            alike -= centre
            alike -= (alike @ (fade**2 / (fade @ fade)).astype(np.float32))[..., None]
            alike *= np.sqrt(weights)[..., None]
            alike *= fade.astype(np.float32)
            self._deviations.append((first, alike))
        self.mean = _overlap_add(mean) / _overlap_add(cover)

    def covariances(self, Phi: Array) -> tuple[Array, Array]:
        """The covariance of each window's measurements with themselves, and with the next's."""
        m = Phi.shape[1]
        own, cross = np.zeros((2, self._windows, m, m))
        for first, deviations in self._deviations:
            inside = min(deviations.shape[2], self._n - first)
            here = _measure(deviations[..., :inside], Phi[..., first : first + inside])
            own += here.mT @ here
            if beyond := deviations.shape[2] - inside:
                following = Phi[1:] if len(Phi) > 1 else Phi
                there = _measure(deviations[:-1, :, inside:], following[..., :beyond])
                own[1:] += there.mT @ there
                cross[:-1] += here[:-1].mT @ there
        return own, cross[:-1]

    def apply_covariance(self, x: Array) -> Array:
        """The covariance times the windows x."""
        pairs = np.c_[x, np.r_[x[1:], 0 * x[:1]]].astype(np.float32)
        out = np.zeros(pairs.shape)
        for first, deviations in self._deviations:
            part = slice(first, first + deviations.shape[2])
            out[:, part] += ((deviations @ pairs[:, part, None]).mT @ deviations)[:, 0]
        return _overlap_add(out)


def _weights(distances: Array, power: int) -> Singles:
    """Nearer neighbours count more, so that a rare shape is not averaged into the common one."""
    real = np.isfinite(distances)
    distances = np.where(real, distances, 0.0) + 1e-30
    typical = distances[:, : distances.shape[1] // 4 + 1].max(axis=1, keepdims=True)
    weights = real * (distances / typical + 0.3) ** -power
    return (weights / (weights.sum(axis=1, keepdims=True) + 1e-300)).astype(np.float32)


def _measure(deviations: Singles, Phi: Array) -> Array:
    return (deviations @ Phi.mT.astype(np.float32)).astype(np.float64)


def _overlap_add(pairs: Array) -> Array:
    """Rows that span two windows each, added up into single windows."""
    windows, later = np.hsplit(pairs, 2)
    windows[1:] += later[:-1]
    return windows
