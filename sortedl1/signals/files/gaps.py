"""Put each sample in its place in time, with NaN where samples were lost.

The evidence is taken in one order:

1. What the file states. A stated rate is kept, unless the time stamps clearly give another.
2. A counter. It decides which samples were lost; stamps add only whole cycles of one that wraps.
3. Stamps. A gap is a step too long for their rounding and jitter, after which they stay late.
"""

from dataclasses import dataclass, replace

import numpy as np

from sortedl1.signals.files import sample_times, vocabulary
from sortedl1.signals.files.columns import (
    Column,
    ColumnRoles,
    DescribeRow,
    counter_values,
    first_steps,
)
from sortedl1.signals.files.in_memory import DetectedSettings, FileContents
from sortedl1.signals.files.input_files import MAX_VALUES
from sortedl1.signals.files.options import SECONDS_PER_UNIT, ReadOptions
from sortedl1.signals.recording import SignalError
from sortedl1.typing import Array, Indices

_IGNORE_TIME_ADVICE = "set time_column to 'none' to take the rows as they come"
# A computer's clock, or an interval rounded to one digit, can be this far from the true rate.
_RATE_TOLERANCE = 0.2


@dataclass(frozen=True)
class _Losses:
    """`missing[i]` samples were lost before row `rows[i]`; a counter wraps at `modulus`, or 0."""

    rows: Indices
    missing: Array
    modulus: int = 0


def with_rate_and_gaps(
    roles: ColumnRoles,
    options: ReadOptions,
    stated: float | None,
    where: DescribeRow,
    notes: list[str],
) -> FileContents:
    """Give the signals their rate and their gaps. `where` names a row for a message."""
    signals, time, counter = roles.signals, roles.time, roles.counter
    count = signals[0].values.size
    if time is not None and _is_descending(time):
        flipped = [replace(c, values=c.values[::-1]) for c in (time, *signals)]
        time, signals, counter, forwards = flipped[0], flipped[1:], None, where
        where = lambda row: forwards(count - 1 - row)  # noqa: E731
        notes.append("The newest row comes first, so the rows were reversed.")
    counted = _counter_losses(counter, where, notes) if counter else None
    lost = counted or _Losses(np.empty(0, np.intp), np.empty(0))
    fs, unit, timing = stated, None, None
    if time is not None:
        indices = _sample_indices(count, lost.rows, lost.missing) if lost.rows.size else None
        timing = sample_times.timing_from_stamps(time.values, indices)
        if timing is None:
            notes.append(f"The times in {time.label} advance too seldom to give a rate.")
    if time is not None and timing is not None:
        # A counter that only numbers the rows of the file does not overrule exact stamps.
        trust_counter = (
            counter is not None
            and counted is not None
            and options.time_column is None
            and (
                lost.modulus > 0
                or not (timing.exact and vocabulary.is_row_number_name(counter.name))
            )
        )
        if not trust_counter and (timing.backwards is not None or timing.step <= 0):
            raise SignalError(
                f"The time in {time.label} goes back at {where(timing.backwards or 0)}. Sort the "
                f"rows, read one part with first_line and last_line, or {_IGNORE_TIME_ADVICE}."
            )
        if trust_counter:
            timing = _reconcile_with_counter(timing, lost, time, where, notes)
        lost = _Losses(np.append(lost.rows, timing.rows), np.append(lost.missing, timing.missing))
        unit, why = _time_unit(time, timing.step, options, options.fs or stated)
        notes += _time_notes(time, timing, why)
        if unit and 1e-12 < timing.step * SECONDS_PER_UNIT[unit] < 1e12:
            fs = _choose_rate(
                stated,
                _rate(timing, SECONDS_PER_UNIT[unit]),
                trust_counter and not timing.exact,
                notes,
            )
    if lost.rows.size:
        signals = _with_gaps(signals, lost.rows, lost.missing, where)
        jumps = np.unique(lost.rows).size
        notes.append(
            f"The rows jump {'once,' if jumps == 1 else f'{jumps:,} times, first'} at "
            f"{where(lost.rows.min())}. Samples lost: {lost.missing.sum():,.0f}."
        )
    notes += _unused_column_notes(roles)
    axis = roles.time or roles.counter
    settings = DetectedSettings(time_column=axis.label if axis else None, time_unit=unit)
    return FileContents([replace(signal, fs=fs) for signal in signals], notes, settings)


def _is_descending(time: Column) -> bool:
    steps = first_steps(time.values)
    return bool(np.sum(steps < 0) > 0.9 * np.sum(steps != 0))


def _counter_losses(counter: Column, where: DescribeRow, notes: list[str]) -> _Losses | None:
    if (found := sample_times.losses_from_counter(counter_values(counter))) is None:
        return None
    rows, missing, modulus = found
    if (missing < 0).any():
        raise SignalError(
            f"The counter in {counter.label} repeats or goes back at "
            f"{where(rows[missing < 0][0])}. Read one part with first_line and last_line, or "
            f"{_IGNORE_TIME_ADVICE}."
        )
    wrap = f" It wraps round, so gaps are known only modulo {modulus}." if modulus else ""
    notes.append(f"The counter is {counter.label}.{wrap if rows.size else ''}")
    return _Losses(rows, missing, modulus)


