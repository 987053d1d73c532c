"""The adaptive method beside BSBL-BO's recorded errors, and its time beside `lars_path`'s.

bsbl_ecg.csv holds the PRD of BSBL-BO (pyBSBL; blocks of 32, 16 iterations, no pruning) in three
bases, on windows of PTB s0010_re and MIT-BIH 100, 119 and 208.
"""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import PTB, N, timed, verdict, window
from benchmarks.peers import by_lars

TARGETS = {128: 0.75, 256: 0.95, 512: 1.0}


def bsbl_table() -> pd.DataFrame:
    table = pd.read_csv(Path(__file__).with_name("bsbl_ecg.csv"), dtype={"record": str})
    return table.assign(database=np.where(table.record == PTB, "PTB", "MIT-BIH"))


def problem_of(record: str, channel: int, index: int, m: int) -> sl.Problem:
    truth = window(record, channel, index)
    Phi = np.random.default_rng(m).standard_normal((m, N)) / np.sqrt(m)
    return sl.Problem(Phi, Phi @ truth, sl.Wavelet(N), truth)


def problems_of(rows: pd.DataFrame) -> list[sl.Problem]:
    return [problem_of(*row) for row in rows[["record", "channel", "window", "m"]].to_numpy()]


def main() -> None:
    sl.warm_up()
    table = bsbl_table()
    for (database, m), rows in table.groupby(["database", "m"]):
        found = [
            sl.metrics.prd(sl.reconstruct(p.Phi, p.b, "adaptive").x, p.truth)
            for p in problems_of(rows)
        ]
        best = rows.filter(like="prd_bsbl").mean().min()
        what = f"{database}, m = {m}: mean PRD {np.mean(found):.2f} against {best:.2f}"
        verdict(what, np.mean(found) / best, at_most=TARGETS[m])

    ours = theirs = 0.0
    for problem in problems_of(table[table.m == 256].iloc[::10]):
        ours += timed(partial(sl.reconstruct, problem.Phi, problem.b, "adaptive"))[0] / 3
        theirs += timed(partial(by_lars, problem.A, problem.b, sl.solve(problem).weights))[0] / 3
    what = f"m = 256: {1000 * ours:.0f} ms against {1000 * theirs:.0f} ms for eleven lars_path"
    verdict(what, ours / theirs, at_most=1 / 3)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
