"""Decide which columns are signals, which are times and which are counters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sortedl1.signals.files import sample_times, vocabulary
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.recording import SignalError
from sortedl1.signals.units import voltage_unit
from sortedl1.typing import Array

# Turns the index of a row into words for a message, such as "line 12".
DescribeRow = Callable[[int], str]

_TOP_ROWS = 5000


@dataclass(frozen=True)
class Column:
    """A column of numbers; `position` counts from 1.

    `aliases` are its other names, such as its heading as written. `is_clock` marks dates or clock
    times, converted to seconds. `is_signal` marks a column that the file lists as a channel.
    """

    position: int
    name: str
    unit: str
    values: Array
    aliases: tuple[str, ...] = ()
    is_clock: bool = False
    is_signal: bool = False
    fs: float | None = None

    @property
    def label(self) -> str:
        return f"column {self.position}" + (f" ({self.name})" if self.name else "")


@dataclass(frozen=True)
class ColumnRoles:
    """The columns by what they are for.

    `others` are unused times, counters and identifiers. `with_other_time` are signals that belong
    to another time column than `time`.
    """

    signals: list[Column]
    time: Column | None
    counter: Column | None
    others: list[Column]
    with_other_time: Sequence[Column] = ()


def assign_roles(
    columns: Sequence[Column], options: ReadOptions, *, guess: bool = True
) -> ColumnRoles:
    """Sort the columns. With `guess`, an unnamed first column may count rows."""
    chosen = _chosen_time(columns, options.time_column)
    signals: list[Column] = []
    counters: list[Column] = []
    times, others = [], []
    all_rise = all(rises_evenly(column.values) for column in columns)
    for column in columns:
        may_be_axis = vocabulary.may_be_an_axis(column.name, column.unit)
        timelike = vocabulary.is_time_name(column.name) or vocabulary.time_unit(column.unit)
        # Only what comes before the signals may be an axis without being named as one.
        leading = not signals and may_be_axis and not all_rise
        lone = len(columns) == 1 and not (timelike and all_rise)
        if column is chosen or column.is_clock:
            times.append(column)
        elif lone or column.is_signal or voltage_unit(column.unit):
            signals.append(column)
        elif (timelike or _is_unix_time(column)) and _advances(column.values):
            times.append(column)
        elif (
            vocabulary.is_counter_name(column.name) or (leading and guess and not counters)
        ) and _is_counter(column):
            counters.append(column)
        elif (
            leading
            and not times
            and rises_evenly(column.values)
            and (guess or _has_fractions(column))
        ):
            times.append(column)
        elif _is_metadata(column):
            others.append(column)
        else:
            signals.append(column)
    if not signals:
        raise SignalError("The table has columns of times or counts, but none of samples.")
    if options.time_column == "none":
        return ColumnRoles(signals, None, None, [*times, *counters, *others])
    time = chosen or min(times, key=_time_column_rank, default=None)
    with_other_time: list[Column] = []
    if len(tables := _group_by_time_column(times, signals)) > 1:
        clock, own = next((table for table in tables if table[0] is chosen), tables[0])
        if not chosen or clock is chosen:
            with_other_time = [column for column in signals if not any(column is c for c in own)]
            time, signals = clock, own
    spare = [column for column in (*times, *counters[1:], *others) if column is not time]
    return ColumnRoles(signals, time, counters[0] if counters else None, spare, with_other_time)


def _group_by_time_column(
    times: list[Column], signals: list[Column]
) -> list[tuple[Column, list[Column]]]:
    """Group signals by the time column before them, where those columns tell different times."""
    tables: list[tuple[Column, list[Column]]] = []
    for signal in signals:
        before = [time for time in times if time.position < signal.position]
        if not before:
            return []
        same = (
            t
            for t in tables
            if np.array_equal(first_steps(t[0].values), first_steps(before[-1].values))
        )
        if (table := next(same, None)) is None:
            tables.append(table := (before[-1], []))
        table[1].append(signal)
    return tables


def _chosen_time(columns: Sequence[Column], wanted: int | str | None) -> Column | None:
    if wanted in (None, "none"):
        return None
    key = vocabulary.fold(str(wanted))
    for names in (lambda c: [str(c.position)], lambda c: [c.name, *c.aliases]):
        for column in columns:
            if key in map(vocabulary.fold, names(column)):
                return column
    listed = ", ".join(column.label for column in columns[:20])
    raise SignalError(f"time_column {wanted!r} is none of the columns: {listed}.")


def first_steps(values: Array) -> Array:
    """Return the differences between the known values near the top of a column."""
    head = values[:_TOP_ROWS]
    return np.diff(head[~np.isnan(head)])


def rises_evenly(values: Array) -> bool:
    """Tell whether values rise so evenly that they can only be an axis."""
    steps = first_steps(values)
    if steps.size < 4:
        return False
    usual = np.median(steps)
    if usual > 0 and (steps > 0).all() and np.mean(abs(steps / usual - 1) < 0.55) > 0.9:
        return True
    # Rounded or late stamps rise evenly only over longer stretches.
    if np.sum(steps > 0) < 16 or np.mean(steps < 0) > 0.05:
        return False
    stretches = _sum_in_parts(steps, 8)
    usual = np.median(stretches)
    return bool(stretches.min() > 0 and np.sum(abs(stretches / usual - 1) < 0.15) >= 6)


def _is_unix_time(column: Column) -> bool:
    """Recognise a time column by the size of its values: seconds or milliseconds since 1970."""
    top = column.values[:_TOP_ROWS]
    low, high = np.fmin.reduce(top), np.fmax.reduce(top)
    dated = any(low / scale > 1e9 and high / scale < 2.5e9 for scale in (1, 1e3, 1e6, 1e9))
    return (
        dated and top.size > 20 and high - low < 1e-4 * low and not vocabulary.is_unit(column.unit)
    )


def _advances(values: Array) -> bool:
    steps = first_steps(values)
    up, down = int(np.sum(steps > 0)), int(np.sum(steps < 0))
    if max(up, down) > 0 and min(up, down) <= max(0.1 * max(up, down), steps.size > 5):
        return True
    return steps.size >= 160 and bool(_sum_in_parts(steps, 16).min() > 0)  # Stamps that jitter.


def _sum_in_parts(steps: Array, count: int) -> Array:
    return steps[: steps.size // count * count].reshape(count, -1).sum(axis=1)


def _is_counter(column: Column) -> bool:
    return (
        not _has_fractions(column)
        and sample_times.losses_from_counter(counter_values(column)[:_TOP_ROWS]) is not None
    )


def counter_values(column: Column) -> Array:
    """Return a counter's values, in ones. An OpenBCI board with 16 channels counts in twos."""
    steps = first_steps(column.values)
    in_twos = steps.size > 4 and np.mean(steps == 2) > 0.7 and not (steps % 2).any()
    return (
        column.values // 2 if in_twos and vocabulary.is_counter_name(column.name) else column.values
    )


def _has_fractions(column: Column) -> bool:
    return bool((column.values[:_TOP_ROWS] % 1 > 0).any())


def _is_metadata(column: Column) -> bool:
    steps = first_steps(column.values)
    name = column.name
    if vocabulary.is_personal(name) and not vocabulary.is_signal_name(name):
        return bool(np.mean(steps != 0) < 0.1) if steps.size else True
    named = vocabulary.is_time_name(name) or vocabulary.is_counter_name(name)
    return (
        named
        and steps.size > 4
        and bool((steps >= 0).all() or np.sum(steps < 0) < 0.1 * np.sum(steps > 0))
    )


def _time_column_rank(column: Column) -> tuple[bool, float]:
    """Rank time columns: one whose unit is known first, then the steadiest."""
    steps = first_steps(column.values)
    spread = np.median(abs(steps - steps.mean())) / abs(steps.mean()) if steps.sum() else np.inf
    return not (column.is_clock or vocabulary.time_unit(column.unit)), round(float(spread), 3)
