"""Jobs in the caller's own thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from sortedl1.evaluation.backends.base import Backend, BatchingBackend, run_batch


@contextmanager
def this_thread() -> Iterator[Backend]:
    """Run each batch when the runner waits for it."""
    yield BatchingBackend(lambda batch: partial(run_batch, batch), lambda: 1)
