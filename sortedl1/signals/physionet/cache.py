"""Read a folder of the mirror through the cache on disk.

The cache repeats the files tree, so a fetched record is an ordinary WFDB record. A signal file
that was read only by window is kept in `.blocks/NAME/`: its `size`, blocks of 64 KiB named `0`,
`1`, …, and where only part of a block was needed, its quarters, named `1.0` to `1.3`. Nothing is
stored before it has been checked, and every write is atomic, so readers need no lock.
"""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

import platformdirs

from sortedl1._utils.atomic import atomic_write
from sortedl1.signals.beats import parse_beats
from sortedl1.signals.physionet.errors import RemoteError, cut_off_error
from sortedl1.signals.physionet.mirror import Mirror
from sortedl1.signals.physionet.transport import Reply
from sortedl1.signals.recording import SignalError
from sortedl1.signals.wfdb.folder import MAX_ANNOTATION_BYTES, check_size
from sortedl1.signals.wfdb.header import MAX_HEADER_BYTES, Header, parse_header

# Part of the stored format: blocks are found by their number.
BLOCK_BYTES = 2**16
BLOCKS_FOLDER = ".blocks"
# The least that is fetched: a window waits under a second for it at 20 KB/s.
_QUARTER_BYTES = BLOCK_BYTES // 4
_REQUEST_BYTES = 16 * BLOCK_BYTES
MAX_DOWNLOAD_BYTES = 4 * 10**9

T = TypeVar("T")


def cache_folder() -> Path:
    """Return where fetched records are kept: under `SORTEDL1_CACHE`, or the user's cache.

    Examples
    --------
    >>> cache_folder().name
    'physionet'
    """
    chosen = os.environ.get("SORTEDL1_CACHE", "").strip()
    root = Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("sortedl1", False)
    return root.absolute() / "physionet"


def is_cached(path: str) -> bool:
    """Whether the cache holds any of a file of the files tree."""
    file = cache_folder() / path
    return os.path.isfile(file) or os.path.isdir(file.parent / BLOCKS_FOLDER / file.name)


