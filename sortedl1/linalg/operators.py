"""Dense matrices, sparse ones and linear operators behind one interface."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, aslinearoperator, eigsh

from sortedl1._utils.checks import real_array
from sortedl1.errors import InputError
from sortedl1.linalg.accuracy import DOUBLE, Accuracy
from sortedl1.typing import Array

EXACT_ENTRIES = 2**24  # m · n up to which the exact solvers are chosen: 128 MiB a copy of A
MOST_EXACT_ENTRIES = 2**27  # and up to which they may be asked for

Operator = Any  # a float64 array, a SciPy sparse array or a SciPy LinearOperator


def check_operator(A: Any, name: str) -> Operator:
    """Accept an array, a sparse matrix, or anything with `shape`, `matvec` and `rmatvec`."""
    if scipy.sparse.issparse(A):
        A = scipy.sparse.csr_array(A)
        real_array(A.data, name)
        A = A.astype(np.float64)
    elif hasattr(A, "matvec"):
        A = aslinearoperator(A)
    else:
        A = np.asarray(real_array(A, name), order="C")
    if len(A.shape) != 2 or 0 in A.shape:
        raise InputError(f"{name} must be a matrix with rows and columns, not of shape {A.shape}.")
    if isinstance(A, LinearOperator):
        _check_adjoint(A, name)
    return A


def read_only(array: Any, copy_up_to: int | None = None) -> Any:
    """Make an array, dense or sparse, read-only. Anything else passes unchanged.

    With `copy_up_to`, a dense array is the caller's, who may reuse it. It is copied first, unless
    it has more entries than that and is read-only already.
    """
    if isinstance(array, np.ndarray):
        if copy_up_to is not None and (array.size <= copy_up_to or array.flags.writeable):
            array = array.copy()
        array.flags.writeable = False
    elif scipy.sparse.issparse(array):
        array.sum_duplicates()  # SciPy would otherwise do this later, in place
        for part in (array.data, array.indices, array.indptr):
            read_only(part)
    return array


def _check_adjoint(A: LinearOperator, name: str) -> None:
    """A wrong transpose gives wrong answers without any other sign, so try it once."""
    rng = np.random.default_rng(0)
    x, y = rng.standard_normal(A.shape[1]), rng.standard_normal(A.shape[0])
    try:
        forward, back = A.matvec(x), A.rmatvec(y)
    except NotImplementedError as error:
        raise InputError(f"{name} needs an rmatvec, the product with its transpose.") from error
    forward, back = real_array(forward, f"{name} @ x"), real_array(back, f"{name}.T @ y")
    if abs(y @ forward - back @ x) > 1e-4 * (np.linalg.norm(forward) + np.linalg.norm(back)):
        raise InputError(f"The rmatvec of {name} is not the transpose of its matvec; correct it.")


def to_dense(A: Operator) -> Array:
    """The matrix itself; an operator is probed along its shorter side."""
    if isinstance(A, np.ndarray):
        return A
    if scipy.sparse.issparse(A):
        return A.toarray()
    m, n = A.shape
    if m > n:
        return np.ascontiguousarray(to_dense(A.T).T)
    return np.array([A.rmatvec(np.eye(1, m, i)[0]) for i in range(m)], dtype=np.float64)


def without_columns(A: Operator, dropped: NDArray[np.bool_]) -> Operator:
    """A with these columns set to zero; an operator stays one, as its matrix may not fit."""
    if isinstance(A, np.ndarray):
        return A * ~dropped
    return aslinearoperator(A) @ aslinearoperator(scipy.sparse.diags_array(1.0 - dropped))


@dataclass(frozen=True, eq=False)
class NormedEquations:
    """Equations A u = b, with `norm` ≥ ‖A‖₂, as first-order methods need them."""

    A: Operator
    b: Array
    norm: float

    def apply(self, u: Array) -> Array:
        return np.asarray(self.A @ u, dtype=np.float64)

    def adjoint(self, y: Array) -> Array:
        product = self.A.rmatvec(y) if isinstance(self.A, LinearOperator) else y @ self.A
        return np.asarray(product, dtype=np.float64)


def with_spectral_norm(A: Operator, b: Array) -> NormedEquations:
    """The equations as they stand, with the spectral norm (1 for a zero matrix)."""
    rows, m = NormedEquations(A, b, 1.0), b.size

    def gram(y: Array) -> Array:
        return rows.apply(rows.adjoint(y))

    start = np.random.default_rng(0).standard_normal(m)
    image = gram(start)
    largest = float(start @ image / (start @ start))
    # A random vector is an eigenvector only when the rows are orthogonal and equally long.
    if np.linalg.norm(image - largest * start) > 1e-10 * np.linalg.norm(image):
        if m <= 32:
            largest = scipy.linalg.eigvalsh([gram(row) for row in np.eye(m)])[-1]
        else:
            operator = LinearOperator((m, m), gram, dtype=np.float64)
            largest = 1.0001 * eigsh(operator, 1, v0=start, tol=1e-4, return_eigenvectors=False)[0]
    return NormedEquations(A, b, float(np.sqrt(largest)) or 1.0)


def svd(A: Array) -> tuple[Array, Array, Array]:
    """The thin SVD, by the quick routine unless that fails to converge."""
    try:
        return scipy.linalg.svd(A, full_matrices=False, check_finite=False)
    except np.linalg.LinAlgError:
        return scipy.linalg.svd(A, full_matrices=False, lapack_driver="gesvd")


def orthonormal_rows(A: Array, b: Array, accuracy: Accuracy = DOUBLE) -> NormedEquations:
    """Equations with orthonormal rows and, but for rounding, the same least-squares solutions."""
    A, b = accuracy.scaled(A, b)
    if A.shape[0] <= A.shape[1] and accuracy.by_row:
        gram = A @ A.T
        factor, failed = scipy.linalg.lapack.dpotrf(gram, lower=True)
        probe = np.sqrt(gram.diagonal()) * np.random.default_rng(0).standard_normal(b.size)
        # The Gram matrix squares the condition number, which this estimates.
        if not failed and np.linalg.norm(scipy.linalg.blas.dtrsv(factor, probe, lower=1)) < 1e4:
            Q = scipy.linalg.blas.dtrsm(1.0, factor, A.T, side=1, lower=1, trans_a=1).T
            return NormedEquations(Q, scipy.linalg.solve_triangular(factor, b, lower=True), 1.0)
    U, singular_values, Vt = svd(A)
    rank = accuracy.rank(singular_values, A.shape)
    return NormedEquations(
        np.ascontiguousarray(Vt[:rank]), b @ U[:, :rank] / singular_values[:rank], 1.0
    )
