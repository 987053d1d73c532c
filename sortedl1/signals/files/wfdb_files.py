"""Open a WFDB record from disk or, without writing them there, from uploaded files."""

import os
import posixpath
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path

from sortedl1.signals.files.input_files import InputFile, Upload, display_name, head
from sortedl1.signals.recording import Recording, SignalError
from sortedl1.signals.wfdb.folder import MissingFileError, check_size
from sortedl1.signals.wfdb.header import MAX_HEADER_BYTES, Header, parse_header
from sortedl1.signals.wfdb.records import open_in_folder, open_wfdb


def files_named_in_header(input_file: InputFile) -> list[str]:
    """Return the signal files or segment headers that a header needs; none if it is broken."""
    try:
        header = parse_header(display_name(input_file)[:-4], head(input_file, MAX_HEADER_BYTES + 1))
    except SignalError:
        return []
    return [lead.file for lead in header.leads] + [f"{s.name}.hea" for s in header.segments]


def open_record(header: InputFile, files: Sequence[InputFile]) -> Recording:
    """Open the record of `header`: from disk, or from those of `files` that are in its folder."""
    if isinstance(header, Path):
        return open_wfdb(header)
    home = posixpath.dirname(header.name)
    beside = [f for f in files if isinstance(f, Upload) and posixpath.dirname(f.name) == home]
    return open_in_folder(_UploadedFolder([*beside, header]), display_name(header)[:-4])


class _UploadedFolder:
    """A `wfdb.folder.Folder` in memory: a name is only ever a key."""

    def __init__(self, files: Sequence[Upload]) -> None:
        self._files = {display_name(file).casefold(): file.data for file in files}
        self._on_disk: dict[str, Path] = {}

    def header(self, record: str) -> Header:
        return parse_header(record, self._data(f"{record}.hea", 0))

    def annotations(self, name: str) -> bytes | None:
        return self._files.get(name.casefold())

    def size(self, name: str) -> int:
        return len(self._data(name, 0))

    def read(self, name: str, start: int, stop: int, min_size: int) -> bytes:
        return self._data(name, min_size)[start:stop]

    def path(self, name: str, min_size: int) -> Path:
        """Write a file out under a random name, for a decoder that reads only from disk."""
        data = self._data(name, min_size)
        if name not in self._on_disk:
            with tempfile.NamedTemporaryFile(prefix="sortedl1", delete=False) as file:
                weakref.finalize(self, os.unlink, file.name)
                file.write(data)
            self._on_disk[name] = Path(file.name)
        return self._on_disk[name]

    def _data(self, name: str, min_size: int) -> bytes:
        if name.casefold() not in self._files:
            raise MissingFileError(
                f"{name} is missing. Give the header (.hea) and the files that it names together, "
                "under their own names, or a zip of them."
            )
        data = self._files[name.casefold()]
        check_size(name, len(data), min_size)
        return data
