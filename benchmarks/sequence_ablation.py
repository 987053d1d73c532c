"""What each ingredient of `reconstruct_sequence` adds, and what sorted ℓ1 inside it would.

Three minutes from the middle of each development record, by CSNet's protocol at m = 26 (or -m).
"""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.sequence import DEVELOPMENT, NOISE, N, measured, mitdb, prd
from sortedl1.linalg.ranking import by_rank
from sortedl1.sequence import pilot
from sortedl1.sequence.learning import Learner
from sortedl1.sequence.measurements import Measurements
from sortedl1.sequence.neighbours import SegmentIndex
from sortedl1.sequence.options import SequenceOptions
from sortedl1.typing import Array

WINDOWS = 253
_STRENGTHS = (0.5, 1.5, 4.0, 10.0)  # thresholds for the ℓ1 finishes, in units of the noise
VARIANTS = {
    "The whole method": SequenceOptions(),
    "No neighbours (pass 0)": SequenceOptions(passes=0),
    "One pass with neighbours": SequenceOptions(passes=1),
    "The neighbours' mean, without their covariance": SequenceOptions(covariance=False),
    "Neighbours not weighted": SequenceOptions(weighted=False),
    "Windows not joined": SequenceOptions(joined=False),
    "Background and noise not learnt": SequenceOptions(background=False),
    "No freedom for novel shapes": SequenceOptions(novelty=False),
}


def learnt(Phi: Array, B: Array, options: SequenceOptions, start: Array | None = None) -> Array:
    """The passes alone; `start` replaces the estimate of pass 0."""
    gain = np.sqrt(np.mean(Phi**2))
    data = Measurements.checked(Phi / gain, B / gain, None, None)[0]
    steps = pilot.time_scale(pilot.excerpt(data))
    try:
        while True:
            next(steps)
    except StopIteration as end:
        learner = Learner(data, end.value, options)
    for number in range(options.passes + 1):
        for block in learner.blocks:
            learner.improve(block, number)
        if number == 0 and start is not None:
            learner.x[:] = start
    return learner.x


def sorted_finish(Phi: Array, B: Array, X: Array, *, centred: bool, ranked: bool = True) -> Array:
    """Solve each window again by weighted ℓ1, with ranks from its neighbours in the answer X.

    If `centred`, it solves for the difference from their mean. It is told the noise, and answers
    once for each threshold; the truth then picks the best, which can only flatter it.
    """
    basis, x = sl.Wavelet(N, "sym4", 5), X.ravel()
    found, _ = SegmentIndex(x, np.ones(x.size, bool), N, 3).nearest(np.arange(len(X)) * N, 40, N)
    A, m = basis.analyse(Phi), len(Phi)
    sigma = NOISE * np.sqrt(np.mean(B**2)) * np.sqrt(np.sum(Phi**2) / N)
    answers = np.empty((len(_STRENGTHS), *X.shape))
    for k, places in enumerate(found):
        alike = sliding_window_view(x, N)[places]
        alike = basis.analyse(alike - alike.mean(axis=1, keepdims=True) + X[k].mean())
        centre = alike.mean(axis=0) * centred
        lam = sl.weights.multi_level(N, m, 2.0) if ranked else np.ones(N)
        weights = by_rank(np.sqrt(((alike - centre) ** 2).mean(axis=0)), lam)
        for row, strength in enumerate(_STRENGTHS):
            u = sl.weighted_l1(A, B[k] - A @ centre, weights, alpha=1 / (2 * strength * sigma))
            answers[row, k] = basis.synthesise(centre + u)
    return answers


def main() -> None:
    parser = argparse.ArgumentParser(description="The ablation of reconstruct_sequence.")
    parser.add_argument("-m", type=int, default=26)
    m, columns = parser.parse_args().m, {}
    finishes: dict[str, Callable[..., Array]] = {
        "Then sorted ℓ1, ranked by the neighbours' energy": partial(sorted_finish, centred=False),
        "Then sorted ℓ1 about their mean, by their variance": partial(sorted_finish, centred=True),
        "Then plain ℓ1 about their mean": partial(sorted_finish, centred=True, ranked=False),
    }
    for name in DEVELOPMENT:
        Phi, B, X = measured(mitdb(name).read(0, 1100 * N, (1100 + WINDOWS) * N).samples, m)
        found = {label: learnt(Phi, B, options) for label, options in VARIANTS.items()}
        start = np.array([sl.reconstruct(Phi, b, "multi-level").x for b in B])
        found["Sorted ℓ1 in place of pass 0"] = learnt(Phi, B, SequenceOptions(), start)
        columns[name] = {label: prd(x, X) for label, x in found.items()}
        for label, finish in finishes.items():
            columns[name][label] = min(prd(x, X) for x in finish(Phi, B, found["The whole method"]))
    table = pd.DataFrame(columns)
    print(table.assign(mean=table.mean(axis=1)).round(2).to_string())


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
