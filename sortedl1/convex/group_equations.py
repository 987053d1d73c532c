"""A U = B, real or complex, in the form that the group solver iterates on."""

from dataclasses import dataclass, replace

import numpy as np

from sortedl1.convex.solution import inconsistent
from sortedl1.convex.tableau import jitter
from sortedl1.linalg.accuracy import Accuracy
from sortedl1.linalg.column_lengths import NEGLIGIBLE_LENGTH, column_lengths
from sortedl1.linalg.operators import (
    NormedEquations,
    Operator,
    orthonormal_rows,
    svd,
    with_spectral_norm,
)
from sortedl1.typing import Array


@dataclass(frozen=True, eq=False)
class GroupEquations:
    """Equations whose optimum has A U + softness · Y = B, where Y is the dual matrix.

    `softness` has a value for each row: 0 for an exact equation, and 1 / 2α for a noisy one.
    The caller's unknowns are U / `lengths`. `unmixed` are the equations before their rows were
    combined, which magnifies the rounding error in B if A is ill-conditioned.
    """

    rows: NormedEquations
    softness: Array
    lengths: Array
    unmixed: NormedEquations

    @property
    def noisy(self) -> bool:
        return bool(self.softness.any())


def group_equations(
    A: Operator, B: Array, alpha: float | None, accuracy: Accuracy
) -> GroupEquations:
    """Give a dense matrix orthonormal rows, so that its condition does not slow the iteration."""
    softness = 0.0 if alpha is None else 0.5 / alpha
    if not isinstance(A, np.ndarray):
        rows = with_spectral_norm(A, B)
        return GroupEquations(rows, np.full((len(B), 1), softness), np.ones(A.shape[1]), rows)
    if alpha is None:
        (A, B), accuracy = accuracy.scaled(A, B), replace(accuracy, scales=None)
    lengths = column_lengths(A)
    lengths[lengths <= NEGLIGIBLE_LENGTH * lengths.max()] = lengths.max() or 1.0
    if alpha is None and np.ptp(lengths) <= 1e-9 * lengths.max():
        rows = NormedEquations(A, B, float(np.sqrt(lengths @ lengths / len(B))))
        if _has_orthogonal_rows(rows):  # as a Fourier matrix has, which saves most of the work
            return GroupEquations(rows, np.zeros((len(B), 1)), np.ones(lengths.size), rows)
    A = A * (1 / lengths)
    unmixed = NormedEquations(A, B, 1.0)
    if alpha is None:
        rows = orthonormal_rows(A, B, accuracy)
        if len(rows.b) < len(B) and B.any():
            outside = np.linalg.norm(A @ rows.adjoint(rows.b) - B) / np.linalg.norm(B)
            if outside > accuracy.consistent:
                raise inconsistent(len(B), len(rows.b), float(outside))
        return GroupEquations(rows, np.zeros((len(rows.b), 1)), lengths, unmixed)
    left, sizes, right = svd(A)
    rank = accuracy.rank(sizes, A.shape)
    sizes = sizes[:rank, None]
    rows = NormedEquations(
        np.ascontiguousarray(right[:rank]), left[:, :rank].conj().T @ B / sizes, 1.0
    )
    return GroupEquations(rows, softness / sizes**2, lengths, unmixed)


def _has_orthogonal_rows(rows: NormedEquations) -> bool:
    """Whether A Aᴴ is `norm`² times the identity, as one random vector shows."""
    probe = jitter(len(rows.b)).astype(rows.A.dtype)
    error = rows.apply(rows.adjoint(probe)) / rows.norm**2 - probe
    return bool(np.linalg.norm(error) <= 1e-10 * np.linalg.norm(probe))
