"""Find the signals, their rate, names and units among the arrays of a MAT, NPY or NPZ file."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sortedl1.signals.files import direction, vocabulary
from sortedl1.signals.files.columns import Column, assign_roles
from sortedl1.signals.files.gaps import with_rate_and_gaps
from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.input_files import check_value_count, printable
from sortedl1.signals.files.numpy_files import PICKLE_MESSAGE
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.problem_variables import problem_hint
from sortedl1.signals.recording import SignalError, SignalWarning

_RATE_NAMES = (
    r"fs(?:amp(?:le)?)?(?:hz)?|sr|sf|srate|sfreq|rate|freq|sampl(?:e|ing)(?:rate|freq\w*)(?:hz)?"
)
_UNIT_NAMES = r"units?"
_LABEL_NAMES = r"labels?|titles?|leads?|channels?|(?:ch|chan|channel|lead|sig|signal)names?"


def read_variables(variables: Mapping[str, Any], options: ReadOptions) -> FileContents:
    """Make a channel of each vector, and of each row or column of a matrix; longest first."""
    arrays = {key: value.squeeze() for key, value in variables.items() if _is_real(value)}
    series = {
        key: array for key, array in arrays.items() if array.ndim in (1, 2) and array.size > 1
    }
    if not series:
        raise SignalError(_why_no_signal(variables))
    check_value_count(sum(array.size for array in series.values()))
    notes: list[str] = []
    if hint := problem_hint(variables):
        notes.append(str(hint))
        if hint.certain:
            warnings.warn(notes[-1], SignalWarning, stacklevel=2)
    groups: dict[int, list[Column]] = {}
    channels_in = None
    for key, array in series.items():
        if array.ndim == 2:
            corner = array[: direction.CORNER_SIZE, : direction.CORNER_SIZE].astype(float)
            channels_in = options.channels_in or direction.channels_in(corner, *array.shape)
            size = f"{array.shape[0]:,} × {array.shape[1]:,}"
            notes.append(f"{key or 'The array'} is {size}; its {channels_in} are the channels.")
            array = array if channels_in == "rows" else array.T
        rows = np.atleast_2d(array)
        if len(rows) + sum(map(len, groups.values())) > direction.MAX_CHANNEL_ROWS:
            raise SignalError(
                f"The file would have over {direction.MAX_CHANNEL_ROWS:,} channels. Save only the "
                "signals that you need; a matrix A with measurements b is opened as a problem."
            )
        group = groups.setdefault(rows.shape[1], [])
        group += _columns(key, rows, len(group) + 1, variables)

    longest, *shorter = (groups[length] for length in sorted(groups, reverse=True))
    stated = _stated_rate(arrays, notes)
    roles = assign_roles(longest, options, guess=False)
    contents = with_rate_and_gaps(roles, options, stated, lambda row: f"index {row:,}", notes)
    signals = contents.signals
    if len(series) > 1:
        signals.sort(key=lambda column: not vocabulary.is_signal_name(_variable_name(column)))
    signals[:] = [replace(c, name=c.name or f"Channel {i}") for i, c in enumerate(signals)]
    signals += [column for group in shorter for column in group]
    if unread := [k for k, v in variables.items() if k not in series and _could_be_signal(v)]:
        notes.append(f"Passed over {', '.join(unread[:8])}: not real vectors or matrices.")
    if channels_in:
        contents.settings["channels_in"] = channels_in
    if hint and hint.certain:
        contents.warned_notes.append(str(hint))
    return contents


def strings_in(value: Any) -> list[str]:
    """Return the strings of an array of text, each as one short line; else none."""
    if not (isinstance(value, np.ndarray) and value.dtype.kind in "US"):
        return []
    items = value.ravel().tolist()
    return [printable(i.decode("latin-1") if isinstance(i, bytes) else i) for i in items]


def _variable_name(column: Column) -> str:
    return column.aliases[0].partition("[")[0]


def _is_real(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iuf"


def _could_be_signal(value: Any) -> bool:
    return value is None or (value.dtype.kind in "iufc" and value.size > 1)


def _why_no_signal(variables: Mapping[str, Any]) -> str:
    for value in variables.values():
        if value is None:
            return PICKLE_MESSAGE
        if value.dtype.kind == "c":
            return "The samples are complex; save the real or the imaginary part."
        if _is_real(value) and value.squeeze().ndim > 2:
            return f"The array has shape {value.shape}; save one vector or matrix of it."
    return (
        "The file holds no vector or matrix of numbers. A MATLAB table or timetable must be "
        "saved as an array (table2array)."
    )


def _variables_matching(variables: Mapping[str, Any], pattern: str) -> dict[str, Any]:
    """Return the variables whose own name, without the struct's, fits the pattern."""
    return {
        key: value
        for key, value in variables.items()
        if re.fullmatch(pattern, re.sub("[_ ]", "", key.rpartition(".")[2]).lower())
    }


def _strings_named(variables: Mapping[str, Any], pattern: str, count: int) -> list[str]:
    found = map(strings_in, _variables_matching(variables, pattern).values())
    return next((texts for texts in found if len(texts) == count), [])


def _columns(key: str, rows: Any, first: int, variables: Mapping[str, Any]) -> list[Column]:
    count = len(rows)
    name, unit = vocabulary.split_unit(key)
    axis = count == 1 and vocabulary.is_time_name(name)
    units = (
        []
        if axis
        else _strings_named(variables, _UNIT_NAMES, count)
        or _strings_named(variables, _UNIT_NAMES, 1) * count
    )
    labels = [] if axis else _strings_named(variables, _LABEL_NAMES, count)
    columns = []
    for i, row in enumerate(rows):
        title = key if count == 1 or not key else f"{key}[{i}]"
        own = name if count == 1 or not key else f"{name}[{i}]"
        values = np.array(row, np.float64)
        stated = unit or (units[i] if units else "")
        columns.append(Column(first + i, labels[i] if labels else own, stated, values, (title,)))
    return columns


def _stated_rate(arrays: Mapping[str, Any], notes: list[str]) -> float | None:
    scalars = {key: float(a) for key, a in arrays.items() if a.ndim == 0 and 1e-9 < a < 1e12}
    rates = _variables_matching(scalars, _RATE_NAMES) or {
        k: 1 / v for k, v in _variables_matching(scalars, "dt").items()
    }
    if len(set(rates.values())) > 1:
        notes.append(f"{' and '.join(list(rates)[:4])} state different rates; set fs.")
        return None
    for key, rate in rates.items():
        notes.append(f"{key} gives a rate of {rate:g} Hz.")
        return rate
    return None
