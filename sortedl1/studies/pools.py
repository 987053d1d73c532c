"""Where batches run: in this process, in local worker processes, or on a Dask cluster."""

import logging
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import loky
import psutil

from sortedl1._utils.checks import whole_number
from sortedl1.errors import InputError, MethodError
from sortedl1.linalg.sizes import PROCESS_BYTES, workers_that_fit
from sortedl1.methods.method import Method
from sortedl1.studies.study import StudyError
from sortedl1.studies.work import Answers, Batch, Parcel, solve_batch

CONNECT_SECONDS = 10
_AHEAD = 4  # batches queued for each worker, so that one slow batch leaves nobody idle
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_RESUME = "Run the study again; with a results file, it goes on from the last saved trial."

Pending = Callable[[], tuple[list[Answers], float]]


@dataclass(frozen=True)
class Pool:
    """`submit` returns a function that waits for the batch; `room` is how many may be pending."""

    submit: Callable[[Batch], Pending]
    room: Callable[[], int]


def check_placement(workers: int | None, scheduler: str | None) -> None:
    """Refuse a choice of workers that cannot be met."""
    if not isinstance(scheduler, str | None):
        raise InputError(f"scheduler is an address such as tcp://HOST:8786, not {scheduler!r}.")
    if workers is not None:
        whole_number(workers, "workers", 1, 1024)
        if scheduler is not None:
            raise InputError("Give workers or a scheduler, not both: a cluster has its own.")


def open_pool(
    workers: int | None,
    scheduler: str | None,
    trials: int,
    methods: Sequence[Method],
    trial_bytes: int = 0,
) -> AbstractContextManager[Pool]:
    """Start the workers, or as many as the memory allows if each trial needs `trial_bytes`.

    However the block is left, none of its work goes on afterwards.
    """
    count = min(int(workers or loky.cpu_count()), trials)
    if scheduler is None:
        wanted, count = count, workers_that_fit(count, PROCESS_BYTES + trial_bytes)
        if workers and count < wanted:
            logging.getLogger("sortedl1").warning(
                "The memory allows only %d of the %d workers.", count, wanted
            )
    if count <= 1 and scheduler is None:
        return _here()
    try:
        parcels = [Parcel(method.name, pickle.dumps(method)) for method in methods]
    except MethodError as error:
        if workers or scheduler:
            raise
        logging.getLogger("sortedl1").warning("%s Running in this process.", error)
        return _here()
    return _processes(count, parcels) if scheduler is None else _cluster(scheduler, parcels)


@contextmanager
def _here() -> Iterator[Pool]:
    yield Pool(lambda batch: partial(solve_batch, batch), lambda: 1)


@contextmanager
def _processes(workers: int, parcels: list[Parcel]) -> Iterator[Pool]:
    """loky neither forks nor imports the main module, so any script or server can use it."""
    executor = loky.ProcessPoolExecutor(
        workers, initializer=_follow, initargs=(os.getpid(),), env=_ONE_THREAD
    )

    def submit(batch: Batch) -> Pending:
        return executor.submit(solve_batch, replace(batch, methods=parcels)).result

    try:
        yield Pool(submit, lambda: _AHEAD * workers)
    except BrokenExecutor as error:
        raise StudyError(
            f"A worker process died, perhaps for lack of memory; fewer workers need less. {_RESUME}"
        ) from error
    finally:
        executor.shutdown(kill_workers=True)


def _follow(parent_id: int) -> None:
    """Make this worker end with its parent, even one that is killed outright."""

    def watch() -> None:
        with suppress(psutil.Error):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str, parcels: list[Parcel]) -> Iterator[Pool]:
    """Dask itself hands a lost worker's batches to another, and drops those of a lost client."""
    try:
        import distributed
    except ImportError:
        raise StudyError(
            "A scheduler needs Dask. Install this package's `dask` extra, or `distributed` itself."
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise StudyError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from error
    lost = (CancelledError, distributed.KilledWorker, distributed.comm.CommClosedError)

    def submit(batch: Batch) -> Pending:
        return client.submit(solve_batch, replace(batch, methods=parcels), pure=False).result

    with client:
        try:
            yield Pool(submit, _ClusterRoom(client))
        except Exception as error:
            if client.status == "running" and not isinstance(error, lost):
                raise
            raise StudyError(f"The Dask cluster failed ({error}). {_RESUME}") from error


class _ClusterRoom:
    """Follows the cluster's size as workers come and go, asking once a second at most."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._ask()
        if not self._threads:
            warnings.warn("The Dask cluster has no workers yet; waiting for one.", stacklevel=2)

    def _ask(self) -> None:
        self._threads, self._asked = sum(self._client.nthreads().values()), time.monotonic()

    def __call__(self) -> int:
        if time.monotonic() - self._asked > 1:
            self._ask()
        return _AHEAD * max(self._threads, 1)
