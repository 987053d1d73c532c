"""Synthetic signals: sparse vectors, tones, and Donoho and Johnstone's piecewise functions."""

import numpy as np

from sortedl1._utils.checks import real_number, whole_number
from sortedl1.core.signal import Signal
from sortedl1.errors import InputError
from sortedl1.linalg.sensing import RandomStream, Seed, random_generator
from sortedl1.typing import Array

SPARSE = {
    "gaussian": "Sparse, Gaussian amplitudes",
    "sign": "Sparse, ±1 amplitudes",
    "power-law": "Sparse, power-law amplitudes",
}
PIECEWISE = {"blocks": "Blocks", "bumps": "Bumps", "heavisine": "HeaviSine", "doppler": "Doppler"}
TONES = "tones"
KINDS = (*SPARSE, *PIECEWISE, TONES)

# From Donoho and Johnstone, Biometrika 81(3), 1994. PyWavelets' copies of these functions
# return a sample too many for some n.
_PLACES = np.array([0.1, 0.13, 0.15, 0.23, 0.25, 0.4, 0.44, 0.65, 0.76, 0.78, 0.81])
_JUMPS = np.array([4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2])
_HEIGHTS = np.array([4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2])
_WIDTHS = np.array([0.005, 0.005, 0.006, 0.01, 0.01, 0.03, 0.01, 0.01, 0.005, 0.008, 0.005])


def synthetic_signal(
    kind: str, n: int, s: int | None = None, seed: Seed = 0, off_grid: float = 0.0
) -> Signal:
    """Return n samples of one of the `KINDS`; s counts the nonzeros, or the tones."""
    n, off_grid = whole_number(n, "n", 1), real_number(off_grid, "off_grid", 0, 1)
    if kind == TONES:
        s = whole_number(s, "s, the number of tones,", 0, n)
        return Signal(_tones(n, s, off_grid, seed), name="Tones")
    if off_grid:
        raise InputError(f"off_grid moves a tone, so it is for the signal {TONES!r}, not {kind!r}.")
    if kind in PIECEWISE:
        return Signal(_piecewise(kind, np.arange(1, n + 1) / n), name=PIECEWISE[kind])
    if kind not in SPARSE:
        raise InputError(f"Unknown signal {kind!r}; choose from {', '.join(KINDS)}.")
    s = whole_number(s, "s, the number of nonzeros,", 0, n)
    rng = random_generator(seed, RandomStream.SIGNAL)
    # Drawn for all n places, so that raising s adds spikes and moves none.
    places, amplitudes = rng.permutation(n), rng.standard_normal(n)
    if kind == "sign":
        amplitudes = np.sign(amplitudes)
    elif kind == "power-law":
        amplitudes = np.sign(amplitudes) / np.arange(1, n + 1)
    samples = np.zeros(n)
    samples[places[:s]] = amplitudes[:s]
    return Signal(samples, name=SPARSE[kind])


def _tones(n: int, s: int, off_grid: float, seed: Seed) -> Array:
    """s of the DCT's cosines. The first is the strongest, and lies `off_grid` steps higher."""
    rng = random_generator(seed, RandomStream.SIGNAL)
    # The lowest quarter of the frequencies is used first, so that the wave is plain to the eye.
    shuffled = rng.permutation(n)
    is_late = (shuffled == 0) | (shuffled > n // 4)
    frequencies = shuffled[np.argsort(is_late, kind="stable")].astype(float)
    amplitudes = rng.uniform(0.3, 0.9, n) * rng.choice([-1.0, 1.0], n)
    frequencies[0] += off_grid
    amplitudes[0] = 1.0
    angles, samples = np.pi * (np.arange(n) + 0.5) / n, np.zeros(n)
    for frequency, amplitude in zip(frequencies[:s], amplitudes[:s], strict=True):
        samples += amplitude * np.cos(frequency * angles)
    return samples


def _piecewise(kind: str, t: Array) -> Array:
    if kind == "blocks":
        return (t[:, None] > _PLACES) @ _JUMPS
    if kind == "bumps":
        return (1 + np.abs(t[:, None] - _PLACES) / _WIDTHS) ** -4 @ _HEIGHTS
    if kind == "heavisine":
        return 4 * np.sin(4 * np.pi * t) - np.sign(t - 0.3) - np.sign(0.72 - t)
    return np.sqrt(t * (1 - t)) * np.sin(2.1 * np.pi / (t + 0.05))
