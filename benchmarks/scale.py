"""IST and first-order Algorithm 1 at n = 2^20 with no matrix, beside PyLops's FISTA."""

import argparse
import resource
import sys
import time
from functools import partial

import numpy as np
import pylops
from pylops.optimization.cls_sparsity import FISTA

import sortedl1 as sl
from benchmarks.common import timed, verdict
from sortedl1.signals.bundled import bundled_ecg


def long_problem(n: int) -> sl.Problem:
    """The bundled ECG, repeated to n samples, and a quarter as many DCT measurements."""
    samples = np.resize(bundled_ecg().read().samples, n)
    return sl.Problem.measure(samples, n // 4, sensing="dct", wavelet="db10", level=7)


def race(problem: sl.Problem, goal: float, steps: int) -> float:
    """IST's own time until its PRD first reaches `goal`; checking the error is not counted."""
    truth, spent = problem.basis.analyse(problem.truth), 0.0
    bound = goal / 100 * np.linalg.norm(problem.truth - problem.truth.mean())
    run = sl.iterate(problem, "multi-level-ist", max_steps=steps)
    while True:
        seconds, step = timed(partial(next, run, None))
        spent += seconds
        if step is None:
            return np.inf
        if np.linalg.norm(step.coefficients - truth) <= bound:
            return spent


def fista(problem: sl.Problem, share: float, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """Elapsed time and PRD after each step, with the threshold at `share` of ‖Aᵀb‖∞."""
    A, truth = pylops.aslinearoperator(problem.A), problem.basis.analyse(problem.truth)
    spread = np.linalg.norm(problem.truth - problem.truth.mean())
    solver = FISTA(A)
    eps = 2 * share * np.abs(problem.A.rmatvec(problem.b)).max()
    # The exact step 1 / ‖A‖² is given, which spares it the eigenvalue estimate.
    x = solver.setup(problem.b, niter=steps, eps=eps, alpha=problem.m / problem.n, tol=0)
    z, times, errors = x.copy(), [], []
    for _ in range(steps):
        seconds, (x, z, _) = timed(partial(solver.step, x, z))
        times.append(seconds)
        errors.append(100 * np.linalg.norm(x - truth) / spread)
    return np.cumsum(times), np.array(errors)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--log2-n", type=int, default=20)
    parser.add_argument("--steps", type=int, default=600, help="IST's max_steps")
    arguments = parser.parse_args()
    sl.warm_up()
    problem = long_problem(2**arguments.log2_n)
    A, u = problem.A, np.ones(problem.n)
    pair = float(np.median([timed(lambda: A.rmatvec(A.matvec(u)))[0] for _ in range(21)]))

    result = sl.solve(problem, "multi-level-ist", max_steps=arguments.steps)
    step = result.seconds / result.steps[-1]
    print(f"IST: PRD {sl.metrics.prd(result.x, problem.truth):.1f}% in {result.seconds:.1f} s")
    verdict(f"A step, {1000 * step:.0f} ms, against A and Aᵀ", step / pair, at_most=2)
    del result

    start = time.perf_counter()
    result = sl.solve(problem, "multi-level", inner_steps=50)
    print(
        f"Algorithm 1, 50 steps a solve: PRD {sl.metrics.prd(result.x, problem.truth):.1f}% in "
        f"{time.perf_counter() - start:.1f} s, {result.status}, gap {result.gap:.1g}"
    )
    del result
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    verdict("Peak memory in GB", peak * (1 if sys.platform == "darwin" else 1024) / 1e9, at_most=1)

    # FISTA gets the best of three thresholds, and is timed only until it is within 1% of its best.
    runs = {share: fista(problem, share, 120) for share in (1e-2, 3e-3, 1e-3)}
    share, (times, errors) = min(runs.items(), key=lambda item: item[1][1].min())
    goal = 1.01 * errors.min()
    theirs = times[np.argmax(errors <= goal)]
    print(f"FISTA, threshold {share:g}: PRD {goal:.1f}% after {theirs:.1f} s")
    ours = race(problem, goal, arguments.steps)
    verdict(f"IST reaches that in {ours:.1f} s; against FISTA", ours / theirs, at_most=1)


if __name__ == "__main__":
    main()
