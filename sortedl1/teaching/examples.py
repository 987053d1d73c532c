"""The single problems that the lessons show in full. `trials` repeats them over many seeds."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sortedl1 import metrics
from sortedl1._utils.checks import whole_number
from sortedl1.api import iterate, solve
from sortedl1.core.problem import Problem
from sortedl1.evaluation.compare import compare
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.solving import solve_task
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.measuring import WINDOW
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.typing import Array, Indices

N, M = 128, 50  # small enough for hundreds of exact solves while a class waits
SEEDS = 2**32  # a link holds seeds below this
IST_METHOD = "two-level-ist"
LEAST_SQUARES = "least squares"
LEVEL = 5
SAMPLES = "none"  # in place of a wavelet's name: no transform


def lesson_problem(
    seed: int,
    s: int,
    kind: str = "gaussian",
    scale: float = 1.0,
    *,
    n: int = N,
    m: int = M,
    snr_db: float | None = None,
) -> Problem:
    """The problem that Explore makes from these settings, with its signal times `scale`."""
    return Problem.synthetic(kind, n, m, s, seed=seed, snr_db=snr_db).scaled(scale)


def weighted_sum(seed: int, n: int, m: int) -> pd.DataFrame:
    """The terms of the last of m measurements of a signal with no zeros.

    The library divides its matrix by √m. That is undone here, which changes no answer, so that a
    measurement stays the same as more are taken.
    """
    problem = lesson_problem(seed, n, n=n, m=m)
    factors = problem.Phi[-1] * np.sqrt(m)
    return pd.DataFrame({"u": problem.truth, "a": factors, "term": factors * problem.truth})


def least_squares(problem: Problem) -> Array:
    """Of the signals that fit the measurements, the one with the least sum of squares."""
    return np.asarray(np.linalg.lstsq(problem.Phi, problem.b)[0], float)


def is_recovered(estimate: Any, truth: Any, scale: float = 1.0) -> bool:
    """`metrics.recovered`, for signals that are given in units of `scale`."""
    return bool(metrics.recovered(np.divide(estimate, scale), np.divide(truth, scale)))


def first_rescued(seed: int, s: int) -> int:
    """The first seed from this one on whose signal ℓ1 fails to recover and IRL1 by value recovers.

    Only the baselines are asked, so the choice favours them. If a hundred seeds in a row will
    not do, it is `seed` itself.
    """
    for later in range(seed, seed + 100):
        problem = lesson_problem(later % SEEDS, s)
        scores = compare(problem, []).scores
        if scores["irl1"]["recovered"] and not scores["l1"]["recovered"]:
            return later % SEEDS
    return seed


def recovery(
    seed: int,
    s: int,
    methods: Sequence[str],
    kind: str = "gaussian",
    scale: float = 1.0,
    *,
    n: int = N,
    m: int = M,
    snr_db: float | None = None,
    **parameters: Any,
) -> pd.DataFrame:
    """The truth, the least-squares answer, and each method's answer and last weights.

    Each method takes those of `parameters` that it knows.
    """
    problem = lesson_problem(seed, s, kind, scale, n=n, m=m, snr_db=snr_db)
    columns = {
        "index": np.arange(n),
        "truth": problem.truth,
        LEAST_SQUARES: least_squares(problem),
    }
    for method in methods:
        result = solve_task(problem, Task.of(method, parameters))
        columns |= {method: result.x, f"{method} weight": result.weights[-1]}
    return pd.DataFrame(columns)


def two_unknowns(tilt: float) -> pd.DataFrame:
    """Measure the signal (1, 0) once, so that the line through it is `tilt` degrees off upright.

    The rows are the truth and the points of that line with the least ℓ1 and ℓ2 norm.
    """
    a = np.array([np.cos(np.radians(tilt)), np.sin(np.radians(tilt))])
    points = np.array([[1.0, 0.0], solve(Problem(a[None], a[:1]), "l1").x, a * a[0]])
    return pd.DataFrame(
        {
            "point": ["truth", "l1", LEAST_SQUARES],
            "u1": points[:, 0],
            "u2": points[:, 1],
            "l1 norm": np.abs(points).sum(axis=1),
            "l2 norm": np.linalg.norm(points, axis=1),
        }
    )


def descent(seed: int, s: int, step: float, **parameters: Any) -> pd.DataFrame:
    """Plain IST's objective after every step, as a share of the first, and how the run ended."""
    run = iterate(lesson_problem(seed, s), IST_METHOD, step=step, accelerated=False, **parameters)
    objective = np.array([each.objective for each in run])
    table = pd.DataFrame({"step": range(objective.size), "objective": objective / objective[0]})
    return table.assign(status=run.result.status.value)


