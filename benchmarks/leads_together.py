"""The mean PRD over every lead and whole window of PTB s0010_re, lead by lead and together."""

import argparse
import time

import numpy as np

import sortedl1 as sl
from benchmarks.common import verdict
from tests.support.ecg_records import PTB, N, record, window

GAMMA = 0.75
# The method, whether the leads are recovered together, and γ.
WAYS = {
    "multi-level, lead by lead": ("multi-level", False, 0.0),
    "multi-level, together": ("multi-level", True, 0.0),
    f"multi-level, together, γ = {GAMMA}": ("multi-level", True, GAMMA),
    "adaptive, lead by lead": ("adaptive", False, 0.0),
    "adaptive, together": ("adaptive", True, 0.0),
}


def prd_by_lead(problem, method, together):
    if together:
        x = sl.solve(problem, method).x.T
    else:
        x = [sl.solve(problem.lead(index), method).x for index in range(problem.leads)]
    return sl.metrics.prd(x, problem.truth.T)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-m", type=int, nargs="+", default=[128, 256, 512])
    parser.add_argument("--ways", type=int, nargs="+", help="only these, counted from 0")
    arguments = parser.parse_args()
    ways = [item for i, item in enumerate(WAYS.items()) if i in (arguments.ways or [i])]
    channels = record(PTB).channels
    windows = [
        np.column_stack([window(PTB, lead, index) for lead in range(len(channels))])
        for index in range(channels[0].length // N)
    ]
    sl.warm_up()
    for m in arguments.m:
        print(f"m = {m}: {len(windows)} windows of {len(channels)} leads")
        means = {}
        for name, (method, together, gamma) in ways:
            start = time.process_time()
            problems = (sl.Problem.measure(x, m, wavelet="db10", gamma=gamma) for x in windows)
            means[name] = np.mean([prd_by_lead(item, method, together) for item in problems])
            seconds = (time.process_time() - start) / len(windows)
            print(f"  {name:34} PRD {means[name]:6.2f}, {seconds:5.2f} s a window", flush=True)
        alone, joint = (means.get(name) for name in list(WAYS)[:2])
        if m == 128 and alone and joint:
            verdict("  together against lead by lead", joint / alone, at_most=0.5)


if __name__ == "__main__":
    main()
