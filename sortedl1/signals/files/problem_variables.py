"""A file's variables as the parts of a problem: their usual names, and their shapes."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np
import scipy.sparse

from sortedl1.signals.files.input_files import parsed_as
from sortedl1.signals.recording import SignalError

MAX_ENTRIES = 25_000_000
MATRIX_NAMES = ("A", "Phi")
MEASUREMENT_NAMES = ("b", "y")
BASIS_VARIABLES = ("psi", "basis", "dictionary", "dict")  # in any case
_MAX_PAIRS_TRIED = 200  # triples of a matrix and two vectors


def base_name(key: str) -> str:
    """A variable's name without that of its struct."""
    return key.rpartition(".")[2]


def keys_named(keys: Iterable[str], names: Iterable[str], *, any_case: bool = False) -> list[str]:
    """The keys that have one of these names, in the order of the names."""
    fold, keys = str.lower if any_case else str, list(keys)
    return [key for name in names for key in keys if fold(base_name(key)) == fold(name)]


class ProblemVariables:
    """The numeric `arrays` of a file, the length of its `vectors`, the shape of its `matrices`."""

    def __init__(self, loaded: Mapping[str, Any]) -> None:
        loaded = with_sparse_matrices(dict(loaded))
        self.pickled = [key for key, value in loaded.items() if value is None]
        self.arrays = {k: v for k, v in loaded.items() if v is not None and v.dtype.kind in "biufc"}
        shapes = {key: value.shape for key, value in self.arrays.items()}
        self.matrices = {k: s for k, s in shapes.items() if len(s) == 2 and 1 not in s}
        self.vectors = {
            k: max(s) for k, s in shapes.items() if len(s) in (1, 2) and k not in self.matrices
        }
        self._leads = 1
        self.complex_allowed = False  # in a truth or a basis = 1

    def with_leads(self, count: int, A: str) -> Self:
        """For `count` vectors at once: each matrix with so many columns stands for a vector."""
        other = copy.copy(self)
        kept = {A, *keys_named(self.matrices, BASIS_VARIABLES, any_case=True)}
        other.vectors = {
            k: s[0] for k, s in self.matrices.items() if s[1] == count and k not in kept
        }
        other.matrices = {k: s for k, s in self.matrices.items() if k not in other.vectors}
        other._leads = count
        return other

    def of_length(self, *lengths: int) -> tuple[str, ...]:
        return tuple(key for key, length in self.vectors.items() if length in lengths)

    def vector(self, key: str) -> Any:
        """One of the `vectors`, as float64 or complex128."""
        values = dense(self.arrays[key])
        values = values.astype(complex if values.dtype.kind == "c" else float)
        return values if self._leads > 1 else np.ravel(values)

    def matrices_like_b(self, A: str) -> list[str]:
        """The matrices that have the rows of A, and a usual name for measurements."""
        usual = keys_named(self.matrices, MEASUREMENT_NAMES, any_case=True)
        return [
            key for key in usual if key != A and self.matrices[key][0] == self.arrays[A].shape[0]
        ]

    def is_real(self, key: str) -> bool:
        """Whether all its entries are real and finite."""
        return self.arrays[key].dtype.kind != "c" and self.is_usable(key)

    def is_usable(self, key: str) -> bool:
        """Whether all its entries are finite, and real unless `complex_allowed`."""
        array = self.arrays[key]
        values = array.data if scipy.sparse.issparse(array) else array
        return (self.complex_allowed or array.dtype.kind != "c") and bool(np.isfinite(values).all())


@dataclass(frozen=True)
class ProblemHint:
    """Variables that look like A and b. Unless it is `certain`, they may as well be signals."""

    A: str
    b: str
    certain: bool

    def __str__(self) -> str:
        if self.certain:
            return (
                f"The file holds a problem, {self.A} and {self.b}, but its arrays are read here as "
                "signals. To solve the problem, use `sortedl1 recover` with no --channel, or "
                "read_problem."
            )
        return (
            f"The arrays are read as signals. If {self.A} and {self.b} are a matrix and its "
            "measurements, name them with -A and -b in `sortedl1 recover`, or use read_problem."
        )


