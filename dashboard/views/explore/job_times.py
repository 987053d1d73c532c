"""How long one visitor's jobs have been taking, which decides the order of the next ones."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

_UNTIMED_SECONDS = 1.0  # seconds, for a job that has not run yet
_SLOW_SECONDS = 0.25  # seconds; a drag cancels a run that takes much longer
_MAX_OVERRUNS = 3


class JobTimes:
    def __init__(self) -> None:
        self.costs: dict[str, float] = {}
        self._overruns: Counter[str] = Counter()

    def cost(self, job: str) -> float:
        return self.costs.get(job, _UNTIMED_SECONDS)

    def is_slow(self, job: str) -> bool:
        """Whether it should wait for cheaper jobs.

        A job that waits does not run during a drag, so it cannot prove quick again. One slow
        run is therefore not enough: it may have been a hard value, or a busy server.
        """
        return self._overruns[job] >= _MAX_OVERRUNS

    @contextmanager
    def timing(self, job: str) -> Iterator[None]:
        """A run that is cancelled counts only if it was slow already."""
        start, overruns = perf_counter(), self._overruns[job]
        try:
            yield
            self.costs[job], self._overruns[job] = perf_counter() - start, 0
        finally:
            if perf_counter() - start > _SLOW_SECONDS:
                self._overruns[job] = overruns + 1
