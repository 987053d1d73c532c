"""Sharing the work of a saved page among threads and processes."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from dashboard.lecture.export.workers import Workers, solve_on_threads, start_workers


class Stop(Exception):
    pass


def test_screens_are_taken_from_both_ends_and_come_back_in_order():
    here, fractions, met = threading.get_ident(), [], threading.Barrier(2, timeout=60)

    def work(item, report):
        if item in (0, 5):
            met.wait()
        report(0.5, "Drawing")
        return item, threading.get_ident() == here

    with ThreadPoolExecutor(1) as pool:
        workers = Workers(submit=pool.submit)
        done = workers.map_screens(work, range(6), lambda share, _: fractions.append(share))
    items, was_here = zip(*done, strict=True)
    assert items == tuple(range(6))
    assert was_here[0] and not was_here[-1] and list(was_here) == sorted(was_here, reverse=True)
    assert fractions == sorted(fractions) and fractions[0] > 0 and fractions[-1] < 1


def test_cancelling_stops_the_threads_in_the_middle_of_their_work():
    started = []

    def solve(item, check):
        started.append(item)
        while True:
            check()
            time.sleep(0.001)

    def report(*_):
        if len(started) == 2:
            raise Stop

    with pytest.raises(Stop):
        solve_on_threads(2, solve, range(1000), report)
    assert len(started) < 1000


@pytest.mark.slow
def test_cancelling_ends_the_other_processes():
    with pytest.raises(Stop), start_workers(2, 5, "json") as workers:
        other = workers.submit(os.getpid).result()
        workers.submit(partial(time.sleep, 600))
        raise Stop
    assert other != os.getpid() and not psutil.pid_exists(other)
