"""What the solver benchmarks share: the records, a stopwatch, and the verdict line."""

import os
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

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


def timed(job: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest wall time of `repeats` calls, and the last call's value."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        value = job()
        best = min(best, time.perf_counter() - start)
    return best, value


def verdict(
    what: str, value: float, *, at_least: float = 0.0, at_most: float | None = None
) -> None:
    met = value >= at_least and (at_most is None or value <= at_most)
    target = f"at least {at_least:.3g}" if at_most is None else f"at most {at_most:.3g}"
    print(f"{what}: {value:.3g} (target {target}: {'met' if met else 'MISSED'})")
