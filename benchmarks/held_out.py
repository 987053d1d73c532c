"""How good is the setting that `sl.tune` chooses with no truth?

Each problem is tuned with its truth hidden, and again with it. The best in hindsight is the
setting with the least true MSE among all that either search tried, refinements included.
"""

import argparse
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.stats import gmean

import sortedl1 as sl
from benchmarks.common import verdict
from sortedl1.evaluation.scoring import RunScore
from sortedl1.measuring import Measuring
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.tuning import Trials
from sortedl1.tuning.maps import ErrorMap, Point
from sortedl1.tuning.search import DEFAULT_METHOD, Search

# What is printed for a group: the true MSE of one setting over that of another.
RATIOS = (
    ("chosen", "best in hindsight"),
    ("chosen", "best offered"),
    ("least held-out error", "best in hindsight"),
    ("chosen of eight K", "best of eight K"),
    ("chosen of eight K", "best in hindsight"),
    ("paper's schedule", "best in hindsight"),
    ("ℓ1", "best in hindsight"),
)
PARTS = ("spikes", "short-ecg", "ecg", "threshold")


def true_scores(problem: sl.Problem) -> dict[str, RunScore]:
    """The true score of each setting that `RATIOS` names."""
    folds, shared_runs = Trials.of(replace(problem, truth=None)), {}

    def map_with_no_truth(**options: Any) -> ErrorMap:
        return Search(folds, workers=1, score_cache=shared_runs, **options).finish().maps[0]

    known = sl.tune(problem, against=(), workers=1)
    cells = {point: runs[0] for point, runs in known.maps[0].cells.items()}

    def score(point: Point) -> RunScore:
        if point not in cells:
            K, r = point
            result = sl.solve(problem, DEFAULT_METHOD, K=K, r=r, alpha=problem.suggested_alpha())
            cells[point] = RunScore.of(problem, result)
        return cells[point]

    def best_of(points: Sequence[Point]) -> RunScore:
        return min(map(score, points), key=lambda item: item.mse)

    default = map_with_no_truth()
    offered = list((default.distances or default).cells)
    hindsight = best_of([*cells, *offered])
    eight = map_with_no_truth(
        grid={"K": [problem.m * i // 10 for i in range(1, 9)], "r": [3]}, refine=0
    )
    first_grid = ErrorMap(default.method, default.axes, default.grid, default.fixed)
    first_grid.cells = {point: default.cells[point] for point in first_grid.cells}
    untuned = {(item.method.name, item.role): item.seen[0] for item in known.contenders}
    return {
        "chosen": score(default.best()),
        "best in hindsight": hindsight,
        "best offered": best_of(offered),
        "least held-out error": score(first_grid.best()),
        "chosen of eight K": score(eight.best()),
        "best of eight K": best_of(list(eight.cells)),
        "paper's schedule": untuned[DEFAULT_METHOD, "paper"],
        "ℓ1": untuned["l1", "baseline"],
    }


def print_ratios(name: str, found: Sequence[dict[str, RunScore]]) -> None:
    print(f"{name}, {len(found)} problems: geometric mean (worst)")
    for ours, best in RATIOS:
        ratios = [scores[ours].mse / scores[best].mse for scores in found]
        print(f"  {f'{ours} / {best}':45} {gmean(ratios):.3f} ({max(ratios):.2f})", flush=True)


def print_recoveries(s: int, count: int) -> None:
    found = [true_scores(problem) for problem in spikes(s, count)]
    print(f"No noise, s = {s}: recovered, of {count}")
    for name in found[0]:
        print(f"  {name:45} {sum(scores[name].recovered for scores in found)}", flush=True)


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
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--count", type=int, default=8, help="problems in each group of spikes")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)!r}")
    count, half = arguments.count, max(arguments.count // 2, 1)
    sl.warm_up()
    groups = [
        ("spikes", "Spikes, s = 25, 20 dB", spikes(25, count, 20)),
        ("spikes", "Spikes, s = 35, 30 dB", spikes(35, count, 30)),
        ("short-ecg", "ECG, n = 256, m = 100", ecg_windows(256, 100, 2 * count)),
        ("short-ecg", "ECG, n = 512, m = 200", ecg_windows(512, 200, half)),
        ("ecg", "ECG, n = 1,024, m = 300", ecg_windows(1024, 300, half)),
    ]
    everything = []
    for part, name, problems in groups:
        if part in arguments.parts:
            print_ratios(name, found := [true_scores(problem) for problem in problems])
            everything += found
    if everything:
        print_ratios("All of these", everything)
        ratios = np.array(
            [item["chosen"].mse / item["best in hindsight"].mse for item in everything]
        )
        verdict("chosen MSE over the best in hindsight", gmean(ratios), at_most=1.15)
    if "threshold" in arguments.parts:
        for s in (40, 46, 52):
            print_recoveries(s, count)
    print(f"{time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
