"""From the arguments `workers` and `scheduler` to a back end."""

import logging
from collections.abc import Sequence
from contextlib import AbstractContextManager

import loky

from sortedl1._utils.checks import whole_number
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.backends.base import (
    MAX_WORKERS,
    Backend,
)
from sortedl1.evaluation.backends.cluster import cluster
from sortedl1.evaluation.backends.pickling import BatchPickler
from sortedl1.evaluation.backends.processes import processes
from sortedl1.evaluation.backends.this_thread import this_thread
from sortedl1.linalg.sizes import PROCESS_BYTES, workers_that_fit
from sortedl1.methods.method import Method


def check_workers(workers: int | None, scheduler: str | None) -> None:
    """Refuse a choice of workers that cannot be met."""
    if not isinstance(scheduler, str | None):
        raise InputError(f"scheduler is an address such as tcp://HOST:8786, not {scheduler!r}.")
    if workers is not None:
        whole_number(workers, "workers", 1, MAX_WORKERS)
        if scheduler is not None:
            raise InputError("Give workers or a scheduler, not both: a cluster has its own.")


def choose_backend(
    workers: int | None,
    scheduler: str | None,
    job_count: int,
    methods: Sequence[Method],
    job_bytes: int = 0,
) -> AbstractContextManager[Backend]:
    """A cluster, or as many local processes as the memory allows if each job needs `job_bytes`.

    However the block is left, none of its work goes on afterwards.
    """
    count = min(int(workers or loky.cpu_count()), job_count)
    if scheduler is None:
        wanted, count = count, workers_that_fit(count, PROCESS_BYTES + job_bytes)
        if workers and count < wanted:
            logging.getLogger("sortedl1").warning(
                "The memory allows only %d of the %d workers.", count, wanted
            )
    if count <= 1 and scheduler is None:
        return this_thread()
    try:
        pickler = BatchPickler(methods)
    except MethodError as error:
        if workers or scheduler:
            raise
        logging.getLogger("sortedl1").warning("%s Running in this process.", error)
        return this_thread()
    return processes(count, pickler) if scheduler is None else cluster(scheduler, pickler)
