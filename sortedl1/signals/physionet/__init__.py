"""PhysioNet records: fetched by window, cached, and from then on available offline.

The "files tree" is what lies under https://physionet.org/files: `database/version/record`. A mirror
and the cache have the same folders.
"""

from sortedl1.signals.physionet.address import Address, parse_address
from sortedl1.signals.physionet.cache import cache_folder
from sortedl1.signals.physionet.catalogue import (
    DATABASES,
    PAPER_RECORD,
    PHYSIONET_CITATION,
    Database,
)
from sortedl1.signals.physionet.errors import NotCachedError, RemoteError
from sortedl1.signals.physionet.listing import cached_records, list_records
from sortedl1.signals.physionet.records import (
    PhysioNetRecording,
    fetch_record,
    open_physionet,
)

__all__ = [
    "DATABASES",
    "PAPER_RECORD",
    "PHYSIONET_CITATION",
    "Address",
    "Database",
    "NotCachedError",
    "PhysioNetRecording",
    "RemoteError",
    "cache_folder",
    "cached_records",
    "fetch_record",
    "list_records",
    "open_physionet",
    "parse_address",
]
