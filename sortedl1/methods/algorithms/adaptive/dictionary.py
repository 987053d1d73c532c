"""A redundant set of atoms: wavelets at several shifts, and cosines."""

from dataclasses import dataclass

import numpy as np
import scipy.fft
from scipy.ndimage import gaussian_filter1d

from sortedl1.linalg.wavelets import Wavelet
from sortedl1.typing import Array

# The standard deviations over which variances are pooled.
_STRIDES, _LEAST_SAMPLES = 0.6, 10.0  # wavelets: in steps of their band, but at least in samples
_NARROW_WIDTH, _WIDE_WIDTH = (
    1.5,
    30.0,
)  # cosines: narrow enough for hum, and wide for the first guess
_STATIONARY = 0.1  # the share of a first guess's energy that the cosines get
_LEAST_BAND_SHARE = 0.02  # and the share of a band's mean that each of its wavelets gets at least


@dataclass(frozen=True, eq=False)
class _Band:
    """A wavelet's spectrum; it repeats every `hop` samples here, and `stride` in a basis."""

    place: slice
    spectrum: Array
    hop: int
    stride: int


class WaveletDictionary:
    """Wavelets at up to `shifts` places per step of their band, then, if `cosines`, the DCT.

    The wavelets have a period somewhat longer than the signal, so that its two ends need not
    be equal. Nothing depends on the sampling rate: the bands reach down to about eight
    coefficients, and their scales are learnt.
    """

    def __init__(self, n: int, wavelet: str, shifts: int, cosines: bool) -> None:
        level = max(n.bit_length() - 4, 0)
        self._n, self._size = n, -(-(n + n // 8) // 2**level) * 2**level
        basis = Wavelet(self._size, wavelet, level)
        self._bands: list[_Band] = []
        end = 0
        for _, band in basis.bands:
            stride = self._size // (band.stop - band.start)
            hop = min(max(stride // shifts, 2), stride)  # odd shifts cost much and add nothing
            spectrum = scipy.fft.rfft(basis.synthesise(np.arange(self._size) == band.start))
            place = slice(end, end + self._size // hop)
            self._bands.append(_Band(place, spectrum * np.sqrt(hop / stride), hop, stride))
            end = place.stop
        self._cosines = slice(end, None) if cosines else None

    def analyse(self, x: Array) -> Array:
        """Inner products with the atoms along the last axis; the wavelets see x padded by zeros."""
        spectrum = scipy.fft.rfft(x, self._size)
        parts = [
            scipy.fft.irfft(spectrum * band.spectrum.conj(), self._size)[..., :: band.hop]
            for band in self._bands
        ]
        if self._cosines:
            parts.append(scipy.fft.dct(x[..., : self._n], norm="ortho"))
        return np.concatenate(parts, axis=-1)

    def synthesise(self, coefficients: Array) -> Array:
        """The sum of the atoms with these coefficients: the transpose of `analyse`."""
        x = np.zeros(self._n)
        for band in self._bands:
            spikes = np.zeros(self._size)
            spikes[:: band.hop] = coefficients[band.place]
            x += scipy.fft.irfft(scipy.fft.rfft(spikes) * band.spectrum, self._size)[: self._n]
        if self._cosines:
            x += scipy.fft.idct(coefficients[self._cosines], norm="ortho")
        return x

    def pool(self, values: Array) -> Array:
        """Average over neighbours: in time within a band, and in frequency among the cosines."""
        pooled = np.empty_like(values)
        for band in self._bands:
            width = max(_STRIDES * band.stride, _LEAST_SAMPLES) / band.hop
            pooled[band.place] = gaussian_filter1d(values[band.place], width, mode="wrap")
        if self._cosines:
            pooled[self._cosines] = gaussian_filter1d(values[self._cosines], _NARROW_WIDTH)
        return pooled

    def variances(self, x: Array) -> Array:
        """Variances for the coefficients under which x is a typical signal."""
        gap = self._size - self._n
        fade = np.sin(np.linspace(0, np.pi / 2, gap)) ** 2
        bridge = x[::-1][:gap] * (1 - fade) + x[:gap][::-1] * fade  # both ends, mirrored
        energy = self.analyse(np.r_[x, bridge]) ** 2
        variances = self.pool(energy)
        for band in self._bands:
            variances[band.place] += _LEAST_BAND_SHARE * energy[band.place].mean()
            variances[band.place] *= band.stride / band.hop
        if self._cosines:
            variances[self._cosines] += gaussian_filter1d(energy[self._cosines], _WIDE_WIDTH)
            variances[self._cosines] *= _STATIONARY
        return variances
