"""A U = B, real or complex, in the form that the group solver iterates on."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg

from sortedl1.convex.solution import inconsistent
from sortedl1.linalg.accuracy import Accuracy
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
    lengths = scipy.linalg.norm(A, axis=0, check_finite=False)
    lengths[lengths <= 1e-13 * lengths.max()] = lengths.max() or 1.0
    A = A / lengths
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
