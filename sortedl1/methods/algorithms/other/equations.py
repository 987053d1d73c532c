"""The linear algebra that these methods share, on a matrix or on an operator's products."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, lsqr

from sortedl1.linalg.column_lengths import (
    NEGLIGIBLE_LENGTH,
    column_lengths,
    column_units,
    scaled_columns,
)
from sortedl1.linalg.operators import Operator, orthonormal_rows
from sortedl1.typing import Array, Indices

_LSQR_STEPS = 50


def typical_length(A: Operator) -> float:
    """The RMS length of a column, or 1 for a zero matrix."""
    return float(np.sqrt(np.mean(column_lengths(A) ** 2))) or 1.0


def noise_level(A: Operator, alpha: float | None) -> float:
    """The noise's standard deviation for which `Problem.suggested_alpha` gives this α."""
    return 0.0 if alpha is None else 1 / (2 * alpha * typical_length(A))


def squared_residual(A: Operator, b: Array, u: Array) -> float:
    """‖A u − b‖²."""
    return float(np.sum((A @ u - b) ** 2))


def orthonormalised(A: Operator, b: Array) -> tuple[Operator, Array]:
    """The same equations with orthonormal rows, if A is a dense matrix and not zero."""
    if not isinstance(A, np.ndarray) or not A.any():
        return A, b
    rows = orthonormal_rows(A, b)
    return rows.A, rows.b


def damped_cholesky(gram: Array, damping: float) -> Array:
    """The lower factor of gram + damping · I, with as much more damping as rounding demands."""
    diagonal = gram.diagonal().copy()
    while True:
        np.fill_diagonal(gram, diagonal + damping)
        factor, failed = scipy.linalg.lapack.dpotrf(gram, lower=True)
        if not failed:
            return factor
        damping = max(100 * damping, 1e-14 * diagonal.max(), np.finfo(float).tiny)
        if not np.isfinite(damping):
            raise FloatingPointError("the numbers are too large to square")


def least_squares(A: Operator, b: Array, scales: Array, damping: float, start: Array) -> Array:
    """Minimise ‖A u − b‖² + damping · ‖u / scales‖²; a scale of 0 holds its entry at zero.

    For a dense A this is exact, and with no damping gives the fit of least ‖u / scales‖. Otherwise
    it iterates from `start`, and needs some damping if the entries outnumber the equations.
    """
    if isinstance(A, np.ndarray):
        W = A * scales
        factor = damped_cholesky(W @ W.T, damping)
        return scales * (scipy.linalg.cho_solve((factor, True), b, check_finite=False) @ W)
    (m, n), At = A.shape, A.T
    # With u = unit · v, the columns of the stacked problem are about equally long.
    lengths = np.sqrt((typical_length(A) * scales) ** 2 + damping)
    unit, root = (
        np.divide(top, lengths, out=np.zeros(n), where=scales > 0)
        for top in (scales, np.sqrt(damping))
    )
    stacked = LinearOperator(
        (m + n, n),
        lambda v: np.concatenate([A @ (unit * v), root * v]),
        lambda y: unit * (At @ y[:m]) + root * y[m:],
        dtype=np.float64,
    )
    x0 = np.divide(start, unit, out=np.zeros(n), where=scales > 0)
    wanted = np.concatenate([b, np.zeros(n)])
    return unit * lsqr(stacked, wanted, atol=1e-14, btol=1e-14, iter_lim=_LSQR_STEPS, x0=x0)[0]


def least_norm_along(directions: Array, u: Array, scales: Array) -> Array:
    """Move u along the rows of `directions` to where ‖u / scales‖ is least."""
    W = directions / scales
    factor = damped_cholesky(W @ W.T, 0.0), True
    return u - scipy.linalg.cho_solve(factor, W @ (u / scales), check_finite=False) @ directions


@dataclass(frozen=True, eq=False)
class UnitColumns:
    """A u = b with columns of length 1, whose solution times `scales` solves the original."""

    A: Operator
    b: Array
    scales: Array

    @classmethod
    def of(cls, A: Operator, b: Array, *, orthonormal: bool = False) -> Self:
        """With `orthonormal`, the rows are made so first, which keeps only exact fits the same."""
        if isinstance(A, LinearOperator) and (units := column_units(A)) is not None:
            A = scaled_columns(A, 1 / units)
            scale = 1 / typical_length(A)
            return cls(A * scale, b, scale / units)
        lengths = column_lengths(A)
        kept = lengths > NEGLIGIBLE_LENGTH * lengths.max()
        scales = np.divide(1, lengths, out=np.zeros(lengths.size), where=kept)
        A = A * scales[0] if isinstance(A, LinearOperator) else A * scales
        if orthonormal:
            again = cls.of(*orthonormalised(A, b))
            return cls(again.A, again.b, scales * again.scales)
        if isinstance(A, np.ndarray):
            return cls(np.asfortranarray(A), b, scales)  # columns are what gets picked out
        return cls(A.tocsr() if scipy.sparse.issparse(A) else A, b, scales)

    def column(self, j: int) -> Array:
        dense = isinstance(self.A, np.ndarray)
        return self.A[:, j] if dense else self.A @ np.eye(1, self.scales.size, j)[0]

    def fit(self, support: Indices, start: Array) -> Array:
        """The least-squares fit to b by these columns."""
        u = np.zeros(self.scales.size)
        if not isinstance(self.A, np.ndarray):
            u[support] = 1
            return least_squares(self.A, self.b, u, 0.0, start)
        if support.size:
            S = self.A[:, support]
            factor = damped_cholesky(S.T @ S, 1e-14), True
            for _ in range(2):  # the second pass recovers what the normal equations lose
                correlation = (self.b - S @ u[support]) @ S
                u[support] += scipy.linalg.cho_solve(factor, correlation, check_finite=False)
        return u
