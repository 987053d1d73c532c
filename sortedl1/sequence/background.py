"""What never repeats: a stationary process in the signal, and white noise on the measurements."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from sortedl1.typing import Array


@dataclass(frozen=True, eq=False)
class Background:
    """The process's `spectrum` at n + 1 frequencies, and the variance of the `noise`.

    Its correlation is tapered to nothing at a lag of n, so a window is tied to the next alone.
    """

    spectrum: Array
    noise: float

    @classmethod
    def guess(cls, n: int, scale: float, variance: float, noise: float) -> Self:
        """A process of this variance, mostly slower than the time scale."""
        spectrum = 1 / (1 + (np.linspace(0, np.pi, n + 1) * 4 * scale) ** 2)
        return cls(spectrum * variance / scipy.fft.irfft(spectrum)[0], noise)

    def apply_covariance(self, x: Array) -> Array:
        """The covariance times windows x: 3 n samples, from the window before to the one after."""
        n = x.shape[-1]
        half = scipy.fft.irfft(self.spectrum)[:n] * _taper(n)
        kernel = scipy.fft.rfft(np.r_[0.0, half[:0:-1], half], 3 * n)
        return np.asarray(scipy.fft.irfft(scipy.fft.rfft(x, 3 * n) * kernel, 3 * n))

    def relearnt(self, Phi: Array, found: Array, expected: Array) -> Self:
        """Scale each variance by the energy found along it, over the energy expected there.

        With S a window's covariance and r its misfit, `found` sums S⁻¹ r rᵀ S⁻¹ over the
        windows, and `expected` sums S⁻¹. They agree where the measurements are most likely.
        """
        waves = np.ascontiguousarray(scipy.fft.rfft(Phi, 2 * Phi.shape[1]))
        top, bottom = _by_frequency(waves, found), _by_frequency(waves, expected)
        least = 1e-12 * bottom.max()  # the matrix may be blind to a frequency
        spectrum = self.spectrum * (top.clip(0) + least) / (bottom.clip(0) + least)
        return type(self)(spectrum, self.noise * found.trace() / expected.trace())


def _taper(n: int) -> Array:
    """Bohman's window, whose spectrum is positive, so that covariances stay covariances."""
    lag = np.arange(n) / n
    return (1 - lag) * np.cos(np.pi * lag) + np.sin(np.pi * lag) / np.pi


def _by_frequency(waves: NDArray[np.complex128], form: Array) -> Array:
    """The quadratic form at each frequency's measurements, blurred as the taper blurs."""
    n = waves.shape[1] - 1
    parts = waves.view(np.float64)  # real and imaginary, side by side
    values = (parts * (form @ parts)).sum(axis=0).reshape(-1, 2).sum(axis=1)
    lags = scipy.fft.irfft(values)[:n] * _taper(n)
    return np.asarray(scipy.fft.rfft(np.r_[lags, 0.0, lags[:0:-1]]).real)
