"""A small trial before the passes: what the signal's time scale is, and whether it repeats."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from sortedl1.api import reconstruct
from sortedl1.methods.algorithms.adaptive.pipeline import POSTERIOR_ENTRIES
from sortedl1.sequence.learning import Learner
from sortedl1.sequence.measurements import Measurements
from sortedl1.sequence.options import SequenceOptions
from sortedl1.typing import Array

FEWEST_WINDOWS = 8
_SEGMENTS, _PROBES, _PASSES = 4, 16, 2
_SAMPLES = 2**13  # in each segment, or else `FEWEST_WINDOWS` windows


def reason_not_to_learn(data: Measurements) -> str | None:
    """Why these windows cannot be learnt from, if that is plain without a trial."""
    if data.measured.size < FEWEST_WINDOWS:
        return f"Fewer than {FEWEST_WINDOWS} windows are too few to learn from."
    if data.m >= data.n:
        return "There are as many measurements as samples."
    if data.m < 4 or data.n < 16:
        return "Learning needs at least 4 measurements of windows of at least 16 samples."
    if data.Phi.size > POSTERIOR_ENTRIES:
        return f"Learning needs a matrix of at most {POSTERIOR_ENTRIES:,} entries."
    if not (data.Phi.any() and np.nan_to_num(data.B).any()):
        return "The measurements hold nothing."
    return None


def excerpt(data: Measurements) -> Measurements:
    """A few segments from all over the record, end to end."""
    measured, size = data.measured, max(_SAMPLES // data.n, FEWEST_WINDOWS)
    if measured.size <= _SEGMENTS * size:
        return data.take(measured)
    firsts = np.linspace(0, measured.size - size - 1, _SEGMENTS).astype(int)
    return data.take(measured[(firsts[:, None] + np.arange(size)).ravel()])


def time_scale(data: Measurements) -> Generator[None, None, float]:
    """About the width in samples of the sharpest large events, such as an ECG's R waves.

    It is the lag at which the signal's changes stop growing faster than a random walk's, in a
    first estimate that allows for every width. Fourth powers let the large events decide.
    """
    x = yield from _learnt(data, 3.0, SequenceOptions(passes=0))
    lags = np.unique(np.geomspace(1, data.n // 4, 48).round().astype(int))
    growth = np.array([np.sqrt(((x[:, h:] - x[:, :-h]) ** 4).mean(axis=1)).sum() / h for h in lags])
    return float(max(lags[np.argmax(growth >= 0.9 * growth.max())], 2))


def learning_predicts_better(data: Measurements, scale: float) -> Generator[None, None, bool]:
    """Whether learning predicts a hidden eighth of the measurements as well as `adaptive` does."""
    hidden = np.arange(data.m) % 8 == 3
    shown = replace(data, Phi=data.Phi[~hidden], B=data.B[:, ~hidden])
    learnt = yield from _learnt(shown, scale, SequenceOptions(passes=_PASSES))
    probes = np.unique(np.linspace(0, len(data) - 1, _PROBES).astype(int))
    alone = np.empty((probes.size, data.n))
    for row, window in enumerate(probes):
        alone[row] = recover_alone(shown, window)
        yield
    errors = [
        np.sum(data.take(probes).residual(x)[:, hidden] ** 2) for x in (learnt[probes], alone)
    ]
    return bool(errors[0] <= errors[1])


def recover_alone(data: Measurements, window: int) -> Array:
    """Recover one window by `adaptive`."""
    received = ~np.isnan(data.B[window])
    if not received.any():
        return np.zeros(data.n)
    Phi = data.Phi[received] * data.present[window]
    return reconstruct(Phi, data.B[window, received], "adaptive").x


def _learnt(
    data: Measurements, scale: float, options: SequenceOptions
) -> Generator[None, None, Array]:
    learner = Learner(data, scale, options)
    for number in range(options.passes + 1):
        for block in learner.blocks:
            learner.improve(block, number)
            yield
    return learner.x
