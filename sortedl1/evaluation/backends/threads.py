"""Jobs on a few threads, which share their problems, and hand over each task as it ends."""

import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from sortedl1._utils.checks import whole_number
from sortedl1.evaluation.backends.base import (
    BATCHES_PER_WORKER,
    MAX_WORKERS,
    Backend,
    Batch,
    Summaries,
)
from sortedl1.evaluation.jobs import Job
from sortedl1.runtime.threads import serial_blas

_POLL_SECONDS = 0.2
_MAX_DEFAULT_THREADS = 8  # each holds a problem and its tableau

# Each task's key and summary, and then the job's future, to say that it has ended.
_Output = queue.SimpleQueue[tuple[Any, Any] | Future[None]]


class _Cancelled(Exception):
    pass


def thread_count(workers: int | None) -> int:
    """The checked number of threads; by default one for each core."""
    import loky  # here, so that `import sortedl1` does without it

    default = min(loky.cpu_count(), _MAX_DEFAULT_THREADS)
    return whole_number(default if workers is None else workers, "workers", 1, MAX_WORKERS)


@contextmanager
def threads(
    count: int, *, while_waiting: Callable[[], None] | None = None, join: bool = True
) -> Iterator[Backend]:
    """Start `count` threads. On leaving, each stops at its method's next step.

    `while_waiting` is called in the caller's thread, a few times a second while no task ends, and
    may raise to cancel. Without `join`, leaving does not wait for the threads to stop.
    """
    backend = _Threads(count, while_waiting)
    try:
        yield backend
    finally:
        backend.cancel(join)


class _Threads:
    def __init__(self, count: int, while_waiting: Callable[[], None] | None) -> None:
        self.batch_size = 1
        self._count, self._while_waiting = count, while_waiting
        self._executor = ThreadPoolExecutor(count)
        self._cancelled = threading.Event()

    def capacity(self) -> int:
        return BATCHES_PER_WORKER * self._count

    def submit(self, batch: Batch) -> list[Summaries]:
        return [self._start(job) for job in batch]

    def cancel(self, join: bool) -> None:
        self._cancelled.set()
        self._executor.shutdown(wait=join, cancel_futures=True)

    def _start(self, job: Job[Any]) -> Summaries:
        output = _Output()
        self._executor.submit(self._run, job, output).add_done_callback(output.put)
        return self._read(output)

    def _run(self, job: Job[Any], output: _Output) -> None:
        with serial_blas():  # Apple's BLAS keeps the limit for each thread
            for item in job.run(self._raise_if_cancelled):
                output.put(item)
                self._raise_if_cancelled()

    def _raise_if_cancelled(self, *_: object) -> None:
        if self._cancelled.is_set():
            raise _Cancelled

    def _read(self, output: _Output) -> Summaries:
        while True:
            try:
                item = output.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if self._while_waiting:
                    self._while_waiting()
                continue
            if isinstance(item, Future):
                item.result()  # raises what the job raised
                return
            yield item
