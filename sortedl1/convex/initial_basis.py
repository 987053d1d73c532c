"""A guess at the optimal basis, from a few Douglas–Rachford steps in single precision.

From an arbitrary basis the simplex needs 3m to 7m pivots; from this guess, about m / 4. Only
the speed depends on it: a poor guess costs pivots, never accuracy.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array

Single = NDArray[np.float32]
_STEPS = 45
_RELAXATION = 1.6


def likely_basis(A: Array, b: Array, w: Array) -> Array:
    """Score each column of a well-scaled A: the higher, the likelier it is basic."""
    single = A.astype(np.float32)
    gram = blas.ssyrk(1.0, single.T, trans=1, lower=1)
    gram[np.diag_indices_from(gram)] *= 1.0001  # dependent rows must not stop the factorisation
    factor, failed = lapack.spotrf(gram, lower=1, overwrite_a=True, clean=0)
    if failed or not b.any() or not w.any():
        return np.zeros(w.size)
    weights = np.minimum(w / np.median(w[w > 0]), 1e6).astype(np.float32)
    target = (b / np.abs(b).max()).astype(np.float32)
    u, d, reflected = np.zeros((3, w.size), np.float32)
    threshold = 0.0
    for step in range(_STEPS):
        residual = blas.strsv(factor, single @ reflected - target, lower=1)
        excess = blas.strsv(factor, residual, lower=1, trans=1) @ single
        threshold = _reflect(u, d, reflected, excess, weights, threshold, b.size * (step % 3 == 0))
    return np.nan_to_num(np.abs(u + d) - threshold * weights)


@kernel
def _reflect(
    u: Single, d: Single, reflected: Single, excess: Single, w: Single, threshold: float, m: int
) -> float:
    """Finish a step, given the `excess` that projecting `reflected` on A u = b takes off it.

    The state splits into a sparse u and a clipped d, the scaled dual. Progress is fastest with the
    threshold near a typical nonzero's size, so given m it moves towards having m / 2 above it.
    """
    if threshold == 0:
        for j in range(u.size):
            threshold = max(threshold, 0.3 * abs(excess[j]))
    above = 0
    for j in range(u.size):
        v = u[j] + d[j] - _RELAXATION * (d[j] + excess[j])
        d[j] = min(max(v, -threshold * w[j]), threshold * w[j])
        u[j] = v - d[j]
        above += abs(u[j]) > threshold
    shrink = min(max(np.sqrt(2 * above / m), 0.5), 1.5) if m and threshold > 1e-5 else 1.0
    for j in range(u.size):
        d[j] *= shrink
        reflected[j] = u[j] - d[j]
    return threshold * shrink
