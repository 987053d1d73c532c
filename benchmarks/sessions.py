"""Thirty visitors dragging K at once: right numbers, fair turns, and memory that levels off.

Each is a Streamlit session with its socket, on the opening preset with a seed of its own; every
fifth has the ECG. Like a browser, it asks for its next value as soon as the last one's first frame
has come. At the end of each pass it waits for every method, and takes a new seed, so that nearly
every request adds to the caches. Every MSE of sorted IRL1 and IST that came is then checked against
the library.
"""

import argparse
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from statistics import median, quantiles
from threading import Barrier
from urllib.parse import urlencode

import psutil

import sortedl1 as sl
from dashboard.kit.address import encode
from dashboard.problem.presets import PRESETS
from tests.support.browser import PATIENCE, serve
from tests.support.socket_visitor import hand, session

GROWTH = 1.05  # of memory over the last fifth of the time, against the fifth before
_METHODS = ("multi-level", "multi-level-ist")
_PASSES = {"l1-fails": range(20, 70, 2), "ecg": range(80, 160, 4)}


@dataclass
class Log:
    """What one visitor saw: each request's seconds, and each MSE by seed, method and K."""

    preset: str
    seconds: list[float] = field(default_factory=list)
    shown: dict[int, dict[tuple[str, int], float]] = field(default_factory=dict)

    def checked(self) -> list[bool]:
        preset, found = PRESETS[self.preset], []
        for seed, shown in self.shown.items():
            problem = preset.problem_spec(seed).build()
            for (method, K), mse in shown.items():
                x = sl.solve(problem, method, K=K, r=preset.settings["r"]).x
                right = ((x - problem.truth) ** 2).mean()
                found.append(math.isclose(mse, right, rel_tol=1e-6, abs_tol=1e-20))
        return found


def visit(url: str, number: int, start: Barrier, seconds: float) -> Log:
    """Drag for that long, from the moment when everyone has arrived."""
    log, seed = Log("ecg" if number % 5 == 4 else "l1-fails"), 1000 * number
    query = {name: encode(value) for name, value in PRESETS[log.preset].address.items()}
    with session(url, urlencode(query | {"seed": seed})) as about, hand(url, about) as held:
        start.wait(5 * PATIENCE)
        ends = time.monotonic() + seconds
        while time.monotonic() < ends:
            for K in _PASSES[log.preset]:
                began = time.monotonic()
                held.ask(K=K, seed=seed)
                last = _PASSES[log.preset][-1] == K or began > ends
                reply = held.answer(whole=False)
                log.seconds.append(time.monotonic() - began)
                reply = held.answer() if last and not reply["done"] else reply
                assert "error" not in reply, reply
                for method in _METHODS:
                    if score := held.score(method):
                        assert score[0] == K
                        log.shown.setdefault(seed, {})[method, K] = score[1]
                if last:
                    break
            seed += 1
    return log


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=150)
    arguments, memory = parser.parse_args(), []
    count, start = arguments.visitors, Barrier(arguments.visitors + 1)
    with serve() as server, ThreadPoolExecutor(count) as pool:
        visits = [pool.submit(visit, server.url, i, start, arguments.seconds) for i in range(count)]
        start.wait(5 * PATIENCE)
        for _ in range(50):
            time.sleep(arguments.seconds / 50)
            memory.append(psutil.Process(server.process.pid).memory_info().rss / 2**20)
        logs = [item.result() for item in visits]
    times = [1000 * value for log in logs for value in log.seconds]
    turns = [len(log.seconds) for log in logs]
    fifths = [median(memory[i : i + 10]) for i in range(0, 50, 10)]
    print(f"{count} visitors, {len(times)} requests; each had from {min(turns)} to {max(turns)}")
    spread = f"{quantiles(times, n=20)[-1]:.0f} ms at 95%, {max(times):.0f} ms at worst"
    print(f"To the first frame: median {median(times):.0f} ms, {spread}")
    print("Server memory by fifths, MiB: " + ", ".join(f"{value:.0f}" for value in fifths))
    print(f"Last fifth over the one before: {fifths[4] / fifths[3]:.3f} (at most {GROWTH})")
    checks = [right for log in logs for right in log.checked()]
    print(f"Numbers equal to the library's: {sum(checks)} of {len(checks)}")
    return int(not all(checks) or fifths[4] > GROWTH * fifths[3])


if __name__ == "__main__":
    sys.exit(main())
