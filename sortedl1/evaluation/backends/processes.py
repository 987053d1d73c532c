"""Jobs in local worker processes."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager, suppress

import loky
import psutil

from sortedl1.evaluation.backends.base import (
    BATCHES_PER_WORKER,
    Backend,
    Batch,
    BatchingBackend,
    BatchResult,
    WorkerLostError,
)
from sortedl1.evaluation.backends.pickling import BatchPickler, run_pickled_batch

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


@contextmanager
def processes(workers: int, pickler: BatchPickler) -> Iterator[Backend]:
    """Run the batches in a `process_pool`."""
    with process_pool(workers) as executor:

        def start(batch: Batch) -> Callable[[], BatchResult]:
            return executor.submit(run_pickled_batch, *pickler.arguments(batch)).result

        yield BatchingBackend(start, lambda: BATCHES_PER_WORKER * workers)


@contextmanager
def process_pool(workers: int, cache_bytes: int | None = None) -> Iterator[Executor]:
    """loky neither forks nor imports the main module, so any script or server can use it.

    It takes a worker's growth for a leak, and replaces it; `cache_bytes` says how much to allow.
    """
    env = _ONE_THREAD | ({"LOKY_MAX_MEMORY_LEAK_SIZE": str(cache_bytes)} if cache_bytes else {})
    executor = loky.ProcessPoolExecutor(
        workers, initializer=_exit_with_parent, initargs=(os.getpid(),), env=env
    )
    try:
        yield executor
    except BrokenExecutor as error:
        raise WorkerLostError(
            "A worker process died, perhaps for lack of memory; fewer workers need less."
        ) from error
    finally:
        executor.shutdown(kill_workers=True)


def _exit_with_parent(parent_id: int) -> None:
    """Make this worker end with its parent, even one that is killed outright."""

    def watch() -> None:
        with suppress(psutil.Error):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    threading.Thread(target=watch, daemon=True).start()
