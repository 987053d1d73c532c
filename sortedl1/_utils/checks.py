"""Checks of what a caller passes, which return it as an array or a number."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sortedl1.errors import InputError
from sortedl1.typing import Array


def real_array(value: ArrayLike, name: str, *, allow_inf: bool = False) -> Array:
    """Return `value` as float64, refusing text, complex numbers and missing entries."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries; fill or remove them first.")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "cUSMm":
            array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a rectangular array of real numbers.") from error
    if array.dtype.kind == "c":
        raise InputError(f"{name} is complex, but must be real.")
    if array.dtype != np.float64:
        raise InputError(f"{name} must hold real numbers, not text or dates.")
    bad = np.isnan(array) if allow_inf else ~np.isfinite(array)
    if bad.any():
        where = np.argwhere(np.atleast_1d(bad))[0].tolist()
        what = "NaN" if allow_inf else "NaN or infinity"
        raise InputError(f"{name} holds {what}, first at index {where}; fill or remove it.")
    return array


def as_floats(value: ArrayLike) -> Array:
    """Return `value` as float64, or as complex128 if it is complex, with no check."""
    return np.asarray(value, complex if np.iscomplexobj(value) else float)


def real_or_complex_array(value: ArrayLike, name: str) -> Array:
    """As `real_array`, but complex numbers become complex128."""
    try:
        is_complex = np.iscomplexobj(value)
    except (TypeError, ValueError):
        is_complex = False  # `real_array` says what is wrong
    if not is_complex:
        return real_array(value, name)
    array = as_floats(value)
    if np.ma.is_masked(value) or not np.isfinite(array.sum()):
        for part in (np.real(value), np.imag(value)):
            real_array(part, name)
    return array


def vectors(value: ArrayLike, name: str, shape: tuple[int, ...] | None = None) -> Array:
    """Return a copy of a real or complex vector, or of a matrix with a column for each vector.

    A single row or column counts as a vector, unless that is the `shape` asked for.
    """
    array = real_or_complex_array(value, name)
    if array.ndim == 2 and 1 in array.shape and array.shape != shape:
        array = array.ravel()
    if array.ndim not in (1, 2) or 0 in array.shape[1:]:
        raise InputError(
            f"{name} must be a vector, or a matrix with a column for each vector, but has shape "
            f"{array.shape}."
        )
    if shape is not None and array.shape != shape:
        if array.ndim == len(shape) == 1:
            raise InputError(f"{name} has {array.size} entries, but {shape[0]} are needed.")
        wanted = "a vector" if len(shape) == 1 else "a matrix with a column for each vector"
        raise InputError(f"{name} must be {wanted}, of shape {shape}, but has shape {array.shape}.")
    return np.array(array, order="C")


def vector(
    value: ArrayLike, name: str, length: int | None = None, *, allow_inf: bool = False
) -> Array:
    """Return a contiguous, writable copy of a vector; a single row or column counts as one."""
    array = real_array(value, name, allow_inf=allow_inf)
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.ndim != 1:
        raise InputError(f"{name} must be a vector, but has shape {array.shape}.")
    if length is not None and array.size != length:
        raise InputError(f"{name} has {array.size} entries, but {length} are needed.")
    return np.array(array, order="C")


def whole_number(value: Any, name: str, low: float = 0, high: float = np.inf) -> int:
    """Return `value` as an int in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    real_number(value, name, low, high)
    return int(value)  # type: ignore[call-overload]


def real_number(value: Any, name: str, low: float = -np.inf, high: float = np.inf) -> float:
    """Return `value` as a finite float in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}.")
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{name} is too large.") from None
    if not np.isfinite(number):
        raise InputError(f"{name} must be finite, not {number}.")
    if not low <= number <= high:
        span = f"at least {low:.10g}" if high == np.inf else f"from {low:.10g} to {high:.10g}"
        raise InputError(f"{name} must be {span}, not {number:.10g}.")
    return number


def positive_number(value: Any, name: str) -> float:
    """Return `value` as a finite float above zero."""
    number = real_number(value, name)
    if number <= 0:
        raise InputError(f"{name} must be above 0, not {number:g}.")
    return number


def check_lead(index: Any, columns: Array) -> int:
    """Return the index of one of several vectors, which are the columns of a matrix."""
    if columns.ndim != 2:
        raise InputError("There is only one vector, so there is no lead to pick.")
    return whole_number(index, "The lead", 0, columns.shape[1] - 1)


def check_progress(progress: object) -> None:
    """Refuse what cannot be called, before the work and not after its first step."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress is a function of (done, total), not {progress!r}.")
