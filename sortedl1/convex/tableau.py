"""From A u = b to a simplex tableau: scaling, dependent rows, and the factorisation."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from scipy.linalg import blas, lapack

from sortedl1.arrays import Array, Indices
from sortedl1.convex.solution import InconsistentError


@dataclass(frozen=True, eq=False)
class Equations:
    """A u = b rescaled: `columns[j]` is column j, of length 1 or 0, and u = x / `lengths`.

    The rows have been combined by `mixing`, a vector of row scales or a matrix.
    """

    columns: Array
    b: Array
    lengths: Array
    mixing: Array


def equilibrate(A: Array, b: Array) -> Equations:
    """Scale rows and columns, so that one tolerance suits data in any units."""
    columns = np.array(A.T, order="C")
    lengths = _normalise(columns)
    # Rows come second, or one long column would decide every row's scale.
    mixing = 1 / _lengths(columns.T)
    columns *= mixing
    return Equations(columns, b * mixing, lengths * _normalise(columns), mixing)


def _lengths(rows: Array) -> Array:
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    return np.where(lengths > 0, lengths, 1.0)


def _normalise(rows: Array) -> Array:
    lengths = _lengths(rows)
    rows *= (1 / lengths)[:, None]
    return lengths


def independent_rows(equations: Equations) -> Equations:
    """Replace the rows by an orthonormal basis of their span, if b agrees with them."""
    V, sizes, Ut = scipy.linalg.svd(equations.columns, full_matrices=False, lapack_driver="gesvd")
    rank = int(np.sum(sizes > 1e-14 * max(equations.columns.shape) * sizes.max(initial=0.0)))
    V, sizes, Ut = V[:, :rank], sizes[:rank], Ut[:rank]
    outside = np.linalg.norm(equations.b - Ut.T @ (Ut @ equations.b))
    if outside > 1e-9 * np.linalg.norm(equations.b):
        raise InconsistentError(
            f"A u = b is inconsistent: A has rank {rank} for {equations.b.size} measurements, and "
            f"{outside / np.linalg.norm(equations.b):.2g} of b lies outside its range. If b is "
            "noisy, give alpha to minimise the noisy objective instead."
        )
    mixing = Ut / sizes[:, None]
    columns = equations.columns @ mixing.T
    lengths = equations.lengths * _normalise(columns)
    return Equations(columns, mixing @ equations.b, lengths, mixing * equations.mixing)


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

    @property
    def regular(self) -> bool:
        """Whether B is far enough from singular to trust."""
        pivots = np.abs(self.lu.diagonal()) / self.scale
        return bool(pivots.min() > 1e-7)


def factorise(columns: Array, wanted: Indices, leeway: float) -> tuple[Factors, Array, Indices]:
    """Choose a basis and return its factors, its tableau and the nonbasic columns.

    One LU factorisation of Aᵀ does it all. Columns not `wanted` are scaled down by `leeway`, so
    partial pivoting takes one only where the wanted ones are nearly dependent.
    """
    n, m = columns.shape
    scale = np.full(n, leeway)
    scale[wanted] = 1.0
    lu, swaps, _ = lapack.dgetrf(np.multiply(columns, scale[:, None], order="F"), overwrite_a=True)
    order = lapack.dlaswp(np.arange(n, dtype=float)[:, None], swaps)[:, 0].astype(np.intp)
    basic, nonbasic = order[:m], order[m:]
    factors = Factors(np.asfortranarray(lu[:m]), scale[basic], basic.copy())
    T = np.divide(lu[m:], scale[nonbasic, None], order="C")
    if T.size:
        T = blas.dtrsm(1.0, factors.lu, T.T, lower=1, trans_a=1, diag=1, overwrite_b=True).T
        T *= factors.scale
    return factors, T, nonbasic
