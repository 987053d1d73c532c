"""Decide which of a file's other variables are the basis and the truth, once A and b are known."""

from collections.abc import Collection

import numpy as np

from sortedl1._utils.checks import vectors
from sortedl1.core.problem import Problem
from sortedl1.linalg.bases import BASIS_NAMES, Basis, MatrixBasis, analysed, as_basis, synthesised
from sortedl1.signals.files.problem import evidence
from sortedl1.signals.files.problem_variables import (
    BASIS_VARIABLES,
    MAX_ENTRIES,
    ProblemVariables,
    base_name,
    check_sparse_indices,
    keys_named,
)
from sortedl1.signals.recording import SignalError
from sortedl1.typing import Array

NONE = "none"
_EXPLICIT_TRUTH_NAMES = ("truth", "x_true", "u_true", "xtrue", "utrue")
TRUTH_NAMES = (*_EXPLICIT_TRUTH_NAMES, "x", "u", "signal")
_START_NAMES = ("x0", "u0")  # some call the truth so, and some a starting point
_COEFFICIENT_NAMES = ("s", "c", "alpha", "theta", "coef", "coefs", "coeffs", "coefficients")
_ONE_COLUMN_ERROR = (
    0.05  # a matrix with a column this near the signal holds answers, and is no basis
)
_MAX_BASES = 12


