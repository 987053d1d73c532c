"""Telling noise in the measurements from the many small coefficients of the signal itself."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from scipy.special import softmax

from sortedl1.convex.solution import InconsistentError
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.noise_floor import fit_noise_model, magnification
from sortedl1.linalg.operators import to_dense
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.typing import Array

_SHARES = np.linspace(0, 1, 21)
_PRIOR = np.r_[0.5, np.full(20, 0.025)]  # no noise at all is as likely as any other share
# Choosing the largest entries by b makes the rest look less like noise than it is. This factor
# undoes that; it was fitted on ECG windows with known noise.
_SELECTION_BIAS = 2.5
_HARMLESS_MAGNIFICATION = 4.0  # the `magnification` up to which the search may fit noise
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
    probabilities = softmax(likelihood + np.log(_PRIOR))
    if probabilities[0] > 0.25:
        return Noise(0.0, False)
    variance = probabilities @ (np.minimum(_SELECTION_BIAS * _SHARES, 1) * levels)
    return Noise(float(variance), bool(probabilities[0] < 1e-3))


def allowing_for_noise(
    system: System, subproblem: SubproblemOptions, basis: Wavelet | None
) -> SubproblemOptions:
    """The noisy objective in place of A u = b, if that has no solution or magnifies noise."""
    if subproblem.alpha is not None or not system.is_exact(subproblem):
        return subproblem
    A, b = to_dense(system.A), system.b
    try:
        u = system.l1_start(subproblem)[1].u
        forced = system.m == count_nonzero(u) == system.n <= _LARGEST_SQUARE
        suspect = forced or magnification(A, b, u) > _HARMLESS_MAGNIFICATION
        if not suspect or is_smooth_and_attenuated(A, b, u, basis):
            return subproblem
        if not (found := fit_noise_model(A, b)).evident:
            return subproblem
    except InconsistentError:
        found = fit_noise_model(A, b)
    return replace(
        subproblem, alpha=np.sqrt(system.n) / (2 * found.noise * (np.linalg.norm(A) or 1.0))
    )


def is_smooth_and_attenuated(A: Array, b: Array, u: Array, basis: Wavelet | None) -> bool:
    """Whether u is a smooth signal of which A shows little, as a matrix of differences does.

    By its spectrum such a b looks like noise. But noise that a blur or a random matrix has
    magnified is rough.
    """
    x = u if basis is None else basis.synthesise(u)
    if np.sum(np.diff(x) ** 2) >= np.sum(x**2) / 2:
        return False
    typical = np.linalg.norm(A) / np.sqrt(u.size)  # the gain on a white signal
    return bool(typical * np.linalg.norm(u) > _HARMLESS_MAGNIFICATION / 2 * np.linalg.norm(b))
