"""The paper's ECG tables, for any recordings: every window of every channel, at each m."""

import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import product
from typing import Any, ClassVar

import numpy as np

from sortedl1 import signals
from sortedl1._utils.checks import whole_number
from sortedl1.errors import InputError
from sortedl1.evaluation.jobs import ProblemFactory
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.measuring import WAVELET, WINDOW, Measuring, default_m
from sortedl1.signals.files.options import check_option_names
from sortedl1.signals.recording import Recording
from sortedl1.studies.grids import whole_grid
from sortedl1.studies.study import Coordinates, Study, flag
from sortedl1.typing import Array

# As in `signals.physionet`, which is too slow to import for the sake of one name.
PAPER_RECORD = "ptbdb/patient001/s0010_re"
BUNDLED = "bundled"


@dataclass(frozen=True)
class _LeadWindows:
    record: str
    recording: Recording
    channel: int
    windows: Sequence[int]


@dataclass(frozen=True, kw_only=True)
class EcgTable(Study):
    """Errors on consecutive windows of `n` samples; a shorter remainder is left out.

    Parameters
    ----------
    records, n, m, channels, windows, wavelet, level, read_options
        As for `ecg_table`.
    sensing, methods, K, r, omega, seed
        As for `phase_transition`.
    parameters : mapping, optional
        The methods' other parameters, by name or as ``"method.name"``.

    Examples
    --------
    >>> EcgTable(records="bundled", m=256, windows=5).count()
    5
    """

    NAME = "ecg-table"
    COORDINATES: ClassVar = {
        "record": "str",
        "channel": "int64",
        "lead": "str",
        "units": "str",
        "m": "int64",
        "window": "int64",
    }
    CELL = ("record", "channel", "lead", "units", "m")
    MEASURES = ("mse", "l2", "prd")

    n: int = WINDOW
    records: Any = (PAPER_RECORD,)
    m: Any = None
    channels: Any = None
    windows: int | None = None
    wavelet: str = WAVELET
    level: int | None = None
    read_options: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        records = tuple(dict.fromkeys(map(_check_record, _as_list(self.records, "records"))))
        default_ms = [default_m(self.n // 2), default_m(self.n), default_m(2 * self.n)]
        Wavelet(self.n, self.wavelet, self.level)
        options = {} if self.read_options is None else self.read_options
        if not isinstance(options, Mapping) or not all(isinstance(k, str) for k in options):
            raise InputError(f"read_options maps names to values; it cannot be {options!r}.")
        self._set(
            records=records,
            m=whole_grid(default_ms if self.m is None else self.m, "m", 1, self.n),
            read_options={k: v for k, v in options.items() if v is not None},
        )
        if self.level is not None:
            self._set(level=int(self.level))
        if self.channels is not None:
            self._set(channels=tuple(map(_check_channel, _as_list(self.channels, "channels"))))
        if self.windows is not None:
            self._set(windows=whole_number(self.windows, "windows", 1))

    @property
    def names(self) -> list[str]:
        """The records as they were named; open recordings that share a name are numbered."""
        names = [_record_name(item) for item in self.records]
        return [
            f"{name} ({names[:i].count(name) + 1})" if name in names[:i] else name
            for i, name in enumerate(names)
        ]

    @cached_property
    def _leads(self) -> list[_LeadWindows]:
        """Records are opened only when the study runs, so that its results load without them."""
        leads = []
        for name, item in zip(self.names, self.records, strict=True):
            recording = item if isinstance(item, Recording) else self._open(item)
            all_channels = range(len(recording.channels))
            chosen = sorted(
                {_channel_index(recording, channel) for channel in self.channels or all_channels}
            )
            counts = {index: recording.channels[index].length // self.n for index in chosen}
            if not any(counts.values()):
                longest = max(recording.channels[index].length for index in chosen)
                raise InputError(
                    f"{name} has {longest:,} samples, too few for one window of {self.n:,}; "
                    "give a smaller n."
                )
            for index, count in counts.items():
                leads.append(
                    _LeadWindows(name, recording, index, _evenly_spread(count, self.windows))
                )
        return leads

    @cached_property
    def _recordings(self) -> dict[str, Recording]:
        return {lead.record: lead.recording for lead in self._leads}

    def _open(self, name: str) -> Recording:
        if name == BUNDLED:
            return signals.bundled_ecg()
        check_option_names(self.read_options)
        return signals.open_source(name, **self.read_options)

    def notes(self, *, include_warned: bool = True) -> list[str]:
        """What the readers understood of each record, a sentence each."""
        return [
            f"{name}: {note}"
            for name, item in self._recordings.items()
            for note in item.notes
            if include_warned or note not in item.warned_notes
        ]

    def coordinates(self) -> Iterator[Coordinates]:
        for position in range(max(len(lead.windows) for lead in self._leads)):
            for lead in self._leads:
                channel = lead.recording.channels[lead.channel]
                for window, m in product(lead.windows[position : position + 1], self.m):
                    yield {
                        "record": lead.record,
                        "channel": lead.channel,
                        "lead": channel.name,
                        "units": channel.units,
                        "m": m,
                        "window": window,
                        "seed": self.trial_seed(m, lead.channel, window),
                    }

    def count(self) -> int:
        return len(self.m) * sum(len(lead.windows) for lead in self._leads)

    def problem_factory(self, coordinates: Coordinates) -> ProblemFactory | None:
        """The samples travel with the factory, so workers need neither the files nor a network."""
        samples = self._window(
            self._recordings[coordinates["record"]], coordinates["channel"], coordinates["window"]
        )
        if not np.isfinite(samples).all():
            return None
        measuring = Measuring(
            coordinates["m"], self.sensing, coordinates["seed"], None, self.wavelet, self.level
        )
        return partial(measuring.measure, samples)

    def _window(self, recording: Recording, channel: int, window: int) -> Array:
        return recording.read(channel, window * self.n, (window + 1) * self.n).samples

    def digest(self) -> str | None:
        """Of the samples of local files. A version of a PhysioNet record never changes."""
        from sortedl1.signals.physionet import PhysioNetRecording

        local = [item for item in self._leads if not isinstance(item.recording, PhysioNetRecording)]
        digest = hashlib.sha256()
        for lead in local:
            for window in lead.windows:
                digest.update(self._window(lead.recording, lead.channel, window).tobytes())
        return digest.hexdigest() if local else None

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"records": self.names}

    def _arguments(self, *skipped: str) -> Iterator[str]:
        yield from (f"./{name}" if name.startswith("-") else name for name in self.names)
        for channel in self.channels or ():
            yield from flag("channels", channel)
        for name, value in self.read_options.items():
            yield from flag(name, value)
        yield from super()._arguments("records", "channels", "read_options")


def _evenly_spread(count: int, wanted: int | None) -> Sequence[int]:
    """The middle window of each of `wanted` equal parts: a record's start is seldom typical."""
    if wanted is None or wanted >= count:
        return range(count)
    return [(2 * part + 1) * count // (2 * wanted) for part in range(wanted)]


def _as_list(value: Any, name: str) -> Sequence[Any]:
    single = isinstance(value, str) or not hasattr(value, "__iter__")
    items = [value] if single else list(value)
    if not items:
        raise InputError(f"{name} is empty; give at least one.")
    return items


def _check_record(item: Any) -> str | Recording:
    if isinstance(item, Recording):
        return item
    if not isinstance(item, str | os.PathLike):
        raise InputError(f"A record is a name, a path or a Recording, not {type(item).__name__}.")
    return os.fsdecode(item)


def _record_name(record: str | Recording) -> str:
    """A PhysioNet record goes by its address, which the command line understands too."""
    return record if isinstance(record, str) else str(getattr(record, "address", record.name))


def _check_channel(item: Any) -> int | str:
    return item if isinstance(item, str) else whole_number(item, "A channel's index")


def _channel_index(recording: Recording, channel: int | str) -> int:
    """Digits are an index, unless only a name fits: a command line cannot tell them apart."""
    if isinstance(channel, str) and channel.isdecimal():
        channel = int(channel) if int(channel) < len(recording.channels) else channel
    return recording.index(channel)
