"""The bundled ECG from few measurements: what is sent, and how to choose K and a method.

A seed draws the matrix, and also picks the window, so consecutive seeds go through the recording.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sortedl1 import metrics
from sortedl1.core.problem import Problem
from sortedl1.evaluation.held_out import Fold
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.solving import solve_task
from sortedl1.measuring import WINDOW
from sortedl1.methods.table import find_method
from sortedl1.teaching.examples import LEVEL, ecg_windows
from sortedl1.typing import Array

METHOD, R = "multi-level", 3.0
GAMMA = 0.75  # the middle of the range that suits ECGs
FOLDS_USED = 4
STRAIGHT_LINES = "straight lines"  # in place of a method: m evenly spaced samples, joined up


def first_sample(seed: int) -> int:
    """Where this seed's window starts in the recording."""
    return seed % len(ecg_windows()[0]) * WINDOW


def ecg_problem(seed: int, m: int, n: int = WINDOW, gamma: float = 0.0) -> Problem:
    """The first n samples of this seed's window, in mV, measured m times."""
    samples = ecg_windows()[0][first_sample(seed) // WINDOW, :n]
    return Problem.measure(samples, m, seed=seed, wavelet="db10", level=LEVEL, gamma=gamma)


def _answer(problem: Problem, method: str, **parameters: Any) -> Array:
    return solve_task(problem, Task.of(method, parameters)).x


def _prd(problem: Problem, x: Array) -> float:
    return float(metrics.prd(x, np.asarray(problem.truth)))


def sums_sent(seed: int, m: int) -> pd.DataFrame:
    """The measurements, without the matrix's factor 1/√m, so that each is the same at every m."""
    return pd.DataFrame({"number": np.arange(1, m + 1), "sum": ecg_problem(seed, m).b * np.sqrt(m)})


def rebuilt(
    seed: int,
    m: int,
    methods: Sequence[str],
    n: int = WINDOW,
    gamma: float = 0.0,
    **parameters: Any,
) -> pd.DataFrame:
    """The truth and each method's answer, in mV."""
    problem = ecg_problem(seed, m, n, gamma)
    answers = {method: _answer(problem, method, **parameters) for method in methods}
    return pd.DataFrame(
        {"sample": first_sample(seed) + np.arange(n), "truth": problem.truth, **answers}
    )


def over_sums(seeds: Iterable[int], m_values: Iterable[int], gamma: float) -> pd.DataFrame:
    """The PRD at each m, and the share of the squared error in the window's last quarter."""
    rows = []
    for seed, m in product(seeds, m_values):
        problem = ecg_problem(seed, m, gamma=gamma)
        x = _answer(problem, METHOD)
        squares = (x - np.asarray(problem.truth)) ** 2
        share = squares[-WINDOW // 4 :].sum() / squares.sum()
        rows.append({"seed": seed, "m": m, "prd": _prd(problem, x), "last_quarter": share})
    return pd.DataFrame(rows)


def held_out_errors(
    seed: int, n: int, m: int, K_values: Sequence[int], gamma: float = 0.0
) -> pd.DataFrame:
    """At each K, the answer's `prd`, and how far off the measurements that were `held_out` are.

    Both are in per cent of the truth's variation. A measurement's mean square error is 1/m of the
    answer's squared error on average, which puts the two on one scale; the best K needs no scale.
    """
    problem, method = ecg_problem(seed, m, n, gamma), find_method(METHOD)
    mse = np.zeros(len(K_values))
    for fold in (Fold.of(problem, index) for index in range(FOLDS_USED)):
        rest = fold.problem()
        tasks = [Task(method, fold.scaled(method, {"K": K, "r": R})) for K in K_values]
        mse += [fold.score(rest, solve_task(rest, task)).mse / FOLDS_USED for task in tasks]
    held_out = 100 * np.sqrt(m * mse / (n * np.var(np.asarray(problem.truth))))
    prd = [_prd(problem, _answer(problem, METHOD, K=K, r=R)) for K in K_values]
    return pd.DataFrame({"K": K_values, "held_out": held_out, "prd": prd})


def over_choices(seeds: Iterable[int], n: int, m: int, K_values: Sequence[int]) -> pd.DataFrame:
    """The PRD of each way to spend m numbers on a window: a row for each seed, a column a way."""
    rows = []
    for seed in seeds:
        errors, plain = held_out_errors(seed, n, m, K_values), ecg_problem(seed, m, n)
        with_bands, kept = (
            plain.with_prior(gamma=GAMMA),
            np.linspace(0, n - 1, m).round().astype(int),
        )
        answers = {
            **{method: _answer(plain, method) for method in ("l1", "irl1", "adaptive")},
            **{f"{method} with bands": _answer(with_bands, method) for method in ("l1", METHOD)},
            STRAIGHT_LINES: np.interp(np.arange(n), kept, np.asarray(plain.truth)[kept]),
        }
        sorted_l1 = {"held-out K": errors.prd[errors.held_out.idxmin()], "best K": errors.prd.min()}
        others = {name: _prd(plain, x) for name, x in answers.items()}
        rows.append({"seed": seed, **sorted_l1, **others})
    return pd.DataFrame(rows)
