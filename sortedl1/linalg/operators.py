"""Dense matrices, sparse ones and linear operators behind one interface."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, aslinearoperator, eigsh

from sortedl1._utils.checks import real_or_complex_array
from sortedl1.errors import InputError
from sortedl1.linalg.accuracy import DOUBLE, Accuracy
from sortedl1.typing import Array, Indices

EXACT_ENTRIES = 2**24  # m · n up to which the exact solvers are chosen: 128 MiB a copy of A
MOST_EXACT_ENTRIES = 2**27  # and up to which they may be asked for

Operator = Any  # a float64 or complex128 array, a SciPy sparse array or a SciPy LinearOperator


def check_operator(A: Any, name: str) -> Operator:
    """Accept an array, a sparse matrix, or anything with `shape`, `matvec` and `rmatvec`."""
    if scipy.sparse.issparse(A):
        A = scipy.sparse.csr_array(A)
        A = A.astype(real_or_complex_array(A.data, name).dtype)
    elif hasattr(A, "matvec"):
        A = aslinearoperator(A)
    else:
        A = np.asarray(real_or_complex_array(A, name), order="C")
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
    transpose = "transpose"
    if is_complex(A):
        x, y, transpose = x + 1j * x[::-1], y + 1j * y[::-1], "conjugate transpose"
    try:
        forward, back = A.matvec(x), A.rmatvec(y)
    except NotImplementedError as error:
        raise InputError(f"{name} needs an rmatvec, the product with its transpose.") from error
    forward = real_or_complex_array(forward, f"{name} @ x")
    back = real_or_complex_array(back, f"{name}.T @ y")
    if is_complex(forward) and not is_complex(A):
        raise InputError(f"{name} gives complex values, so its dtype must be complex; correct it.")
    size = np.linalg.norm(forward) + np.linalg.norm(back)
    if abs(np.vdot(y, forward) - np.vdot(back, x)) > 1e-4 * size:
        raise InputError(f"The rmatvec of {name} is not the {transpose} of its matvec; correct it.")


def is_complex(A: Operator) -> bool:
    """Whether an array, sparse matrix or operator holds complex numbers."""
    return bool(A.dtype.kind == "c")


def product(A: Operator, u: Array) -> Array:
    """A u, for a real or complex vector or for each column of a matrix."""
    return _by_column(A, A.matvec, u) if isinstance(A, LinearOperator) else A @ u


def adjoint_product(A: Operator, y: Array) -> Array:
    """Aᴴ y, likewise."""
    if isinstance(A, LinearOperator):
        return _by_column(A, A.rmatvec, y)
    if y.ndim == 1:
        return (y.conj() @ A).conj()
    return np.ascontiguousarray((A.T @ y.conj()).conj() if is_complex(A) else A.T @ y)


def _by_column(A: LinearOperator, apply: Callable[[Array], Array], u: Array) -> Array:
    """An operator that was written for real vectors may misread a matrix, or drop a phase."""
    if u.ndim == 2:
        return np.column_stack([_by_column(A, apply, np.array(column)) for column in u.T])
    if is_complex(u) and not is_complex(A):
        return _by_column(A, apply, u.real.copy()) + 1j * _by_column(A, apply, u.imag.copy())
    return np.asarray(apply(u), dtype=np.result_type(A.dtype, np.float64))


def gram_matrix(A: Array) -> Array:
    """The lower triangle of Aᴴ A, for half the work of the whole product."""
    if is_complex(A):
        return scipy.linalg.blas.zherk(1.0, A, trans=2, lower=1)
    return A.T @ A


def chosen_columns(A: Operator, columns: Indices) -> Operator:
    """These columns of A: a matrix if A is dense, and otherwise an operator."""
    if isinstance(A, np.ndarray):
        return A[:, columns]
    selection = scipy.sparse.eye_array(A.shape[1], format="csc")[:, columns]
    return aslinearoperator(A) @ aslinearoperator(selection)


def stacked_parts(A: Operator) -> Operator:
    """The real part of a complex A above its imaginary part, which is how A acts on real u."""
    if isinstance(A, np.ndarray):
        return np.concatenate([A.real, A.imag])
    m, n = A.shape
    return LinearOperator(
        (2 * m, n),
        lambda u: stacked_parts(product(A, u.ravel())),
        lambda y: adjoint_product(A, y.ravel()[:m] + 1j * y.ravel()[m:]).real,
        dtype=np.float64,
    )


def to_dense(A: Operator) -> Array:
    """The matrix itself; an operator is probed along its shorter side."""
    if isinstance(A, np.ndarray):
        return A
    if scipy.sparse.issparse(A):
        return A.toarray()
    m, n = A.shape
    if m > n:
        return np.ascontiguousarray(to_dense(A.T).T)
    return np.array([adjoint_product(A, np.eye(1, m, i)[0]) for i in range(m)]).conj()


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
        return product(self.A, u)

    def adjoint(self, y: Array) -> Array:
        return adjoint_product(self.A, y)


def with_spectral_norm(A: Operator, b: Array) -> NormedEquations:
    """The equations as they stand, with the spectral norm (1 for a zero matrix)."""
    rows, m = NormedEquations(A, b, 1.0), len(b)

    def gram(y: Array) -> Array:
        return rows.apply(rows.adjoint(y))

    start = np.random.default_rng(0).standard_normal(m)
    image = gram(start)
    largest = float(start @ image.real / (start @ start))
    # A random vector is an eigenvector only when the rows are orthogonal and equally long.
    if np.linalg.norm(image - largest * start) > 1e-10 * np.linalg.norm(image):
        if m <= 32:
            largest = scipy.linalg.eigvalsh([gram(row) for row in np.eye(m)])[-1]
        else:
            operator = LinearOperator((m, m), gram, dtype=image.dtype)
            largest = (
                1.0001
                * eigsh(
                    operator, 1, v0=start.astype(image.dtype), tol=1e-4, return_eigenvectors=False
                )[0]
            )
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
        gram = gram_matrix(A.T).conj() if is_complex(A) else A @ A.T
        trsv, trsm = scipy.linalg.get_blas_funcs(("trsv", "trsm"), (A,))
        factor, failed = scipy.linalg.get_lapack_funcs("potrf", (A,))(gram, lower=True)
        probe = np.sqrt(gram.diagonal()) * np.random.default_rng(0).standard_normal(len(b))
        # The Gram matrix squares the condition number, which this estimates.
        if not failed and np.linalg.norm(trsv(factor, probe, lower=1)) < 1e4:
            Q = trsm(1.0, factor, A.T, side=1, lower=1, trans_a=1).T
            b = scipy.linalg.solve_triangular(factor, b, lower=True)
            return NormedEquations(Q, np.ascontiguousarray(b), 1.0)
    U, singular_values, Vt = svd(A)
    rank = accuracy.rank(singular_values, A.shape)
    b = (b.T @ U[:, :rank].conj() / singular_values[:rank]).T
    return NormedEquations(np.ascontiguousarray(Vt[:rank]), np.ascontiguousarray(b), 1.0)
