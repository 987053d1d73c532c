"""The PhysioNet records, and the windows of them, that tests and benchmarks solve."""

import os
from functools import cache
from pathlib import Path

from sortedl1.signals.physionet import open_physionet
from sortedl1.signals.recording import Recording
from sortedl1.signals.wfdb.records import open_wfdb
from sortedl1.typing import Array

N = 1024
PTB = "s0010_re"


@cache
def record(name: str) -> Recording:
    """A PTB or MIT-BIH record: from SORTEDL1_TEST_DATA if that is set, else from PhysioNet."""
    path = f"ptbdb/1.0.0/patient001/{name}" if name == PTB else f"mitdb/1.0.0/{name}"
    folder = os.environ.get("SORTEDL1_TEST_DATA")
    return open_wfdb(Path(folder, "files", path)) if folder else open_physionet(path)


def window(name: str, channel: int, index: int) -> Array:
    return record(name).read(channel, N * index, N * (index + 1)).samples
