"""Which version of a database an address means, when it names none."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from sortedl1.signals.physionet.address import VERSION, Address
from sortedl1.signals.physionet.cache import cache_folder, is_cached
from sortedl1.signals.physionet.catalogue import DATABASES, FIRST_VERSION
from sortedl1.signals.physionet.errors import RemoteError
from sortedl1.signals.physionet.mirror import Mirror, RetryBudget

T = TypeVar("T")


def try_versions(
    address: Address, file: str, mirror: Mirror, attempt: Callable[[Address], T]
) -> tuple[T, str]:
    """Call `attempt` with each likely version until one has `file`; also say why that version.

    `file` is a path within the database. The order: a version whose `file` is cached, the
    catalogue's, 1.0.0, the latest that can be found.
    """
    if not address.assumed:
        return attempt(address), "as named"
    errors: dict[str, RemoteError] = {}
    for version, reason in _candidates(address, file, mirror):
        if version not in errors:
            try:
                return attempt(replace(address, version=version)), reason
            except RemoteError as error:
                # 1.0.0 is a guess, so one server's "not found" is enough while the other is down.
                guess = error.absent and address.database not in DATABASES
                if not guess and error.status not in (403, 404, 410):
                    raise
                errors[version] = error
    raise errors[_newest(errors)]


def cached_versions(database: str) -> list[str]:
    """Return the versions of a database that have a folder in the cache."""
    names = (path.name for path in (cache_folder() / database).glob("*"))
    return [name for name in names if re.fullmatch(VERSION, name)]


def _candidates(address: Address, file: str, mirror: Mirror) -> Iterator[tuple[str, str]]:
    database = address.database
    known = cached_versions(database)
    if cached := [version for version in known if is_cached(f"{database}/{version}/{file}")]:
        yield (
            address.version if address.version in cached else _newest(cached),
            "the one in the cache",
        )
    if database in DATABASES:
        yield address.version, "as in the catalogue"
    yield FIRST_VERSION, "as none was named"
    if found := _published(database, mirror) + known:
        yield _newest(found), "the latest found"


def _published(database: str, mirror: Mirror) -> list[str]:
    """Ask for a database's versions: from a bucket's listing, an index, or its own web page."""
    name, budget = re.escape(database), RetryBudget()
    listed = rf"<Prefix>{name}/({VERSION})/</Prefix>"
    linked = rf"""href=["'](?:[^"']{{0,200}}/{name}/|\./)?({VERSION})/|Version: *({VERSION})"""
    for base_url in mirror.base_urls:
        pages = [(f"{base_url}/?list-type=2&prefix={database}/&delimiter=/", listed)]
        if base_url == mirror.base_urls[-1]:
            pages.append((f"{base_url}/{database}/", linked))
        if base_url.endswith("/files"):
            pages.insert(0, (f"{base_url.removesuffix('/files')}/content/{database}/", linked))
        for url, pattern in pages:
            with suppress(RemoteError):
                found = re.finditer(pattern, mirror.page(url, budget), re.ASCII)
                if versions := [match[match.lastindex or 0] for match in found]:
                    return versions
    return []


def _newest(versions: Iterable[str]) -> str:
    return max(versions, key=lambda version: [int(part) for part in version.split(".")])
