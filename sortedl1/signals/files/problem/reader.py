"""Read a problem, A and b with any basis and truth, from an NPZ or MAT file."""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from sortedl1.core.problem import Problem
from sortedl1.errors import InputError
from sortedl1.signals.files import input_files
from sortedl1.signals.files.formats import File
from sortedl1.signals.files.input_files import Files
from sortedl1.signals.files.options import ReadOptions, ambiguous
from sortedl1.signals.files.problem.basis_and_truth import NONE, TRUTH, Roles
from sortedl1.signals.files.problem.evidence import explains, products
from sortedl1.signals.files.problem_variables import (
    BASIS,
    MATRIX,
    MEASUREMENTS,
    ProblemHint,
    Variables,
    dense,
    named,
    problem_hint,
)
from sortedl1.signals.recording import SignalError, SignalWarning

ROLES = ("A", "b", "truth", "basis")
_HOW = "Save them with numpy.savez('problem.npz', A=A, b=b) or MATLAB's save."

Wanted = Mapping[str, str | None]
Products = Mapping[str, tuple[str, str]]


@dataclass(frozen=True)
class ProblemFile:
    """A problem, the variable taken for each of the `ROLES`, and the others that would fit.

    `warnings` are those of the problem's notes that the user should check.
    """

    problem: Problem
    names: Mapping[str, str | None]
    choices: Mapping[str, tuple[str, ...]]
    warnings: tuple[str, ...] = ()


def read_problem(
    path: Files,
    *,
    A: str | None = None,
    b: str | None = None,
    truth: str | None = None,
    basis: str | None = None,
) -> Problem:
    """Read a problem of your own from an NPZ or MAT file.

    A and b are found by their usual names, or else by their shapes. A truth is taken only if it
    explains b, and a second matrix is the basis if the signal is sparse in it. A scalar `noise`
    or `sigma` is taken as the standard deviation of the noise in `b`.

    Parameters
    ----------
    path : path or Upload
        The file.
    A, b : str, optional
        The variables that hold the matrix, dense or sparse, and the measurements.
    truth : str, optional
        The variable that holds the true signal or its coefficients, or "none" to leave it out.
    basis : str, optional
        The variable Psi for which signal = Psi @ c, "Psi.T" for its transpose, "dct", a wavelet's
        name, or "none".

    Returns
    -------
    Problem
        Its `notes` say what was understood. Any doubt is also a `SignalWarning`.

    Raises
    ------
    SignalError
        If the file holds no such problem. It is an `AmbiguousFileError` if several variables fit.

    Examples
    --------
    >>> import numpy as np, sortedl1 as sl
    >>> np.savez("problem.npz", A=np.eye(2, 3), b=[1.0, 2.0])
    >>> sl.read_problem("problem.npz").notes[0]
    'The matrix is A (2 × 3) and the measurements are b.'
    """
    found = open_problem(path, A=A, b=b, truth=truth, basis=basis)
    for doubt in found.warnings:
        warnings.warn(doubt, SignalWarning, stacklevel=2)
    return found.problem


def open_problem(path: Files, **wanted: str | None) -> ProblemFile:
    """Do the work of `read_problem`, and also say which variables were taken."""
    source, *more = input_files.as_input_files(path)
    if more:
        raise SignalError(f"A problem is one file that holds both A and b. {_HOW}")
    for role, name in wanted.items():
        if name is not None and not isinstance(name, str):
            raise SignalError(f"{role} must be the name of a variable in the file, as text.")
    with input_files.reading(source), np.errstate(all="ignore"):
        loaded = File(source, ReadOptions(), []).variables
        if loaded is None:
            raise SignalError(f"A problem is an NPZ or MAT file that holds A and b. {_HOW}")
        found = Variables(loaded)
        for key in MATRIX:
            if key in found.pickled and not wanted.get("A"):
                raise SignalError(
                    f"{key} is pickled, as numpy.savez does with a sparse matrix, and pickles are "
                    f"never loaded. Save {key}.toarray(), or use scipy.io.savemat."
                )
        try:
            return _assemble(found, wanted)
        except SignalError:
            raise
        except InputError as error:
            raise SignalError(str(error)) from error


def problem_hint_in_file(path: Files) -> ProblemHint | None:
    """The variables of a file that look like A and b. A file that cannot be read has none."""
    source, *more = input_files.as_input_files(path)
    try:
        with input_files.reading(source):
            loaded = None if more else File(source, ReadOptions(), []).variables
            return None if loaded is None else problem_hint(loaded)
    except SignalError:
        return None


def spell_roles(message: str, spelling: Callable[[str], str]) -> str:
    """Spell the keywords that a message tells the user to set as a flag or a control is spelled."""
    pattern = rf"(?<=[Ss]et )(?:{'|'.join(ROLES)})(?= to )"
    return re.sub(pattern, lambda found: spelling(found[0]), message)


