"""The sizes of saved pages, the time to make them, and the time until one shows its scores.

Each page is made by the command, in a process of its own, so the times include Python's start.
The opening's page is then opened from the disk, and the bare page of `redraw` from a running
server, in turn and each with an empty cache. Both are timed in the browser from the start of
navigation, until the first scores or the first chart have been painted. The saved page paints its
scores before its charts, so the time until it is complete is given too.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil

from benchmarks.common import verdict
from benchmarks.redraw import (
    BARE_CHART,
    FIRST_CHARTS,
    FIRST_SCORES,
    bare_server,
    milliseconds_until,
)
from sortedl1 import warm_up
from tests.support.browser import chromium

PAGES = {
    "opening": ("", "--vary", "K"),
    "ecg": ("signal=ecg&m=300&K=120&r=3&omega=0.1", "--vary", "K"),
    "course": ("/learn",),
}
MOST_MEGABYTES = 6
MOST_SECONDS = {"opening": 10, "course": 30}


def export(path: Path, arguments: tuple[str, ...]) -> tuple[float, float]:
    """Return the wall and CPU seconds of the command."""

    def clocks() -> tuple[float, float]:
        times = psutil.Process().cpu_times()
        return time.perf_counter(), times.children_user + times.children_system

    command = [sys.executable, "-m", "sortedl1", "export", *arguments, "--out", str(path)]
    wall, cpu = clocks()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return clocks()[0] - wall, clocks()[1] - cpu


def compare_first_paint(path: Path, visits: int) -> None:
    with bare_server() as server, chromium() as browser:
        pages = (
            (path.as_uri(), FIRST_SCORES),
            (path.as_uri(), FIRST_CHARTS),
            (server.url, BARE_CHART),
        )
        times = [[milliseconds_until(browser, *page) for page in pages] for _ in range(visits + 1)]
    # The first visit warms the server.
    saved, complete, bare = map(median, zip(*times[1:], strict=True))
    print(f"The saved page's scores: {saved:.0f} ms, and its charts: {complete:.0f} ms")
    print(f"The bare page's chart: {bare:.0f} ms")
    verdict("Saved over bare", saved / bare, at_most=0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--page", choices=PAGES, action="append", help="only this one")
    parser.add_argument("--visits", type=int, default=5, help="timed visits; 0 opens no browser")
    arguments = parser.parse_args()
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.page or PAGES:
            path = Path(folder, f"{name}.html")
            wall, cpu = export(path, PAGES[name])
            megabytes = path.stat().st_size / 1e6
            print(f"{name:8} {megabytes:5.1f} MB, {wall:4.0f} s, CPU {cpu:4.0f} s", flush=True)
            verdict("Its megabytes", megabytes, at_most=MOST_MEGABYTES)
            if name in MOST_SECONDS:
                verdict("Its seconds", wall, at_most=MOST_SECONDS[name])
            if name == "opening" and arguments.visits:
                compare_first_paint(path, arguments.visits)


if __name__ == "__main__":
    main()
