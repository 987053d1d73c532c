"""A guess at the optimal basis, from a few Douglas–Rachford steps in single precision.

From an arbitrary basis the simplex needs 3m to 7m pivots; from this guess, about m / 4. Only
the speed depends on it: a poor guess costs pivots, never accuracy.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from sortedl1.arrays import Array
from sortedl1.runtime import kernel

Single = NDArray[np.float32]
_STEPS = 60
_RELAXATION = 1.6


def likely_basis(columns: Array, b: Array, w: Array) -> Array:
    """Score each column (a row of `columns`): the higher, the likelier it is basic."""
    single = columns.astype(np.float32)
    gram = blas.ssyrk(1.0, single.T)
    gram[np.diag_indices_from(gram)] *= 1.0001  # dependent rows must not stop the factorisation
    factor, failed = lapack.spotrf(gram, overwrite_a=True)
    if failed or not b.any() or not w.any():
        return np.zeros(w.size)
    inverse, _ = lapack.strtri(factor, overwrite_c=True)
    weights = np.minimum(w / np.median(w[w > 0]), 1e6).astype(np.float32)
    score = _douglas_rachford(single, inverse.T, (b / np.abs(b).max()).astype(np.float32), weights)
    return np.nan_to_num(score.astype(np.float64))


@kernel
def _dot(a: Single, b: Single) -> np.float32:
    total = np.float32(0)
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@kernel
def _add(target: Single, factor: np.float32, a: Single) -> None:
    for i in range(a.size):
        target[i] += factor * a[i]


@kernel
def _douglas_rachford(columns: Single, whitener: Single, b: Single, w: Single) -> Single:
    """Alternate reflections in the ℓ1 prox and in A u = b; (A Aᵀ)⁻¹ = whitenerᵀ whitener.

    The state v = u + d splits into a sparse u and a clipped d, the scaled dual. Each step reads
    A once: a column is used for Aᵀy and then, while in the cache, for the next residual.
    """
    n, m = columns.shape
    u, d = np.zeros(n, np.float32), np.zeros(n, np.float32)
    residual, y, image = -b, np.zeros(m, np.float32), np.zeros(m, np.float32)
    level = np.float32(np.inf)
    for step in range(_STEPS):
        y[:] = 0
        for i in range(m):
            _add(y[: i + 1], _dot(whitener[i, : i + 1], residual[: i + 1]), whitener[i, : i + 1])
        shrink = np.float32(1)
        if step == 0:
            for j in range(n):
                u[j] = abs(_dot(columns[j], y))
            level, u[:] = np.float32(0.3 * u.max()), 0
        elif step % 3 == 0:
            # Convergence is fastest with the threshold near a typical nonzero's size.
            typical = np.partition(np.abs(u), n - 1 - m // 2)[n - 1 - m // 2]
            shrink = np.float32(min(max(typical / level, 0.5 if level > 1e-5 else 1.0), 2.0))
            level *= shrink
        image[:] = 0
        for j in range(n):
            v = u[j] + d[j] - np.float32(_RELAXATION) * (d[j] + _dot(columns[j], y))
            clipped = min(max(v, -level / shrink * w[j]), level / shrink * w[j])
            u[j], d[j] = v - clipped, clipped * shrink
            _add(image, u[j] - d[j], columns[j])
        residual = image - b
    return np.abs(u + d) - level * w
