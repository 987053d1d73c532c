"""The records of a database: those that it lists, and those that are in the cache."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from sortedl1.signals.physionet.address import EDF_SUFFIXES, Address, is_record_path, parse_address
from sortedl1.signals.physionet.cache import BLOCKS_FOLDER, CachedFolder, cache_folder
from sortedl1.signals.physionet.catalogue import catalogue_entry
from sortedl1.signals.physionet.mirror import Mirror
from sortedl1.signals.physionet.versions import cached_versions, try_versions
from sortedl1.signals.recording import SignalError

_MAX_LIST_BYTES = 20_000_000


def list_records(folder: str, *, offline: bool = False) -> tuple[str, ...]:
    """Return the addresses of the records in a database, or in one of its folders.

    Parameters
    ----------
    folder
        Such as "mitdb", "ptbdb/patient001/", or the URL of a PhysioNet page.
    offline
        Use only the cache; a list that is not there raises `NotCachedError`.

    Returns
    -------
    tuple of str
        An address that ends in a slash is a folder with a list of its own.

    Examples
    --------
    >>> list_records("mitdb")[:2]  # doctest: +SKIP
    ('mitdb/100', 'mitdb/101')
    """
    address, paths = listed_paths(parse_address(folder), offline=offline)
    prefix = _prefix(address)
    return tuple(prefix + path for path in paths)


def cached_records(database: str) -> tuple[str, ...]:
    """Return the addresses of a database's records that were opened or fetched before.

    Parameters
    ----------
    database
        Such as "ptb-xl" for all its versions, or "ptb-xl/1.0.3" for one.

    Examples
    --------
    >>> cached_records("never-opened")
    ()
    """
    address = parse_address(database)
    versions = cached_versions(address.database) if address.assumed else [address.version]
    places = (replace(address, version=version) for version in versions)
    return tuple(
        sorted(
            _prefix(versioned) + path for versioned in places for path in cached_paths(versioned)
        )
    )


def listed_paths(address: Address, *, offline: bool) -> tuple[Address, list[str]]:
    """Return `address` in the version that was found, and the paths listed in its folder."""
    mirror = Mirror(offline=offline)

    def listed(versioned: Address, within: str = "") -> tuple[Address, list[str]]:
        folder = CachedFolder(mirror, replace(versioned, path=within).folder)
        return versioned, [
            within + e for e in folder.read_small_file("RECORDS", _MAX_LIST_BYTES, _entries)
        ]

    (address, paths), _ = try_versions(address, "RECORDS", mirror, listed)
    inside = address.path.removesuffix(address.record)
    # A large database lists only folders, each with a list of its own.
    while deeper := [path for path in paths if path.endswith("/") and inside.startswith(path)]:
        _, paths = listed(address, deeper[0])
    empty = catalogue_entry(address.database).without_signals
    return address, [path for path in paths if path.startswith(inside) and path not in empty]


def cached_paths(address: Address) -> set[str]:
    """Return the paths of the cached records in the database and version of `address`."""
    root = cache_folder() / address.root
    files = (path.relative_to(root).as_posix() for path in root.rglob("*.*"))
    names = {file.replace(f"{BLOCKS_FOLDER}/", "") for file in files}
    paths = {name.removesuffix(".hea") for name in names if name.endswith((".hea", *EDF_SUFFIXES))}
    return set(filter(is_record_path, paths))


def _prefix(address: Address) -> str:
    """Leave the version out only where it cannot be taken for another in the cache."""
    root = replace(address, path="")
    return str(root) if cached_versions(address.database) == [address.version] else root.exact


# The dashboard reads the list on every run, and PTB-XL's has over 40,000 lines.
@lru_cache(maxsize=4)
def _entries(content: bytes) -> tuple[str, ...]:
    lines = [line.strip() for line in content.decode("ascii", "replace").splitlines()]
    names = (
        line.removesuffix(".hea") for line in _split_joined_lines([line for line in lines if line])
    )
    if entries := tuple(dict.fromkeys(filter(is_record_path, names))):
        return entries
    raise SignalError("The database lists no records; paste the address of one.")


def _split_joined_lines(lines: list[str]) -> Iterator[str]:
    """Split two names that lack a line break between them, as in PTB-XL's list.

    Such a line is as deep as its two neighbours together, and its second name starts in the
    folder of the line after it.
    """
    for before, line, after in zip(["", *lines], lines, [*lines[1:], ""], strict=False):
        depth = before.count("/")
        if depth and "/" in after and line.count("/") == depth + after.count("/"):
            at = line.find(after.partition("/")[0] + "/", 1)
            if at > 0 and line[at - 1] != "/" and line.count("/", 0, at) == depth:
                yield line[:at]
                line = line[at:]
        yield line