class BasisAndTruthFinder:
    """Finds the basis and the truth of `problem`, whose matrix and measurements are `A` and `b`.

    `notes` gathers what was understood, and `warnings` what the user should check. `unusable`
    are the matrices that are known not to be the basis.
    """

    def __init__(
        self, found: ProblemVariables, problem: Problem, A: str, b: str, unusable: Collection[str]
    ) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._found, self._problem, self._A, self._b = found, problem, A, b
        self._others = [key for key in found.matrices if key != A and key not in unusable]
        self.bases = self._possible_bases()
        self._vectors = {
            key: found.vector(key)
            for key, length in found.vectors.items()
            if key != b and (length > 1 or problem.n == 1) and found.is_usable(key)
        }
        # A sparse vector that fits exactly shows that b has no noise, so the truth must fit too.
        exact = any(
            len(x) == problem.n
            and evidence.count_large(x) <= problem.m / 2
            and evidence.explains(problem.Phi @ x, problem.b, 0.0)
            for x in self._vectors.values()
        )
        self._noise = problem.noise or (0.0 if exact else None)

    def _possible_bases(self) -> dict[str, MatrixBasis]:
        """The matrices that fit, either way round. With few columns, only under a basis's name."""
        bases: dict[str, MatrixBasis] = {}
        usual = keys_named(self._others, BASIS_VARIABLES, any_case=True)
        m, n = self._problem.m, self._problem.n
        for key in dict.fromkeys([*usual, *self._others]):
            if len(bases) >= _MAX_BASES or not self._found.is_usable(key):
                continue
            matrix = check_sparse_indices(self._found.arrays[key])
            for name, Psi in ((key, matrix), (f"{key}.T", matrix.T)):
                rows, p = Psi.shape
                if rows == n and (p >= n or key in usual) and 0 < m * p <= MAX_ENTRIES:
                    bases[name] = MatrixBasis(Psi)
        return {name: basis for name, basis in bases.items() if not evidence.is_diagonal(basis)}

    def basis(self, wanted: str | None, truth: str | None) -> tuple[str | None, Basis | None]:
        """The basis that is `wanted`, or else the one that the file shows; and its name."""
        name = wanted or self._likely_basis(truth)
        basis = None if name == NONE else self.bases.get(name) or self._named_basis(name)
        if isinstance(basis, MatrixBasis):
            size = f"{basis.size:,} × {basis.count:,}"
            self.notes.append(f"The basis is {name} ({size}): the signal is {name} @ c, c sparse.")
        elif basis is not None:
            self.notes.append(f"The basis is {name}.")
        unused = [key for key in self._others if name not in (key, f"{key}.T")]
        if unused:
            self.notes.append(f"Matrices that are not used: {', '.join(unused[:8])}.")
        if basis is None and not wanted:
            self._warn_of_unusable_bases()
        return None if basis is None else name, basis

    def _named_basis(self, name: str) -> Basis:
        n, matrices = self._problem.n, self._found.matrices
        key = name if name in matrices else name.removesuffix(".T")
        if key in matrices:
            Psi = check_sparse_indices(self._found.arrays[key])
            Psi = Psi if key == name else Psi.T
            if Psi.shape[0] != n:
                hint = f" Set basis to '{key}.T'." if key == name and Psi.shape[1] == n else ""
                raise SignalError(
                    f"A basis for {self._A} has {n:,} rows, but {name} has {Psi.shape[0]:,}.{hint}"
                )
            return MatrixBasis(Psi)
        if name not in BASIS_NAMES:
            raise SignalError(
                f"There is no matrix {name!r} for the basis. Give one of the file's "
                f"({', '.join(list(matrices)[:20])}), dct, a wavelet such as db4, or none."
            )
        return as_basis(name, n)

    def _warn_of_unusable_bases(self) -> None:
        found, n = self._found, self._problem.n
        usual = keys_named([*self._others, *found.pickled], BASIS_VARIABLES, any_case=True)
        square = [key for key in self._others if found.matrices[key] == (n, n)]
        for key in dict.fromkeys([*usual, *square]):
            if key in found.pickled:
                why = "it is pickled; save it dense, or with scipy.io.savemat"
            elif not found.is_usable(key):
                why = "it is complex, or holds NaN or infinity"
            elif n not in found.matrices[key]:
                why = f"neither of its sides is {n:,} long"
            else:
                continue
            self.warnings.append(f"{key} cannot be the basis: {why}.")

    def _likely_basis(self, truth: str | None) -> str:
        if not self.bases:
            return NONE
        keys = [truth] if truth in self._vectors else self._by_name(TRUTH_NAMES)
        signal = next((self._vectors[k] for k in keys if self._fits(self._vectors[k])), None)
        if signal is not None and evidence.count_large(signal) <= self._problem.m / 2:
            return NONE
        # Coefficients that explain b through a matrix show the basis and its orientation.
        for key in [*keys, *self._by_name((*_COEFFICIENT_NAMES, *_START_NAMES))]:
            c = self._vectors[key]
            misfits = {
                name: evidence.misfit(self._problem.Phi @ synthesised(basis, c), self._problem.b)
                for name, basis in self.bases.items()
                if self._fits(c, basis)
            }
            if misfits and self._is_sparse(c) and not self._fits(c):
                return min(misfits, key=misfits.__getitem__)
        return self._sparsest_basis(signal)

    def _sparsest_basis(self, signal: Array | None) -> str:
        """Compare the errors of sparse approximations: of the signal if it is known, else of b."""
        problem = self._problem
        curves = {}
        for name, basis in {NONE: None, **self.bases}.items():
            if signal is None:
                A = problem.Phi if basis is None else basis.adjoint(problem.Phi.conj()).conj()
                curves[name] = evidence.sparse_errors(A, problem.b, problem.m // 3)
            else:
                Psi = None if basis is None else basis.Psi
                curves[name] = evidence.sparse_errors(Psi, signal, min(problem.m, problem.n) // 2)
        usual = [
            name
            for name in self.bases
            if base_name(name.removesuffix(".T")).lower() in BASIS_VARIABLES
        ]
        errors = {
            name: evidence.typical_error(curve)
            for name, curve in curves.items()
            if name in (NONE, *usual) or curve[0] > _ONE_COLUMN_ERROR
        }
        # Theta is the usual name of a matrix that includes the basis already.
        chosen = usual[0] if usual and base_name(self._A).lower() != "theta" else NONE
        best = min(errors, key=errors.__getitem__)
        if errors[best] < evidence.BETTER_RATIO * errors[chosen]:
            chosen = best
        alternatives = [
            name
            for name, error in errors.items()
            if name != chosen
            and errors[chosen] >= evidence.BETTER_RATIO * error
            and (NONE in (name, chosen) or not np.allclose(curves[name], curves[chosen]))
        ]
        if alternatives:
            taken = "No basis" if chosen == NONE else chosen
            listed = " or ".join(repr(name) for name in (chosen, *alternatives))
            self.warnings.append(
                f"In which basis is the signal sparse? {taken} is taken, but the file does not "
                f"show that this is right. Set basis to {listed}."
            )
        return chosen

    def truth(self, wanted: str | None, basis: Basis | None) -> tuple[str | None, Array | None]:
        """The truth that is `wanted`, or else one that explains b: its name, and the signal."""
        if wanted == NONE:
            self.notes.append("The truth is left out.")
            return None, None
        if wanted:
            return wanted, self._read_truth(wanted, basis)
        lengths = {self._problem.n, self._problem.n if basis is None else basis.count}
        usual = self._by_name(TRUTH_NAMES)
        for key in [*usual, *self._by_name((*_START_NAMES, *_COEFFICIENT_NAMES))]:
            if self._is_truth(key, basis, usual=key in usual):
                self._note_rejected(usual[: usual.index(key)] if key in usual else usual)
                return key, self._read_truth(key, basis)
        for key in keys_named(self._found.arrays, _EXPLICIT_TRUTH_NAMES):
            if self._found.vectors.get(key) not in {*lengths, *self._lengths_in_bases()}:
                raise self._length_error(key)
        refused = [k for k in keys_named(self._found.vectors, TRUTH_NAMES) if k != self._b]
        self._note_rejected([k for k in refused if self._found.vectors[k] in lengths], warn=True)
        self.notes.append("There is no truth, so answers are judged by sparsity and residual.")
        # A vector that explains b may as well be an earlier answer, so it also needs a name.
        fitting = [k for k, x in self._vectors.items() if self._fits(x) or self._fits(x, basis)]
        if fitting:
            listed = " or ".join(repr(key) for key in fitting[:8])
            self.notes.append(
                f"To score against a vector that explains {self._b}, set truth to {listed}."
            )
        return None, None

    def _lengths_in_bases(self) -> set[int]:
        return {basis.count for basis in self.bases.values()}

    def _is_truth(self, key: str, basis: Basis | None, *, usual: bool) -> bool:
        values = self._vectors[key]
        if not (self._fits(values) or self._fits(values, basis)):
            return False
        if usual or self._is_sparse(values):
            return True
        if basis is None or not self._fits(values):
            return False
        return basis.independent and self._is_sparse(analysed(basis, values))

    def _note_rejected(self, keys: list[str], *, warn: bool = False) -> None:
        for key in keys:
            note = f"{key} does not explain {self._b}, so it is not the truth."
            if warn:
                self.warnings.append(f"{note} To use it anyway, set truth to {key!r}.")
            else:
                self.notes.append(note)

    def _read_truth(self, key: str, basis: Basis | None) -> Array:
        """Read a vector as the signal or as its coefficients, whichever is nearer to b."""
        problem, readings = self._problem, {}
        if key not in self._found.vectors:
            raise self._length_error(key)
        values = vectors(self._found.vector(key), "The truth")
        if len(values) == problem.n:
            readings[key] = values
        if basis is not None and len(values) == basis.count:
            readings[f"the signal whose coefficients are {key}"] = synthesised(basis, values)
        if not readings:
            raise self._length_error(key)
        misfits = {k: evidence.misfit(problem.Phi @ x, problem.b) for k, x in readings.items()}
        what = min(misfits, key=misfits.__getitem__)
        self.notes.append(f"The truth is {what}; no method sees it.")
        left = f"{misfits[what]:.1%} of the norm of {self._b}"
        if not self._fits(readings[what]):
            self.warnings.append(
                f"{key} is kept as the truth, but it does not explain {self._b}: it misses by "
                f"{left}. The errors against it may mean nothing."
            )
        elif self._noise is None and misfits[what] > evidence.ROUNDING_MISFIT:
            self.notes.append(
                f"It misses by {left}, which is taken for noise. For the methods to allow for "
                "that, save its standard deviation as sigma, or give alpha."
            )
        return readings[what]

    def _length_error(self, key: str) -> SignalError:
        leads = self._problem.leads
        shape = "a vector of that length" if leads == 1 else f"{self._problem.n:,} × {leads:,}"
        return SignalError(
            f"{self._A} has {self._problem.n:,} columns, so truth must be {shape}, "
            f"but {key} has shape {self._found.arrays[key].shape}. Check whether {self._A} is "
            "transposed."
        )

    def _by_name(self, names: tuple[str, ...]) -> list[str]:
        # Matrices usually have capitals: X for x.
        return keys_named(self._vectors, names, any_case=self._problem.leads > 1)

    def _is_sparse(self, values: Array) -> bool:
        return evidence.count_large(values) < self._problem.m

    def _fits(self, values: Array, basis: Basis | None = None) -> bool:
        """Whether this signal, or with a basis these coefficients, explain b."""
        problem = self._problem
        if len(values) != (problem.n if basis is None else basis.count):
            return False
        signal = values if basis is None else synthesised(basis, values)
        return evidence.explains(problem.Phi @ signal, problem.b, self._noise)
