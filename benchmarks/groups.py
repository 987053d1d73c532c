"""Group ℓ1 beside spgl1's complex and MMV solvers, and the success curves of the sorted weights."""

import argparse
import logging
import time
import warnings
from functools import partial

import numpy as np
import spgl1
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import verdict
from tests.support.ecg_records import PTB, window
from tests.support.group_problems import complex_fourier, several_vectors

ACCURACY = 1e-4  # the relative distance from the optimum that spgl1 is given time to reach
METHODS = ("l1", "irl1", "two-level", "multi-level", "multi-level-ist")


def all_leads(m, seed):
    leads = np.column_stack([window(PTB, lead, seed) for lead in range(15)])
    problem = sl.Problem.measure(leads, m, seed=seed, wavelet="db10")
    return sl.Problem(problem.A, problem.b)


def complex_gaussian(m, n, s, seed):
    """Unlike Fourier rows, these are not orthogonal."""
    A = np.random.default_rng(seed).standard_normal((m, 2 * n)).view(complex) / np.sqrt(2 * m)
    return sl.Problem(A, A @ complex_fourier(m, n, s, seed).truth)


TIMED = {
    "Fourier, 48 × 128, s = 14": partial(complex_fourier, 48, 128, 14),
    "Fourier, 200 × 512, s = 50": partial(complex_fourier, 200, 512, 50),
    "Fourier, 200 × 512, s = 130": partial(complex_fourier, 200, 512, 130),
    "Gaussian, 200 × 512, s = 50": partial(complex_gaussian, 200, 512, 50),
    "4 vectors, 40 × 120, s = 10": partial(several_vectors, 40, 120, 10, 4),
    "8 vectors, 200 × 512, s = 60": partial(several_vectors, 200, 512, 60, 8),
    "15 ECG leads, 128 × 1,024": partial(all_leads, 128),
}
CURVES = {
    "Complex, 48 Fourier rows of 128": (partial(complex_fourier, 48, 128), range(14, 36, 3)),
    "4 vectors, Gaussian 40 × 120": (partial(several_vectors, 40, 120, leads=4), range(10, 32, 3)),
}


def cpu_time(job, repeats):
    """The least processor time of some calls, which other work on the machine barely changes."""
    best = np.inf
    for _ in range(repeats):
        start = time.process_time()
        value = job()
        best = min(best, time.process_time() - start)
    return best, value


def by_spgl1(A, b, tolerance):
    options = {"opt_tol": tolerance, "bp_tol": tolerance / 100, "iter_lim": 3000}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if b.ndim == 2:
            return spgl1.spg_mmv(A, b, **options)[0]
        return spgl1.spg_bp(A, b, iscomplex=True, **options)[0]


def spgl1_time(A, b, optimum):
    """Its time and error at the loosest tolerance that reaches ACCURACY, or else at its best."""
    tried = []
    for tolerance in 10.0 ** -np.arange(3, 8):
        seconds, u = cpu_time(partial(by_spgl1, A, b, tolerance), 1)
        tried.append((np.linalg.norm(u - optimum) / np.linalg.norm(optimum), seconds, tolerance))
        if tried[-1][0] <= ACCURACY or seconds > 5:
            break
    error, seconds, tolerance = min(tried)
    if seconds < 0.5:  # a short run is repeated as ours is
        seconds = min(seconds, cpu_time(partial(by_spgl1, A, b, tolerance), 4)[0])
    return seconds, error


def speed(seeds):
    ratios = []
    for name, make in TIMED.items():
        ours = theirs = error = gap = 0.0
        for seed in range(seeds):
            problem = make(seed=seed)
            A, b = np.array(problem.A), np.array(problem.b)
            seconds, result = cpu_time(partial(sl.recover, A, b, "l1"), 5)
            spent, missed = spgl1_time(A, b, result.x)
            ours, theirs = ours + seconds / seeds, theirs + spent / seeds
            error, gap = max(error, missed), max(gap, result.gap)
        ratios.append(theirs / ours)
        print(
            f"{name:30} ours {1000 * ours:6.1f} ms, gap {gap:.0e}; spgl1 {1000 * theirs:6.0f} ms, "
            f"off by {error:.0e}: {ratios[-1]:.1f} times",
            flush=True,
        )
    verdict("The least ratio", min(ratios), at_least=3)
    verdict("The geometric mean", float(np.exp(np.mean(np.log(ratios)))), at_least=10)


def success(trials):
    for name, (make, sparsities) in CURVES.items():
        print(f"{name}: recovered, of {trials}\n{'s':>18}" + "".join(f"{s:4}" for s in sparsities))
        problems = [[make(s, seed=seed) for seed in range(trials)] for s in sparsities]
        for method in METHODS:
            counts = (sum(is_recovered(item, method) for item in row) for row in problems)
            print(f"{method:>18}" + "".join(f"{count:4}" for count in counts), flush=True)


def is_recovered(problem, method):
    return sl.metrics.recovered(sl.solve(problem, method).x.ravel(), problem.truth.ravel())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["speed", "success"], help="speed or success")
    parser.add_argument("--seeds", type=int, default=2, help="problems for each timing")
    parser.add_argument("--trials", type=int, default=30, help="problems for each point of a curve")
    arguments = parser.parse_args()
    logging.getLogger("spgl1").setLevel(logging.ERROR)
    with threadpool_limits(1):
        if "speed" in arguments.parts:
            speed(arguments.seeds)
        if "success" in arguments.parts:
            success(arguments.trials)
