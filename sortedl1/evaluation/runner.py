"""The one runner for many trials. Tuning, the studies, whole records and the lessons all use it."""

from collections import deque
from collections.abc import Generator, Iterable, Sequence
from contextlib import AbstractContextManager
from itertools import islice
from typing import Any

from sortedl1.evaluation.backends.base import Backend, Summaries
from sortedl1.evaluation.jobs import Job, Summary


def run_jobs(
    jobs: Iterable[Job[Summary]], backend: AbstractContextManager[Backend]
) -> Generator[tuple[Job[Summary], Iterable[tuple[Any, Summary]]], None, None]:
    """Yield each job with its tasks' keys and summaries, in the order of `jobs`.

    Read a job's summaries before asking for the next job; on threads, each comes as its task ends.
    `jobs` is read only a little ahead of the workers, so memory does not grow with their number.
    Close the generator to cancel.
    """
    remaining = iter(jobs)
    pending: deque[tuple[Sequence[Job[Summary]], Iterable[Summaries]]] = deque()
    with backend as workers:
        while True:
            while len(pending) < workers.capacity() and (
                batch := list(islice(remaining, workers.batch_size))
            ):
                pending.append((batch, workers.submit(batch)))
            if not pending:
                return
            yield from zip(*pending.popleft(), strict=True)
