"""Reading a clean CSV: time against `pandas.read_csv`, and growth of time and memory with size.

Times are the best of several turns, taken alternately. Memory is the rise in the peak resident
size of a fresh process. pandas is asked to parse ISO stamps, as the rate cannot be had otherwise.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.common import timed, verdict
from sortedl1 import read_signal

FS = 250
LAYOUTS = ("time and signal", "one column", "ISO stamps")


def write(path: Path, layout: str, rows: int) -> None:
    ticks = np.arange(rows)
    noise = np.random.default_rng(0).normal(0, 0.05, rows)
    columns = {"ecg (mV)": np.round(np.sin(ticks / 20) + noise, 3)}
    if layout == "time and signal":
        columns = {"time (s)": ticks / FS, **columns}
    elif layout == "ISO stamps":
        stamps = np.datetime64("2020-01-01", "ms") + ticks * (1000 // FS)
        columns = {"time": stamps, **columns}
    csv.write_csv(pa.table(columns), path)


def peak_megabytes() -> float:
    if sys.platform == "linux":  # There, getrusage starts from the parent's peak.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def memory_used(path: Path, warm_up: Path) -> float:
    read_signal(warm_up)
    before = peak_megabytes()
    read_signal(path)
    return peak_megabytes() - before


def race(path: Path, layout: str, repeats: int) -> tuple[float, float]:
    """Return our seconds and those of pandas, having checked that the samples agree."""
    dates = ["time"] if layout == "ISO stamps" else False
    turns = []
    for _ in range(repeats):
        ours, signal = timed(partial(read_signal, path))
        theirs, frame = timed(partial(pd.read_csv, path, parse_dates=dates))
        if not np.allclose(signal.samples, frame["ecg (mV)"], rtol=0, atol=1e-12):
            raise SystemExit("The two readers disagree on the samples.")
        turns.append((ours, theirs))
        del signal, frame
    return min(ours for ours, _ in turns), min(theirs for _, theirs in turns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 3_000_000, 10_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    sizes = sorted(arguments.rows)
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder:
        path, warm_up = Path(folder, "table.csv"), Path(folder, "small.csv")
        write(warm_up, LAYOUTS[0], 100)
        read_signal(warm_up)
        print(
            f"{'layout':16} {'rows':>11} {'file MB':>8} {'s':>7} {'pandas s':>9} {'memory MB':>10}"
        )
        ratios, per_row = [], []
        for layout, rows in [
            *((LAYOUTS[0], n) for n in sizes),
            *((x, sizes[0]) for x in LAYOUTS[1:]),
        ]:
            write(path, layout, rows)
            ours, theirs = race(path, layout, arguments.repeats)
            ratios.append(ours / theirs)
            line = (
                f"{layout:16} {rows:11,} {path.stat().st_size / 1e6:8.0f} {ours:7.3f} {theirs:9.3f}"
            )
            if layout == LAYOUTS[0]:
                with ProcessPoolExecutor(1, context) as pool:
                    megabytes = pool.submit(memory_used, path, warm_up).result()
                per_row.append((ours / rows, megabytes / rows))
                line += f" {megabytes:10.0f}"
            print(line)
    verdict("time / pandas.read_csv, worst case", max(ratios), at_most=2)
    for what, small, large in zip(("time", "memory"), per_row[0], per_row[-1], strict=True):
        verdict(f"{what} per row, largest / smallest", large / small if small else 1, at_most=1.5)


if __name__ == "__main__":
    main()
