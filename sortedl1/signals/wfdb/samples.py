"""The samples of one lead of a single-segment record, decoded by wfdb.

wfdb is handed a scratch record that holds just the bytes wanted, under names chosen here. So it
never sees a user's path (which fsspec would interpret) and never uses the network (where it has
no timeout), and local and remote records are decoded by the same code.
"""

import math
import shutil
import tempfile
from bisect import bisect_left
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

from sortedl1.signals.recording import SignalError
from sortedl1.signals.wfdb.folder import Folder, check_size
from sortedl1.signals.wfdb.header import BYTES_PER_SAMPLE, FLAC_FORMATS, Header, Lead
from sortedl1.typing import Array

# Bounds the memory of a read: a file's other leads are decoded along with the one wanted.
_CHUNK_SAMPLES = 2**21
# Packed formats hold two or three samples in a group of bytes; six frames are whole groups.
_GROUP_FRAMES = 6


@dataclass(frozen=True)
class SignalFile:
    """A signal file and the leads that are interleaved in it."""

    name: str
    leads: tuple[Lead, ...]

    @property
    def format(self) -> str:
        return self.leads[0].format

    @property
    def frame_samples(self) -> int:
        return sum(lead.per_frame for lead in self.leads)

    def end_of(self, frames: int) -> int:
        """Return the byte at which the first `frames` frames end; unknown, so 0, for FLAC."""
        if self.format in FLAC_FORMATS:
            return 0
        samples = frames * self.frame_samples
        # Format 310 spreads even two samples over all four bytes of their group.
        samples += self.format == "310" and samples % 3 == 2
        return self.leads[0].offset + math.ceil(samples * BYTES_PER_SAMPLE[self.format])

    def frames_in(self, size: int) -> int:
        """Return the number of whole frames in a file of `size` bytes."""
        if self.format in FLAC_FORMATS:
            raise SignalError(f"{self.name} is compressed, so its header must state the length.")
        frame = self.frame_samples * BYTES_PER_SAMPLE[self.format]
        frames = max(0, (size - self.leads[0].offset) // frame)
        return frames - (frames > 0 and self.end_of(frames) > size)


def signal_files(header: Header) -> dict[str, SignalFile]:
    """Group the stored leads of a header by their file."""
    groups: dict[str, list[Lead]] = {}
    for lead in header.leads:
        if lead.stored:
            groups.setdefault(lead.file, []).append(lead)
    return {name: SignalFile(name, tuple(leads)) for name, leads in groups.items()}


def read_frames(folder: Folder, header: Header, lead: Lead, start: int, out: Array) -> None:
    """Fill `out` with `lead` from frame `start`, in its own units; what is not stored is left."""
    if not lead.stored:
        return
    file = signal_files(header)[lead.file]
    start += lead.skew
    stop = min(start + out.size // lead.per_frame, header.frames)
    step = max(1, _CHUNK_SAMPLES // file.frame_samples)
    for first in range(start, stop, step):
        samples = _decode(folder, file, lead, first, min(first + step, stop), header.frames)
        at = (first - start) * lead.per_frame
        out[at : at + samples.size] = samples


def whole_frames(folder: Folder, file: SignalFile, stated: int) -> int:
    """Return how many of the `stated` frames a file holds; under half, and it is refused.

    A recorder that was stopped leaves a file a little short. One far too short is more likely a
    broken copy, or not the file that its header describes.
    """
    size, half = folder.size(file.name), -(-stated // 2)
    if file.format not in FLAC_FORMATS:
        if size < file.end_of(half):
            check_size(file.name, size, file.end_of(stated))
        return min(stated, file.frames_in(size))

    # Only decoding a frame shows that a compressed file holds it.
    def lacks(frame: int) -> bool:
        try:
            _decode(folder, file, file.leads[0], frame, frame + 1, stated)
        except SignalError:
            return True
        return False

    if not lacks(stated - 1):
        return stated
    _decode(folder, file, file.leads[0], half - 1, half, stated)
    return bisect_left(range(stated), True, half, key=lacks)


def _decode(folder: Folder, file: SignalFile, lead: Lead, start: int, stop: int, end: int) -> Array:
    with tempfile.TemporaryDirectory(prefix="sortedl1-") as scratch:
        data = Path(scratch, "part.dat")
        if file.format in FLAC_FORMATS:
            _link(folder.path(file.name, 0), data)
            origin, skip, offset = 0, start, file.leads[0].offset
        else:
            # Format 8 stores differences, so it can only be decoded from the beginning.
            origin = 0 if file.format == "8" else start - start % _GROUP_FRAMES
            skip, offset = 0, 0
            span = file.end_of(origin), file.end_of(stop)
            data.write_bytes(folder.read(file.name, *span, file.end_of(end)))
        lines = [f"part {len(file.leads)} 1 {stop - origin}"] + [
            f"part.dat {each.format}x{each.per_frame}+{offset} {each.gain!r}({each.baseline}) "
            f"0 0 {each.first_value}"
            for each in file.leads
        ]
        data.with_suffix(".hea").write_text("\n".join(lines) + "\n", encoding="ascii")
        column = next(i for i, each in enumerate(file.leads) if each is lead)
        try:
            record = wfdb.rdrecord(
                str(data.with_suffix("")), sampfrom=skip, channels=[column], smooth_frames=False
            )
        except Exception as error:  # wfdb and libsndfile raise every kind on damaged data
            raise SignalError(
                f"{file.name} is truncated or damaged: it does not hold the format {file.format} "
                "samples that its header describes. Get a fresh copy of the record."
            ) from error
    return np.asarray(record.e_p_signal[0][(start - origin - skip) * lead.per_frame :])


def _link(existing: Path, target: Path) -> None:
    try:
        target.symlink_to(existing)
    except OSError:  # Windows lets only some users make links
        shutil.copyfile(existing, target)
