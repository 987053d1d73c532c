"""The lessons' experiments over many signals, a row for each run, and what is read from them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, Literal

import numpy as np
import pandas as pd

from sortedl1 import metrics
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result, Status
from sortedl1.evaluation.backends.this_thread import this_thread
from sortedl1.evaluation.jobs import Job, ProblemFactory
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.runner import run_jobs
from sortedl1.evaluation.scoring import scores_against_truth
from sortedl1.methods.table import find_method
from sortedl1.teaching import examples
from sortedl1.teaching.examples import LEAST_SQUARES, lesson_problem
from sortedl1.typing import Array

Columns = dict[str, Any]


def _job(
    label: Columns,
    problem: ProblemFactory,
    tasks: Sequence[tuple[Columns, Task]],
    measure: Callable[[Problem, Array], Columns],
) -> Job[Columns]:
    """Each run's row is the `label`, its task's columns, and what `measure` says of its answer."""

    def summarise(problem: Problem, result: Result | str) -> Columns:
        assert isinstance(result, Result)  # a failure is raised
        return measure(problem, result.x)

    return Job(problem, lambda _: tasks, summarise, label, on_failure="raise")


def _rows(jobs: Iterable[Job[Columns]]) -> Iterator[Columns]:
    for job, runs in run_jobs(jobs, this_thread()):
        yield from (job.label | columns | measures for columns, measures in runs)


def _by_method(methods: Sequence[str], **parameters: Any) -> list[tuple[Columns, Task]]:
    return [({"method": method}, Task.of(method, parameters)) for method in methods]


def _errors(problem: Problem, x: Array) -> Columns:
    """The column `impostors` counts the true zeros among the answer's s // 2 largest entries."""
    truth = np.asarray(problem.truth)
    scores = scores_against_truth(x, truth)
    largest = np.argsort(-np.abs(x))[: np.count_nonzero(truth) // 2]
    impostors = int(np.sum(truth[largest] == 0))
    return {"recovered": scores["recovered"], "mse": scores["mse"], "impostors": impostors}


def over_sparsity(
    seeds: Iterable[int], sparsities: Iterable[int], methods: Sequence[str], kind: str = "gaussian"
) -> pd.DataFrame:
    """Each method, on the paper's schedule, as the number of nonzeros `s` grows."""
    tasks = _by_method(methods)
    jobs = (
        _job({"seed": seed, "s": s}, partial(lesson_problem, seed, s, kind), tasks, _errors)
        for seed, s in product(seeds, sparsities)
    )
    return pd.DataFrame(_rows(jobs))


def over_scale(
    seeds: Iterable[int],
    s: int,
    scales: Iterable[float],
    methods: Sequence[str],
    matched: bool = False,
) -> pd.DataFrame:
    """The same signals in other units. IRL1's first ε stays 1, or if `matched` is the scale."""
    jobs = (
        _job(
            {"seed": seed, "scale": scale},
            partial(lesson_problem, seed, s, scale=scale),
            _by_method(methods, epsilon=scale if matched else 1.0),
            _errors,
        )
        for seed, scale in product(seeds, scales)
    )
    return pd.DataFrame(_rows(jobs))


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
    tasks = []  # each is keyed by all the values that its answer stands for
    for method in methods:
        if parameter in find_method(method).parameters:
            for value in values:
                task = Task.of(method, dict(**{parameter: value}, **fixed))
                tasks.append(({parameter: [value], "method": method}, task))
        else:
            tasks.append(({parameter: values, "method": method}, Task.of(method, {})))
    jobs = (
        _job({"seed": seed}, partial(lesson_problem, seed, s), tasks, _errors) for seed in seeds
    )
    return pd.DataFrame(row | {parameter: value} for row in _rows(jobs) for value in row[parameter])


def over_m(seeds: Iterable[int], n: int, s: int, m_values: Iterable[int]) -> pd.DataFrame:
    """ℓ1 and least squares as measurements are added; `right` counts the entries that are."""

    def count_right(truth: Array, x: Array) -> Columns:
        right = int(np.sum(np.abs(x - truth) < metrics.tolerance(truth)))
        return {"recovered": bool(metrics.recovered(x, truth)), "right": right}

    def measure(problem: Problem, x: Array) -> Columns:
        answers = {"l1": x, LEAST_SQUARES: examples.least_squares(problem)}
        return {name: count_right(np.asarray(problem.truth), u) for name, u in answers.items()}

    tasks = _by_method(["l1"])
    jobs = (
        _job({"seed": seed, "m": m}, partial(lesson_problem, seed, s, n=n, m=m), tasks, measure)
        for seed, m in product(seeds, m_values)
    )
    return pd.DataFrame(
        {"seed": row["seed"], "m": row["m"], "method": name, **row[name]}
        for row in _rows(jobs)
        for name in ("l1", LEAST_SQUARES)
    )


def methods_over_m(
    seeds: Iterable[int], s: int, m_values: Iterable[int], methods: Sequence[str]
) -> pd.DataFrame:
    """Each method, with its defaults, as measurements are added."""
    tasks = _by_method(methods)
    jobs = (
        _job({"seed": seed, "m": m}, partial(lesson_problem, seed, s, m=m), tasks, _errors)
        for seed, m in product(seeds, m_values)
    )
    return pd.DataFrame(_rows(jobs))


def over_alpha(
    seeds: Iterable[int], s: int, snr_db: float, alphas: Iterable[float], methods: Sequence[str]
) -> pd.DataFrame:
    """Noisy measurements, fitted with each weight α.

    `error` is in per cent of the truth, `misfit` is ‖A u − b‖ over the size of the noise, and
    `false` counts the spikes that the truth lacks.
    """

    def measure(problem: Problem, x: Array) -> Columns:
        truth = np.asarray(problem.truth)
        misfit, noise = (np.linalg.norm(problem.Phi @ u - problem.b) for u in (x, truth))
        error = 100 * metrics.l2(x, truth) / np.linalg.norm(truth)
        return {"error": error, "misfit": misfit / noise, "false": metrics.spikes(x, truth)[1].size}

    tasks = [
        ({"alpha": alpha, "method": method}, Task.of(method, {"alpha": alpha}))
        for alpha, method in product(alphas, methods)
    ]
    jobs = (
        _job({"seed": seed}, partial(lesson_problem, seed, s, snr_db=snr_db), tasks, measure)
        for seed in seeds
    )
    return pd.DataFrame(_rows(jobs))


def l1_norms(seeds: Iterable[int], s: int) -> pd.DataFrame:
    """The ℓ1 norms of ℓ1's answer and of the truth, and whether the two are the same signal."""

    def measure(problem: Problem, x: Array) -> Columns:
        truth = np.asarray(problem.truth)
        norms = {"answer": np.abs(x).sum(), "truth": np.abs(truth).sum()}
        return {"recovered": bool(metrics.recovered(x, truth)), **norms}

    task = Task.of("l1", {})
    jobs = (
        _job({"seed": seed}, partial(lesson_problem, seed, s), [({}, task)], measure)
        for seed in seeds
    )
    return pd.DataFrame(_rows(jobs))


def over_shrinkage(
    seeds: Iterable[int], s: int, omegas: Iterable[float], **fixed: Any
) -> pd.DataFrame:
    """Plain IST at each ω: by how much, on average, the larger half of the spikes fall short."""

    def measure(problem: Problem, x: Array) -> Columns:
        truth = np.asarray(problem.truth)
        large = np.argsort(-np.abs(truth))[: s // 2]
        short = np.mean(np.abs(truth[large]) - np.abs(x[large]))
        return {"short": short, "mse": metrics.mse(x, truth)}

    method = find_method(examples.IST_METHOD)
    tasks = [
        ({"omega": omega}, Task(method, dict(omega=omega, accelerated=False, **fixed)))
        for omega in omegas
    ]
    jobs = (
        _job({"seed": seed}, partial(lesson_problem, seed, s), tasks, measure) for seed in seeds
    )
    return pd.DataFrame(_rows(jobs))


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


def halfway(trials: pd.DataFrame, against: Literal["s", "m"] = "s") -> pd.Series:
    """For each method, where its successes first fall to one half, as s grows or as m shrinks.

    It is interpolated, and stops at the ends of the range that was tried.
    """
    shares = successes(trials, against).sort_index(ascending=against == "s") / trials.seed.nunique()

    def crossing(share: pd.Series) -> float:
        below = np.flatnonzero(share <= 0.5)
        k = below[0] if below.size else len(share) - 1
        pair = share.iloc[[k, max(k - 1, 0)]]
        return float(np.interp(0.5, pair, pair.index) if below.size else share.index[k])

    return shares.apply(crossing)
