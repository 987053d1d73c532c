"""Read EDF and EDF+ through edfio. The patient and recording fields are never looked at."""

import re
import warnings
from importlib.metadata import version
from typing import Any

import edfio
import numpy as np

from sortedl1.signals.files import input_files
from sortedl1.signals.files.in_memory import DetectedOptions
from sortedl1.signals.files.input_files import InputFile, Upload, parsed_as, printable
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.recording import Channel, Recording, SignalError, SignalWarning
from sortedl1.signals.units import standard_units
from sortedl1.typing import Array

SUFFIXES = (".edf", ".bdf", ".rec")
_BDF_MAGIC = b"\xffBIOSEMI"
_MAX_LENGTH = 2_000_000_000


def is_edf(start: bytes, suffix: str) -> bool:
    """Tell an EDF or BDF file by its first 256 bytes or, if they are damaged, its extension."""
    start = start[:256].replace(b"\x00", b" ")
    sizes = re.fullmatch(rb" *\d+ *", start[184:192]) and re.fullmatch(rb" *\d+ *", start[252:256])
    marked = start[:8] in (b"0       ", _BDF_MAGIC) and bool(sizes)
    return (marked or suffix in (".edf", ".bdf")) and b"\n" not in start


class EdfRecording(Recording):
    """An EDF file, each channel at its own rate. The pauses of EDF+D are gaps."""

    def __init__(self, input_file: InputFile, options: ReadOptions) -> None:
        self.name = input_files.display_name(input_file)
        with parsed_as("EDF file"):
            edf, stated = _open(input_file)
            self._signals = [s for s in edf.signals if s.samples_per_data_record > 0]
            if stated > edf.num_data_records == 0:
                raise SignalError("The file is cut off before its first data record ends.")
            if not self._signals or edf.num_data_records == 0:
                raise SignalError("The file holds no samples, only a header or annotations.")
            self._duration = edf.data_record_duration
            if not 0 < self._duration < np.inf:
                raise SignalError("The EDF header gives its records no duration; export it again.")
            self._onsets = _onsets(edf)
            described = [self._describe(i, options) for i in range(len(self._signals))]
        self.channels = tuple(channel for channel, _ in described)
        self._factors = [factor for _, factor in described]
        self.detected = DetectedOptions({"fs": None, "units": None})
        notes = ["Read as EDF, with the names, rates and units that its header states."]
        pauses = np.count_nonzero(np.diff(self._onsets) > 1.001 * self._duration)
        if pauses:
            notes.append(f"The recording is interrupted; pauses kept as gaps: {pauses:,}.")
        if stated > edf.num_data_records:
            notes.append(
                f"The file is cut off: its header states {stated:,} data records, and the "
                f"{edf.num_data_records:,} that are whole were read."
            )
            self.is_truncated, self.warned_notes = True, (notes[-1],)
            warnings.warn(f"{self.name}: {notes[-1]}", SignalWarning, stacklevel=2)
        self.notes = tuple(notes)

    def _describe(self, index: int, options: ReadOptions) -> tuple[Channel, float]:
        signal = self._signals[index]
        name = printable(signal.label) or f"Signal {index}"
        # The standard asks for ASCII, but µ is met in UTF-8 and as one byte.
        unit = printable(signal.physical_dimension).replace("Âµ", "µ").replace("Î¼", "µ")
        ranges = np.array([signal.physical_range, signal.digital_range], float)
        if not np.isfinite(ranges).all():
            raise SignalError(f"The EDF header gives {name} no valid range; export it again.")
        if (ranges[:, 0] == ranges[:, 1]).any():
            unit = ""  # Uncalibrated: the values are the converter's counts.
        factor, units = standard_units(unit if options.units is None else options.units)
        length = self._onsets[-1] * signal.sampling_frequency + signal.samples_per_data_record
        if not length < _MAX_LENGTH:
            raise SignalError("The EDF file states an impossible length; export it again.")
        return Channel(name, round(length), options.fs or signal.sampling_frequency, units), factor

    def _samples(self, index: int, start: int, stop: int) -> Array:
        signal = self._signals[index]
        size, fs = signal.samples_per_data_record, signal.sampling_frequency
        input_files.check_value_count(stop - start)
        firsts = np.round(self._onsets * fs).astype(np.int64)
        low = np.searchsorted(firsts, start - size, side="right")
        high = np.searchsorted(firsts, stop)
        samples = np.full(stop - start, np.nan)
        breaks = low + 1 + np.flatnonzero(np.diff(firsts[low:high]) != size)
        for begin, end in zip([low, *breaks], [*breaks, high], strict=True):
            if begin < end:
                with parsed_as("EDF file"), warnings.catch_warnings():
                    warnings.filterwarnings("ignore", module="edfio")
                    run = signal.get_data_slice(begin * self._duration, end * self._duration)
                offset = firsts[begin] - start
                run = run[max(-offset, 0) : samples.size - offset]
                samples[max(offset, 0) :][: run.size] = run * self._factors[index]
        return samples


def _open(input_file: InputFile) -> tuple[Any, int]:
    """Return the file, and the number of data records that its header states."""
    start = input_files.head(input_file, 256)
    count = int(start[252:256].replace(b"\x00", b" "))
    written = input_files.head(input_file, 256 * (max(count, 0) + 1))
    header = _standard_header(written, count)
    file: Any = input_file.data if isinstance(input_file, Upload) else input_file
    if start.startswith(_BDF_MAGIC):
        file = header + input_files.content(input_file)[len(header) :]
    elif header != written:
        # Mode "c" changes only this process's copy of the pages that are written to.
        copy: Any = bytearray(file) if isinstance(input_file, Upload) else np.memmap(file, mode="c")
        file = memoryview(copy)
        file[: len(header)] = header
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="edfio")  # A wrong length gets our own note.
        read = edfio.read_bdf if start.startswith(_BDF_MAGIC) else edfio.read_edf
        return read(file, header_encoding="latin-1"), int(header[236:244])


def _standard_header(header: bytes, count: int) -> bytes:
    """Return the header as the standard has it: padded with spaces, and with decimal points."""
    standard = bytearray(header.replace(b"\x00", b" "))
    # The duration of a record, and each signal's four limits.
    for part in (slice(244, 252), slice(256 + 104 * count, 256 + 136 * count)):
        standard[part] = standard[part].replace(b",", b".")
    return bytes(standard)


def _onsets(edf: Any) -> Array:
    """Return when each data record starts, in seconds from the first."""
    count, duration = edf.num_data_records, edf.data_record_duration
    if not edf.reserved.startswith(("EDF+D", "BDF+D")):
        return np.arange(count) * float(duration)
    # edfio tells whether records follow one another, but has no public way to say when.
    timekeeping = getattr(edf, "_timekeeping_signal", None)
    if timekeeping is None:
        raise SignalError(
            f"edfio {version('edfio')} does not give the pauses of an EDF+D file; run: "
            "pip install edfio==0.4.18"
        )
    records = timekeeping.digital.reshape(count, -1)
    onsets = np.array([float(record.tobytes().partition(b"\x14")[0]) for record in records])
    if not (np.diff(onsets) > 0.999 * duration).all():
        raise SignalError("The data records of this EDF+D file overlap in time; export it again.")
    return onsets - onsets[0]
