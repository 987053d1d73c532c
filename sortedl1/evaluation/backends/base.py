"""What the runner asks of a back end, and the batching that all but the threads share."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from sortedl1.errors import InputError
from sortedl1.evaluation.jobs import Job
from sortedl1.runtime.threads import serial_blas

MAX_WORKERS = 1024
BATCHES_PER_WORKER = 4  # queued at once, so that one slow batch leaves no worker idle
_BATCH_SECONDS = 0.25  # long against the cost of sending, short against a person's patience
_MAX_BATCH_SIZE = 256

Batch = Sequence[Job[Any]]
Summaries = Iterable[tuple[Any, Any]]  # of one job: the key and the summary of each task
BatchResult = tuple[list[Summaries], float]  # for each job, and the seconds that all took


class WorkerError(InputError):
    """The workers cannot start, or cannot run what they were sent."""


class WorkerLostError(WorkerError):
    """Workers died or fell out of reach. The same jobs may succeed if they are run again."""


class Backend(Protocol):
    """Workers that take jobs in batches of `batch_size`."""

    batch_size: int

    def capacity(self) -> int:
        """How many batches may be pending at once."""

    def submit(self, batch: Batch) -> Iterable[Summaries]:
        """Start a batch. Iterating over what is returned waits for each of its jobs."""


def run_batch(batch: Batch) -> BatchResult:
    """Run some jobs here and now."""
    start = time.perf_counter()
    with serial_blas():
        summaries: list[Summaries] = [list(job.run()) for job in batch]
    return summaries, time.perf_counter() - start


@dataclass
class BatchingBackend:
    """Grows its batches until each takes about a quarter of a second.

    `start` begins a batch, and returns a function that waits for it.
    """

    start: Callable[[Batch], Callable[[], BatchResult]]
    count_slots: Callable[[], int]
    batch_size: int = 1

    def capacity(self) -> int:
        return self.count_slots()

    def submit(self, batch: Batch) -> Iterator[Summaries]:
        return self._collect(self.start(batch))

    def _collect(self, wait: Callable[[], BatchResult]) -> Iterator[Summaries]:
        summaries, seconds = wait()
        fitting = int(_BATCH_SECONDS * len(summaries) / max(seconds, 1e-6))
        self.batch_size = max(1, min(fitting, 2 * len(summaries), _MAX_BATCH_SIZE))
        yield from summaries