class CachedFolder:
    """One folder of the files tree. `on_bytes` is called with each downloaded size in bytes."""

    def __init__(
        self, mirror: Mirror, folder: str, on_bytes: Callable[[int], None] = lambda size: None
    ) -> None:
        self._mirror = mirror
        self._folder = folder
        self._on_bytes = on_bytes
        self.root = cache_folder() / folder

    def header(self, record: str) -> Header:
        return self.read_small_file(
            f"{record}.hea", MAX_HEADER_BYTES, lambda c: parse_header(record, c)
        )

    def annotations(self, name: str) -> bytes | None:
        def checked(content: bytes) -> bytes:
            parse_beats(name, content, 1.0)
            return content

        try:
            return self.read_small_file(name, MAX_ANNOTATION_BYTES, checked)
        except RemoteError as error:
            if error.status in (404, 410):
                return None
            raise

    def read_small_file(self, name: str, limit: int, parse: Callable[[bytes], T]) -> T:
        """Return a small file, parsed. It is stored only if it parses, and fetched anew if not."""
        with suppress(OSError, SignalError):
            return parse((self.root / name).read_bytes())
        reply = self._mirror.get(self._remote_path(name))
        content = b"".join(self._enforce_limit(name, reply, limit))
        if not reply.delimited and not content.endswith((b"\n", b"\0\0")):
            raise cut_off_error(self._remote_path(name))
        parsed = parse(content)
        with _write_to_cache(self.root / name) as file:
            file.write(content)
        return parsed

    def size(self, name: str) -> int:
        if self.is_whole(name, 0):
            return (self.root / name).stat().st_size
        if (size := self._recorded_size(name)) is None:
            self._fetch(name, 0, _QUARTER_BYTES, 0)
            return self.size(name)
        return size

    def read(self, name: str, start: int, stop: int, min_size: int) -> bytes:
        content = bytearray()
        origin = start - start % _QUARTER_BYTES
        while (at := origin + len(content)) < stop:
            if self.is_whole(name, min_size):
                with (self.root / name).open("rb") as file:
                    file.seek(start)
                    return file.read(stop - start)
            if stored := self._stored(name, at):
                content += stored
                continue
            end = at + _QUARTER_BYTES
            while end < min(stop, at + _REQUEST_BYTES) and not self._stored(name, end):
                end += _QUARTER_BYTES
            content += self._fetch(name, at, end, min_size)
        return bytes(content[start - origin : stop - origin])

    def path(self, name: str, min_size: int) -> Path:
        """Fetch what is missing of a signal file, and join its blocks into the file itself."""
        if not self.is_whole(name, min_size):
            self.read(name, 0, 1, min_size)
        # A mirror that ignores ranges has sent it all by now.
        if not self.is_whole(name, min_size):
            size, step = self.size(name), _REQUEST_BYTES
            with _write_to_cache(self.root / name) as file:
                for start in range(0, size, step):
                    file.write(self.read(name, start, min(start + step, size), min_size))
        shutil.rmtree(self._blocks(name), ignore_errors=True)
        return self.root / name

    def cached_bytes(self, name: str, min_size: int) -> int:
        """Return how many bytes of a signal file are in the cache."""
        if self.is_whole(name, min_size):
            return self.size(name)
        sizes = {part.name: part.stat().st_size for part in self._blocks(name).glob("[0-9]*")}
        return sum(n for part, n in sizes.items() if "." not in part or part[:-2] not in sizes)

    def forget(self, name: str) -> None:
        """Drop what the cache holds of a file that turned out to be wrong."""
        shutil.rmtree(self._blocks(name), ignore_errors=True)
        with suppress(OSError):
            (self.root / name).unlink()

    def _fetch(self, name: str, start: int, stop: int, min_size: int) -> bytes:
        """Fetch and store bytes [start, stop); return none if the whole file came instead."""
        reply = self._mirror.get(self._remote_path(name), (start, stop))
        if reply.size is not None:
            check_size(f"On {self._mirror.name}, {name}", reply.size, max(min_size, start + 1))
        if not reply.partial or reply.size is None:
            self._store_whole(name, reply, min_size)
            return b""
        if self._recorded_size(name) not in (None, reply.size):
            self.forget(name)
            raise RemoteError(
                f"{self._remote_path(name)} has changed since it was cached; try again."
            )
        stop, content, at = min(stop, reply.size), bytearray(), start
        # Each block is stored as it comes, for other readers and in case the rest never does.
        for chunk in self._report_progress(name, reply, stop - start):
            content += chunk
            while (
                at < (end := min(at - at % BLOCK_BYTES + BLOCK_BYTES, stop)) <= start + len(content)
            ):
                self._store(name, at, bytes(content[at - start : end - start]), reply.size)
                at = end
        return bytes(content)

    def _store(self, name: str, start: int, content: bytes, size: int) -> None:
        """Store bytes that lie within one block: as that block if they fill it, or as quarters."""
        number, offset = divmod(start, BLOCK_BYTES)
        if len(content) == min(BLOCK_BYTES, size - number * BLOCK_BYTES):
            files = {str(number): content}
        else:
            files = {
                f"{number}.{(offset + at) // _QUARTER_BYTES}": content[at : at + _QUARTER_BYTES]
                for at in range(0, len(content), _QUARTER_BYTES)
            }
        if self._recorded_size(name) is None:
            files = {"size": b"%d" % size, **files}
        for part, data in files.items():
            with _write_to_cache(self._blocks(name) / part) as file:
                file.write(data)

    def _store_whole(self, name: str, reply: Reply, min_size: int) -> None:
        if not reply.delimited and not min_size:
            raise RemoteError(
                f"Neither {self._mirror.name} nor the header states the size of {name}, so a "
                "cut-off download would go unnoticed. Use a mirror that sends Content-Length."
            )
        with _write_to_cache(self.root / name) as file:
            file.writelines(self._report_progress(name, reply, MAX_DOWNLOAD_BYTES))
            if file.tell() < max(min_size, reply.size or 1):
                raise cut_off_error(self._remote_path(name))

    def _report_progress(self, name: str, reply: Reply, limit: int) -> Iterator[bytes]:
        for chunk in self._enforce_limit(name, reply, limit):
            self._on_bytes(len(chunk))
            yield chunk

    def _enforce_limit(self, name: str, reply: Reply, limit: int) -> Iterator[bytes]:
        stated = 0 if reply.partial else reply.size or 0
        received = 0
        for chunk in reply.chunks:
            received += len(chunk)
            if max(received, stated) > limit:
                raise RemoteError(
                    f"{self._remote_path(name)} is over the limit of {limit:,} bytes."
                )
            yield chunk

    def is_whole(self, name: str, min_size: int) -> bool:
        """Whether the cache holds a signal file itself, and not just blocks of it."""
        try:
            return (self.root / name).stat().st_size >= max(min_size, 1)
        except OSError:
            return False

    def _stored(self, name: str, start: int) -> bytes | None:
        """Return what is stored from the start of a quarter to the end of it, or of its block."""
        number, offset = divmod(start, BLOCK_BYTES)
        left = (self._recorded_size(name) or 0) - start
        quarter = f"{number}.{offset // _QUARTER_BYTES}"
        for part, skip, most in (
            (str(number), offset, BLOCK_BYTES - offset),
            (quarter, 0, _QUARTER_BYTES),
        ):
            with suppress(OSError):
                content = (self._blocks(name) / part).read_bytes()[skip:]
                if 0 < len(content) == min(most, left):
                    return content
        return None

    def _recorded_size(self, name: str) -> int | None:
        try:
            return int((self._blocks(name) / "size").read_bytes())
        except (OSError, ValueError):
            return None

    def _blocks(self, name: str) -> Path:
        return self.root / BLOCKS_FOLDER / name

    def _remote_path(self, name: str) -> str:
        return f"{self._folder}/{name}"


@contextmanager
def _write_to_cache(path: Path) -> Iterator[BinaryIO]:
    try:
        with atomic_write(path) as file:
            yield file
    except OSError as error:
        raise SignalError(
            f"The cache cannot be written ({error.strerror}). Free some space, or set "
            "SORTEDL1_CACHE to a folder that you may write to."
        ) from error
