"""Where a WFDB record's files are. The reader asks for them by plain name and nothing else."""

from pathlib import Path
from typing import Protocol

from sortedl1.signals.recording import SignalError
from sortedl1.signals.wfdb.header import MAX_HEADER_BYTES, Header, parse_header

MAX_ANNOTATION_BYTES = 20_000_000


class Folder(Protocol):
    """A folder on disk or on a server. `min_size` is the size that the header implies."""

    def header(self, record: str) -> Header:
        """Return the header of a record in this folder."""

    def annotations(self, name: str) -> bytes | None:
        """Return an annotation file, or None if there is none."""

    def size(self, name: str) -> int:
        """Return a signal file's size in bytes."""

    def read(self, name: str, start: int, stop: int, min_size: int) -> bytes:
        """Return bytes [start, stop) of a signal file."""

    def path(self, name: str, min_size: int) -> Path:
        """Return the place on disk of a whole signal file."""


def check_size(name: str, size: int, min_size: int) -> None:
    """Refuse a signal file that is shorter than its header says."""
    if size < min_size:
        raise SignalError(
            f"{name} is truncated, or its header states a wrong length: the file has {size:,} "
            f"bytes and the header needs {min_size:,}. Get a fresh copy of the record."
        )


class MissingFileError(SignalError):
    """A file of the record is not there."""


class LocalFolder:
    """The folder of a header on disk."""

    def __init__(self, header: Path) -> None:
        self._root = header.parent.resolve()
        # Stores such as git-annex keep every file as a link, the header too. Beside a real
        # header, a link that leaves the folder is a way round the rule of plain names.
        self._linked = header.is_symlink()

    def header(self, record: str) -> Header:
        return parse_header(record, self.read(f"{record}.hea", 0, MAX_HEADER_BYTES + 1, 0))

    def annotations(self, name: str) -> bytes | None:
        try:
            return self.read(name, 0, MAX_ANNOTATION_BYTES, 0)
        except MissingFileError:
            return None

    def size(self, name: str) -> int:
        return self.path(name, 0).stat().st_size

    def read(self, name: str, start: int, stop: int, min_size: int) -> bytes:
        try:
            with self.path(name, min_size).open("rb") as file:
                file.seek(start)
                return file.read(stop - start)
        except OSError as error:
            raise SignalError(f"{name} cannot be read: {error.strerror}.") from error

    def path(self, name: str, min_size: int) -> Path:
        path = self._find(name)
        if not self._linked and path.resolve().parent != self._root:
            raise SignalError(f"{name} is a link out of the record's folder; copy the file in.")
        check_size(name, path.stat().st_size, min_size)
        return path

    def _find(self, name: str) -> Path:
        """Find a file in any letter case, as the systems that many records come from do."""
        try:
            if (self._root / name).is_file():
                return self._root / name
            for path in self._root.iterdir():
                if path.name.casefold() == name.casefold() and path.is_file():
                    return path
        except OSError:
            pass
        raise MissingFileError(
            f"{name} is missing. A WFDB record needs its header (.hea) and the files that the "
            "header names, together in one folder or upload."
        )
