"""How good is the setting that `sl.tune` chooses with no truth?

Each problem is tuned with its truth hidden. Then every setting that the search tried is run on all
the rows and scored against the truth, which gives the best in hindsight.
"""

import argparse
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import sortedl1 as sl
from benchmarks.common import verdict
from sortedl1.evaluation.scoring import RunScore
from sortedl1.measuring import Measuring
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.tuning import Trials
from sortedl1.tuning.search import DEFAULT_METHOD

NAMES = ("chosen", "hindsight", "paper's schedule", "ℓ1")


def scores(problem: sl.Problem, only_K: bool) -> list[RunScore]:
    """The true scores of the settings in `NAMES`."""
    options: dict[str, Any] = {"against": (), "workers": 1}
    if only_K:
        options |= {"grid": {"K": [problem.m * i // 10 for i in range(1, 9)]}, "r": 3, "refine": 0}
    found = sl.tune(replace(problem, truth=None), **options)
    (tried,) = found.maps
    # The same first grid, refined around its own best cell; then the cells that it lacks.
    known = sl.tune(problem, **options)
    cells = {point: runs[0] for point, runs in known.maps[0].cells.items()}
    for point in tried.cells.keys() - cells.keys():
        result = sl.solve(
            problem, DEFAULT_METHOD, alpha=problem.suggested_alpha(), **tried.setting(point)
        )
        cells[point] = RunScore.of(problem, result)
    untuned = {(item.method.name, item.role): item.seen[0] for item in known.contenders}
    return [
        cells[tried.best()],
        min(cells.values(), key=lambda score: score.mse),
        untuned[DEFAULT_METHOD, "paper"],
        untuned["l1", "baseline"],
    ]


def ratios(name: str, problems: Sequence[sl.Problem], only_K: bool) -> np.ndarray:
    """Print each MSE over the best in hindsight, and return the chosen setting's."""
    errors = np.array([[score.mse for score in scores(item, only_K)] for item in problems])
    chosen, _, paper, l1 = (errors / errors[:, [1]]).T
    print(
        f"{name}, {len(problems)} problems: chosen {geometric_mean(chosen):.3f} "
        f"(worst {chosen.max():.2f}), paper's schedule {geometric_mean(paper):.2f}, "
        f"ℓ1 {geometric_mean(l1):.2f}",
        flush=True,
    )
    return chosen


def geometric_mean(values: np.ndarray) -> float:
    return float(np.exp(np.log(values).mean()))


def ecg_windows(n: int, m: int, count: int) -> list[sl.Problem]:
    trials = Trials.windows(bundled_ecg(), Measuring(m, wavelet="db10"), n=n, seen=count, unseen=0)
    return [trial.problem() for trial in trials.seen]


def spikes(s: int, count: int, snr_db: float | None = None) -> list[sl.Problem]:
    return [
        sl.Problem.synthetic("gaussian", 256, 100, s, seed=seed, snr_db=snr_db)
        for seed in range(count)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=8, help="problems in each group")
    parser.add_argument("--only-K", action="store_true", help="choose among eight K, at r = 3")
    arguments = parser.parse_args()
    count, only_K = arguments.count, arguments.only_K
    sl.warm_up()
    groups = {
        "Spikes, s = 25, 20 dB": spikes(25, count, 20),
        "Spikes, s = 35, 30 dB": spikes(35, count, 30),
        "ECG, n = 256, m = 100": ecg_windows(256, 100, 2 * count),
        "ECG, n = 512, m = 200": ecg_windows(512, 200, max(count // 2, 1)),
    }
    chosen = np.concatenate([ratios(name, group, only_K) for name, group in groups.items()])
    verdict("chosen MSE over the best in hindsight", geometric_mean(chosen), at_most=1.15)
    for s in (40, 46, 52):
        found = [[score.recovered for score in scores(item, only_K)] for item in spikes(s, count)]
        counts = (f"{name} {total}" for name, total in zip(NAMES, np.sum(found, 0), strict=True))
        print(f"No noise, s = {s}, recovered of {count}: {', '.join(counts)}", flush=True)
    print(f"{time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
