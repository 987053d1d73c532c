"""An estimate of the signal where there is no truth: a weighted average of several answers.

The cell of least held-out error is a poor choice. Its error is noisy, and belongs to a problem
with fewer rows, whose local minimisers are not those of the whole. An average that is fitted to
the held-out rows is nearer the truth than its members, so the answers on all the rows can be
ranked by their distance from it.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import nnls

from sortedl1.evaluation.scoring import RunScore
from sortedl1.typing import Array

_SMALLEST_WEIGHT = 1e-3  # a lighter member is not worth a solve


def stacking_weights(members: Sequence[Sequence[RunScore]]) -> Array:
    """The weights, at least 0 and summing to 1, whose average best predicts the held-out rows.

    Each member has a score for each fold. One that failed on any fold gets no weight, and at
    least one must not have failed.
    """
    errors = np.array([[score.mse for score in scores] for scores in members])
    usable = np.flatnonzero(np.isfinite(errors).all(axis=1)).tolist()
    # Each fold is measured by its typical error, so that a hard fold or a large problem does not
    # decide alone.
    scales = np.exp(np.log(errors[usable]).mean(axis=0) / 2)
    scales *= np.sqrt((errors[usable] / scales**2).mean(axis=1).min())  # the best member has 1
    residuals = np.column_stack([_scaled_residuals(members[index], scales) for index in usable])
    # With R for the residuals, the w ≥ 0 that minimises ‖R w‖² + (Σ w − 1)² is a multiple of the
    # one that minimises ‖R w‖ under Σ w = 1.
    matrix = np.vstack([residuals / np.sqrt(len(residuals)), np.ones(len(usable))])
    target = np.append(np.zeros(len(residuals)), 1.0)
    lengths = np.linalg.norm(matrix, axis=0)  # a member that diverged must not swamp the others
    weights = np.zeros(len(members))
    weights[usable] = nnls(matrix / lengths, target, maxiter=100 * len(usable))[0] / lengths
    weights[weights < _SMALLEST_WEIGHT * weights.max()] = 0
    return weights / weights.sum()


def _scaled_residuals(scores: Sequence[RunScore], scales: Array) -> Array:
    """One member's residuals on all the folds, as one real vector."""
    parts = []
    for score, scale in zip(scores, scales, strict=True):
        assert score.residual is not None
        parts += [score.residual.real.ravel() / scale, score.residual.imag.ravel() / scale]
    return np.concatenate(parts)


def weighted_average(answers: Sequence[RunScore], weights: Sequence[float]) -> Array | None:
    """The average of the runs that gave an answer, or None if none did."""
    given = [(run.x, w) for run, w in zip(answers, weights, strict=True) if run.x is not None]
    if not given:
        return None
    return np.average([x for x, _ in given], axis=0, weights=[w for _, w in given])
