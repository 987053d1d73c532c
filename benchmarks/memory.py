"""Memory: of the server as tabs with uploads come and go, of a crowded server, and of commands.

`uploads` opens tabs in Chromium, uploads a CSV file of its own in each, and closes them all.
`crowd` sets SORTEDL1_MEMORY_MB, and has tabs upload and visit every page while others drag K.
`commands` holds the estimate of `sortedl1 recover` against its measured peaks.
"""

import argparse
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.sessions import visit
from sortedl1.evaluation.planning import BASELINES
from sortedl1.linalg.sizes import comparison_bytes
from sortedl1.runtime.memory import MB, MEMORY_VARIABLE
from tests.support.browser import PATIENCE, chromium, serve, settle, visitor

FILE_MB = 50
PROMISED_SECONDS = 120
LEFT_OVER = 0.1  # of what the uploads took, at most
_PAGES = ("geometry", "learn", "phase_transition", "recovery_curve", "ecg_tables", "whole_record")
_COMMANDS = [
    (256, 16384, "gaussian", "multi-level"),
    (2100, 16384, "gaussian", "l1"),
    (2**18, 2**20, "dct", "multi-level"),
]


def resident(pid: int) -> int:
    """The bytes that a process and its children occupy."""
    total = 0
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
    return total


@contextmanager
def sampled(pid: int) -> Iterator[list[int]]:
    """Give a list to which the memory is added 20 times a second."""
    samples, ended = [resident(pid)], threading.Event()

    def sample() -> None:
        while not ended.wait(0.05):
            samples.append(resident(pid))

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield samples
    finally:
        ended.set()


def write_signal(path: Path, seed: int, megabytes: int) -> Path:
    """Write one column of numbers, at ten bytes a row."""
    rows = "".join(f"{value:.7f}\n" for value in np.random.default_rng(seed).random(MB // 10))
    path.write_bytes(rows.encode() * megabytes)
    return path


def upload(page: Any, url: str, file: Path) -> bool:
    """Open Explore and upload the file; return whether the server had room for it."""
    page.goto(f"{url}/?signal=upload&n=256&m=100&methods=l1")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(file)
    read, refused = page.get_by_text("samples, no rate"), page.get_by_text("The server is full")
    read.or_(refused).or_(page.get_by_test_id("stException")).first.wait_for()
    settle(page)
    return bool(read.count())


def uploads(arguments: argparse.Namespace, folder: Path) -> bool:
    with serve() as server, chromium() as browser:
        pid = server.process.pid
        with ExitStack() as tabs:
            first = tabs.enter_context(visitor(browser))
            upload(first, server.url, write_signal(folder / "small.csv", 0, 1))  # loads the readers
            before = resident(pid)
            for seed in range(arguments.tabs):
                page = tabs.enter_context(visitor(browser)) if seed else first
                assert upload(page, server.url, write_signal(folder / "large.csv", seed, FILE_MB))
            during = resident(pid)
        time.sleep(PROMISED_SECONDS)
        after = resident(pid)
    print(f"Server memory before: {before // MB:,} MB")
    print(f"With {arguments.tabs} tabs, each with a file of {FILE_MB} MB: {during // MB:,} MB")
    print(f"{PROMISED_SECONDS} s after they closed: {after // MB:,} MB")
    return after - before <= LEFT_OVER * (during - before)


def crowd(arguments: argparse.Namespace, folder: Path) -> bool:
    count, start = arguments.visitors, threading.Barrier(arguments.visitors + 1)
    with (
        serve(env={MEMORY_VARIABLE: str(arguments.limit)}) as server,
        sampled(server.process.pid) as memory,
        chromium() as browser,
        ThreadPoolExecutor(count) as pool,
        ExitStack() as tabs,
    ):
        with visitor(browser) as page:
            for name in arguments.pages:
                page.goto(f"{server.url}/{name}")
                settle(page)
        print(f"After {len(arguments.pages)} other pages: {memory[-1] // MB:,} MB", flush=True)
        visits = [pool.submit(visit, server.url, i, start, arguments.seconds) for i in range(count)]
        start.wait(5 * PATIENCE)
        time.sleep(arguments.seconds / 2)  # so that the uploads meet full caches
        print(f"With {count} visitors dragging: {memory[-1] // MB:,} MB", flush=True)
        taken = Counter(
            upload(
                tabs.enter_context(visitor(browser)),
                server.url,
                write_signal(folder / "large.csv", seed, FILE_MB),
            )
            for seed in range(2)
        )
        requests = sum(len(item.result().seconds) for item in visits)
    print(
        f"{requests:,} drags; uploads of {FILE_MB} MB: {taken[True]} taken, {taken[False]} refused"
    )
    print(f"Peak: {max(memory) // MB:,} MB, with {MEMORY_VARIABLE}={arguments.limit}")
    return bool(max(memory) <= arguments.limit * MB)


def commands(arguments: argparse.Namespace, folder: Path) -> bool:
    ratios = []
    for number, (m, n, sensing, method) in enumerate(_COMMANDS):
        np.save(file := folder / f"{number}.npy", np.sin(np.arange(n) / 9))
        # The peak comes in a first-order solver's first steps, so it need take only a few.
        flags = f"-n {n} -m {m} --sensing {sensing} --method {method} -p inner_steps=2"
        command = [sys.executable, "-m", "sortedl1", "recover", str(file), *flags.split()]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run, sampled(run.pid) as seen:
            assert run.wait() == 0
        estimate = comparison_bytes(m, n, sensing, runs=len({method, *BASELINES}))
        ratios.append(max(seen) / estimate)
        print(
            f"{m:,} × {n:,}, {sensing}, {method}: peak {max(seen) // MB:,} MB, "
            f"{ratios[-1]:.2f} × the estimate of {estimate // MB:,} MB",
            flush=True,
        )
    return all(0.75 <= ratio <= 1.25 for ratio in ratios)


def main() -> int:
    parts = {"uploads": uploads, "crowd": crowd, "commands": commands}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts, default="uploads")
    parser.add_argument("--tabs", type=int, default=10, help="for uploads")
    parser.add_argument("--limit", type=int, default=1000, help="for crowd, in MB")
    parser.add_argument("--pages", nargs="*", default=_PAGES, help="for crowd, to open first")
    parser.add_argument("--visitors", type=int, default=8, help="for crowd")
    parser.add_argument("--seconds", type=float, default=90, help="for crowd")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        return int(not parts[arguments.part](arguments, Path(folder)))


if __name__ == "__main__":
    sys.exit(main())
