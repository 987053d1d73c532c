"""PhysioNet records: fetched by window, cached, and from then on available offline.

The "files tree" is what lies under https://physionet.org/files: `database/version/record`. A mirror
and the cache have the same folders.

wfdb decodes every WFDB sample and annotation, and edfio decodes EDF. wfdb can also fetch, but not
in a way that suits a server that opens what visitors type: it has no timeout, retries or cache, a
name such as `s3://…` reaches fsspec, `..` leaves the files tree, and the version comes from the
text of a web page. So this package fetches the bytes, and hands wfdb a scratch record of them.

The tests read records both ways, through loopback servers that redirect as PhysioNet does, and
require equal samples. Three differences are meant: voltages are in mV, each lead keeps its own
rate, and a file that is truncated on the server is refused even for a window that it holds.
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