def ist_step(problem: Problem, u: Array, lam: Array, alpha: float, beta: float) -> pd.DataFrame:
    """One plain step of IST from u, taken apart: a row for each entry, from the largest down.

    `size` is its magnitude after the gradient step, `cut` what its rank takes off, and `left` the
    next iterate's magnitude.
    """
    moved = np.abs(u - 2 * alpha * beta * (problem.Phi.T @ (problem.Phi @ u - problem.b)))
    order = np.argsort(-moved, kind="stable")
    size, cut = moved[order], beta * lam
    return pd.DataFrame({"index": order, "size": size, "cut": cut, "left": (size - cut).clip(0)})


def ecg_recovery(
    seed: int, window: int, m: int, methods: Sequence[str], **parameters: Any
) -> pd.DataFrame:
    """One window of the bundled ECG, in mV, and each method's answer from m measurements."""
    seconds, truth = _ecg_window(window)
    problem = Problem.measure(truth, m, seed=seed, wavelet="db10", level=LEVEL)
    found = {name: solve_task(problem, Task.of(name, parameters)).x for name in methods}
    return pd.DataFrame({"seconds": seconds, "truth": truth, **found})


@cache
def ecg_windows() -> tuple[Array, float]:
    """The bundled ECG as rows of `WINDOW` samples, and its sampling rate."""
    recording = bundled_ecg()
    signal = recording.read(0, 0, recording.channels[0].length // WINDOW * WINDOW)
    windows = signal.samples.reshape(-1, WINDOW)
    windows.flags.writeable = False
    return windows, signal.fs or 1.0


def _largest_mask(coefficients: Array, kept: int) -> NDArray[np.bool_]:
    ranks = np.argsort(np.argsort(-np.abs(coefficients), axis=-1), axis=-1)
    return ranks < whole_number(kept, "kept")


def keep_largest(signals: Array, wavelet: str, kept: int) -> Array:
    """Rebuild signals from their `kept` largest coefficients, along the last axis."""
    if wavelet == SAMPLES:
        return signals * _largest_mask(signals, kept)
    basis = Wavelet(signals.shape[-1], wavelet, LEVEL)
    coefficients = basis.analyse(signals)
    return basis.synthesise(coefficients * _largest_mask(coefficients, kept))


def _ecg_window(window: int) -> tuple[Array, Array]:
    windows, fs = ecg_windows()
    samples = windows[whole_number(window, "window", 0, len(windows) - 1)]
    return (window * WINDOW + np.arange(WINDOW)) / fs, samples


def ecg_approximation(window: int, wavelet: str, kept: int) -> pd.DataFrame:
    """One window of the bundled ECG, in mV, and the same from its largest coefficients."""
    seconds, truth = _ecg_window(window)
    return pd.DataFrame(
        {"seconds": seconds, "truth": truth, "approximation": keep_largest(truth, wavelet, kept)}
    )


def ecg_coefficients(window: int, wavelet: str, kept: int) -> pd.DataFrame:
    """That window's coefficients: their band, when their wavelet peaks, and if they are kept."""
    seconds, truth = _ecg_window(window)
    basis = Wavelet(WINDOW, wavelet, LEVEL)
    values = basis.analyse(truth)
    return pd.DataFrame(
        {
            "band": [label for label, band in basis.bands for _ in values[band]],
            "seconds": seconds[_wavelet_peak_indices(wavelet)],
            "value": values,
            "kept": _largest_mask(values, kept),
        }
    )


@cache
def _wavelet_peak_indices(wavelet: str) -> Indices:
    return np.abs(Wavelet(WINDOW, wavelet, LEVEL).synthesise(np.eye(WINDOW))).argmax(axis=1)
