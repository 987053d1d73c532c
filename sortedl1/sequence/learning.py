"""The passes over a sequence. Each works a block of windows at a time, so memory is bounded."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d

from sortedl1.methods.algorithms.adaptive.gaussian_atoms import GaussianAtoms
from sortedl1.sequence.background import Background
from sortedl1.sequence.measurements import Measurements
from sortedl1.sequence.neighbours import SegmentIndex
from sortedl1.sequence.options import SequenceOptions
from sortedl1.sequence.patches import Patches
from sortedl1.sequence.posterior import Posterior
from sortedl1.typing import Array

_BLOCK_SAMPLES, _BLOCK_ENTRIES, _FEWEST_WINDOWS = 2**16, 2**22, 8
# Lengths, in time scales. An ECG's time scale is about 15 ms, which makes a patch 0.6 s.
_FINEST, _POOLING_WIDTH, _STRIDE, _BASELINE, _PATCH = 0.5, 1.3, 0.65, 8.0, 40.0
# The atoms' first variances: a share of the neighbours' energy there, and of the whole signal's.
_LOCAL_SHARE, _LEAST_SHARE = 0.03, 5e-5
# They also get this share of a segment's difference from its neighbours, to preserve rare beats.
_NOVELTY = 0.15
# Neighbours are chosen for fitting the estimate, so what they leave looks smaller than it is.
_SELECTION_BIAS = 1.6


class Learner:
    """Holds the estimate `x`, a row for each window, and improves it block by block.

    Every length is a multiple of the time `scale`, so the sampling rate does not enter. The
    matrix's entries and the measurements are expected to be of size 1 or so.
    """

    def __init__(self, data: Measurements, scale: float, options: SequenceOptions) -> None:
        self._data, self._scale, self._options = data, scale, options
        size = max(min(_BLOCK_SAMPLES // data.n, _BLOCK_ENTRIES // data.Phi.size), _FEWEST_WINDOWS)
        count = -(-len(data) // size)
        self.blocks = [slice(*ends) for ends in pairwise(np.arange(count + 1) * len(data) // count)]
        self._gaussian_atoms = GaussianAtoms(
            data.n, max(_FINEST * scale, 1.0), _POOLING_WIDTH * scale
        )
        # What each block has learnt, by its first window.
        self._backgrounds: dict[int, Background] = {}
        self._powers: dict[int, float] = {}
        self.x = np.zeros((len(data), data.n))

    @property
    def noise(self) -> float:
        """The standard deviation of the measurements' noise in a typical block."""
        return float(np.sqrt(np.median([each.noise for each in self._backgrounds.values()])))

    def improve(self, block: slice, number: int) -> None:
        """Do a block's part of pass `number`. Pass 0 has no neighbours yet."""
        if not self._data.present[block].any():
            return
        # A window more at each end ties the block to the rest.
        wide = slice(max(block.start - 1, 0), min(block.stop + 1, len(self.x)))
        key = block.start
        posterior = (
            self._with_neighbours(key, wide, number)
            if number
            else self._without_neighbours(key, wide)
        )
        learnt = self._backgrounds[key] = posterior.background
        if number:
            posterior.background = replace(learnt, spectrum=_SELECTION_BIAS * learnt.spectrum)
        x = posterior.mean(joined=self._options.joined)
        self.x[block] = x[block.start - wide.start : block.stop - wide.start]

    def _without_neighbours(self, key: int, windows: slice) -> Posterior:
        data, gaussian_atoms = self._data.take(windows), self._gaussian_atoms
        mean = _levels(data)
        energy = (data.residual(mean) ** 2).sum() / np.isfinite(data.B).sum()
        power = self._powers[key] = max(energy / data.n, 1e-24)
        background = Background.guess(data.n, self._scale, 0.1 * power, 0.003 * power * data.n)
        variances = np.full(
            (len(data), gaussian_atoms.octave.size), power / gaussian_atoms.widths.size
        )
        posterior = Posterior(data, mean, None, gaussian_atoms, variances, background)
        for round_ in range(6):
            # The atoms' variances must first concentrate at the events; the background waits.
            posterior.learn(
                0.01, gaussian_atoms=True, background=self._options.background and round_ >= 4
            )
        return posterior

    def _with_neighbours(self, key: int, windows: slice, number: int) -> Posterior:
        options, n, count = self._options, self._data.n, windows.stop - windows.start
        length, stride = round(_PATCH * self._scale), max(round(_STRIDE * self._scale), 1)
        span = max(options.candidates * stride // n, count)
        begin = max(min(windows.start - (span - count) // 2, len(self.x) - span), 0)
        near, own = slice(begin, begin + span), np.arange(windows.start, windows.stop) - begin
        x, margin = self.x[near].ravel(), length + n
        baseline = _smooth(x, _BASELINE * self._scale)
        known = np.pad(self._data.present[near].ravel(), margin)
        index = SegmentIndex(np.pad(x - baseline, margin), known, length, stride)
        # Every other pass cuts the windows elsewhere, so that no boundary stays in one place.
        pieces = min(max(round(2 * n / length), 2) + number % 2, n)
        patches = Patches(index, margin + own * n, n, pieces, options)

        mean = patches.mean + baseline.reshape(-1, n)[own]
        variances = _LOCAL_SHARE * self._energies(patches.mean) + _LEAST_SHARE * self._powers[key]
        if options.novelty:
            variances += _NOVELTY * self._energies(self.x[windows] - mean)
        data, used = self._data.take(windows), patches if options.covariance else None
        posterior = Posterior(
            data, mean, used, self._gaussian_atoms, variances, self._backgrounds[key]
        )
        for _ in range(2):
            posterior.learn(0.5, gaussian_atoms=options.novelty, background=options.background)
        return posterior

    def _energies(self, windows: Array) -> Array:
        """How much the windows vary about each atom's place, at its width."""
        x, gaussian_atoms, columns = windows.ravel(), self._gaussian_atoms, []
        for width, centres in zip(gaussian_atoms.widths, gaussian_atoms.centres, strict=True):
            band = _smooth(x, width / 2) - _smooth(x, width)
            energy = _smooth(band**2, max(width, gaussian_atoms.pooling_width)).reshape(
                windows.shape
            )
            columns.append(energy[:, centres.round().astype(int)])
        return np.hstack(columns).clip(0)


def _levels(data: Measurements) -> Array:
    """A slow curve through the constants that fit each window best."""
    flat = data.matrices().sum(axis=2)
    weights = np.broadcast_to((flat**2).sum(axis=1), len(data))
    seen = np.flatnonzero(weights > 1e-3 * data.Phi.size)  # some matrices are blind to a constant
    if not seen.size:
        return np.zeros((len(data), data.n))
    levels = (np.nan_to_num(data.B) * flat).sum(axis=1)[seen] / weights[seen]
    steps = np.repeat(np.interp(np.arange(len(data)), seen, levels), data.n)
    return _smooth(steps, data.n / 2).reshape(-1, data.n)


def _smooth(x: Array, spread: float) -> Array:
    """Nearly a Gaussian filter of this standard deviation, in a time that does not depend on it."""
    for _ in range(3):
        x = uniform_filter1d(x, 2 * int(spread) + 1)
    return x
