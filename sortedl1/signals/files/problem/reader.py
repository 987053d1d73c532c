"""Read a problem, A and b with any basis and truth, from an NPZ or MAT file."""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from sortedl1.core.problem import Problem
from sortedl1.errors import InputError
from sortedl1.linalg.operators import is_complex
from sortedl1.signals.files import input_files
from sortedl1.signals.files.formats import LoadedFile
from sortedl1.signals.files.input_files import Files
from sortedl1.signals.files.options import ReadOptions, ambiguity_error
from sortedl1.signals.files.problem.basis_and_truth import NONE, TRUTH_NAMES, BasisAndTruthFinder
from sortedl1.signals.files.problem.evidence import explains, matrix_products
from sortedl1.signals.files.problem.prior_variables import read_prior
from sortedl1.signals.files.problem_variables import (
    BASIS_VARIABLES,
    MATRIX_NAMES,
    MEASUREMENT_NAMES,
    ProblemHint,
    ProblemVariables,
    dense,
    keys_named,
    problem_hint,
)
from sortedl1.signals.recording import SignalError, SignalWarning

ROLES = ("A", "b", "truth", "basis", "weights")
_HOW_TO_SAVE = "Save them with numpy.savez('problem.npz', A=A, b=b) or MATLAB's save."

ChosenNames = Mapping[str, str | None]
MatrixProducts = Mapping[str, tuple[str, str]]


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
    weights: str | None = None,
) -> Problem:
    """Read a problem of your own from an NPZ or MAT file.

    A and b are found by their usual names, or else by their shapes. A truth is taken only if it
    explains b, and a second matrix is the basis if the signal is sparse in it. A scalar `noise`
    or `sigma` is taken as the standard deviation of the noise in `b`. Variables called `weights`,
    `gamma` and `positive` are as for `Problem`. The data may be complex, and b may be a matrix.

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
    weights : str, optional
        The variable that holds the penalty's weights, or "none".

    Returns
    -------
    Problem
        Its `notes` say what was understood. Any doubt is also a `SignalWarning`.

    Raises
    ------
    SignalError
        If the file holds no such problem. It is an `AmbiguousFileError` if several variables fit.

    Notes
    -----
    A truth explains b if it does so within the stated noise or, with none stated, if regressing b
    on A x gives a slope of 1 within four standard errors, or A x misses by under 5%. One that you
    name is kept in any case, with a warning. Weights that do not fit are left out, with a warning.

    The basis is shown by a saved product such as ``Theta = Phi @ Psi``, by coefficients that
    explain b, or else by which matrix gives clearly the best greedy sparse fit of the truth or of
    b. Where nothing shows it, only a matrix named `Psi`, `basis` or `dictionary` is taken, and a
    warning asks you to choose.

    Examples
    --------
    >>> import numpy as np, sortedl1 as sl
    >>> np.savez("problem.npz", A=np.eye(2, 3), b=[1.0, 2.0])
    >>> sl.read_problem("problem.npz").notes[0]
    'The matrix is A (2 × 3) and the measurements are b.'
    """
    found = open_problem(path, A=A, b=b, truth=truth, basis=basis, weights=weights)
    for doubt in found.warnings:
        warnings.warn(doubt, SignalWarning, stacklevel=2)
    return found.problem


def open_problem(path: Files, **wanted: str | None) -> ProblemFile:
    """Do the work of `read_problem`, and also say which variables were taken."""
    input_file, *more = input_files.as_input_files(path)
    if more:
        raise SignalError(f"A problem is one file that holds both A and b. {_HOW_TO_SAVE}")
    for role, name in wanted.items():
        if name is not None and not isinstance(name, str):
            raise SignalError(f"{role} must be the name of a variable in the file, as text.")
    with input_files.errors_naming(input_file), np.errstate(all="ignore"):
        loaded = LoadedFile(input_file, ReadOptions(), []).variables
        if loaded is None:
            raise SignalError(f"A problem is an NPZ or MAT file that holds A and b. {_HOW_TO_SAVE}")
        found = ProblemVariables(loaded)
        for key in MATRIX_NAMES:
            if key in found.pickled and not wanted.get("A"):
                raise SignalError(
                    f"{key} is pickled, as numpy.savez does with a sparse matrix, and pickles are "
                    f"never loaded. Save {key}.toarray(), or use scipy.io.savemat."
                )
        try:
            return _build_problem(found, wanted)
        except SignalError:
            raise
        except InputError as error:
            raise SignalError(str(error)) from error


def problem_hint_in_file(path: Files) -> ProblemHint | None:
    """The variables of a file that look like A and b. A file that cannot be read has none."""
    input_file, *more = input_files.as_input_files(path)
    try:
        with input_files.errors_naming(input_file):
            loaded = None if more else LoadedFile(input_file, ReadOptions(), []).variables
            return None if loaded is None else problem_hint(loaded)
    except SignalError:
        return None


def spell_roles(message: str, spelling: Callable[[str], str]) -> str:
    """Replace the role in each "set ROLE to" of a message by `spelling(role)`, such as its flag."""
    pattern = rf"(?<=[Ss]et )(?:{'|'.join(ROLES)})(?= to )"
    return re.sub(pattern, lambda found: spelling(found[0]), message)


