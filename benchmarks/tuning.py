"""A 12 × 12 tuning map of Algorithm 1, beside solving its cells one by one with `recover`.

Then the time that `sl.tune` takes with its defaults, and the Tune page to its first answer.
"""

import time
from functools import partial

import numpy as np

import sortedl1 as sl
from benchmarks.common import timed, verdict
from sortedl1.measuring import Measuring
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.studies.tuning import tuning_map
from sortedl1.tuning import Trials
from sortedl1.tuning.search import Search
from tests.support.ecg_records import N

M = 256
K_VALUES = np.linspace(M / 12, M, 12).round().astype(int).tolist()
GRIDS = {
    "multi-level": ("r", np.linspace(0.5, 6, 12).tolist()),
    "two-level": ("omega", np.linspace(0.05, 0.9, 12).tolist()),
}


def new_problem() -> sl.Problem:
    return sl.Problem.measure(bundled_ecg().read(0, 0, N).samples, M, wavelet="db10")


def as_a_map(method: str) -> np.ndarray:
    errors = np.empty((12, 12))
    for cell in tuning_map([new_problem()], method, K_VALUES, GRIDS[method][1]):
        errors[cell.row, cell.column] = cell.errors[0]
    return errors


def one_by_one(method: str) -> np.ndarray:
    problem, (name, values) = new_problem(), GRIDS[method]
    found = [
        [sl.recover(problem.A, problem.b, method, K=K, **{name: value}).x for value in values]
        for K in K_VALUES
    ]
    return sl.metrics.mse(problem.synthesise(np.array(found)), problem.truth)


def page_times(trials: Trials) -> tuple[float, float, float]:
    """The page's search: seconds to its provisional answer, their CPU, and seconds to the end."""
    start, cpu_start = time.perf_counter(), time.process_time()
    search = Search(trials, ["multi-level", "two-level"])
    first: list[float] = []

    def note_first_answer(done: int, total: int) -> None:
        if search.provisional and not first:
            first.extend((time.perf_counter() - start, time.process_time() - cpu_start))

    search.finish(note_first_answer, provisional=True)
    return first[0], first[1], time.perf_counter() - start


def main() -> None:
    sl.warm_up()
    for method in GRIDS:
        together, mapped = timed(partial(as_a_map, method), 2)
        apart, single = timed(partial(one_by_one, method), 2)
        print(f"{method}: map {together:.2f} s, one by one {apart:.2f} s")
        verdict("  time ratio", together / apart, at_most=1 / 3)
        verdict("  largest relative difference", np.abs(mapped / single - 1).max(), at_most=1e-7)
    measuring = Measuring(300, wavelet="db10")
    for name, trials in {
        "256 numbers, m = 100": Trials.synthetic("gaussian", 256, 40, Measuring(100)),
        "the ECG, m = 300": Trials.windows(bundled_ecg(), measuring),
    }.items():
        cpu = time.process_time()
        seconds, found = timed(partial(sl.tune, trials))
        print(f"tune, {name}: {seconds:.1f} s, {time.process_time() - cpu:.1f} s of CPU")
        print(f"  {found.verdict.headline}")
    opening = Trials.synthetic("gaussian", 256, 47, Measuring(100))
    for name, trials in {
        "the ECG, m = 300": Trials.windows(bundled_ecg(), measuring),
        "the opening problem": opening,
    }.items():
        first, cpu, whole = page_times(trials)
        print(f"page, {name}: first answer {first:.1f} s ({cpu:.1f} s of CPU), last {whole:.1f} s")
        if trials is opening:
            verdict("  seconds to the first answer", first, at_most=3)


if __name__ == "__main__":
    main()
