"""Unknowns that come in groups: a complex entry, or a row with an entry for each vector."""

import numpy as np

from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array


def is_grouped(u: Array) -> bool:
    """Whether u is anything other than one real vector."""
    return u.ndim > 1 or u.dtype.kind == "c"


def magnitudes(u: Array) -> Array:
    """Each entry's modulus, or each row's norm."""
    if np.ndim(u) == 1:
        return np.abs(u)
    rows = real_rows(u)
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))


def real_rows(u: Array) -> Array:
    """The real numbers of each group as a row; a view, if u is contiguous."""
    return (
        np.ascontiguousarray(u, np.result_type(u, np.float64)).view(np.float64).reshape(len(u), -1)
    )


def inner(a: Array, b: Array) -> float:
    """The real inner product of two arrays of one shape."""
    return float(np.vdot(a, b).real)


def times_rows(u: Array, factors: Array) -> Array:
    """Multiply each entry of a vector, or each row of a matrix, by its factor."""
    return np.ascontiguousarray((u.T * factors).T)


def shrink_groups(x: Array, weights: Array, scale: float) -> Array:
    """Shorten each group by scale · weight, stopping at zero."""
    return _shrink_rows(real_rows(x), weights, scale).view(x.dtype).reshape(x.shape)


@kernel
def _shrink_rows(x: Array, weights: Array, scale: float) -> Array:
    u = np.empty(x.shape)
    for i in range(x.shape[0]):
        total = 0.0
        for j in range(x.shape[1]):
            total += x[i, j] * x[i, j]
        norm, threshold = np.sqrt(total), scale * weights[i]
        factor = 1 - threshold / norm if norm > threshold else 0.0
        for j in range(x.shape[1]):
            u[i, j] = factor * x[i, j]
    return u
