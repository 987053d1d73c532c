"""A file on disk or in memory behind one interface, and the limits on what is read."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from sortedl1.signals.recording import SignalError

MB = 1_000_000
MAX_FILE_BYTES = 500 * MB
MAX_UNPACKED_BYTES = 250 * MB
MAX_VALUES = 100_000_000
MAX_CHANNELS = 1024
MAX_MEMBERS = 10_000


class UnknownFormatError(SignalError):
    """A file is of no format that is read; `open_recording` adds which are."""


@dataclass(frozen=True)
class Upload:
    """A file held in memory.

    Parameters
    ----------
    name : str
        The file's name. It is only ever a label, never a path.
    data : bytes
        The file's content.

    Examples
    --------
    >>> from sortedl1.signals import Upload, read_signal
    >>> read_signal(Upload("ecg.csv", b"0.5\\n0.7\\n")).samples
    array([0.5, 0.7])
    """

    name: str
    data: bytes = field(repr=False)


InputFile = Path | Upload
Files = str | os.PathLike[str] | Upload | Sequence[str | os.PathLike[str] | Upload]


def as_input_files(files: Files) -> list[InputFile]:
    """Return one file or several as a list."""
    items = files if isinstance(files, list | tuple) else [files]
    if not items:
        raise SignalError("No file was given.")
    input_files: list[InputFile] = []
    for item in items:
        if isinstance(item, Upload):
            input_files.append(item)
        elif isinstance(item, str | os.PathLike):
            input_files.append(Path(os.path.expanduser(item)))
        else:
            raise SignalError(
                f"A file is given as a path or as Upload(name, data), not {type(item).__name__}."
            )
    return input_files


def display_name(input_file: InputFile) -> str:
    """Return the file's name without folders or control characters, fit for a message."""
    return printable(re.split(r"[/\\]", input_file.name)[-1], 120) or "The file"


def printable(text: str, limit: int = 60) -> str:
    """Return a name from a file as one short line."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * limit]).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"


def suffix(input_file: InputFile) -> str:
    """Return the file's extension in lower case, with its dot."""
    return os.path.splitext(input_file.name)[1].lower()


def head(input_file: InputFile, count: int = 512) -> bytes:
    """Return the first bytes of a file."""
    if isinstance(input_file, Upload):
        return input_file.data[:count]
    if input_file.is_dir():
        raise SignalError(f"{input_file} is a folder; name a file in it.")
    if not input_file.is_file():
        problem = "is not an ordinary file" if input_file.exists() else "does not exist"
        raise SignalError(f"{input_file} {problem}; check the path.")
    with input_file.open("rb") as stream:
        return stream.read(count)


def size(input_file: InputFile) -> int:
    """Return the file's size in bytes."""
    return len(input_file.data) if isinstance(input_file, Upload) else input_file.stat().st_size


def content(input_file: InputFile) -> bytes:
    """Return the whole file, unless it is over the limit."""
    if size(input_file) > MAX_FILE_BYTES:
        raise SignalError(
            f"The file has {size(input_file) / MB:,.0f} MB, over the limit of "
            f"{MAX_FILE_BYTES // MB} MB. Split it, or save it as EDF or WFDB."
        )
    return input_file.data if isinstance(input_file, Upload) else input_file.read_bytes()


def check_unpacked_size(count: int) -> None:
    """Refuse compressed data that would grow past the limit."""
    if count > MAX_UNPACKED_BYTES:
        raise SignalError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES // MB} MB. "
            "Keep only the part that you need."
        )


def check_value_count(count: int) -> None:
    """Refuse more numbers than are held in memory at once."""
    if count > MAX_VALUES:
        raise SignalError(
            f"The file holds {count:,} values, over the limit of {MAX_VALUES:,}. "
            "Keep only the part that you need."
        )


@contextmanager
def parsed_as(kind: str) -> Iterator[None]:
    """Turn whatever another library's parser raises on a damaged file into one plain error.

    Its own text is left out, as it may quote a personal field.
    """
    try:
        yield
    except (SignalError, MemoryError):
        raise
    except Exception as error:
        raise SignalError(
            f"This is not a readable {kind}: it is damaged or cut off. Export or copy it again."
        ) from error


@contextmanager
def errors_naming(input_file: InputFile) -> Iterator[None]:
    """Put the file's name before the message of any error in reading it."""
    name = display_name(input_file)
    try:
        yield
    except SignalError as error:
        if name not in str(error):
            error.args = (f"{name}: {error}",)
        raise
    except MemoryError as error:
        raise SignalError(f"{name} does not fit in memory; keep only a part of it.") from error
    except OSError as error:
        raise SignalError(f"{name} cannot be read: {error.strerror or 'system error'}.") from error
