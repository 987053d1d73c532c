"""The noisy subproblem beside skglm and celer, at an equal duality gap.

Each solves the eleven weighted problems of a multi-level run, warm-started. A peer gets the
loosest tolerance at which all its gaps, measured here in one way for all, are within GAP.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import celer
import numpy as np
import skglm
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import timed, verdict
from sortedl1.convex.active_set import ActiveSet
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.typing import Array
from tests.support.ecg_records import N

GAP = 1e-6
PEERS = {
    "skglm": partial(skglm.WeightedLasso, max_iter=200),
    "celer": partial(celer.Lasso, max_iter=200),
}


def duality_gap(A: Array, b: Array, thresholds: Array, u: Array) -> float:
    """For ½‖A u − b‖² + sum(thresholds * |u|), relative to its value."""
    residual = b - A @ u
    y = residual / max(1.0, (np.abs(residual @ A) / thresholds).max())
    primal = residual @ residual / 2 + thresholds @ np.abs(u)
    return float(1 - (b @ y - y @ y / 2) / primal)


def ours(A: Array, b: Array, level: float, weights: Array) -> list[Array]:
    solver = ActiveSet(A, b, 1 / (2 * level))
    return [solver.solve(w).u for w in weights]


def theirs(
    peer: Callable[..., Any], A: Array, b: Array, level: float, weights: Array, tol: float
) -> list[Array]:
    model = peer(alpha=level / b.size, fit_intercept=False, warm_start=True, tol=tol)
    return [model.set_params(weights=w).fit(A, b).coef_.copy() for w in weights]


def compare(problem: sl.Problem, share: float) -> float:
    """Print the times at a threshold of `share` · ‖Aᵀb‖∞; return the best peer's over ours."""
    A, b = np.asfortranarray(problem.A), problem.b
    level = share * np.abs(b @ A).max()
    weights = sl.solve(problem, alpha=1 / (2 * level)).weights

    def worst(found: list[Array]) -> float:
        return max(duality_gap(A, b, level * w, u) for w, u in zip(weights, found, strict=True))

    mine, found = timed(partial(ours, A, b, level, weights), 3)
    line = f"m = {b.size}, threshold {share:g}: ours {1000 * mine:.1f} ms (gap {worst(found):.0e})"
    best = np.inf
    for name, peer in PEERS.items():
        for tol in 10.0 ** -np.arange(5, 15):
            job = partial(theirs, peer, A, b, level, weights, tol)
            seconds, found = timed(job)
            if worst(found) <= GAP:
                break
        if seconds < 1:
            seconds = timed(job, 3)[0]
        best = min(best, seconds)
        line += f", {name} {1000 * seconds:.0f} ms ({worst(found):.0e})"
    print(line, flush=True)
    return best / mine


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--thresholds",
        type=float,
        nargs="+",
        default=[0.3, 0.1, 0.01],
        help="as shares of ‖Aᵀb‖∞; at 0.001 the peers take minutes",
    )
    shares = parser.parse_args().thresholds
    sl.warm_up()
    samples = bundled_ecg().read(0, 0, N).samples
    ratios = [
        compare(sl.Problem.measure(samples, m, snr_db=30, wavelet="db10"), share)
        for m in (128, 256, 512)
        for share in shares
    ]
    verdict("The faster peer's time over ours, at the least", min(ratios), at_least=1)
    print(f"Geometric mean: {np.exp(np.mean(np.log(ratios))):.3g}")


if __name__ == "__main__":
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        main()
