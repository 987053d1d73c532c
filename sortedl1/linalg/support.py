"""What a few columns of A explain, and whether others could take their place."""

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import LinearOperator, lsqr

from sortedl1.linalg.accuracy import Accuracy
from sortedl1.linalg.operators import NormedEquations, Operator
from sortedl1.linalg.ranking import ZERO_TOLERANCE
from sortedl1.typing import Array, Indices

_MOST_FACTORISED = 2**21  # entries of the chosen columns; past this, products are cheaper
_PROBES, _STEPS = 3, 200
_EXPLAINED = 1e-10  # of b: below any offset's signal, and above a computed transform's rounding


def support_of(u: Array) -> Indices:
    """Where u is not zero, counted relative to its largest entry."""
    return np.flatnonzero(np.abs(u) > ZERO_TOLERANCE * np.abs(u).max())


def fit_residuals(A: Operator, support: Indices, vectors: Array) -> Array:
    """What is left of each row of `vectors` after a least-squares fit by these columns."""
    m, n = A.shape
    if not support.size:
        return vectors
    if isinstance(A, np.ndarray) and m * support.size <= _MOST_FACTORISED:
        Q = scipy.linalg.qr(A[:, support], mode="economic", check_finite=False)[0]
        return vectors - vectors @ Q @ Q.T
    rows = NormedEquations(A, vectors[0], 1.0)

    def apply(values: Array) -> Array:
        u = np.zeros(n)
        u[support] = values.ravel()
        return rows.apply(u)

    columns = LinearOperator(
        (m, support.size),
        apply,
        lambda y: rows.adjoint(y.ravel())[support],
        dtype=np.float64,
    )
    fits = [lsqr(columns, v, atol=1e-12, btol=1e-12, iter_lim=_STEPS)[0] for v in vectors]
    return vectors - [columns @ fit for fit in fits]


def fits_exactly(A: Operator, b: Array, support: Indices, accuracy: Accuracy) -> bool:
    """Whether these columns leave nothing of b but its rounding."""
    return _is_rounding(fit_residuals(A, support, b[None])[0], b, accuracy)


def _is_rounding(left: Array, b: Array, accuracy: Accuracy) -> bool:
    return bool(np.linalg.norm(left) <= max(_EXPLAINED, 4 * accuracy.exact_fit) * np.linalg.norm(b))


def columns_in_span(A: Operator, b: Array, support: Indices, accuracy: Accuracy) -> Indices | None:
    """The other nonzero columns in the span of these, or None if these do not explain b.

    Each could replace one of these in an answer that is no less sparse. Conversely, for generic
    nonzero values, b falls in the span of the wrong columns only if they span the right ones too.
    """
    A, b = accuracy.scaled(A, b)
    probes = np.random.default_rng(0).standard_normal((_PROBES, b.size))
    left = fit_residuals(A, support, np.vstack([b, probes]))
    if not _is_rounding(left[0], b, accuracy):
        return None
    adjoint = NormedEquations(A, b, 1.0).adjoint
    whole, outside = (np.linalg.norm([adjoint(y) for y in ys], axis=0) for ys in (probes, left[1:]))
    inside = (outside <= 10 * accuracy.consistent * whole) & (whole > 1e-13 * whole.max())
    inside[support] = False
    return np.flatnonzero(inside)