def problem_hint(loaded: Mapping[str, Any]) -> ProblemHint | None:
    """Tell a problem from signals, among which a matrix and a vector may also fit by chance."""
    try:
        found = ProblemVariables(loaded)
    except SignalError:
        return None
    usual_b = keys_named(found.vectors, MEASUREMENT_NAMES)
    if usual_b and (pickled := keys_named(found.pickled, MATRIX_NAMES)):
        return ProblemHint(pickled[0], usual_b[0], certain=True)
    usual_A = [
        *keys_named(found.matrices, MATRIX_NAMES),
        *keys_named(found.matrices, ["Phi"], any_case=True),
    ]
    possible = []
    for A in dict.fromkeys([*usual_A, *found.matrices]):
        m, n = found.matrices[A]
        fitting = sorted(found.of_length(m), key=lambda key: key not in usual_b)
        if fitting and A in usual_A and (fitting[0] in usual_b or base_name(A) != "A"):
            return ProblemHint(A, fitting[0], certain=True)
        several = [key for key in found.matrices_like_b(A) if found.matrices[key][1] < n]
        if several and not fitting and A in usual_A and m < n:
            return ProblemHint(A, several[0], certain=True)
        if m < n and (b := _find_measurements(found, A)):
            return ProblemHint(A, b, certain=True)
        if A in usual_A:  # it may be transposed
            fitting += [key for key in found.of_length(n) if key in usual_b]
        possible += [ProblemHint(A, b, False) for b in fitting if m < n or b in usual_b]
    return possible[0] if possible else None


def _find_measurements(found: ProblemVariables, A: str) -> str | None:
    """A vector that is this matrix times another of the file's vectors."""
    m, n = found.matrices[A]
    pairs = list(product(found.of_length(n), found.of_length(m)))
    for x, b in pairs[:_MAX_PAIRS_TRIED]:
        measured = found.vector(b).astype(complex)
        with np.errstate(all="ignore"):
            misfit = np.linalg.norm(
                check_sparse_indices(found.arrays[A]) @ found.vector(x) - measured
            )
            if misfit < 1e-3 * np.linalg.norm(measured):
                return b
    return None


def with_sparse_matrices(variables: dict[str, Any]) -> dict[str, Any]:
    """Join the arrays that `scipy.sparse.save_npz` writes, bare or with a prefix such as `A_`."""
    for key in [key for key in variables if key.endswith("shape")]:
        prefix = key.removesuffix("shape")
        own = {k.removeprefix(prefix): v for k, v in variables.items() if k.startswith(prefix)}
        if not (
            {"data", "indices", "indptr"} <= own.keys() or {"data", "row", "col"} <= own.keys()
        ):
            continue
        with parsed_as("sparse matrix"):
            shape = tuple(int(size) for size in own["shape"])
            check_entries(
                shape if prefix.rstrip("_.").lower() not in BASIS_VARIABLES else (max(shape),)
            )
            if "row" in own:
                matrix = scipy.sparse.coo_array((own["data"], (own["row"], own["col"])), shape)
            else:
                stated = own["format"].astype(str).item() if "format" in own else None
                by_rows = stated == "csr" if stated else own["indptr"].size == shape[0] + 1
                build = scipy.sparse.csr_array if by_rows else scipy.sparse.csc_array
                matrix = build((own["data"], own["indices"], own["indptr"]), shape)
        parts = {prefix + part for part in ("data", "indices", "indptr", "row", "col", "shape")}
        variables = {k: v for k, v in variables.items() if k not in parts}
        variables[prefix.rstrip("_.") or "A"] = matrix
    return variables


def check_entries(shape: tuple[int, ...]) -> None:
    if np.prod(shape, dtype=float) > MAX_ENTRIES:
        raise SignalError(
            f"A matrix of {' × '.join(f'{size:,}' for size in shape)} is over the limit of "
            f"{MAX_ENTRIES:,} entries, zeros included. Use a smaller problem."
        )


def check_sparse_indices(array: Any) -> Any:
    """Return the array, unless it is a sparse one whose indices would write outside it."""
    if scipy.sparse.issparse(array) and array.format != "coo":
        with parsed_as("sparse matrix"):
            array.check_format(full_check=True)
    return array


def dense(array: Any) -> Any:
    check_entries(array.shape)
    return check_sparse_indices(array).toarray() if scipy.sparse.issparse(array) else array
