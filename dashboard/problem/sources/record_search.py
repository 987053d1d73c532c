"""The records that the PhysioNet panel suggests, and those that it finds for a search."""

import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace

from dashboard.kit.state_by_type import session_state_of
from sortedl1.signals.physionet import DATABASES, PAPER_RECORD, Address, parse_address
from sortedl1.signals.physionet.catalogue import catalogue_entry
from sortedl1.signals.physionet.listing import cached_paths, listed_paths
from sortedl1.signals.recording import SignalError

SUGGESTED = {
    PAPER_RECORD: "The paper's record, as far as its tables tell: an infarction, 15 leads.",
    "mitdb/100": "A clean, regular rhythm: the usual first test.",
    "mitdb/119": "Normal beats that alternate with large ventricular ones.",
    "mitdb/208": "Many ventricular and fusion beats. The bundled ECG is part of it.",
    "afdb/04015": "Ten hours, with episodes of atrial fibrillation.",
}
_LIST_SECONDS = 2


@dataclass
class _ListedFolders:
    names: set[str] = field(default_factory=set)


def find_records(query: str) -> dict[str, str]:
    """Return a line about each record, by its address. A refused URL raises SignalError."""
    query = query.strip()
    if not query:
        return SUGGESTED
    known = dict(SUGGESTED)
    for name, database in DATABASES.items():
        known.setdefault(f"{name}/{database.example}", f"{database.title}: {database.summary}")
    found = {name: line for name, line in known.items() if _matches(query, name, line)}
    if "/" in query or query in DATABASES:
        found |= {name: known.get(name, line) for name, line in _by_address(query).items()}
    return found


def _matches(query: str, name: str, line: str) -> bool:
    database = DATABASES[name.partition("/")[0]]
    text = f"{name} {line} {database.title} {database.summary}".casefold()
    return all(word in text for word in query.casefold().split())


def _by_address(text: str) -> dict[str, str]:
    """The listed records whose address begins with this one; or else this one, as it stands."""
    address = parse_address(text)
    folder = replace(address, path=address.path.removesuffix(address.record))
    paths = cached_paths(address)
    if address.database in DATABASES:
        _fetch_list(folder)
    with suppress(SignalError):
        paths.update(listed_paths(folder, offline=True)[1])
    matching = sorted(path for path in paths if path.startswith(address.path)) or [address.path]
    title = catalogue_entry(address.database).title
    if address.database not in DATABASES:
        title = "Outside the catalogue; it will be looked for at PhysioNet."
    prefix = str(replace(address, path=""))
    return {prefix + path: title for path in matching}


def _fetch_list(folder: Address) -> None:
    """Bring a list of records into the cache; it is a convenience, so wait only a moment."""

    def fetch() -> None:
        with suppress(SignalError):
            listed_paths(folder, offline=False)

    listed = session_state_of(_ListedFolders).names
    if folder.exact not in listed:
        listed.add(folder.exact)
        thread = threading.Thread(target=fetch, daemon=True)
        thread.start()
        thread.join(_LIST_SECONDS)
