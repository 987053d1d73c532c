"""Put each sample in its place in time, with NaN where samples were lost.

The evidence is taken in one order:

1. What the file states. A stated rate stands, unless the stamps plainly tell of another.
2. A counter. It alone says which samples were lost; stamps add only whole turns of one that wraps.
3. Stamps. A gap is a step too long for their rounding and jitter, after which they stay late.
"""

from dataclasses import dataclass, replace

import numpy as np

from sortedl1.signals.files import timeline, vocabulary
from sortedl1.signals.files.columns import Column, Roles, Where, counts_of, first_steps
from sortedl1.signals.files.in_memory import Contents, DetectedSettings
from sortedl1.signals.files.input_files import MAX_VALUES
from sortedl1.signals.files.options import SECONDS, ReadOptions
from sortedl1.signals.recording import SignalError
from sortedl1.typing import Array, Indices

_IGNORE_TIME = "set time_column to 'none' to take the rows as they come"
# A computer's clock, or an interval rounded to one digit, can be this far from the true rate.
_RATE_TOLERANCE = 0.2


@dataclass(frozen=True)
class _Losses:
    """`missing[i]` samples were lost before row `rows[i]`; a counter wraps at `modulus`, or 0."""

    rows: Indices
    missing: Array
    modulus: int = 0


def place_in_time(
    roles: Roles, options: ReadOptions, stated: float | None, where: Where, notes: list[str]
) -> Contents:
    """Give the signals their rate and their gaps. `where` names a row for a message."""
    signals, time, counter = roles.signals, roles.time, roles.counter
    count = signals[0].values.size
    if time is not None and _falls(time):
        flipped = [replace(c, values=c.values[::-1]) for c in (time, *signals)]
        time, signals, counter, forwards = flipped[0], flipped[1:], None, where
        where = lambda row: forwards(count - 1 - row)  # noqa: E731
        notes.append("The newest row comes first, so the rows were reversed.")
    counted = _counted(counter, where, notes) if counter else None
    lost = counted or _Losses(np.empty(0, np.intp), np.empty(0))
    fs, unit, line = stated, None, None
    if time is not None:
        places = _places(count, lost.rows, lost.missing) if lost.rows.size else None
        line = timeline.from_stamps(time.values, places)
        if line is None:
            notes.append(f"The times in {time.label} advance too seldom to give a rate.")
    if time is not None and line is not None:
        # A counter that only numbers the rows of the file is no witness against exact stamps.
        witness = (
            counter is not None
            and counted is not None
            and options.time_column is None
            and (lost.modulus > 0 or not (line.exact and vocabulary.numbers_rows(counter.name)))
        )
        if not witness and (line.backwards is not None or line.step <= 0):
            raise SignalError(
                f"The time in {time.label} goes back at {where(line.backwards or 0)}. Sort the "
                f"rows, read one part with first_line and last_line, or {_IGNORE_TIME}."
            )
        if witness:
            line = _beside_a_counter(line, lost, time, where, notes)
        lost = _Losses(np.append(lost.rows, line.rows), np.append(lost.missing, line.missing))
        unit, why = _time_unit(time, line.step, options, options.fs or stated)
        notes += _describe(time, line, why)
        if unit and 1e-12 < line.step * SECONDS[unit] < 1e12:
            fs = _settled(stated, _rate(line, SECONDS[unit]), witness and not line.exact, notes)
    if lost.rows.size:
        signals = _with_gaps(signals, lost.rows, lost.missing, where)
        jumps = np.unique(lost.rows).size
        notes.append(
            f"The rows jump {'once,' if jumps == 1 else f'{jumps:,} times, first'} at "
            f"{where(lost.rows.min())}. Samples lost: {lost.missing.sum():,.0f}."
        )
    notes += _left_out(roles)
    axis = roles.time or roles.counter
    settings = DetectedSettings(time_column=axis.label if axis else None, time_unit=unit)
    return Contents([replace(signal, fs=fs) for signal in signals], notes, settings)


def _falls(time: Column) -> bool:
    steps = first_steps(time.values)
    return bool(np.sum(steps < 0) > 0.9 * np.sum(steps != 0))


def _counted(counter: Column, where: Where, notes: list[str]) -> _Losses | None:
    if (found := timeline.from_counter(counts_of(counter))) is None:
        return None
    rows, missing, modulus = found
    if (missing < 0).any():
        raise SignalError(
            f"The counter in {counter.label} repeats or goes back at "
            f"{where(rows[missing < 0][0])}. Read one part with first_line and last_line, or "
            f"{_IGNORE_TIME}."
        )
    wrap = f" It wraps round, so gaps are known only modulo {modulus}." if modulus else ""
    notes.append(f"The counter is {counter.label}.{wrap if rows.size else ''}")
    return _Losses(rows, missing, modulus)


