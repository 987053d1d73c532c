"""What the solver benchmarks share: a stopwatch, and the verdict line."""

import time
from collections.abc import Callable
from typing import Any


def timed(job: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest wall time of `repeats` calls, and the last call's value."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        value = job()
        best = min(best, time.perf_counter() - start)
    return best, value


def verdict(
    what: str, value: float, *, at_least: float = 0.0, at_most: float | None = None
) -> None:
    met = value >= at_least and (at_most is None or value <= at_most)
    target = f"at least {at_least:.3g}" if at_most is None else f"at most {at_most:.3g}"
    print(f"{what}: {value:.3g} (target {target}: {'met' if met else 'MISSED'})")
