"""Other libraries on a sequence of weighted ℓ1 problems; each returns its last solution."""

import warnings

import highspy
import numpy as np
import scipy.sparse
import spgl1
from sklearn.linear_model import lars_path

from sortedl1.typing import Array


def by_lars(A: Array, b: Array, weights: Array) -> Array:
    """The end of the lasso path is basis pursuit; weights become column scales."""
    # lars_path stops at a correlation of single-precision eps, so the data are scaled up for it.
    scale = 1e3 / np.abs(b).max()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for w in weights:
            _, _, v = lars_path(A / w, scale * b, method="lasso", max_iter=10**5, return_path=False)
    return v / w / scale


def by_highs(A: Array, b: Array, weights: Array) -> Array:
    """One model, whose costs change; the primal simplex goes on from the last basis."""
    m, n = A.shape
    split = scipy.sparse.csr_array(np.hstack([A, -A]))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")  # it finds nothing to remove in a dense matrix
    highs.addVars(2 * n, np.zeros(2 * n), np.full(2 * n, np.inf))
    highs.addRows(m, b, b, split.nnz, split.indptr[:-1], split.indices, split.data)
    for w in weights:
        highs.changeColsCost(2 * n, np.arange(2 * n, dtype=np.int32), np.tile(w, 2))
        highs.run()
        highs.setOptionValue("simplex_strategy", 4)
    parts = np.array(highs.getSolution().col_value)
    return parts[:n] - parts[n:]


def by_spgl1(A: Array, b: Array, weights: Array) -> Array:
    """At its default, loose, tolerances."""
    for w in weights:
        v = spgl1.spg_bp(A / w, b)[0]
    return v / w


PEERS = {"lars_path": by_lars, "highspy": by_highs, "spgl1": by_spgl1}
