"""Whether rows far smaller than the others are equations in small units, or rounding error.

A alone cannot tell: a row of size 1e-14 may be a current in amperes, or the sine of a multiple of
π. Scaling up the first is needed, and scaling up the second adds a false equation. So both
readings are tried on b.
"""

from dataclasses import replace

import numpy as np

from sortedl1.convex.simplex import Simplex
from sortedl1.convex.solution import InconsistentError, most_nonzeros
from sortedl1.linalg.accuracy import Accuracy, is_single
from sortedl1.linalg.operators import Operator
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.typing import Array

_IMPLAUSIBLE = 1e3  # a row's share of b, against its size, this far above the usual
_GAP = 1e4  # between the sizes of two rows that are next in size
_COSTLY = 4.0  # true equations raise the least ℓ1 norm by less than this factor


def accuracy_of(A: Operator, b: Array, *, affordable: bool) -> Accuracy:
    """How far these data can be believed. Unless trials are `affordable`, faint rows are not."""
    plain = Accuracy(single=is_single(b) or is_single(A))
    if not isinstance(A, np.ndarray) or not b.any():
        return plain
    sizes = np.sqrt(np.einsum("ij,ij->i", A, A))
    live = sizes > 0
    faint = live & (sizes * plain.row_spread < sizes.max())
    if not faint.any():
        return plain
    scales = 1 / np.where(live, sizes, sizes.max())
    believed, doubted = replace(plain, scales=scales), replace(plain, by_row=False)
    shares = np.abs(b) * scales
    usual = max(shares[~faint].max(), np.median(shares))
    if not affordable or shares.max() > _IMPLAUSIBLE * usual:
        return doubted
    clear = int(np.sum(live & ~faint))
    return believed if _bear_scaling(A, b, believed, doubted, clear) else doubted


def _bear_scaling(A: Array, b: Array, believed: Accuracy, doubted: Accuracy, clear: int) -> bool:
    """Whether the faint rows are true equations, given how many others are `clear`."""
    if (ours := _trial(A, b, believed)) is None:
        return False
    if (theirs := _trial(A, b, doubted)) is None:
        return True
    (u, rank), (v, fewer) = ours, theirs
    # A false equation spoils a sparse answer, and a true one can only help to find it.
    if count_nonzero(v) <= most_nonzeros(min(fewer, clear)) and count_nonzero(v) < count_nonzero(u):
        return False
    if count_nonzero(u) <= most_nonzeros(rank) or rank <= fewer:
        return True
    # Neither is sparse. Rounding error stands far below the true rows, while units vary freely.
    assert believed.scales is not None
    sizes = np.sort(1 / believed.scales)
    if np.max(sizes[1:] / sizes[:-1]) < _GAP:
        return bool(np.abs(u).sum() < _COSTLY * np.abs(v).sum())
    # Past a gap, the rows that were left out must agree with what the others predict.
    rows, values = believed.scaled(A, b)
    left_out = np.argsort(-believed.scales)[: rank - fewer]
    predicted, values = rows[left_out] @ v, values[left_out]
    chance = np.linalg.norm(predicted) * np.linalg.norm(values) / np.sqrt(values.size)
    return bool(predicted @ values > 2.5 * chance)


def _trial(A: Array, b: Array, accuracy: Accuracy) -> tuple[Array, int] | None:
    """The ℓ1 solution and the rank under one reading, or None if that has no solution."""
    solver = Simplex(A, b, accuracy)
    try:
        return solver.solve(np.ones(A.shape[1])).u, solver.rank
    except InconsistentError:
        return None
