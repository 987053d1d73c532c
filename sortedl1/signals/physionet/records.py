"""Opening and fetching PhysioNet records."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from sortedl1.signals.beats import Beats
from sortedl1.signals.physionet.address import Address, parse_address
from sortedl1.signals.physionet.cache import CachedFolder
from sortedl1.signals.physionet.catalogue import catalogue_entry
from sortedl1.signals.physionet.edf import RemoteEdf
from sortedl1.signals.physionet.errors import RemoteError
from sortedl1.signals.physionet.listing import list_records
from sortedl1.signals.physionet.mirror import Mirror
from sortedl1.signals.physionet.versions import try_versions
from sortedl1.signals.recording import Recording, SignalError
from sortedl1.signals.wfdb.records import WfdbRecording

_PREFETCH_SAMPLES = 2**17


class PhysioNetRecording(Recording):
    """A WFDB or EDF record that is fetched as it is read; `open_physionet` makes one.

    Threads may read it at once, and none waits for another's download.

    Attributes
    ----------
    address
        Where it is from, with the version that was chosen.
    database
        The catalogue's entry, with the licence and the citation.
    version_note
        A sentence that says which version this is, and why; also among the `notes`.
    """

    version_note = ""

    def __new__(cls, address: Address, folder: CachedFolder) -> Any:
        return super().__new__(_recording_class(address))

    def __init__(self, address: Address, folder: CachedFolder) -> None:
        self.address = address
        self.database = catalogue_entry(address.database)
        if not address.record:
            example = replace(address, path=self.database.example or f"{address.path}NAME")
            raise SignalError(f"{address} is a folder; name a record in it, as in {example}.")

    @abstractmethod
    def beats(self) -> Beats | None:
        """Return the record's beat annotations, or None if it has none."""

    @abstractmethod
    def file_sizes(self) -> dict[str, int]:
        """Return the size that the header implies for each signal file; 0 where it is unknown."""

    def prefetch(self, channel: int, start: int, stop: int | None = None) -> Iterator[float]:
        """Bring samples [start, stop) into the cache, yielding the fraction done on the way."""
        length = self.channels[channel].length
        stop = length if stop is None else min(stop, length)
        for at in range(start, stop, _PREFETCH_SAMPLES):
            yield (at - start) / (stop - start)
            self.read(channel, at, min(at + _PREFETCH_SAMPLES, stop))
        yield 1.0


class _PhysioNetWfdb(WfdbRecording, PhysioNetRecording):
    def __init__(self, address: Address, folder: CachedFolder) -> None:
        PhysioNetRecording.__init__(self, address, folder)
        super().__init__(folder, address.record, tuple(self.database.annotators))

    def file_sizes(self) -> dict[str, int]:
        return {file.name: file.end_of(part.frames) for part, file in self.signal_files()}


class _PhysioNetEdf(RemoteEdf, PhysioNetRecording):
    def __init__(self, address: Address, folder: CachedFolder) -> None:
        PhysioNetRecording.__init__(self, address, folder)
        super().__init__(folder, address.record, tuple(self.database.annotators))


def _recording_class(address: Address) -> type[_PhysioNetEdf | _PhysioNetWfdb]:
    return _PhysioNetEdf if address.is_edf else _PhysioNetWfdb


def open_physionet(record: str, *, offline: bool = False) -> PhysioNetRecording:
    """Open a PhysioNet record. Only what is read is fetched, and only once.

    Parameters
    ----------
    record
        Such as "mitdb/100", "ptb-xl/1.0.3/records500/00000/00001_hr" or "adfecgdb/r01.edf", or
        the URL of a PhysioNet page or file. With no version: one in the cache, the catalogue's,
        1.0.0, or else the latest that can be found. The result's `notes` say which.
    offline
        Never use the network; whatever is not in the cache raises `NotCachedError`.

    Raises
    ------
    RemoteError
        If a file cannot be fetched, now or when it is read.

    Examples
    --------
    >>> recording = open_physionet("mitdb/100")  # doctest: +SKIP
    >>> recording.read("MLII", 0, 3).samples  # doctest: +SKIP
    array([-0.145, -0.145, -0.145])
    """
    return _open(parse_address(record), Mirror(offline=offline))


def _open(address: Address, mirror: Mirror) -> PhysioNetRecording:
    def attempt(versioned: Address) -> PhysioNetRecording:
        return _recording_class(versioned)(versioned, CachedFolder(mirror, versioned.folder))

    recording, reason = try_versions(address, address.first_file, mirror, attempt)
    recording.version_note = f"Version {recording.address.version} of {address.database}, {reason}."
    recording.notes += (recording.version_note,)
    return recording


def fetch_record(record: str, progress: Callable[[int, int], None] | None = None) -> Path:
    """Put a whole record and its beats in the cache. An interrupted fetch resumes.

    Parameters
    ----------
    record
        As for `open_physionet`.
    progress
        Called with the bytes done and the bytes in all.

    Returns
    -------
    Path
        The record's header in the cache, or its EDF file.

    Examples
    --------
    >>> fetch_record("mitdb/100").parts[-3:]  # doctest: +SKIP
    ('mitdb', '1.0.0', '100.hea')
    """
    done = total = 0

    def on_bytes(size: int) -> None:
        nonlocal done
        done += size
        if progress and total:
            progress(min(done, total), total)

    mirror = Mirror()
    recording = _open(parse_address(record), mirror)
    folder = CachedFolder(mirror, recording.address.folder, on_bytes)
    files = recording.file_sizes()
    total = sum(min_size or folder.size(name) for name, min_size in files.items())
    done = sum(folder.cached_bytes(name, min_size) for name, min_size in files.items())
    had_all = all(folder.is_whole(name, min_size) for name, min_size in files.items())
    on_bytes(0)
    for name, min_size in files.items():
        folder.path(name, min_size)
    try:
        recording.beats()
    except RemoteError:
        # Outside the catalogue there may be no annotations to miss, and only the mirror can say.
        if recording.database.citation or not had_all:
            raise
    if not had_all:
        # The dashboard's list of records, which is a convenience.
        with suppress(SignalError):
            list_records(recording.address.exact)
    return folder.root / recording.address.first_file.rpartition("/")[2]
