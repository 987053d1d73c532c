"""The bases in which a signal may be sparse: wavelets, cosines, or the columns of any matrix."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator, lsqr

from sortedl1._utils.checks import as_floats, whole_number
from sortedl1.errors import InputError
from sortedl1.linalg.operators import (
    EXACT_ENTRIES,
    Operator,
    check_operator,
    product,
    read_only,
    to_dense,
)
from sortedl1.linalg.wavelets import NAMES, Wavelet
from sortedl1.typing import Array


class Cosines:
    """The orthonormal DCT-II of n samples; coefficients run from low frequencies to high.

    Examples
    --------
    >>> Cosines(4).analyse([1, 1, 1, 1]).round(9).tolist()
    [2.0, 0.0, 0.0, 0.0]
    """

    name = "dct"
    orthonormal = independent = True

    def __init__(self, n: int) -> None:
        self.size = self.count = whole_number(n, "n", 1)

    def __repr__(self) -> str:
        return f"Cosines({self.size})"

    def synthesise(self, coefficients: ArrayLike) -> Array:
        """Coefficients to samples, along the last axis."""
        return scipy.fft.idct(_with_length(coefficients, self.count), norm="ortho")

    def analyse(self, x: ArrayLike) -> Array:
        """Samples to coefficients, along the last axis."""
        return scipy.fft.dct(_with_length(x, self.size), norm="ortho")

    adjoint = analyse


class MatrixBasis:
    """The p columns of a matrix, sparse matrix or operator Psi, with signal = Psi @ c.

    They need not be orthogonal, and there may be more or fewer of them than samples.

    Examples
    --------
    >>> basis = MatrixBasis([[1, 0, 1], [0, 1, 1]])
    >>> basis.synthesise([0, 0, 2]).tolist(), basis.independent
    ([2.0, 2.0], False)
    """

    name = "matrix"

    def __init__(self, Psi: Operator) -> None:
        self.Psi = read_only(check_operator(Psi, "The basis"), copy_up_to=EXACT_ENTRIES)
        self.size, self.count = self.Psi.shape

    def __repr__(self) -> str:
        return f"<MatrixBasis, {self.size} × {self.count}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without the cached pseudo-inverse."""
        return type(self), (self.Psi,)

    @cached_property
    def orthonormal(self) -> bool:
        """Whether Psi is square and its transpose undoes it, as one random vector shows."""
        if self.size != self.count:
            return False
        probe = np.random.default_rng(0).standard_normal(self.count)
        error = self.adjoint(self.synthesise(probe)) - probe
        return bool(np.linalg.norm(error) <= 1e-10 * np.linalg.norm(probe))

    @cached_property
    def independent(self) -> bool:
        """Whether a signal determines its coefficients."""
        if self.orthonormal or self.count > self.size:
            return self.orthonormal
        probe = np.random.default_rng(0).standard_normal(self.count)
        error = self.analyse(self.synthesise(probe)) - probe
        return bool(np.linalg.norm(error) <= 1e-6 * np.linalg.norm(probe))

    def synthesise(self, coefficients: ArrayLike) -> Array:
        """Psi @ c, along the last axis."""
        return _apply(self.Psi, _with_length(coefficients, self.count))

    def adjoint(self, x: ArrayLike) -> Array:
        """Psiᴴ @ x, along the last axis."""
        return _apply(self.Psi.T, _with_length(x, self.size).conj()).conj()

    def analyse(self, x: ArrayLike) -> Array:
        """The coefficients of least norm among those that come nearest to x."""
        if self.orthonormal:
            return self.adjoint(x)
        x = _with_length(x, self.size)
        if self.size * self.count <= EXACT_ENTRIES // 4:
            return x @ self._pseudo_inverse.T
        return np.apply_along_axis(lambda v: lsqr(self.Psi, v, atol=1e-12, btol=1e-12)[0], -1, x)

    @cached_property
    def _pseudo_inverse(self) -> Array:
        return np.asarray(np.linalg.pinv(to_dense(self.Psi), 1e-12))


# Each has `size` (n), `count` (p), `orthonormal`, `independent`, and `synthesise`, `adjoint`
# and `analyse`, which work along the last axis.
Basis = Wavelet | Cosines | MatrixBasis
BasisLike = str | Basis | Operator
BASIS_NAMES = ("dct", *NAMES)


def as_basis(basis: BasisLike, n: int, level: int | None = None) -> Basis:
    """The basis for n samples that a name, a matrix or an operator stands for."""
    if level is not None and not (isinstance(basis, str) and basis in NAMES):
        raise InputError("level goes only with a wavelet's name; leave it out.")
    if isinstance(basis, str):
        if basis not in BASIS_NAMES:
            raise InputError(
                f"Unknown basis {basis!r}; use dct, or an orthonormal wavelet: haar, db1 to db38, "
                "sym2 to sym20 or coif1 to coif17."
            )
        return Cosines(n) if basis == "dct" else Wavelet(n, basis, level)
    found = basis if isinstance(basis, Basis) else MatrixBasis(basis)
    if found.size != n:
        hint = " Transpose it, so that signal = Psi @ c." if found.count == n else ""
        raise InputError(f"The basis is for {found.size} samples, the matrix for {n}.{hint}")
    return found


def chosen_basis(
    basis: BasisLike | None, wavelet: str | None, level: int | None, n: int
) -> Basis | None:
    """The basis that a function's `basis`, or else its `wavelet`, names."""
    if basis is None:
        return None if wavelet is None else Wavelet(n, wavelet, level)
    if wavelet is not None:
        raise InputError("Give basis or wavelet, not both: each names the basis.")
    return as_basis(basis, n, level)


def synthesised(basis: Basis | None, coefficients: Array, axis: int = 0) -> Array:
    """The signals for coefficients that run along `axis`; with no basis, themselves."""
    return coefficients if basis is None else _along(axis, basis.synthesise, coefficients)


def analysed(basis: Basis | None, x: Array, axis: int = 0) -> Array:
    """The coefficients of signals that run along `axis`; with no basis, themselves."""
    return x if basis is None else _along(axis, basis.analyse, x)


def _along(axis: int, transform: Callable[[Array], Array], values: Array) -> Array:
    return np.ascontiguousarray(transform(np.swapaxes(values, axis, -1)).swapaxes(axis, -1))


def _with_length(values: ArrayLike, length: int) -> Array:
    array = as_floats(values)
    if array.shape[-1:] != (length,):
        raise InputError(f"This basis needs {length} numbers here, not shape {array.shape}.")
    return array


def _apply(matrix: Operator, rows: Array) -> Array:
    if isinstance(matrix, LinearOperator):
        # One vector at a time: a matvec written for vectors may misread a column in silence.
        return np.apply_along_axis(lambda row: product(matrix, row), -1, rows)
    flat = rows.reshape(-1, rows.shape[-1]) @ matrix.T
    return np.ascontiguousarray(flat).reshape(*rows.shape[:-1], -1)
