"""The lengths of a matrix's columns, and whether they differ as columns in different units do."""

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from scipy.special import chdtri

from sortedl1.linalg.operators import Operator
from sortedl1.typing import Array

NEGLIGIBLE_LENGTH = 1e-13  # a column this much shorter than the longest is rounding error
_HARMLESS_RATIO = 3.0  # of the longest column to the shortest
_TAIL_PROBABILITY = 1e-9  # that a Gaussian column is longer, or shorter, than allowed for
_PROBES = 64


def column_lengths(A: Operator) -> Array:
    """‖A eⱼ‖ for each j. An operator's columns are all given an estimate of their RMS length."""
    m, n = A.shape
    if isinstance(A, np.ndarray):
        parts = np.ascontiguousarray(A).view(np.float64) if A.dtype.kind == "c" else A
        return np.sqrt(np.einsum("ij,ij->j", parts, parts).reshape(n, -1).sum(axis=1))
    if scipy.sparse.issparse(A):
        return np.sqrt(A.multiply(A.conj()).sum(axis=0).real)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], m)
    return np.full(n, np.linalg.norm(A.T @ signs) / np.sqrt(n))


def column_units(A: Operator) -> Array | None:
    """What to divide A's columns by, so that all have their RMS length.

    It is None if they differ too little to matter, or no more than a Gaussian matrix's may.
    """
    m = A.shape[0]
    lengths = _probed_lengths(A) if isinstance(A, LinearOperator) else column_lengths(A)
    kept = lengths > NEGLIGIBLE_LENGTH * lengths.max()
    by_chance = np.sqrt(chdtri(m, _TAIL_PROBABILITY) / chdtri(m, 1 - _TAIL_PROBABILITY))
    if not kept.any() or lengths.max() <= max(_HARMLESS_RATIO, by_chance) * lengths[kept].min():
        return None
    return np.where(kept, lengths / np.sqrt(np.mean(lengths**2)), 1.0)


def scaled_columns(A: Operator, factors: Array) -> Operator:
    """A times the diagonal matrix of `factors`, of the same kind as A."""
    if isinstance(A, LinearOperator):
        return A @ aslinearoperator(scipy.sparse.diags_array(factors))
    return (A * factors).tocsr() if scipy.sparse.issparse(A) else A * factors


def _probed_lengths(A: LinearOperator) -> Array:
    """Each column's length to about a tenth, from products with random signs."""
    rng = np.random.default_rng(0)
    products = (A.rmatvec(rng.choice([-1.0, 1.0], A.shape[0])) for _ in range(_PROBES))
    return np.sqrt(sum(np.square(product, dtype=np.float64) for product in products) / _PROBES)
