"""Whether rows far smaller than the others are equations in small units, or rounding error.

A alone cannot tell: a row of size 1e-14 may be a current in amperes, or the sine of a multiple of
π. Scaling up the first is needed, and scaling up the second adds a false equation. So both
interpretations are tried on b.

The one with a consistent, sparser ℓ1 answer is kept. If neither is sparse, rows past a large jump
in size are scaled up only if they agree with the others.
"""

from dataclasses import replace

import numpy as np

from sortedl1.convex.simplex import Simplex
from sortedl1.convex.solution import InconsistentError, most_nonzeros
from sortedl1.convex.tableau import jitter
from sortedl1.linalg.accuracy import Accuracy, is_single
from sortedl1.linalg.groups import is_grouped, real_rows
from sortedl1.linalg.operators import Operator, is_complex
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.typing import Array

_IMPLAUSIBLE = 1e3  # a row's share of b, against its size, this far above the usual
_SIZE_JUMP = 1e4  # between the sizes of two rows that are next in size
_MOST_NORM_GROWTH = 4.0  # true equations raise the least ℓ1 norm by less than this factor


def accuracy_of(A: Operator, b: Array, *, affordable: bool) -> Accuracy:
    """The precision of these data. Without `affordable` trial solves, small rows are rounding."""
    plain = Accuracy(single=is_single(b) or is_single(A))
    if not isinstance(A, np.ndarray) or not b.any() or is_complex(A):
        return plain
    if is_grouped(b):  # any mixture of the vectors has their support and their errors
        b = real_rows(b) @ jitter(real_rows(b).shape[1])
    sizes = np.sqrt(np.einsum("ij,ij->i", A, A))
    nonzero = sizes > 0
    small = nonzero & (sizes * plain.row_spread < sizes.max())
    if not small.any():
        return plain
    scales = 1 / np.where(nonzero, sizes, sizes.max())
    as_equations, as_rounding = replace(plain, scales=scales), replace(plain, by_row=False)
    shares = np.abs(b) * scales
    usual = max(shares[~small].max(), np.median(shares))
    if not affordable or shares.max() > _IMPLAUSIBLE * usual:
        return as_rounding
    large = int(np.sum(nonzero & ~small))
    return as_equations if _are_equations(A, b, as_equations, as_rounding, large) else as_rounding


def _are_equations(
    A: Array, b: Array, as_equations: Accuracy, as_rounding: Accuracy, large: int
) -> bool:
    """Whether the small rows are true equations, given the number of `large` ones."""
    if (with_small := _l1_and_rank(A, b, as_equations)) is None:
        return False
    if (without_small := _l1_and_rank(A, b, as_rounding)) is None:
        return True
    (u, rank), (v, lower_rank) = with_small, without_small
    # A false equation spoils a sparse answer, and a true one can only help to find it.
    if count_nonzero(v) <= most_nonzeros(min(lower_rank, large)) and count_nonzero(
        v
    ) < count_nonzero(u):
        return False
    if count_nonzero(u) <= most_nonzeros(rank) or rank <= lower_rank:
        return True
    # Neither is sparse. Rounding error is far smaller than the true rows, while units vary freely.
    assert as_equations.scales is not None
    sizes = np.sort(1 / as_equations.scales)
    if np.max(sizes[1:] / sizes[:-1]) < _SIZE_JUMP:
        return bool(np.abs(u).sum() < _MOST_NORM_GROWTH * np.abs(v).sum())
    # Past a gap, the rows that were left out must agree with what the others predict.
    rows, values = as_equations.scaled(A, b)
    left_out = np.argsort(-as_equations.scales)[: rank - lower_rank]
    predicted, values = rows[left_out] @ v, values[left_out]
    chance = np.linalg.norm(predicted) * np.linalg.norm(values) / np.sqrt(values.size)
    return bool(predicted @ values > 2.5 * chance)


def _l1_and_rank(A: Array, b: Array, accuracy: Accuracy) -> tuple[Array, int] | None:
    """The ℓ1 solution and the rank under one interpretation, or None if that has no solution."""
    solver = Simplex(A, b, accuracy)
    try:
        return solver.solve(np.ones(A.shape[1])).u, solver.rank
    except InconsistentError:
        return None
