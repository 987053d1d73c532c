"""Numerical tests of what a file's variables are: a truth, a basis, or the product of two."""

from itertools import permutations, product

import numpy as np
import scipy.sparse

from sortedl1.linalg.bases import MatrixBasis
from sortedl1.linalg.groups import inner, magnitudes
from sortedl1.linalg.operators import Operator, adjoint_product, to_dense
from sortedl1.signals.files.problem_variables import (
    MEASUREMENT_NAMES,
    ProblemVariables,
    base_name,
    check_sparse_indices,
    dense,
    keys_named,
)
from sortedl1.typing import Array

ROUNDING_MISFIT = 1e-3  # of ‖b‖: what saving a few digits, or single precision, can leave
BETTER_RATIO = 0.5  # one basis is better than another if it leaves under this share of its error
_SMALL_MISFIT = (
    0.05  # of ‖b‖: a misfit that is accepted as noise of an unknown level with no further test
)
_DEVIATIONS = 4
_MAX_TERMS = 256
_ZERO_TOLERANCE = 1e-6
_MAX_MATRICES = 12


def misfit(image: Array, b: Array) -> float:
    """‖b − image‖ / ‖b‖."""
    return float(np.linalg.norm(b - image) / (np.linalg.norm(b) or 1.0))


def explains(image: Array, b: Array, noise: float | None) -> bool:
    """Whether b is `image` plus noise of this standard deviation, which is None if unknown."""
    image, b = np.ravel(image), np.ravel(b)
    size, left = np.linalg.norm(b), np.linalg.norm(b - image)
    if noise is not None:
        return bool(left <= ROUNDING_MISFIT * size + noise * (np.sqrt(b.size) + _DEVIATIONS))
    if left <= _SMALL_MISFIT * size:
        return True
    if not (energy := inner(image, image)) or b.size < 2:
        return False
    # Noise does not depend on the image, so regressing b on the image must give a slope that
    # is clearly not 0, and not clearly other than 1.
    slope = inner(image, b) / energy
    margin = _DEVIATIONS * np.linalg.norm(b - slope * image) / np.sqrt((b.size - 1) * energy)
    return bool(abs(slope - 1) <= margin < slope)


def count_large(values: Array) -> int:
    """How many entries are more than rounding."""
    return int(np.count_nonzero(magnitudes(values) > _ZERO_TOLERANCE * magnitudes(values).max()))


def sparse_errors(columns: Operator | None, target: Array, terms: int) -> Array:
    """The share of `target` that 1, 2, … `terms` greedily chosen columns leave unexplained.

    With no `columns`, the target's own entries are chosen.
    """
    terms, size = min(max(terms, 1), _MAX_TERMS), np.linalg.norm(target) or 1.0
    errors = np.full(terms, _ZERO_TOLERANCE)
    if columns is None:
        tails = np.sqrt(np.cumsum(np.sort(magnitudes(target) ** 2)))[::-1][1 : terms + 1] / size
        errors[: tails.size] = np.maximum(tails, _ZERO_TOLERANCE)
        return errors
    columns = columns.astype(np.result_type(columns.dtype, float), copy=False)
    lengths = np.sqrt((columns * columns.conj()).sum(axis=0).real)
    lengths[lengths == 0] = np.inf
    rest, chosen = target / size, np.zeros((terms, len(target)), columns.dtype)
    for k in range(terms):
        column = to_dense(
            columns[:, [np.argmax(magnitudes(adjoint_product(columns, rest)) / lengths)]]
        ).ravel()
        new = column - (chosen[:k].conj() @ column) @ chosen[:k]
        if np.linalg.norm(new) > _ZERO_TOLERANCE * np.linalg.norm(column):
            chosen[k] = new / np.linalg.norm(new)
            rest = rest - np.multiply.outer(chosen[k], chosen[k].conj() @ rest)
        if np.linalg.norm(rest) <= _ZERO_TOLERANCE:
            break
        errors[k] = np.linalg.norm(rest)
    return errors


def is_diagonal(basis: MatrixBasis) -> bool:
    """Such a basis makes nothing sparser."""
    Psi = basis.Psi
    nonzeros = Psi.count_nonzero() if scipy.sparse.issparse(Psi) else np.count_nonzero(Psi)
    return basis.size == basis.count and nonzeros == np.count_nonzero(Psi.diagonal())


def typical_error(errors: Array) -> float:
    """The geometric mean of `sparse_errors`."""
    return float(np.exp(np.log(errors).mean()))


def matrix_products(found: ProblemVariables, b: str | None) -> dict[str, tuple[str, str]]:
    """Each matrix that is the product of two others, such as Theta = Phi Psi, with its factors.

    The second factor is named "Psi.T" if it is transposed. `b` names the measurements, if known.
    """
    keys = [key for key in found.matrices if found.is_real(key)][:_MAX_MATRICES]
    arrays = {key: check_sparse_indices(found.arrays[key]) for key in keys}
    factors: dict[str, tuple[str, str]] = {}
    for suffix, (whole, left, right) in product(("", ".T"), permutations(keys, 3)):
        second = arrays[right].T if suffix else arrays[right]
        (m, n), (rows, p) = arrays[left].shape, second.shape
        if (m, p) != arrays[whole].shape or n != rows or whole in factors:
            continue
        probe = np.random.default_rng(0).standard_normal(p)
        if not misfit(arrays[left] @ (second @ probe), arrays[whole] @ probe) < ROUNDING_MISFIT:
            continue
        # With an orthonormal Psi, Phi is also Theta times Psi.T. Only one of the two is kept.
        if left in factors:
            if not _includes_basis(found, whole, left, b):
                continue
            del factors[left]
        factors[whole] = left, right + suffix
    return factors


def _includes_basis(found: ProblemVariables, one: str, other: str, b: str | None) -> bool:
    """Whether names, or else sparse fits of b, show that `one` is Theta and `other` is Phi."""
    first, second = base_name(one).lower(), base_name(other).lower()
    if {first, second} & {"phi", "theta"}:
        return first == "theta" or second == "phi"
    m = found.matrices[one][0]
    fitting = [b] if b else [*keys_named(found.vectors, MEASUREMENT_NAMES), *found.vectors]
    fitting = [key for key in fitting if found.vectors.get(key) == m and found.is_real(key)]
    if not fitting:
        return False
    ours, theirs = (
        typical_error(sparse_errors(dense(found.arrays[key]), found.vector(fitting[0]), m // 3))
        for key in (one, other)
    )
    return ours < BETTER_RATIO * theirs
