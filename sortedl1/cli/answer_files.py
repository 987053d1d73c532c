"""Saving the answers of `sortedl1 recover`, in the format that the file's name asks for."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sortedl1._utils.atomic import atomic_write
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.errors import InputError
from sortedl1.typing import Array

SUFFIXES = (".csv", ".npz", ".mat", ".npy")


def check_output(path: Path, input_path: Path, methods: Sequence[str], *, force: bool) -> None:
    """Refuse, before the work starts, whatever would fail or do harm at its end."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"--out must end in one of {', '.join(SUFFIXES)}, unlike {path}.")
    if suffix == ".npy" and len(methods) > 1:
        raise InputError("An NPY file holds one answer; choose one --method, or save as .npz.")
    if suffix != ".csv" and len(set(map(_identifier, methods))) < len(methods):
        raise InputError("Two methods would be saved under one variable's name; save as .csv.")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path} is a folder, or its folder does not exist; choose another name.")
    if path.exists() and input_path.exists() and path.samefile(input_path):
        raise InputError(f"{path} is the input; choose another name.")
    if path.exists() and not force:
        raise InputError(f"{path} exists; choose another name, or replace it with --force.")


def save_answers(path: Path, problem: Problem, results: Mapping[str, Result]) -> None:
    """A column, or a variable x_METHOD, for each method; with a basis, also c_METHOD."""
    variables: dict[str, Any] = {f"x_{_identifier(k)}": found.x for k, found in results.items()}
    if problem.basis is not None:
        variables |= {f"c_{_identifier(k)}": found.coefficients for k, found in results.items()}
    with atomic_write(path) as file:
        match path.suffix.lower():
            case ".csv":
                columns = dict(_real_columns(results))
                rows = np.column_stack(list(columns.values())).tolist()
                text = io.StringIO()
                csv.writer(text, lineterminator="\n").writerows([list(columns), *rows])
                file.write(text.getvalue().encode())
            case ".npz":
                np.savez(file, **variables)
            case ".npy":
                np.save(file, next(iter(results.values())).x)
            case ".mat":
                from scipy.io import savemat  # slow to import, and seldom needed

                savemat(file, variables, oned_as="column")


def _real_columns(results: Mapping[str, Result]) -> Iterator[tuple[str, Array]]:
    """Each answer as named columns: one for each vector, and two if that is complex."""
    for method, found in results.items():
        for index, column in enumerate(found.x.reshape(len(found.x), -1).T):
            name = method if found.x.ndim == 1 else f"{method} {index}"
            if np.iscomplexobj(column):
                yield from ((f"{name} real", column.real), (f"{name} imaginary", column.imag))
            else:
                yield name, column


def _identifier(method: str) -> str:
    """A method's name as MATLAB allows it in a variable's."""
    return re.sub("[^A-Za-z0-9]", "_", method)
