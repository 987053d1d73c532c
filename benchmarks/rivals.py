"""Whether the other methods are as strong as their references: `rivals.py [PART ...]`.

greedy     OMP beside scikit-learn's; CoSaMP and IHT beside the success rates of CR-Sparse
nonconvex  IRLS, SCAD and ℓ1 − ℓ2 beside their papers' algorithms, written out with no shortcut
bsbl       BSBL-BO beside pyBSBL's errors in tests/support/bsbl_ecg.csv
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from sklearn.linear_model import orthogonal_mp
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import verdict
from sortedl1.typing import Array
from tests.support.bsbl_reference import bsbl_table, problems_of
from tests.support.linear_program import linear_program

# Successes (an SNR above 30 dB) in 500 trials at 200 × 1000, by the sparsity, which is known. From
# carnotresearch/cr-sparse on GitHub: CoSaMP and NIHT in records_recovery_comparison.csv.
CR_SPARSE = {"cosamp": {50: 444, 56: 348, 60: 323}, "iht": {50: 412, 56: 208, 60: 111}}
TRIALS = 100
FEWER_TRIALS = 20
_ROUNDS = 10


def greedy() -> None:
    worst = 0.0
    for seed in range(20):
        problem = sl.Problem.synthetic("gaussian", 256, 100, 60, seed=seed, snr_db=20)
        A = problem.A / np.linalg.norm(problem.A, axis=0)
        theirs = orthogonal_mp(A, problem.b, n_nonzero_coefs=50)
        worst = max(worst, np.abs(sl.recover(A, problem.b, "omp", K=50).x - theirs).max())
    verdict("OMP's largest difference from scikit-learn's", worst, at_most=1e-9)
    for method, counts in CR_SPARSE.items():
        for s, count in counts.items():
            problems = (
                sl.Problem.synthetic("gaussian", 1000, 200, s, seed=i) for i in range(TRIALS)
            )
            snr = [sl.metrics.snr_db(sl.solve(p, method, K=s).x, p.truth) for p in problems]
            published = count / 500
            margin = 2 * np.sqrt(published * (1 - published) * (1 / TRIALS + 1 / 500))
            what = f"{method}, s = {s}: success, against {published:.2f} less two standard errors"
            verdict(what, np.mean(np.greater(snr, 30)), at_least=published - margin)


def plain_irls(A: Array, b: Array, p: float = 0.2) -> Array:
    """ε from 1 to 10⁻⁸, divided by ten whenever u changes by less than √ε / 100."""
    u = np.linalg.lstsq(A, b)[0]
    for epsilon in np.logspace(0, -8, 9):
        for _ in range(1000):
            spread = (u**2 + epsilon) ** (1 - p / 2)
            u, old = spread * (np.linalg.solve((A * spread) @ A.T, b) @ A), u
            if np.linalg.norm(u - old) < np.sqrt(epsilon) / 100 * np.linalg.norm(old):
                break
    return u


def _linearised(A: Array, b: Array, terms: Callable[[Array], tuple[Array, ...]]) -> Array:
    u = linear_program(A, b, np.zeros(A.shape[1]))
    for _ in range(_ROUNDS):
        u, old = linear_program(A, b, *terms(u)), u
        if np.allclose(u, old):
            break
    return u


def plain_dca(A: Array, b: Array) -> Array:
    """ℓ1 − ℓ2 by the difference of convex functions algorithm."""
    return _linearised(A, b, lambda u: (u / np.linalg.norm(u),))


def plain_scad(A: Array, b: Array, knot: float) -> Array:
    """SCAD at a fixed knot, by local linear approximation."""
    return _linearised(A, b, lambda u: (0 * u, np.clip((3.7 - np.abs(u) / knot) / 2.7, 0, 1)))


def coherent(s: int, seed: int, m: int = 50, n: int = 500, refinement: int = 10) -> sl.Problem:
    """An oversampled DCT, whose neighbouring columns are nearly equal, and separated spikes."""
    rng = np.random.default_rng(seed)
    A = np.cos(2 * np.pi * np.outer(rng.random(m), np.arange(n)) / refinement) / np.sqrt(m)
    places = np.sort(rng.choice(n - 2 * refinement * (s - 1), s, replace=False))
    truth = np.zeros(n)
    truth[places + 2 * refinement * np.arange(s)] = rng.standard_normal(s)
    return sl.Problem(A, A @ truth, truth=truth)


def nonconvex() -> None:
    def gaussian(s: int, seed: int) -> sl.Problem:
        return sl.Problem.synthetic("gaussian", 256, 64, s, seed=seed)

    scads = [partial(plain_scad, knot=knot) for knot in (0.1, 0.3)]
    for method, plain, draw, s in [
        ("irls", [plain_irls], gaussian, 26),
        ("scad", scads, gaussian, 24),
        ("l1-l2", [plain_dca], gaussian, 20),
        ("l1-l2", [plain_dca], coherent, 13),
    ]:
        problems = [draw(s, seed) for seed in range(FEWER_TRIALS)]
        ours, convex = (
            sum(sl.metrics.recovered(sl.solve(p, name).x, p.truth) for p in problems)
            for name in (method, "l1")
        )
        theirs = max(
            sum(sl.metrics.recovered(solve(p.A, p.b), p.truth) for p in problems) for solve in plain
        )
        what = f"{method}, {draw.__name__}, s = {s}: recovered of {FEWER_TRIALS} (ℓ1: {convex})"
        verdict(what, ours, at_least=theirs)


def bsbl() -> None:
    for (database, m), rows in bsbl_table().groupby(["database", "m"]):
        ours = np.mean([sl.metrics.prd(sl.solve(p, "bsbl").x, p.truth) for p in problems_of(rows)])
        best = rows.filter(like="prd_bsbl").mean().min()
        what = f"BSBL-BO, {database}, m = {m}: mean PRD {ours:.2f} against {best:.2f}"
        verdict(what, ours / best, at_most=1.1)


if __name__ == "__main__":
    with threadpool_limits(1):
        for part in sys.argv[1:] or ("greedy", "nonconvex", "bsbl"):
            {"greedy": greedy, "nonconvex": nonconvex, "bsbl": bsbl}[part]()
