"""How long one visitor's jobs have been taking, which decides the order of the next ones."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

_UNKNOWN = 1.0  # seconds, for a job that has not run yet
_SLOW = 0.25  # seconds; a moving hand cancels a run that takes much longer
_OVERRUNS = 3


class JobTimes:
    def __init__(self) -> None:
        self.costs: dict[str, float] = {}
        self._overruns: Counter[str] = Counter()

    def cost(self, job: str) -> float:
        return self.costs.get(job, _UNKNOWN)

    def is_slow(self, job: str) -> bool:
        """Whether it should wait for cheaper jobs.

        A job that waits does not run while the hand moves, so it cannot clear its name. One slow
        run is therefore not enough: it may have been a hard value, or a busy moment.
        """
        return self._overruns[job] >= _OVERRUNS

    @contextmanager
    def timing(self, job: str) -> Iterator[None]:
        """A run that is cancelled counts only if it was slow already."""
        start, overruns = perf_counter(), self._overruns[job]
        try:
            yield
            self.costs[job], self._overruns[job] = perf_counter() - start, 0
        finally:
            if perf_counter() - start > _SLOW:
                self._overruns[job] = overruns + 1
