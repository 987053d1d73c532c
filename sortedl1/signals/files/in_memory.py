"""The recording that holds a file's channels in memory, and the options detected for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np

from sortedl1.core.signal import Signal
from sortedl1.signals.files.columns import Column
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.vocabulary import fold
from sortedl1.signals.recording import Channel, Recording, SignalError
from sortedl1.signals.units import standard_units, voltage_unit
from sortedl1.typing import Array


@dataclass(frozen=True)
class DetectedOptions:
    """The options that apply to a file, each with the value found (None if there is none).

    `choices` lists what the file offers for an option, such as the sheets of a workbook.
    """

    settings: Mapping[str, object] = field(default_factory=dict)
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class DetectedSettings(TypedDict, total=False):
    """What a reader found for each option that applies to the file; the others are absent."""

    encoding: str
    separator: str
    decimal: str | None
    first_line: int
    last_line: int | None
    time_column: str | None
    time_unit: str | None
    blank_rows: str | None
    channels_in: str
    sheet: str


@dataclass(frozen=True)
class FileContents:
    """What a reader found. The readers that called it add their own notes and settings."""

    signals: list[Column]
    notes: list[str] = field(default_factory=list)
    settings: DetectedSettings = field(default_factory=lambda: DetectedSettings())
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    warned_notes: list[str] = field(default_factory=list)
    is_truncated: bool = False


class InMemoryRecording(Recording):
    """Channels that are held in memory."""

    def __init__(self, name: str, contents: FileContents, options: ReadOptions) -> None:
        self.name = name
        self._columns = contents.signals
        self._factors = []
        channels, converted, gaps = [], set(), 0
        for column in contents.signals:
            unit = column.unit if options.units is None else options.units
            factor, units = standard_units(unit)
            if factor != 1:
                converted.add(voltage_unit(unit) or unit)
            self._factors.append(factor)
            title = column.name or f"Column {column.position}"
            channels.append(Channel(title, column.values.size, options.fs or column.fs, units))
            gaps += column.values.size - int(np.count_nonzero(np.isfinite(column.values)))
        if gaps == sum(channel.length for channel in channels):
            raise SignalError("The file holds no samples: every value is missing.")
        self.channels = tuple(channels)
        self.notes = (*contents.notes, *_general_notes(converted, gaps, channels))
        self.warned_notes, self.is_truncated = tuple(contents.warned_notes), contents.is_truncated
        first = self._columns[0]
        settings = {"fs": first.fs, "units": first.unit, **contents.settings}
        self.detected = DetectedOptions(settings, contents.choices)

    def other_names(self, index: int) -> tuple[str, ...]:
        """Return the other names of a channel, such as its heading with the unit."""
        return self._columns[index].aliases

    def index(self, channel: int | str) -> int:
        """Find a channel also by one of its other names."""
        wanted = fold(channel) if isinstance(channel, str) else ""
        if wanted and all(fold(item.name) != wanted for item in self.channels):
            found = [i for i, c in enumerate(self._columns) if wanted in map(fold, c.aliases)]
            if len(found) == 1:
                return found[0]
        return super().index(channel)

    def take_without_copy(self, channel: int | str) -> Signal:
        """Return a whole channel without copying it; the recording must not be used again."""
        index = self.index(channel)
        info = self.channels[index]
        samples = self._scaled(
            index, np.require(self._columns[index].values, requirements=["C", "W"])
        )
        return Signal(samples, info.fs, info.units, info.name)

    def _samples(self, index: int, start: int, stop: int) -> Array:
        return self._scaled(index, self._columns[index].values[start:stop].copy())

    def _scaled(self, index: int, samples: Array) -> Array:
        with np.errstate(over="ignore"):
            samples *= self._factors[index]
        samples[np.isinf(samples)] = np.nan
        return samples


def _general_notes(converted: set[str], gaps: int, channels: list[Channel]) -> list[str]:
    notes = []
    if converted:
        notes.append(
            f"Values in {' and '.join(sorted(converted))} are given in mV.".replace("uV", "µV")
        )
    if gaps:
        notes.append(f"Samples that are missing, and kept as gaps: {gaps:,}.")
    if all(channel.fs is None for channel in channels):
        notes.append("The file gives no sampling rate, so time is counted in samples.")
    return notes


def detected_options(recording: Recording) -> DetectedOptions:
    """Return what can be corrected about a recording; for a WFDB record that is nothing."""
    return getattr(recording, "detected", DetectedOptions())
