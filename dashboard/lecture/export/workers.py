"""Shares the work among the cores. Only the caller's thread reports progress, and so may cancel."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

from sortedl1.evaluation.backends.processes import process_pool
from sortedl1.linalg.sizes import PROCESS_BYTES, workers_that_fit

Item = TypeVar("Item")
Output = TypeVar("Output")
Report = Callable[[float, str], None]  # the fraction done, and what is being done; it may raise

_POLL_SECONDS = 0.1
_CACHE_BYTES = 400 * 10**6  # about what the course leaves in the caches of a process


@dataclass(frozen=True)
class Workers:
    """`threads` solve within one screen. `submit` hands a whole screen to another process."""

    threads: int = 1
    submit: Callable[..., Future[Any]] | None = None

    def map_screens(
        self, work: Callable[[Item, Report], Output], items: Sequence[Item], report: Report
    ) -> list[Output]:
        """This process works from the first item, and the others from the last, until they meet.

        So a screen mostly stays with the process that has its runs in the cache.
        """
        futures: list[Future[Output]] = [Future() for _ in items]
        if self.submit is not None:
            futures = [self.submit(work, item, _ignore) for item in reversed(items)][::-1]
        outputs: list[Output] = []
        doing = "Solving"

        def report_all(share: float, now_doing: str) -> None:
            nonlocal doing
            doing = now_doing
            elsewhere = sum(other.done() for other in futures[len(outputs) + 1 :])
            report((len(outputs) + share + elsewhere) / len(items), doing)

        for item, future in zip(items, futures, strict=True):
            if future.cancel():
                outputs.append(work(item, report_all))
            else:
                outputs.append(_wait_for(future, partial(report_all, 0.0, doing)))
        return outputs


ONE_CORE = Workers()


@contextmanager
def start_workers(cores: int, screens: int, module: str) -> Iterator[Workers]:
    """Solvers release the GIL, but drawing and small trials hold it: screens need processes.

    A process takes no screen until it has imported `module`, so a short task never waits for that.
    """
    others = workers_that_fit(min(cores, screens), PROCESS_BYTES + _CACHE_BYTES) - 1
    if others < 1:
        yield Workers(cores)
        return
    # A pool of processes takes calls ahead of time, and those could not be taken back from it.
    feeders = ThreadPoolExecutor(others)
    with process_pool(others, 2 * _CACHE_BYTES) as pool:

        def submit(*call: Any) -> Future[Any]:
            return feeders.submit(lambda: pool.submit(*call).result())

        try:
            for _ in range(others):
                submit(_load, module)
            yield Workers(1, submit)
        finally:
            feeders.shutdown(wait=False, cancel_futures=True)


def solve_on_threads(
    threads: int,
    solve: Callable[[Item, Callable[..., None]], None],
    items: Sequence[Item],
    report: Report,
) -> None:
    """Call `solve` on threads, with each item and a check that raises after a cancellation."""
    cancelled = threading.Event()

    def check(*_: object) -> None:
        if cancelled.is_set():
            raise CancelledError

    pool = ThreadPoolExecutor(threads)
    try:
        for number, future in enumerate([pool.submit(solve, item, check) for item in items]):
            _wait_for(future, partial(report, number / len(items), "Solving"))
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def _wait_for(future: Future[Output], check: Callable[[], None]) -> Output:
    check()
    while wait([future], _POLL_SECONDS).not_done:
        check()
    return future.result()


def _load(module: str) -> None:
    import_module(module)


def _ignore(*_: object) -> None:
    return None
