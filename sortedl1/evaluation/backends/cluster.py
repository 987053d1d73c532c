"""Jobs on a Dask cluster."""

import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from sortedl1.evaluation.backends.base import (
    BATCHES_PER_WORKER,
    Backend,
    Batch,
    BatchingBackend,
    BatchResult,
    WorkerError,
    WorkerLostError,
)
from sortedl1.evaluation.backends.pickling import BatchPickler, run_pickled_batch

CONNECT_SECONDS = 10


@contextmanager
def cluster(address: str, pickler: BatchPickler) -> Iterator[Backend]:
    """Dask itself hands a lost worker's batches to another, and drops those of a lost client."""
    try:
        import distributed
    except ImportError:
        raise WorkerError(
            "A scheduler needs Dask. Install this package's `dask` extra, or `distributed` itself."
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from error
    lost = (CancelledError, distributed.KilledWorker, distributed.comm.CommClosedError)

    def start(batch: Batch) -> Callable[[], BatchResult]:
        return client.submit(run_pickled_batch, *pickler.arguments(batch), pure=False).result

    with client:
        try:
            yield BatchingBackend(start, _ClusterCapacity(client))
        except Exception as error:
            if client.status == "running" and not isinstance(error, lost):
                raise
            raise WorkerLostError(f"The Dask cluster failed ({error}).") from error


class _ClusterCapacity:
    """Follows the cluster's size as workers come and go, asking once a second at most."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._refresh()
        if not self._threads:
            warnings.warn("The Dask cluster has no workers yet; waiting for one.", stacklevel=2)

    def _refresh(self) -> None:
        self._threads, self._refreshed_at = sum(self._client.nthreads().values()), time.monotonic()

    def __call__(self) -> int:
        if time.monotonic() - self._refreshed_at > 1:
            self._refresh()
        return BATCHES_PER_WORKER * max(self._threads, 1)
