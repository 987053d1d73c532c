"""Eight visitors tuning at once: are the numbers their own, and does the server's memory level off?

Each has a browser context and a window of the ECG to itself (n = 1024, m = 256). In every round
all move K together, and in every eighth they take a new seed, so that each change adds to the
caches. Every multi-level MSE read from a page is then checked against the library. Last, all
open Tune together, and each one's best cell is checked likewise.
"""

import argparse
import math
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import lru_cache
from statistics import median
from typing import Any

import psutil

import sortedl1 as sl
from benchmarks.browser import chromium, scores, serve, settle, slider, visitor
from sortedl1.signals.bundled import bundled_ecg

TARGET = 1.05  # memory over the last fifth of the changes, against the fifth before
_N, _M, _METHOD = 1024, 256, "multi-level"
_ROW = f'.scores tr[data-method="{_METHOD}"]'


@dataclass(frozen=True)
class Reading:
    """What one visitor asked for, and the MSE that it was shown."""

    window: int
    seed: int
    parameters: dict[str, float]
    shown: float

    @property
    def right(self) -> bool:
        problem = _problem(self.window, self.seed)
        result = sl.solve(problem, _METHOD, **self.parameters)
        return math.isclose(self.shown, ((result.x - problem.truth) ** 2).mean(), rel_tol=1e-6)


@lru_cache(maxsize=16)
def _problem(window: int, seed: int) -> sl.Problem:
    samples = bundled_ecg().read(0, window * _N, (window + 1) * _N).samples
    return sl.Problem.measure(samples, _M, seed=seed, wavelet="db10")


def _query(window: int) -> str:
    return f"signal=ecg&n={_N}&m={_M}&start={window * _N}"


def explore_together(pages: list[Any], url: str, rounds: int) -> Iterator[list[Reading]]:
    """Yield the readings after each round of simultaneous changes."""
    seed, K = 0, 30
    for window, page in enumerate(pages):
        page.goto(f"{url}/?{_query(window)}&K={K + window}&methods=l1,{_METHOD},{_METHOD}-ist")
    for page in pages:
        settle(page)
    for round_ in range(1, rounds + 1):
        before = [scores(page)[_METHOD] for page in pages]
        reseed = round_ % 8 == 0
        seed, K = seed + reseed, K + (not reseed)
        for page in pages:
            if reseed:
                page.locator(".st-key-seed input").press("ArrowUp")
            else:
                slider(page, "K").press("ArrowRight")
        for window, (page, old) in enumerate(zip(pages, before, strict=True)):
            fresh = f'{_ROW}:not([data-score="{old!r}"])' if reseed else _ROW
            page.locator(fresh, has_text=f"K = {K + window},").wait_for()
        yield [
            Reading(window, seed, {"K": K + window}, scores(page)[_METHOD])
            for window, page in enumerate(pages)
        ]


def tune_together(pages: list[Any], url: str) -> Iterator[Reading]:
    """Yield each visitor's best cell of a small map."""
    for window, page in enumerate(pages):
        page.goto(f"{url}/tune?{_query(window)}&t_size=3")
    for window, page in enumerate(pages):
        row = page.locator(f"{_ROW}[data-role=best]")
        K, r = re.findall(r"K = (\d+), r = ([\d.]+)", row.inner_text())[0]
        yield Reading(
            window, 0, {"K": int(K), "r": float(r)}, float(row.get_attribute("data-score"))
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=8)
    parser.add_argument("--changes", type=int, default=500, help="by all visitors together")
    arguments = parser.parse_args()
    rounds = max(math.ceil(arguments.changes / arguments.visitors), 5)
    readings, memory = [], []
    with serve() as server, chromium() as browser, ExitStack() as stack:
        pages = [stack.enter_context(visitor(browser)) for _ in range(arguments.visitors)]
        process = psutil.Process(server.process.pid)
        for batch in explore_together(pages, server.url, rounds):
            readings += batch
            family = [process, *process.children(recursive=True)]
            memory.append(sum(item.memory_info().rss for item in family) / 2**20)
        readings += tune_together(pages, server.url)
    fifths = [median(memory[i * rounds // 5 : (i + 1) * rounds // 5]) for i in range(5)]
    right, growth = sum(reading.right for reading in readings), fifths[4] / fifths[3]
    print(f"{arguments.visitors} visitors, {rounds * arguments.visitors} changes")
    print(f"Numbers equal to the library's: {right} of {len(readings)} (target: all)")
    print("Server memory by fifths, MiB: " + ", ".join(f"{value:.0f}" for value in fifths))
    print(f"Last fifth over the one before: {growth:.3f} (target: at most {TARGET})")
    return int(right < len(readings) or growth > TARGET)


if __name__ == "__main__":
    sys.exit(main())