def _build_problem(found: ProblemVariables, wanted: ChosenNames) -> ProblemFile:
    for role in ("A", "b", "truth", "weights"):
        name = wanted.get(role)
        if name and name not in found.arrays and (name != NONE or role in ("A", "b")):
            listed = ", ".join(list(found.arrays)[:20])
            raise SignalError(f"There is no variable {name!r} for {role}. The file has: {listed}.")
    factors = matrix_products(found, wanted.get("b"))
    A = wanted.get("A") or _choose_matrix(found, factors)
    if A is None or found.arrays[A].ndim != 2:
        raise SignalError(f"The file holds no matrix A. {_HOW_TO_SAVE}")
    b = _choose_measurements(found, A, wanted.get("b"))
    if A in factors and not wanted.get("A") and _needs_factors(found, A, factors[A][0], b, wanted):
        A = factors[A][0]
    scalars = [key for key in ("noise", "sigma") if np.size(found.arrays.get(key, ())) == 1]
    noise = dense(found.arrays[scalars[0]]).item() if scalars else 0
    problem = Problem(dense(found.arrays[A]), dense(found.arrays[b]), noise=noise)
    found.complex_allowed = is_complex(problem.b)
    every_variable, found = (
        found,
        found.with_leads(problem.leads, A) if problem.leads > 1 else found,
    )

    notes = [f"The matrix is {A} ({problem.m:,} × {problem.n:,}) and the measurements are {b}."]
    if problem.leads > 1:
        notes.append(f"Its {problem.leads:,} columns are vectors whose unknowns share a support.")
    if noise:
        notes.append(f"{scalars[0]} gives the noise a standard deviation of {noise:g}.")
    notes += [f"{whole} is {left} @ {right}." for whole, (left, right) in factors.items()]
    unusable = set(factors)
    if A in factors:
        left, right = factors[A]
        unusable |= {left, right.removesuffix(".T")}
        notes.append(f"So the answer is the coefficients; for the signal, set A to {left!r}.")
    finder = BasisAndTruthFinder(found, problem, A, b, unusable)
    # The file's own product shows the basis, and which way round it is.
    shown = [right for left, right in factors.values() if left == A and right in finder.bases]
    basis_name, basis = finder.basis(
        wanted.get("basis") or next(iter(shown), None), wanted.get("truth")
    )
    truth_name, truth = finder.truth(wanted.get("truth"), basis)
    problem = replace(problem, basis=basis, truth=truth)
    prior = read_prior(every_variable, problem, wanted.get("weights"))
    doubts = (*finder.warnings, *prior.warnings)
    problem = replace(prior.problem, notes=(*notes, *finder.notes, *prior.notes, *doubts))
    choices = {
        "A": tuple(found.matrices),
        "b": found.of_length(problem.m),
        "truth": found.of_length(problem.n, problem.p),
        "basis": tuple(finder.bases),
    }
    names = {"A": A, "b": b, "truth": truth_name, "basis": basis_name}
    if prior.weights or wanted.get("weights"):
        names["weights"], choices["weights"] = prior.weights, every_variable.of_length(problem.p)
    return ProblemFile(problem, names, choices, doubts)


def _choose_matrix(found: ProblemVariables, factors: MatrixProducts) -> str | None:
    if usual := _with_usual_name(found, MATRIX_NAMES, tuple(found.matrices)):
        return usual
    bases = keys_named(found.matrices, BASIS_VARIABLES, any_case=True)
    bases += [right.removesuffix(".T") for _, right in factors.values()]
    fitting = [key for key in found.matrices if key not in (*bases, *factors)]
    if not found.vectors:  # so the measurements are a matrix too
        others = keys_named(fitting, (*MEASUREMENT_NAMES, *TRUTH_NAMES), any_case=True)
        fitting = [key for key in fitting if key not in others]
    fitting = fitting or list(found.matrices)
    if len(fitting) > 1:
        raise ambiguity_error("Several variables could be A.", "A", fitting)
    return fitting[0] if fitting else None


def _choose_measurements(found: ProblemVariables, A: str, wanted: str | None) -> str:
    m = found.arrays[A].shape[0]
    fitting = found.of_length(m)
    b = wanted or _with_usual_name(
        found, MEASUREMENT_NAMES, fitting or tuple(found.matrices_like_b(A))
    )
    if b in found.matrices and b != A and found.matrices[b][0] == m:
        return b
    if b is None and len(fitting) > 1:
        raise ambiguity_error("Several variables could be b.", "b", fitting)
    if b is None and not fitting:
        raise SignalError(
            f"The file holds no vector b with the {m:,} entries that A needs. {_HOW_TO_SAVE}"
        )
    b = b or fitting[0]
    if b not in fitting:
        raise SignalError(
            f"{A} has {m:,} rows, so b must be a vector of that length, or have as many rows, but "
            f"{b} has shape {found.arrays[b].shape}. Check whether {A} is transposed."
        )
    return b


def _with_usual_name(
    found: ProblemVariables, names: tuple[str, ...], fitting: tuple[str, ...]
) -> str | None:
    """The one variable with a usual name. In another case, such as B, it must fit as well."""
    for keys, any_case in ((fitting, False), (found.arrays, False), (fitting, True)):
        for name in names:
            if len(matches := keys_named(keys, [name], any_case=any_case)) == 1:
                return matches[0]
    return None


def _needs_factors(found: ProblemVariables, A: str, Phi: str, b: str, wanted: ChosenNames) -> bool:
    """Whether the truth, or a basis that is asked for, goes with Phi and not with A = Phi Psi."""
    if wanted.get("basis"):
        return wanted["basis"] != NONE
    for key in [name] if (name := wanted.get("truth")) else keys_named(found.vectors, TRUTH_NAMES):
        for matrix in (A, Phi):
            if found.vectors.get(key) == found.matrices[matrix][1] and found.is_real(key):
                image = found.arrays[matrix] @ found.vector(key).astype(float)
                if found.is_real(b) and explains(image, found.vector(b).astype(float), None):
                    return matrix == Phi
    return False
