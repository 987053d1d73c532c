"""An EDF file on a mirror, read by window.

The data records that a window needs are put behind the file's header, and that small file goes to
the ordinary EDF reader.
"""

from dataclasses import replace

import numpy as np

from sortedl1 import signals
from sortedl1.signals.beats import Beats, parse_beats
from sortedl1.signals.physionet.cache import CachedFolder
from sortedl1.signals.recording import Recording, SignalError
from sortedl1.signals.wfdb.folder import check_size
from sortedl1.signals.wfdb.records import MAX_READ_SAMPLES
from sortedl1.typing import Array

# An EDF header has this many bytes for the file, and as many again for each signal.
_HEADER_BYTES = 256
_RECORD_COUNT_FIELD = slice(236, 244)
_CHUNK_BYTES = 2**23


class RemoteEdf(Recording):
    """EDF file `name` of `folder`. Its beats are in a file such as `name`.qrs, if anywhere."""

    def __init__(self, folder: CachedFolder, name: str, annotators: tuple[str, ...]) -> None:
        self.name, self._folder, self._annotators = name, folder, annotators
        start = folder.read(name, 0, _HEADER_BYTES, _HEADER_BYTES)
        try:
            count, stated = _number(start[252:256]), _number(start[_RECORD_COUNT_FIELD])
            if start[:8].rstrip(b" \0") not in (b"0", b"\xffBIOSEMI") or count < 1:
                raise ValueError
            self._header = folder.read(
                name, 0, _HEADER_BYTES * (count + 1), _HEADER_BYTES * (count + 1)
            )
            sizes = self._header[_HEADER_BYTES + 216 * count :][: 8 * count]
            lengths = [_number(sizes[at : at + 8]) for at in range(0, len(sizes), 8)]
            self._record_bytes = (3 if start[0] == 0xFF else 2) * sum(lengths)
            if not 0 < self._record_bytes <= 16 * _CHUNK_BYTES:
                raise ValueError
        except ValueError as error:
            if isinstance(error, SignalError):
                raise
            folder.forget(name)
            raise SignalError(f"{name} is not an EDF file, or its header is damaged.") from None
        # A recorder that was not stopped properly leaves the count at -1.
        whole_records = (folder.size(name) - len(self._header)) // self._record_bytes
        records = stated if stated > 0 else max(whole_records, 1)
        self._size = self._end_of(records)
        check_size(name, folder.size(name), self._size)
        self._whole: Recording | None = None
        if start[192:197] in (b"EDF+D", b"BDF+D"):
            # Where a sample lies in time is then known only from every data record's own stamp.
            self._whole = signals.open_recording(folder.path(name, self._size))
        sample = self._whole or self._open_records(0, 1)
        scale = 1 if self._whole else records
        self.channels = tuple(replace(c, length=scale * c.length) for c in sample.channels)
        self.notes, self.warned_notes = sample.notes, sample.warned_notes
        self.is_truncated = sample.is_truncated
        self._per_record = [channel.length for channel in sample.channels]

    def beats(self) -> Beats | None:
        """Return the record's beat annotations, or None if it has none."""
        for annotator in self._annotators:
            name = f"{self.name}.{annotator}"
            if (content := self._folder.annotations(name)) is not None:
                # WFDB counts in frames: the least stretch with whole samples of every signal.
                fs = (self.channels[0].fs or 1.0) / self._per_record[0]
                return parse_beats(name, content, fs * np.gcd.reduce(self._per_record))
        return None

    def file_sizes(self) -> dict[str, int]:
        """Return the size that the header implies, by the file's name."""
        return {self.name: self._size}

    def _samples(self, index: int, start: int, stop: int) -> Array:
        if self._whole:
            return self._whole.read(index, start, stop).samples
        if stop - start > MAX_READ_SAMPLES:
            raise SignalError(f"{stop - start:,} samples are too many to read at once.")
        size, step = self._per_record[index], max(1, _CHUNK_BYTES // self._record_bytes)
        first, last = start // size, -(-stop // size)
        parts = (self._open_records(at, min(at + step, last)) for at in range(first, last, step))
        samples = np.concatenate([part.read(index).samples for part in parts])
        return samples[start - first * size : stop - first * size]

    def _open_records(self, first: int, last: int) -> Recording:
        header = bytearray(self._header)
        header[_RECORD_COUNT_FIELD] = b"%-8d" % (last - first)
        data = self._folder.read(self.name, self._end_of(first), self._end_of(last), self._size)
        return signals.open_recording(signals.Upload(self.name, bytes(header) + data))

    def _end_of(self, records: int) -> int:
        return len(self._header) + records * self._record_bytes


def _number(field: bytes) -> int:
    return int(field.strip(b" \0"))
