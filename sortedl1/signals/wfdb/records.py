"""WFDB records: one or many segments, each lead at its own rate, read by window."""

import os
import warnings
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from sortedl1.signals.beats import Beats, parse_beats
from sortedl1.signals.recording import Channel, Recording, SignalError, SignalWarning
from sortedl1.signals.units import standard_units
from sortedl1.signals.wfdb.folder import Folder, LocalFolder, MissingFileError
from sortedl1.signals.wfdb.header import NULL_NAME, Header, Lead, Segment
from sortedl1.signals.wfdb.samples import SignalFile, read_frames, signal_files, whole_frames
from sortedl1.typing import Array

# 800 MB as float64, and more than a day at 1 kHz.
MAX_READ_SAMPLES = 100_000_000


class WfdbRecording(Recording):
    """A WFDB record in `folder`. Opening reads headers only; `annotators` are file suffixes."""

    def __init__(
        self, folder: Folder, record: str, annotators: tuple[str, ...] = ("atr", "qrs", "ecg")
    ) -> None:
        self.name = record
        self._folder = folder
        self._annotators = annotators
        self._header = header = folder.header(record)
        self._segment_headers: dict[Segment, Header] = {}
        self._truncated_frames: dict[tuple[str, str], int] = {}
        if header.segments:
            self._segments = header.segments
        else:
            self._segments = (Segment(record, header.frames or self._count_frames()),)
            self._segment_headers[self._segments[0]] = replace(
                header, frames=self._segments[0].frames
            )
        self._starts = [0, *accumulate(segment.frames for segment in self._segments)]
        frames = header.frames or self._starts[-1]
        present = [segment for segment in self._segments if segment.name != NULL_NAME]
        if not frames or not present:
            raise SignalError(f"The record {record} holds no samples.")
        # A first segment of no length lists the leads, which the others then hold in any order.
        self._by_name = present[0].frames == 0
        self._leads = self._segment_header(present[0]).leads
        self.channels = tuple(
            Channel(
                lead.name,
                frames * lead.per_frame,
                header.fs * lead.per_frame,
                standard_units(lead.units)[1],
            )
            for lead in self._leads
        )
        self.notes = tuple(self._describe())

    def beats(self) -> Beats | None:
        """Return the record's beat annotations, or None if it has none."""
        for annotator in self._annotators:
            name = f"{self.name}.{annotator}"
            is_signal = any(lead.file == name for lead in self._leads)
            if not is_signal and (content := self._folder.annotations(name)) is not None:
                return parse_beats(name, content, self._header.fs)
        return None

    def signal_files(self) -> Iterator[tuple[Header, SignalFile]]:
        """Yield every signal file, with the header of its segment."""
        for segment in dict.fromkeys(self._segments):
            if segment.name != NULL_NAME and segment.frames:
                part = self._segment_header(segment)
                yield from ((part, file) for file in signal_files(part).values())

    def file_names(self) -> set[str]:
        """Return the names of the record's headers, signal files and possible annotations."""
        records = {self.name, *(segment.name for segment in self._segments)} - {NULL_NAME}
        return (
            {f"{record}.hea" for record in records}
            | {file.name for _, file in self.signal_files()}
            | {f"{self.name}.{annotator}" for annotator in self._annotators}
        )

    def check_files(self) -> None:
        """Look at every signal file now, and keep what is whole of one that is a little short."""
        missing: list[MissingFileError] = []
        files = list(self.signal_files())
        for part, file in files:
            try:
                frames = whole_frames(self._folder, file, part.frames)
            except MissingFileError as error:
                # PTB keeps three of its leads in a second file, which people often leave behind.
                missing.append(error)
                leads = ", ".join(lead.name for lead in file.leads)
                self.notes += (f"{file.name} is missing, so {leads} cannot be read.",)
            else:
                if frames < part.frames:
                    self._shorten(part, file, frames)
        if missing and len(missing) == len(files):
            raise missing[0]

    def _shorten(self, part: Header, file: SignalFile, frames: int) -> None:
        self._truncated_frames[part.name, file.name] = frames
        if not self._header.segments:
            self.channels = tuple(
                replace(channel, length=frames * lead.per_frame) if lead in file.leads else channel
                for channel, lead in zip(self.channels, self._leads, strict=True)
            )
        note = (
            f"{file.name} is shorter than its header says: it holds {frames:,} of "
            f"{part.frames:,} frames. "
            + ("The rest is a gap." if self._header.segments else "Those were read.")
        )
        self.notes += (note,)
        self.warned_notes += (note,)
        self.is_truncated = True
        warnings.warn(note, SignalWarning, stacklevel=2)

    def _samples(self, index: int, start: int, stop: int) -> Array:
        too_long = f"{stop - start:,} samples are too many to read at once; read by window."
        if stop - start > MAX_READ_SAMPLES:
            raise SignalError(too_long)
        per_frame = self._leads[index].per_frame
        first, last = start // per_frame, -(-stop // per_frame)
        try:
            samples = np.full((last - first) * per_frame, np.nan)
        except MemoryError:
            raise SignalError(too_long) from None
        for k in range(bisect_right(self._starts, first) - 1, bisect_right(self._starts, last - 1)):
            segment, origin = self._segments[k], self._starts[k]
            if segment.name == NULL_NAME or not segment.frames:
                continue
            part = self._segment_header(segment)
            if lead := self._find_lead(part, index):
                low, high = max(first, origin), min(last, origin + segment.frames)
                out = samples[(low - first) * per_frame : (high - first) * per_frame]
                part = replace(
                    part, frames=self._truncated_frames.get((part.name, lead.file), part.frames)
                )
                read_frames(self._folder, part, lead, low - origin, out)
                out *= standard_units(lead.units)[0]
        return samples[start - first * per_frame : stop - first * per_frame]

    def _count_frames(self) -> int:
        file = next(iter(signal_files(self._header).values()), None)
        return file.frames_in(self._folder.size(file.name)) if file else 0

    def _segment_header(self, segment: Segment) -> Header:
        if segment not in self._segment_headers:
            part = self._folder.header(segment.name)
            if part.segments:
                raise self._segment_error(
                    part, "has segments of its own, which WFDB does not allow"
                )
            if part.fs != self._header.fs:
                raise self._segment_error(part, "has another sampling rate than the record")
            if 0 < part.frames < segment.frames:
                raise self._segment_error(part, "is shorter than the record's header says")
            self._segment_headers[segment] = replace(part, frames=part.frames or segment.frames)
        return self._segment_headers[segment]

    def _find_lead(self, part: Header, index: int) -> Lead | None:
        """Find a channel among the leads of a segment, which may lack it."""
        wanted = self._leads[index]
        if self._by_name:
            same_name = [lead for lead in part.leads if lead.name == wanted.name]
            rank = sum(lead.name == wanted.name for lead in self._leads[:index])
            if rank >= len(same_name):
                return None
            lead = same_name[rank]
        elif len(part.leads) == len(self._leads):
            lead = part.leads[index]
        else:
            raise self._segment_error(part, "has other signals than the first segment")
        if lead.per_frame != wanted.per_frame:
            raise self._segment_error(part, f"holds {wanted.name} at another rate")
        if (units := standard_units(lead.units)[1]) != self.channels[index].units:
            warnings.warn(
                f"Segment {part.name} holds {wanted.name} in {units}, not in "
                f"{self.channels[index].units}; its values are given as they are.",
                SignalWarning,
                stacklevel=4,
            )
        return lead

    def _segment_error(self, part: Header, fault: str) -> SignalError:
        return SignalError(
            f"Segment {part.name} of {self.name} {fault}. Open the segments one by one, or get a "
            "fresh copy of the record."
        )

    def _describe(self) -> Iterator[str]:
        rates = " and ".join(f"{fs:g}" for fs in dict.fromkeys(c.fs for c in self.channels))
        count = len(self.channels)
        yield f"A WFDB record of {count} {'signal' if count == 1 else 'signals'} at {rates} Hz."
        if self._header.segments:
            yield f"Its {sum(s.frames > 0 for s in self._segments):,} segments are joined."
        elif not self._header.frames:
            yield "The header states no length; it was taken from the size of the signal file."
        if self._header.names_folders:
            yield "The header names a folder; its files were read from beside the header."
        for unit in dict.fromkeys(lead.units for lead in self._leads):
            if standard_units(unit)[0] != 1:
                yield f"Values in {unit} were converted to mV."


def open_wfdb(path: str | os.PathLike[str]) -> WfdbRecording:
    """Open a WFDB record on disk.

    Parameters
    ----------
    path
        Its header, another of its files, or its name with no suffix.

    Warns
    -----
    SignalWarning
        If a signal file is short but holds at least half of what the header states. What is
        whole of it is read; a shorter one raises `SignalError`.

    Examples
    --------
    >>> from sortedl1.signals.bundled import BUNDLED_RECORD
    >>> open_wfdb(BUNDLED_RECORD).read("MLII", 0, 3).samples
    array([-0.245, -0.215, -0.185])
    """
    header = _header_path(Path(path))
    return open_in_folder(LocalFolder(header), header.stem)


def open_in_folder(folder: Folder, record: str) -> WfdbRecording:
    """Open a record whose files are all local, and check them at once."""
    recording = WfdbRecording(folder, record)
    recording.check_files()
    return recording


def _header_path(path: Path) -> Path:
    if path.suffix.lower() == ".hea":
        return path
    whole_name = Path(f"{path}.hea")
    if os.path.isfile(whole_name) or not path.suffix:
        return whole_name
    return path.with_suffix(".hea")