def _reconcile_with_counter(
    timing: sample_times.Timing,
    counted: _Losses,
    time: Column,
    where: DescribeRow,
    notes: list[str],
) -> sample_times.Timing:
    """Keep only those gaps in the stamps that are whole cycles of a wrapping counter."""
    cycles = np.round(timing.missing / counted.modulus) if counted.modulus else 0 * timing.missing
    missing = cycles * counted.modulus
    close = np.abs(timing.missing - missing) <= (1 if timing.exact else 0.1 * counted.modulus)
    beyond_jitter = timing.exact | (timing.missing > 200)
    keep = (cycles > 0) & beyond_jitter & (close | np.isin(timing.rows, counted.rows))
    long = ~keep & beyond_jitter
    if long.any():
        notes.append(
            f"The time jumps at {where(timing.rows[long][0])}, but the counter shows no loss. To "
            f"follow the time, set time_column to {time.position}."
        )
    step = timing.step
    if not timing.exact or timing.backwards is not None:
        # The apparent gaps were jitter, so they count towards the time that the samples took.
        rows = time.values.size + counted.missing.sum()
        step *= (rows + timing.missing[~keep & ~long].sum()) / rows
    return replace(timing, step=step, rows=timing.rows[keep], missing=missing[keep], repeated=0)


def _choose_rate(stated: float | None, timed: float, doubtful: bool, notes: list[str]) -> float:
    """Choose between the rate that a file states and that of its stamps."""
    if stated is None:
        return timed
    if abs(timed / stated - 1) > _RATE_TOLERANCE and not doubtful:
        notes.append(f"The times give {timed:g} Hz, not the stated rate; the times were followed.")
        return timed
    if abs(timed / stated - 1) > 0.01:
        notes.append(f"The times give {timed:g} Hz; the stated rate was kept.")
    return stated


def _unused_column_notes(roles: ColumnRoles) -> list[str]:
    notes = []
    if roles.others:
        notes.append(f"Not taken as signals: {', '.join(c.label for c in roles.others[:8])}.")
    if roles.with_other_time:
        listed = ", ".join(column.label for column in roles.with_other_time[:8])
        notes.append(
            f"Another time column applies to {listed}. To read those, set time_column to it."
        )
    return notes


def _time_notes(time: Column, timing: sample_times.Timing, why: str) -> list[str]:
    notes = [f"The time is {time.label}{why}."]
    if timing.uneven:
        notes.append("The time steps are uneven; nothing is resampled.")
    if timing.repeated:
        notes.append(f"Rows that repeat the time before them were kept: {timing.repeated:,}.")
    return notes


def _time_unit(
    time: Column, step: float, options: ReadOptions, stated: float | None
) -> tuple[str | None, str]:
    if time.is_clock:
        return "s", ""
    if unit := options.time_unit or vocabulary.time_unit(time.unit):
        return unit, f", in {unit}"
    start = abs(time.values[np.isfinite(time.values)][0])
    for unit, seconds in SECONDS_PER_UNIT.items():
        if stated and abs(step * seconds * stated - 1) < _RATE_TOLERANCE:
            return unit, f", in {unit} to judge by the rate"
    for unit in ("s", "ms", "us", "ns"):
        if (
            1e9 < start * SECONDS_PER_UNIT[unit] < 2.5e9
            and 1e-5 < step * SECONDS_PER_UNIT[unit] <= 1 - (unit == "s") / 2
        ):
            return unit, f", in {unit} since 1970 to judge by its size"
    if 30_000 < start < 60_000 and step < 1e-6:
        return "d", ", in a spreadsheet's days to judge by its size"
    if step < 0.1:
        return "s", "; it states no unit, and seconds were taken, as its steps are so small"
    return None, f"; it states no unit and steps by {step:.6g}, so set time_unit to get a rate"


def _rate(timing: sample_times.Timing, seconds: float) -> float:
    """Return the rate, as a whole number where the rounding of the stamps allows that."""
    fs = 1 / (timing.step * seconds)
    close = abs(fs - np.round(fs)) <= fs * min(timing.error / timing.step + 1e-9, 1e-3)
    return float(np.round(fs) if close else fs)


def _sample_indices(count: int, rows: Indices, missing: Array) -> Array:
    lost = np.zeros(count)
    np.add.at(lost, rows, missing)
    return np.cumsum(lost + 1) - 1


def _with_gaps(
    signals: list[Column], rows: Indices, missing: Array, where: DescribeRow
) -> list[Column]:
    count = signals[0].values.size
    if not missing.sum() * len(signals) <= MAX_VALUES // 4:
        raise SignalError(
            f"The rows jump by {missing.max():,.0f} samples at {where(rows[missing.argmax()])}, "
            f"too long a gap to hold. Read one part with first_line and last_line, or "
            f"{_IGNORE_TIME_ADVICE}."
        )
    indices = _sample_indices(count, rows, missing).astype(np.intp)
    spread = []
    for signal in signals:
        values = np.full(indices[-1] + 1, np.nan)
        values[indices] = signal.values
        spread.append(replace(signal, values=values))
    return spread
