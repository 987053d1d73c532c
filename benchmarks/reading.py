"""Reading a clean CSV: time against `pandas.read_csv`, and growth of time and memory with size.

Each reading has a fresh process. Memory is the rise of that process's peak resident size.
pandas is asked to parse ISO stamps, since the rate cannot be had without that.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.common import verdict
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


def read(reader: str, path: Path, warm_up: Path) -> tuple[float, float, int, float]:
    """Return the seconds, the megabytes, and the count and the sum of the samples."""
    with path.open() as stream:
        dates = ["time"] if stream.readline().startswith('"time",') else False

    def samples(file: Path) -> np.ndarray:
        if reader == "pandas":
            return pd.read_csv(file, parse_dates=dates)["ecg (mV)"].to_numpy()
        return read_signal(file).samples

    samples(warm_up)
    before, start = peak_megabytes(), time.perf_counter()
    values = samples(path)
    return time.perf_counter() - start, peak_megabytes() - before, values.size, float(values.sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 3_000_000, 10_000_000])
    parser.add_argument("--repeats", type=int, default=2)
    arguments = parser.parse_args()
    sizes = sorted(arguments.rows)
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        path, warm_up = Path(folder, "table.csv"), Path(folder, "small.csv")
        for layout in LAYOUTS:
            print(f"\n{layout}\n{'rows':>12} {'file MB':>8} {'s':>6} {'MB':>6}   pandas: s, MB")
            write(warm_up, layout, 100)
            found = []
            for rows in sizes if layout == LAYOUTS[0] else sizes[: len(sizes) - 1 or 1][-1:]:
                write(path, layout, rows)
                ours, theirs = (
                    min(
                        pool.submit(read, name, path, warm_up).result()
                        for _ in range(arguments.repeats)
                    )
                    for name in ("sortedl1", "pandas")
                )
                if not np.allclose(ours[2:], theirs[2:], rtol=1e-9):
                    raise SystemExit("The two readers disagree on the samples.")
                print(
                    f"{rows:12,} {path.stat().st_size / 1e6:8.0f} {ours[0]:6.2f} {ours[1]:6.0f}"
                    f"   {theirs[0]:6.2f} {theirs[1]:6.0f}"
                )
                found.append((ours[0] / theirs[0], ours[0] / rows, ours[1] / rows))
            verdict("time / pandas.read_csv, worst size", max(row[0] for row in found), at_most=2)
            if len(found) > 1:
                for what, i in (("time", 1), ("memory", 2)):
                    growth = found[-1][i] / found[0][i]
                    verdict(f"{what} per row, largest / smallest", growth, at_most=1.5)


if __name__ == "__main__":
    main()
