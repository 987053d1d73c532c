"""Read WAV files through SciPy. They state no unit, so the values stay as they are stored."""

import io
import struct
import warnings

import numpy as np
from scipy.io import wavfile

from sortedl1.signals.files.columns import Column
from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.input_files import MAX_CHANNELS, check_value_count, parsed_as
from sortedl1.signals.recording import SignalError, SignalWarning

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_UNKNOWN_SIZE = 0xFFFFFFFF


def is_wav(start: bytes) -> bool:
    """Tell a WAV file by its first 12 bytes."""
    return start[:4] in (b"RIFF", b"RIFX", b"RF64") and start[8:12] == b"WAVE"


def read_wav(name: str, data: bytes) -> FileContents:
    """Return each channel: whole numbers as signed counts, and floating point as it is."""
    notes = ["Read as WAV, which states a rate but no unit; set units if you know it."]
    order = ">" if data.startswith(b"RIFX") else "<"
    with parsed_as("WAV file"), warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)  # A wrong length gets our own note.
        form, _ = _find_chunk(data, b"fmt ", order)
        coding, count, _, _, frame_bytes = struct.unpack_from(f"{order}HHIIH", data, form)
        if coding == _EXTENSIBLE:
            (coding,) = struct.unpack_from(f"{order}I", data, form + 24)
        if coding not in (_PCM, _FLOAT):
            raise SignalError("This WAV file is compressed; save it as PCM or floating point.")
        if count > MAX_CHANNELS:
            raise SignalError(f"The file has over {MAX_CHANNELS:,} channels; keep fewer.")
        start, stated = _find_chunk(data, b"data", order)
        frames = min(stated, len(data) - start) // frame_bytes
        check_value_count(frames * count)
        # SciPy cannot read a file that stops within a frame.
        whole = data if start + stated <= len(data) else data[: start + frames * frame_bytes]
        rate, stored = wavfile.read(io.BytesIO(whole))
        values = np.array(stored.reshape(-1, count).T, float, order="C")
    if not values.size:
        raise SignalError("The file holds no samples, only a header.")
    if stored.dtype.kind == "u":
        values -= 128  # Only 8-bit samples are unsigned.
    elif stored.dtype.kind == "i":
        values /= 256 ** (stored.itemsize - frame_bytes // count)  # SciPy pads 24 bits to 32.
    is_truncated = stated != _UNKNOWN_SIZE and stated // frame_bytes > frames
    if is_truncated:
        notes.append(
            f"The file is cut off: its header states {stated // frame_bytes:,} samples, and the "
            f"{frames:,} that are whole were read."
        )
        warnings.warn(f"{name}: {notes[-1]}", SignalWarning, stacklevel=2)
    fs = float(rate) or None
    columns = [Column(i + 1, f"Channel {i}", "", row, fs=fs) for i, row in enumerate(values)]
    warned_notes = notes[-1:] if is_truncated else []
    return FileContents(columns, notes, warned_notes=warned_notes, is_truncated=is_truncated)


def _find_chunk(data: bytes, name: bytes, order: str) -> tuple[int, int]:
    """Return where a chunk's content starts, and its stated size."""
    position = 12
    while True:
        found, size = struct.unpack_from(f"{order}4sI", data, position)
        if found == name:
            return position + 8, size
        if not found.strip(b"\x00"):
            raise ValueError("a chunk has no name")
        position += 8 + size + size % 2
