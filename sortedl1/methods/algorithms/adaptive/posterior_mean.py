"""The estimate of a signal that is compressible in wavelets: a Gaussian posterior mean.

The signal is taken to be a constant, plus shifted wavelets whose variances change slowly in time
(beats), plus cosines whose variances change slowly in frequency (hum, the noise floor). The first
variances come from the sorted ℓ1 answer; each pass then moves them to make b more likely.

A short window has too few measurements for so many variances. It also gets a smaller prior, of
Gaussian atoms, and the one under which b is more likely gives the answer.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from sortedl1.linalg.groups import times_rows
from sortedl1.methods.algorithms.adaptive.dictionary import WaveletDictionary
from sortedl1.methods.algorithms.adaptive.gaussian_atoms import GaussianAtoms
from sortedl1.typing import Array

_RIDGES = np.logspace(-13, 0, 14)
_FINEST, _POOLING_WIDTH = 1.0, 7.0  # of the Gaussian atoms, in samples
_ROUNDS, _PRIOR_WEIGHT = (
    8,
    0.02,
)  # updates, and the degrees of freedom that the first guess counts for


class Estimate(NamedTuple):
    """A posterior mean, and the logarithm of b's density under its prior, less a constant."""

    x: Array
    evidence: float


def posterior_means(
    Phi: Array, b: Array, noise: float, start: Array, dictionary: WaveletDictionary, passes: int
) -> Iterator[Estimate]:
    """Yield the estimate of each pass; `noise` is the variance of each measurement's.

    If b and `start` have a column for each lead, the leads share their variances.
    """
    # Work in units in which the matrix and the signal's variation are of size 1.
    offset = start.mean(axis=0)
    size = float(np.abs(start - offset).max()) or 1.0
    gain = float(np.sqrt(np.mean(Phi**2))) or 1.0
    constant = Phi.sum(axis=1) / gain
    b, noise = (b / gain - np.multiply.outer(constant, offset)) / size, noise / (gain * size) ** 2

    atoms = np.ascontiguousarray(dictionary.analyse(Phi / gain).T)
    variances = _mean_of_leads(
        np.apply_along_axis(dictionary.variances, 0, (start - offset) / size)
    )
    for pass_ in range(1, passes + 1):
        scaled = (atoms * np.sqrt(variances)[:, None]).T
        inverse = whitener(blas.dsyrk(1.0, scaled, lower=1) + np.outer(constant, constant), noise)
        y = ((inverse @ b).T @ inverse).T
        means = times_rows(atoms @ y, variances)
        x = offset + size * (np.apply_along_axis(dictionary.synthesise, 0, means) + constant @ y)
        yield Estimate(x, _evidence(inverse, b, gain * size))
        if pass_ < passes:
            # MacKay's update, pooled over neighbours: energy found, over coefficients measured.
            whitened = blas.dtrmm(1.0, inverse, scaled, lower=1, overwrite_b=True)
            measured = np.einsum("ij,ij->j", whitened, whitened)
            variances = dictionary.pool(_mean_of_leads(means**2)) / (
                dictionary.pool(measured) + 1e-30
            )


def _mean_of_leads(values: Array) -> Array:
    return values if values.ndim == 1 else values.mean(axis=1)


def gaussian_atom_mean(Phi: Array, b: Array) -> Estimate:
    """The posterior mean of a constant plus Gaussian atoms; variances and noise are learnt."""
    n, gain = Phi.shape[1], float(np.sqrt(np.mean(Phi**2))) or 1.0
    constant, b = Phi.sum(axis=1) / gain, b / gain
    offset = b @ constant / (constant @ constant + 1e-9 * Phi.size)
    b = b - offset * constant
    size = float(np.sqrt(np.mean(b**2) / n)) or 1.0
    b = b / size

    gaussian_atoms = _gaussian_atoms(n)
    atoms, shares = gaussian_atoms.analyse(Phi / gain), np.sqrt(gaussian_atoms.widths)
    variances = first = shares[gaussian_atoms.octave] / shares.sum()
    noise = 1e-3 * n
    for round_ in range(_ROUNDS + 1):
        inverse = whitener((atoms * variances) @ atoms.T + np.outer(constant, constant), noise)
        y = inverse @ b @ inverse
        if round_ < _ROUNDS:
            found = gaussian_atoms.pool(variances * (y @ atoms) ** 2)
            measured = gaussian_atoms.pool(variances * ((inverse @ atoms) ** 2).sum(axis=0))
            variances = (variances * found + _PRIOR_WEIGHT * first) / (measured + _PRIOR_WEIGHT)
            noise *= y @ y / (inverse**2).sum()
    x = offset + size * (gaussian_atoms.synthesise(variances * (y @ atoms)) + constant @ y)
    return Estimate(x, _evidence(inverse, b, gain * size))


@lru_cache(maxsize=8)
def _gaussian_atoms(n: int) -> GaussianAtoms:
    return GaussianAtoms(n, _FINEST, _POOLING_WIDTH)


def _evidence(inverse: Array, b: Array, unit: float) -> float:
    return float(np.log(inverse.diagonal() / unit).sum() - np.sum((inverse @ b) ** 2) / 2)


def whitener(covariance: Array, noise: float = 0.0) -> Array:
    """L⁻¹, where L Lᵀ is `covariance` (its lower triangle) plus noise and a ridge for safety."""
    m = len(covariance)
    for ridge in _RIDGES * (covariance.trace() / m or 1.0):
        padded = np.array(covariance, order="F")
        padded.flat[:: m + 1] += noise + ridge
        factor, failed = lapack.dpotrf(padded, lower=1, overwrite_a=True)
        if not failed:
            break
    return lapack.dtrtri(factor, lower=1, overwrite_c=True)[0]
