"""From well-scaled equations to a simplex tableau."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import blas, lapack

from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array, Indices


def aligned_empty(rows: int, columns: int) -> Array:
    """An empty matrix that starts on a cache line, so that vector loads do not straddle two."""
    memory = np.empty(rows * columns + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + rows * columns].reshape(rows, columns)


@dataclass(frozen=True, eq=False)
class Factors:
    """The basis matrix B of the columns `basic`, as diag(scale) Bᵀ = L U."""

    lu: Array
    scale: Array
    basic: Indices

    def solve(self, r: Array) -> Array:
        """B⁻¹ r."""
        inner = blas.dtrsv(self.lu, r, trans=1)
        return self.scale * blas.dtrsv(self.lu, inner, lower=1, trans=1, diag=1)

    def solve_transposed(self, c: Array) -> Array:
        """B⁻ᵀ c."""
        return blas.dtrsv(self.lu, blas.dtrsv(self.lu, self.scale * c, lower=1, diag=1))

    def condition(self) -> float:
        """An estimate of ‖B⁻¹‖. The pivots do not show it: a blur's can all be near 1."""
        with np.errstate(all="ignore"):
            growth = float(np.linalg.norm(self.solve(jitter(self.scale.size) - 0.75))) * 7
        return growth if np.isfinite(growth) else np.inf


@lru_cache(maxsize=8)
def jitter(size: int) -> Array:
    """Always the same random numbers from 0.5 to 1, whose deviation is 1/7."""
    return np.random.default_rng(0).uniform(0.5, 1.0, size)


def factorise(A: Array, wanted: Indices, pivot_ratio: float) -> tuple[Factors, Array, Indices]:
    """Choose a basis and return its factors, its tableau and the nonbasic columns.

    One LU factorisation of Aᵀ does it all. Columns not `wanted` are scaled down by `pivot_ratio`,
    so partial pivoting takes one only where the wanted ones are nearly dependent.
    """
    m, n = A.shape
    scale = np.full(n, pivot_ratio)
    scale[wanted] = 1.0
    lu, swaps, _ = lapack.dgetrf((A * scale).T, overwrite_a=True)
    order = lapack.dlaswp(np.arange(n, dtype=float)[:, None], swaps)[:, 0].astype(np.intp)
    basic, nonbasic = order[:m], order[m:]
    factors = Factors(np.asfortranarray(lu[:m]), scale[basic], basic.copy())
    T = aligned_empty(n - m, m)
    if n > m:
        _take_transposed(lu.T, 1 / scale[nonbasic], T)
        if m <= 256:  # inverting costs more arithmetic, but the product runs far faster
            inverse, _ = lapack.dtrtri(factors.lu, lower=1, unitdiag=1)
            T = blas.dtrmm(1.0, inverse, T.T, lower=1, trans_a=1, diag=1, overwrite_b=True).T
        else:
            T = blas.dtrsm(1.0, factors.lu, T.T, lower=1, trans_a=1, diag=1, overwrite_b=True).T
        if factors.scale.min() < 1:
            T *= factors.scale
    return factors, T, nonbasic


@kernel
def _take_transposed(source: Array, scale: Array, T: Array) -> None:
    """Fill T with the scaled last columns of `source`, in strips that stay in the cache."""
    rows, m = T.shape
    for first in range(0, m, 8):
        for j in range(rows):
            for i in range(first, min(first + 8, m)):
                T[j, i] = source[i, m + j] * scale[j]