def _assemble(found: Variables, wanted: Wanted) -> ProblemFile:
    for role in ("A", "b", "truth"):
        name = wanted.get(role)
        if name and name not in found.arrays and (role, name) != ("truth", NONE):
            listed = ", ".join(list(found.arrays)[:20])
            raise SignalError(f"There is no variable {name!r} for {role}. The file has: {listed}.")
    factors = products(found, wanted.get("b"))
    A = wanted.get("A") or _matrix(found, factors)
    if A is None or found.arrays[A].ndim != 2:
        raise SignalError(f"The file holds no matrix A. {_HOW}")
    b = _measurements(found, A, wanted.get("b"))
    if A in factors and not wanted.get("A") and _needs_factors(found, A, factors[A][0], b, wanted):
        A = factors[A][0]
    scalars = [key for key in ("noise", "sigma") if np.size(found.arrays.get(key, ())) == 1]
    noise = found.vector(scalars[0]).item() if scalars else 0
    problem = Problem(dense(found.arrays[A]), dense(found.arrays[b]), noise=noise)

    notes = [f"The matrix is {A} ({problem.m:,} × {problem.n:,}) and the measurements are {b}."]
    if noise:
        notes.append(f"{scalars[0]} gives the noise a standard deviation of {noise:g}.")
    notes += [f"{whole} is {left} @ {right}." for whole, (left, right) in factors.items()]
    unusable = set(factors)
    if A in factors:
        left, right = factors[A]
        unusable |= {left, right.removesuffix(".T")}
        notes.append(f"So the answer is the coefficients; for the signal, set A to {left!r}.")
    roles = Roles(found, problem, A, b, unusable)
    # The file's own product shows the basis, and which way round it is.
    shown = [right for left, right in factors.values() if left == A and right in roles.bases]
    basis_name, basis = roles.basis(
        wanted.get("basis") or next(iter(shown), None), wanted.get("truth")
    )
    truth_name, truth = roles.truth(wanted.get("truth"), basis)
    said = (*notes, *roles.notes, *roles.warnings)
    problem = replace(problem, basis=basis, truth=truth, notes=said)
    choices = {
        "A": tuple(found.matrices),
        "b": found.of_length(problem.m),
        "truth": found.of_length(problem.n, problem.p),
        "basis": tuple(roles.bases),
    }
    names = {"A": A, "b": b, "truth": truth_name, "basis": basis_name}
    return ProblemFile(problem, names, choices, tuple(roles.warnings))


def _matrix(found: Variables, factors: Products) -> str | None:
    if usual := _usual(found, MATRIX, tuple(found.matrices)):
        return usual
    bases = named(found.matrices, BASIS, any_case=True)
    bases += [right.removesuffix(".T") for _, right in factors.values()]
    fitting = [key for key in found.matrices if key not in (*bases, *factors)]
    fitting = fitting or list(found.matrices)
    if len(fitting) > 1:
        raise ambiguous("Several variables could be A.", "A", fitting)
    return fitting[0] if fitting else None


def _measurements(found: Variables, A: str, wanted: str | None) -> str:
    m = found.arrays[A].shape[0]
    fitting = found.of_length(m)
    b = wanted or _usual(found, MEASUREMENTS, fitting)
    if b is None and len(fitting) > 1:
        raise ambiguous("Several variables could be b.", "b", fitting)
    if b is None and not fitting:
        raise SignalError(f"The file holds no vector b with the {m:,} entries that A needs. {_HOW}")
    b = b or fitting[0]
    if b not in fitting:
        raise SignalError(
            f"{A} has {m:,} rows, so b must be a vector of that length, but {b} has shape "
            f"{found.arrays[b].shape}. Check whether {A} is transposed."
        )
    return b


def _usual(found: Variables, names: tuple[str, ...], fitting: tuple[str, ...]) -> str | None:
    """The one variable with a usual name. In another case, such as B, it must fit as well."""
    for keys, any_case in ((fitting, False), (found.arrays, False), (fitting, True)):
        for name in names:
            if len(matches := named(keys, [name], any_case=any_case)) == 1:
                return matches[0]
    return None


def _needs_factors(found: Variables, A: str, Phi: str, b: str, wanted: Wanted) -> bool:
    """Whether the truth, or a basis that is asked for, goes with Phi and not with A = Phi Psi."""
    if wanted.get("basis"):
        return wanted["basis"] != NONE
    for key in [name] if (name := wanted.get("truth")) else named(found.vectors, TRUTH):
        for matrix in (A, Phi):
            if found.vectors.get(key) == found.matrices[matrix][1] and found.is_real(key):
                image = found.arrays[matrix] @ found.vector(key).astype(float)
                if found.is_real(b) and explains(image, found.vector(b).astype(float), None):
                    return matrix == Phi
    return False
