"""Telling noise in the measurements from the many small coefficients of the signal itself."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from scipy.special import softmax

from sortedl1.convex.solution import InconsistentError
from sortedl1.core.system import Subproblem, System
from sortedl1.linalg.noise_floor import magnification, spectrum
from sortedl1.linalg.operators import to_dense
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.typing import Array

_SHARES = np.linspace(0, 1, 21)
_PRIOR = np.r_[0.5, np.full(20, 0.025)]  # no noise at all is as likely as any other share
# Choosing the largest entries by b makes the rest look less like noise than it is. This factor
# undoes that; it was fitted on ECG windows with known noise.
_SELECTION = 2.5
_HARMLESS = 4.0  # the `magnification` up to which the search may fit noise
_LARGEST_SQUARE = 2048  # whose singular values are worth computing


@dataclass(frozen=True)
class Noise:
    """The variance of each measurement's noise (0 unless likely), and whether it is certain."""

    variance: float
    certain: bool


def estimate_noise(A: Array, b: Array, u: Array) -> Noise:
    """Look at the part of b that the largest entries of u cannot explain.

    Small coefficients reach it through A, so they are strong along A's strong directions, while
    noise is the same in all. A fit with many parameters would absorb the noise; this has two.
    """
    large = np.argsort(-np.abs(u), kind="stable")[: min(A.shape) // 5]
    rest = scipy.linalg.qr(A[:, large])[0][:, large.size :] if large.size else np.eye(b.size)
    seen = rest.T @ A
    strengths, directions = scipy.linalg.eigh(seen @ seen.T, driver="evd")
    energy = (b @ rest @ directions) ** 2
    if not energy.any() or strengths[-1] <= 0:
        return Noise(float(energy.mean()), bool(energy.any()))
    shapes = np.outer(1 - _SHARES, strengths / strengths.mean()) + _SHARES[:, None]
    shapes = np.maximum(shapes, 1e-14)
    levels = (energy / shapes).mean(axis=1)
    likelihood = -(np.log(shapes).sum(axis=1) + energy.size * np.log(levels)) / 2
    belief = softmax(likelihood + np.log(_PRIOR))
    if belief[0] > 0.25:
        return Noise(0.0, False)
    variance = belief @ (np.minimum(_SELECTION * _SHARES, 1) * levels)
    return Noise(float(variance), bool(belief[0] < 1e-3))


def allowing_for_noise(system: System, kind: Subproblem, basis: Wavelet | None) -> Subproblem:
    """The noisy objective in place of A u = b, if that has no solution or only a blown-up one."""
    if kind.alpha is not None or not system.is_exact(kind):
        return kind
    A, b = to_dense(system.A), system.b
    try:
        u = system.l1_start(kind)[1].u
        forced = system.m == count_nonzero(u) == system.n <= _LARGEST_SQUARE
        suspect = forced or magnification(A, b, u) > _HARMLESS
        if not suspect or is_smooth_and_faint(A, b, u, basis):
            return kind
        if not (found := spectrum(A, b)).evident:
            return kind
    except InconsistentError:
        found = spectrum(A, b)
    return replace(kind, alpha=np.sqrt(system.n) / (2 * found.noise * (np.linalg.norm(A) or 1.0)))


def is_smooth_and_faint(A: Array, b: Array, u: Array, basis: Wavelet | None) -> bool:
    """Whether u is a smooth signal of which A shows little, as a matrix of differences does.

    By its spectrum such a b passes for noise. But noise that a blur or a random matrix has
    magnified is rough.
    """
    x = u if basis is None else basis.synthesise(u)
    if np.sum(np.diff(x) ** 2) >= np.sum(x**2) / 2:
        return False
    typical = np.linalg.norm(A) / np.sqrt(u.size)  # the gain on a white signal
    return bool(typical * np.linalg.norm(u) > _HARMLESS / 2 * np.linalg.norm(b))
