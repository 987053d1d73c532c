"""The adaptive method beside BSBL-BO's recorded errors, and its time beside `lars_path`'s."""

from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import timed, verdict
from benchmarks.peers import by_lars
from tests.support.bsbl_reference import bsbl_table, problems_of

TARGETS = {128: 0.75, 256: 0.95, 512: 1.0}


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
