"""Noise that an ill-conditioned A would magnify: noticing it, and measuring it from b alone."""

from dataclasses import dataclass

import numpy as np

from sortedl1.linalg.groups import inner, magnitudes, times_rows
from sortedl1.linalg.operators import NormedEquations, svd
from sortedl1.typing import Array

_RATIOS = np.geomspace(1e-14, 1e2, 129)  # of noise to signal, against the largest singular value
_POWERS = np.linspace(0, 1, 11)  # a smooth signal under differences decays as a lower power
_LEAST_LOG_RATIO = 5.0  # the log likelihood by which signal plus noise must beat any such power
_MARGIN = 10.0  # a direction is whitened only if its signal is this many times its noise


def magnification(A: Array, b: Array, u: Array) -> float:
    """How much of u's columns cancels in A u = b: about 1, unless A is ill-conditioned."""
    return float(
        np.sqrt(np.einsum("ij,ij->j", A.conj(), A).real @ magnitudes(u) ** 2)
        / (np.linalg.norm(b) or 1.0)
    )


@dataclass(frozen=True, eq=False)
class NoiseModel:
    """b along A's singular vectors, where a signal scales with the singular value, but not noise.

    `noise` is the likeliest standard deviation of a measurement's error, and `signal` that of an
    entry of u. The split is `evident` if a signal alone is much less likely to give b.
    """

    singular_values: Array
    directions: Array
    projections: Array
    noise: float
    signal: float
    evident: bool

    def damped_rows(self) -> tuple[NormedEquations, float]:
        """Rows that are orthonormal where the signal dominates, and damped where the noise does.

        Also returns the deviation of a column's correlation with the noise in those rows.
        """
        crossover = self.noise / self.signal  # the singular value at which the two are equal
        # Stopping halfway there, in logarithms, leaves as much to resolution as to accuracy.
        gains = 1 / np.hypot(
            self.singular_values,
            max(_MARGIN * crossover, np.sqrt(crossover * self.singular_values[0]) / 2),
        )
        rows = NormedEquations(
            self.directions * (gains * self.singular_values)[:, None],
            times_rows(self.projections, gains),
            1.0,
        )
        spread = np.linalg.norm(gains**2 * self.singular_values) / np.sqrt(self.directions.shape[1])
        return rows, self.noise * float(spread)


def fit_noise_model(A: Array, b: Array) -> NoiseModel:
    """Fit white noise and a white signal to a nonzero b, by maximum likelihood."""
    U, singular_values, directions = svd(A)
    projections = (b.T @ U.conj()).T
    outside = b - U @ projections
    spare = len(b) - singular_values.size
    energy = np.r_[
        magnitudes(projections) ** 2, np.full(spare, inner(outside, outside) / (spare or 1))
    ]
    strengths = np.r_[singular_values / (singular_values[0] or 1.0), np.zeros(spare)] ** 2
    best, level, likelihood = _likeliest(energy, strengths + _RATIOS[:, None] ** 2)
    signal_only = _likeliest(energy, (strengths + _RATIOS[0] ** 2) ** _POWERS[:, None])[2]
    noise, signal = np.sqrt(level) * np.array([_RATIOS[best], 1 / (singular_values[0] or 1.0)])
    return NoiseModel(
        singular_values,
        directions,
        projections,
        noise,
        signal,
        likelihood > signal_only + _LEAST_LOG_RATIO,
    )


def _likeliest(energy: Array, shapes: Array) -> tuple[int, float, float]:
    """The row of variances that fits `energy` best, its scale factor, and its log likelihood."""
    levels = (energy / shapes).mean(axis=1)
    likelihoods = -(np.log(shapes).sum(axis=1) + energy.size * np.log(levels)) / 2
    best = int(likelihoods.argmax())
    return best, float(levels[best]), float(likelihoods[best])