def _beside_a_counter(
    line: timeline.Timeline, counted: _Losses, time: Column, where: Where, notes: list[str]
) -> timeline.Timeline:
    """Keep, of the gaps in the stamps, only the whole turns that a wrapping counter cannot show."""
    turns = np.round(line.missing / counted.modulus) if counted.modulus else 0 * line.missing
    missing = turns * counted.modulus
    close = np.abs(line.missing - missing) <= (1 if line.exact else 0.1 * counted.modulus)
    beyond_jitter = line.exact | (line.missing > 200)
    keep = (turns > 0) & beyond_jitter & (close | np.isin(line.rows, counted.rows))
    long = ~keep & beyond_jitter
    if long.any():
        notes.append(
            f"The time jumps at {where(line.rows[long][0])}, but the counter shows no loss. To "
            f"follow the time, set time_column to {time.position}."
        )
    step = line.step
    if not line.exact or line.backwards is not None:
        # What passed for gaps was jitter, and belongs to the time that the samples took.
        rows = time.values.size + counted.missing.sum()
        step *= (rows + line.missing[~keep & ~long].sum()) / rows
    return replace(line, step=step, rows=line.rows[keep], missing=missing[keep], repeated=0)


def _settled(stated: float | None, timed: float, doubtful: bool, notes: list[str]) -> float:
    """Choose between the rate that a file states and that of its stamps."""
    if stated is None:
        return timed
    if abs(timed / stated - 1) > _RATE_TOLERANCE and not doubtful:
        notes.append(f"The times give {timed:g} Hz, not the stated rate; the times were followed.")
        return timed
    if abs(timed / stated - 1) > 0.01:
        notes.append(f"The times give {timed:g} Hz; the stated rate was kept.")
    return stated


def _left_out(roles: Roles) -> list[str]:
    notes = []
    if roles.others:
        notes.append(f"Not taken as signals: {', '.join(c.label for c in roles.others[:8])}.")
    if roles.elsewhere:
        listed = ", ".join(column.label for column in roles.elsewhere[:8])
        notes.append(f"On another clock: {listed}. To read those, set time_column to theirs.")
    return notes


def _describe(time: Column, line: timeline.Timeline, why: str) -> list[str]:
    notes = [f"The time is {time.label}{why}."]
    if line.uneven:
        notes.append("The time steps are uneven; nothing is resampled.")
    if line.repeated:
        notes.append(f"Rows that repeat the time before them were kept: {line.repeated:,}.")
    return notes


def _time_unit(
    time: Column, step: float, options: ReadOptions, stated: float | None
) -> tuple[str | None, str]:
    if time.is_clock:
        return "s", ""
    if unit := options.time_unit or vocabulary.time_unit(time.unit):
        return unit, f", in {unit}"
    start = abs(time.values[np.isfinite(time.values)][0])
    for unit, seconds in SECONDS.items():
        if stated and abs(step * seconds * stated - 1) < _RATE_TOLERANCE:
            return unit, f", in {unit} to judge by the rate"
    for unit in ("s", "ms", "us", "ns"):
        if (
            1e9 < start * SECONDS[unit] < 2.5e9
            and 1e-5 < step * SECONDS[unit] <= 1 - (unit == "s") / 2
        ):
            return unit, f", in {unit} since 1970 to judge by its size"
    if 30_000 < start < 60_000 and step < 1e-6:
        return "d", ", in a spreadsheet's days to judge by its size"
    if step < 0.1:
        return "s", "; it states no unit, and seconds were taken, as its steps are so small"
    return None, f"; it states no unit and steps by {step:.6g}, so set time_unit to get a rate"


def _rate(line: timeline.Timeline, seconds: float) -> float:
    """Return the rate, as a whole number where the rounding of the stamps allows that."""
    fs = 1 / (line.step * seconds)
    close = abs(fs - np.round(fs)) <= fs * min(line.error / line.step + 1e-9, 1e-3)
    return float(np.round(fs) if close else fs)


def _places(count: int, rows: Indices, missing: Array) -> Array:
    lost = np.zeros(count)
    np.add.at(lost, rows, missing)
    return np.cumsum(lost + 1) - 1


def _with_gaps(signals: list[Column], rows: Indices, missing: Array, where: Where) -> list[Column]:
    count = signals[0].values.size
    if not missing.sum() * len(signals) <= MAX_VALUES // 4:
        raise SignalError(
            f"The rows jump by {missing.max():,.0f} samples at {where(rows[missing.argmax()])}, "
            f"too long a gap to hold. Read one part with first_line and last_line, or "
            f"{_IGNORE_TIME}."
        )
    places = _places(count, rows, missing).astype(np.intp)
    spread = []
    for signal in signals:
        values = np.full(places[-1] + 1, np.nan)
        values[places] = signal.values
        spread.append(replace(signal, values=values))
    return spread
