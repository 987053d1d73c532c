"""A whole IST run, beside as many dense products with A and Aᵀ as it has steps."""

from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import timed, verdict
from sortedl1.signals import bundled_ecg
from sortedl1.typing import Array

REPEATS = 15


def products(A: Array, count: int) -> None:
    u, y, transpose = np.ones(A.shape[1]), np.ones(A.shape[0]), A.T
    for _ in range(count):
        A @ u
        transpose @ y


def main() -> None:
    sl.warm_up()
    ecg = bundled_ecg().read(0, 0, 1024).samples
    problems = {
        "n = 256, m = 100": (sl.Problem.synthetic("gaussian", 256, 100, 47), 40),
        "ECG, m = 300": (sl.Problem.measure(ecg, 300, wavelet="db10"), 120),
        "ECG, m = 400": (sl.Problem.measure(ecg, 400, wavelet="db10"), 120),
    }
    ratios = []
    for name, (problem, K) in problems.items():
        print(name)
        for method, held in (
            ("multi-level-ist", {}),
            ("multi-level-ist", {"K": K, "r": 3.0}),
            ("two-level-ist", {}),
            ("two-level-ist", {"K": K, "omega": 0.2}),
        ):
            run = partial(sl.solve, problem, method, **held)
            steps = int(run().steps[-1])
            bare = partial(products, problem.A, steps)
            # In turns, so that a busy spell of the machine slows both.
            ours, theirs = np.min([(timed(run)[0], timed(bare)[0]) for _ in range(REPEATS)], axis=0)
            ratios.append(ours / theirs)
            print(
                f"  {method:16}{held or 'schedule'!s:26}{steps:4} steps{1000 * ours:7.1f} ms; "
                f"products{1000 * theirs:6.1f} ms; ratio {ours / theirs:.2f}"
            )
    verdict("The worst ratio", max(ratios), at_most=1.5)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
