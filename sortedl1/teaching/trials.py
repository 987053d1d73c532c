"""The lessons' experiments over many signals, a row for each run, and what is read from them."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sortedl1 import metrics
from sortedl1.api import solve
from sortedl1.core.problem import Problem
from sortedl1.core.result import Status
from sortedl1.methods.table import find_method
from sortedl1.teaching import examples
from sortedl1.teaching.examples import LEAST_SQUARES, is_recovered, lesson_problem


def _score(problem: Problem, method: str, scale: float = 1.0, **parameters: Any) -> dict[str, Any]:
    """`impostors` counts the true zeros among the answer's s // 2 largest entries."""
    x = solve(problem, method, **find_method(method).select(parameters)).x
    truth = np.asarray(problem.truth)
    leaders = np.argsort(-np.abs(x))[: np.count_nonzero(truth) // 2]
    return {
        "method": method,
        "recovered": is_recovered(x, truth, scale),
        "mse": metrics.mse(x, truth),
        "impostors": int(np.sum(truth[leaders] == 0)),
    }


def over_sparsity(
    seeds: Iterable[int], sparsities: Iterable[int], methods: Sequence[str], kind: str = "gaussian"
) -> pd.DataFrame:
    """Each method, on the paper's schedule, as the number of nonzeros `s` grows."""
    rows = []
    for seed, s in product(seeds, sparsities):
        problem = lesson_problem(seed, s, kind)
        rows += [{"seed": seed, "s": s, **_score(problem, method)} for method in methods]
    return pd.DataFrame(rows)


def over_scale(
    seeds: Iterable[int],
    s: int,
    scales: Iterable[float],
    methods: Sequence[str],
    matched: bool = False,
) -> pd.DataFrame:
    """The same signals in other units. IRL1's first ε stays 1, or if `matched` is the scale."""
    rows = []
    for seed, scale in product(seeds, scales):
        problem, epsilon = lesson_problem(seed, s, scale=scale), scale if matched else 1.0
        scores = [_score(problem, method, scale, epsilon=epsilon) for method in methods]
        rows += [{"seed": seed, "scale": scale, **score} for score in scores]
    return pd.DataFrame(rows)


def over_K(
    seeds: Iterable[int], s: int, K_values: Sequence[int], methods: Sequence[str], **fixed: Any
) -> pd.DataFrame:
    """`over_parameter`, for K."""
    return over_parameter(seeds, s, "K", K_values, methods, **fixed)


def over_parameter(
    seeds: Iterable[int],
    s: int,
    parameter: str,
    values: Sequence[float],
    methods: Sequence[str],
    **fixed: Any,
) -> pd.DataFrame:
    """Each method with a parameter held at each value; one without it is solved only once."""
    rows = []
    for seed in seeds:
        problem = lesson_problem(seed, s)
        for method in methods:
            once = None if parameter in find_method(method).parameters else _score(problem, method)
            for value in values:
                score = once or _score(problem, method, **{parameter: value}, **fixed)
                rows.append({"seed": seed, parameter: value, **score})
    return pd.DataFrame(rows)


def over_m(seeds: Iterable[int], n: int, s: int, m_values: Iterable[int]) -> pd.DataFrame:
    """ℓ1 and least squares as measurements are added; `right` counts the entries that are."""
    rows = []
    for seed, m in product(seeds, m_values):
        problem = lesson_problem(seed, s, n=n, m=m)
        answers = {"l1": solve(problem, "l1").x, LEAST_SQUARES: examples.least_squares(problem)}
        for method, x in answers.items():
            right = int(np.sum(np.abs(x - np.asarray(problem.truth)) < metrics.SUCCESS))
            score = {"method": method, "recovered": right == n, "right": right}
            rows.append({"seed": seed, "m": m, **score})
    return pd.DataFrame(rows)


def l1_norms(seeds: Iterable[int], s: int) -> pd.DataFrame:
    """The ℓ1 norms of ℓ1's answer and of the truth, and whether the two are the same signal."""
    rows = []
    for seed in seeds:
        problem = lesson_problem(seed, s)
        x, truth = solve(problem, "l1").x, np.asarray(problem.truth)
        norms = {"answer": np.abs(x).sum(), "truth": np.abs(truth).sum()}
        rows.append({"seed": seed, "recovered": is_recovered(x, truth), **norms})
    return pd.DataFrame(rows)


def over_shrinkage(
    seeds: Iterable[int], s: int, omegas: Iterable[float], **fixed: Any
) -> pd.DataFrame:
    """Plain IST at each ω: by how much, on average, the larger half of the spikes fall short."""
    rows = []
    for seed, omega in product(seeds, omegas):
        problem = lesson_problem(seed, s)
        x = solve(problem, examples.IST_METHOD, omega=omega, accelerated=False, **fixed).x
        truth = np.asarray(problem.truth)
        large = np.argsort(-np.abs(truth))[: s // 2]
        short = np.mean(np.abs(truth[large]) - np.abs(x[large]))
        rows.append({"seed": seed, "omega": omega, "short": short, "mse": metrics.mse(x, truth)})
    return pd.DataFrame(rows)


def over_step(seeds: Iterable[int], s: int, steps: Iterable[float], **fixed: Any) -> pd.DataFrame:
    """Plain IST at each step length: its last objective over its first, and if it ever rose."""
    rows = []
    for seed, step in product(seeds, steps):
        run = examples.descent(seed, s, step, **fixed)
        rows.append(
            {
                "seed": seed,
                "step": step,
                "objective": run.objective.iloc[-1],
                "rose": ever_rises(run.objective),
                "diverged": run.status.iloc[-1] == Status.DIVERGED,
            }
        )
    return pd.DataFrame(rows)


def over_kept(wavelets: Iterable[str], counts: Iterable[int]) -> pd.DataFrame:
    """The PRD, in per cent, of every window of the bundled ECG from its largest coefficients."""
    windows, _ = examples.ecg_windows()
    tables = []
    for wavelet, kept in product(wavelets, counts):
        prd = metrics.prd(examples.keep_largest(windows, wavelet, kept), windows)
        columns = {"wavelet": wavelet, "kept": kept, "window": range(len(windows)), "prd": prd}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def ever_rises(objective: pd.Series) -> bool:
    """Whether any step raises the objective by more than rounding error."""
    return bool((objective.diff() > 1e-12 * objective).any())


def successes(trials: pd.DataFrame, against: str) -> pd.DataFrame:
    """How many signals were recovered: a row for each value of `against`, a column a method."""
    return trials.pivot_table("recovered", against, "method", aggfunc="sum", sort=False)


def halfway(trials: pd.DataFrame) -> pd.Series:
    """For each method of `over_sparsity`, the s at which its successes first fall to one half.

    It is interpolated, and stops at the ends of the range that was tried.
    """
    shares = successes(trials, "s").sort_index() / trials.seed.nunique()

    def crossing(share: pd.Series) -> float:
        below = np.flatnonzero(share <= 0.5)
        k = below[0] if below.size else len(share) - 1
        pair = share.iloc[[k, max(k - 1, 0)]]
        return float(np.interp(0.5, pair, pair.index) if below.size else share.index[k])

    return shares.apply(crossing)
