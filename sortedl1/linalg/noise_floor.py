"""Noise that an ill-conditioned A would magnify: noticing it, and measuring it from b alone."""

from dataclasses import dataclass

import numpy as np

from sortedl1.linalg.operators import Rows, svd
from sortedl1.typing import Array

_RATIOS = np.geomspace(1e-14, 1e2, 129)  # of noise to signal, against the largest singular value
_POWERS = np.linspace(0, 1, 11)  # a smooth signal under differences fades as a lower power
_EVIDENCE = 5.0  # the log likelihood by which signal plus noise must beat any such power
_MARGIN = 10.0  # a direction is whitened only if its signal is this many times its noise


def magnification(A: Array, b: Array, u: Array) -> float:
    """How much of u's columns cancels in A u = b: about 1, unless A is ill-conditioned."""
    return float(np.sqrt(np.einsum("ij,ij->j", A, A) @ u**2) / (np.linalg.norm(b) or 1.0))


@dataclass(frozen=True, eq=False)
class Spectrum:
    """b along A's singular vectors, where a signal fades with the singular value and noise doesn't.

    `noise` is the likeliest standard deviation of a measurement's error, and `signal` that of an
    entry of u. The split is `evident` if b cannot pass for a signal alone.
    """

    sizes: Array
    directions: Array
    along: Array
    noise: float
    signal: float
    evident: bool

    def damped_rows(self) -> tuple[Rows, float]:
        """Rows that are orthonormal where the signal is clear, and fade where it is not.

        Also returns the deviation of a column's correlation with the noise in those rows.
        """
        lost = self.noise / self.signal  # the singular value at which the two are equal
        # Stopping halfway there, in logarithms, leaves as much to resolution as to accuracy.
        gains = 1 / np.hypot(self.sizes, max(_MARGIN * lost, np.sqrt(lost * self.sizes[0]) / 2))
        rows = Rows(self.directions * (gains * self.sizes)[:, None], gains * self.along, 1.0)
        spread = np.linalg.norm(gains**2 * self.sizes) / np.sqrt(self.directions.shape[1])
        return rows, self.noise * float(spread)


def spectrum(A: Array, b: Array) -> Spectrum:
    """Fit white noise and a white signal to a nonzero b, by maximum likelihood."""
    U, sizes, directions = svd(A)
    outside = b - U @ (b @ U)
    spare = b.size - sizes.size
    energy = np.r_[(b @ U) ** 2, np.full(spare, outside @ outside / (spare or 1))]
    strengths = np.r_[sizes / (sizes[0] or 1.0), np.zeros(spare)] ** 2
    best, level, likelihood = _likeliest(energy, strengths + _RATIOS[:, None] ** 2)
    rival = _likeliest(energy, (strengths + _RATIOS[0] ** 2) ** _POWERS[:, None])[2]
    noise, signal = np.sqrt(level) * np.array([_RATIOS[best], 1 / (sizes[0] or 1.0)])
    return Spectrum(sizes, directions, b @ U, noise, signal, likelihood > rival + _EVIDENCE)


def _likeliest(energy: Array, shapes: Array) -> tuple[int, float, float]:
    """Which row of variances suits `energy` best, times what, and with what log likelihood."""
    levels = (energy / shapes).mean(axis=1)
    likelihoods = -(np.log(shapes).sum(axis=1) + energy.size * np.log(levels)) / 2
    best = int(likelihoods.argmax())
    return best, float(levels[best]), float(likelihoods[best])
