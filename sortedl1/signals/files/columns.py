"""Tell signals from time and counter columns, and put each sample in its place in time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sortedl1.arrays import Array, Indices
from sortedl1.signals.files import timeline, vocabulary
from sortedl1.signals.files.options import SECONDS, ReadOptions
from sortedl1.signals.files.sources import MAX_VALUES
from sortedl1.signals.recording import SignalError

_SAMPLE = 5000
_IGNORE_TIME = "set time_column to 'none' to take the rows as they come"


@dataclass(frozen=True)
class Column:
    """A column of numbers; `position` counts from 1, and `title` is its heading as written."""

    position: int
    name: str
    unit: str
    values: Array
    title: str = ""
    is_clock: bool = False

    @property
    def label(self) -> str:
        return f"column {self.position}" + (f" ({self.name})" if self.name else "")


@dataclass(frozen=True)
class Roles:
    """The columns by what they are for. `others` are spare clocks, counters and identifiers."""

    signals: list[Column]
    time: Column | None
    counter: Column | None
    others: list[Column]


def assign_roles(columns: Sequence[Column], options: ReadOptions, *, guess: bool = True) -> Roles:
    """Sort the columns. With `guess`, an unnamed first column may count rows."""
    chosen = _chosen_time(columns, options.time_column)
    counters, times, others, signals = [], [], [], []
    for column in columns:
        unclaimed = not (vocabulary.names_signal(column.name) or column.unit)
        timelike = vocabulary.names_time(column.name) or vocabulary.time_unit(column.unit)
        # Only what comes before the signals may be an axis without saying so.
        leading = not signals and unclaimed and not all(_rises(c.values) for c in columns)
        if column is chosen or column.is_clock:
            times.append(column)
        elif len(columns) == 1 or vocabulary.voltage_unit(column.unit):
            signals.append(column)
        elif timelike and _advances(column.values):
            times.append(column)
        elif (vocabulary.names_counter(column.name) or (leading and guess)) and _counts(column):
            counters.append(column)
        elif leading and not times and _rises(column.values) and (guess or _has_fractions(column)):
            times.append(column)
        elif _is_bookkeeping(column):
            others.append(column)
        else:
            signals.append(column)
    if not signals:
        raise SignalError("The table has columns of times or counts, but none of samples.")
    if options.time_column == "none":
        return Roles(signals, None, None, [*times, *counters, *others])
    time = chosen or min(times, key=_roughness, default=None)
    spare = [column for column in (*times, *counters[1:], *others) if column is not time]
    return Roles(signals, time, counters[0] if counters else None, spare)


def _chosen_time(columns: Sequence[Column], wanted: int | str | None) -> Column | None:
    if wanted in (None, "none"):
        return None
    key = vocabulary.fold(str(wanted))
    for names in (lambda c: [str(c.position)], lambda c: [c.name, c.title]):
        for column in columns:
            if key in map(vocabulary.fold, names(column)):
                return column
    listed = ", ".join(column.label for column in columns[:20])
    raise SignalError(f"time_column {wanted!r} is none of the columns: {listed}.")


def _steps(values: Array) -> Array:
    head = values[:_SAMPLE]
    return np.diff(head[~np.isnan(head)])


def _rises(values: Array) -> bool:
    """Tell whether values rise so evenly that they can only be an axis."""
    steps = _steps(values)
    usual = np.median(steps) if steps.size >= 4 else 0
    return bool(usual > 0 and (steps > 0).all() and np.mean(abs(steps / usual - 1) < 0.55) > 0.9)


def _advances(values: Array) -> bool:
    steps = _steps(values)
    up, down = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return max(up, down) > 0 and min(up, down) <= max(0.1 * max(up, down), steps.size > 5)


def _counts(column: Column) -> bool:
    return not _has_fractions(column) and timeline.from_counter(column.values[:_SAMPLE]) is not None


def _has_fractions(column: Column) -> bool:
    return bool((column.values[:_SAMPLE] % 1 > 0).any())


def _is_bookkeeping(column: Column) -> bool:
    steps = _steps(column.values)
    name = column.name
    if vocabulary.is_personal(name) and not vocabulary.names_signal(name):
        return bool(np.mean(steps != 0) < 0.1) if steps.size else True
    named = vocabulary.names_time(name) or vocabulary.names_counter(name)
    return named and steps.size > 4 and bool((steps >= 0).all())


def _roughness(column: Column) -> tuple[bool, float]:
    """Rank clocks: one whose unit is known first, then the steadiest."""
    steps = _steps(column.values)
    spread = np.median(abs(steps - steps.mean())) / abs(steps.mean()) if steps.sum() else np.inf
    return not (column.is_clock or vocabulary.time_unit(column.unit)), round(float(spread), 3)


@dataclass(frozen=True)
class Placed:
    """Signals with NaN where samples were lost, the rate that the stamps give, and notes."""

    signals: list[Column]
    fs: float | None
    time_unit: str | None
    notes: list[str]


def place_in_time(
    roles: Roles, options: ReadOptions, stated: float | None, where: Callable[[int], str]
) -> Placed:
    """Open a gap wherever the counter or the time jumps. `where` names a row for a message."""
    signals, time, counter = roles.signals, roles.time, roles.counter
    count = signals[0].values.size
    notes = []
    if time is not None and np.sum(_steps(time.values) < 0) > 0.9 * np.sum(
        _steps(time.values) != 0
    ):
        flipped = [replace(c, values=c.values[::-1]) for c in (time, *signals)]
        time, signals, counter, forwards = flipped[0], flipped[1:], None, where
        where = lambda row: forwards(count - 1 - row)  # noqa: E731
        notes.append("The newest row comes first, so the rows were reversed.")
    rows, missing = np.empty(0, np.intp), np.empty(0)
    if counter is not None and (counted := timeline.from_counter(counter.values)):
        rows, missing, modulus = counted
        if (missing < 0).any():
            raise SignalError(
                f"The counter in {counter.label} repeats or goes back at "
                f"{where(rows[missing < 0][0])}. Read one part with first_line and last_line, or "
                f"{_IGNORE_TIME}."
            )
        wrap = f" It wraps round, so gaps are known only modulo {modulus}." if modulus else ""
        notes.append(f"The counter is {counter.label}.{wrap if rows.size else ''}")
    fs = unit = None
    if time is not None:
        places = _places(count, rows, missing) if rows.size else None
        line = timeline.from_stamps(time.values, places)
        if line is None:
            notes.append(f"The times in {time.label} do not advance, so they give no rate.")
        elif line.backwards is not None or line.step <= 0:
            raise SignalError(
                f"The time in {time.label} goes back at {where(line.backwards or 0)}. Sort the "
                f"rows, read one part with first_line and last_line, or {_IGNORE_TIME}."
            )
        else:
            rows, missing = np.append(rows, line.rows), np.append(missing, line.missing)
            unit, why = _time_unit(time, line.step, options, stated)
            fs = _rate(line, SECONDS[unit]) if unit else None
            notes += _describe(time, line, why)
    if rows.size:
        signals = _with_gaps(signals, rows, missing, where)
        notes.append(
            f"The rows jump {rows.size:,} time{'s' * (rows.size > 1)}, first at "
            f"{where(rows.min())}; {missing.sum():,.0f} lost samples are left as gaps."
        )
    return Placed(signals, fs, unit, notes)


def _describe(time: Column, line: timeline.Timeline, why: str) -> list[str]:
    notes = [f"The time is {time.label}{why}."]
    if line.uneven:
        notes.append("The time steps are uneven: the rate is their mean, and nothing is resampled.")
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
        if stated and abs(step * seconds * stated - 1) < 0.05:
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
    return np.arange(count) + np.cumsum(lost)


def _with_gaps(
    signals: list[Column], rows: Indices, missing: Array, where: Callable[[int], str]
) -> list[Column]:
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
