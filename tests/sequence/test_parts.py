"""The search against brute force, and the posterior against the textbook's dense formula."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import block_diag

from sortedl1.methods.algorithms.adaptive.gaussian_atoms import GaussianAtoms
from sortedl1.sequence.background import Background
from sortedl1.sequence.measurements import Measurements
from sortedl1.sequence.neighbours import SegmentIndex
from sortedl1.sequence.options import SequenceOptions
from sortedl1.sequence.patches import Patches
from sortedl1.sequence.posterior import Posterior


def wander(size):
    noise = np.random.default_rng(0).standard_normal(size)
    return np.convolve(noise, np.hanning(15), "same")


@pytest.mark.parametrize("stride", [1, 3])
def test_the_nearest_stretch_is_that_of_brute_force(stride):
    x, known = wander(3000), np.ones(3000, bool)
    known[1000:1500] = False
    starts = np.arange(0, 2900, 290)
    found, distances = SegmentIndex(x, known, 40, stride).nearest(starts, 10, 100)
    weights = np.sin(np.pi * (np.arange(40) + 0.5) / 40)
    weights /= weights.sum()
    for start, places, values in zip(starts, found, distances, strict=True):
        differences = sliding_window_view(x, 40) - x[start : start + 40]
        exact = differences**2 @ weights - (differences @ weights) ** 2
        exact[~sliding_window_view(known, 40).all(axis=1)] = np.inf
        exact[max(start - 99, 0) : start + 100] = np.inf
        assert places[0] == exact.argmin()
        assert values == pytest.approx(exact[places], rel=1e-3)


def test_missing_neighbours_have_infinite_distances():
    _, distances = SegmentIndex(wander(100), np.ones(100, bool), 40, 2).nearest(
        np.array([0]), 9, 50
    )
    assert np.isfinite(distances[0, 0]) and np.isinf(distances[0, -1])


@pytest.mark.parametrize("gaps", [False, True])
def test_the_posterior_mean_is_the_textbooks(gaps):
    rng, windows, m, n = np.random.default_rng(1), 4, 7, 25
    Phi, B = rng.standard_normal((m, n)), rng.standard_normal((windows, m))
    present = rng.random(windows * n) > 0.2 * gaps
    if gaps:
        B[1, 2] = np.nan
    data = Measurements.checked(Phi, B, None, present)[0]
    index = SegmentIndex(wander(2000), np.ones(2000, bool), 20, 1)
    patches = Patches(index, 100 + n * np.arange(windows), n, 3, SequenceOptions(neighbours=9))
    gaussian_atoms, background = GaussianAtoms(n, 1.5, 3), Background.guess(n, 2, 1.0, 0.1)
    variances = rng.random((windows, gaussian_atoms.octave.size))

    units, shapes = np.eye(windows * n), gaussian_atoms.analyse(np.eye(n))
    lags = np.r_[background.apply_covariance(np.eye(n)[0])[n:], np.zeros(windows * n)]
    prior = np.array([patches.apply_covariance(unit.reshape(-1, n)).ravel() for unit in units])
    prior += block_diag(*[shapes * v @ shapes.T for v in variances])
    prior += lags[np.abs(np.subtract.outer(*2 * [np.arange(windows * n)]))]
    assert np.linalg.eigvalsh(prior).min() > 0
    received, mean = np.isfinite(B.ravel()), patches.mean.ravel()
    A = (block_diag(*[Phi] * windows) * present)[received]
    y = np.linalg.solve(A @ prior @ A.T + 0.1 * np.eye(len(A)), B.ravel()[received] - A @ mean)
    found = Posterior(data, patches.mean, patches, gaussian_atoms, variances, background).mean(
        joined=True
    )
    assert found.ravel() == pytest.approx(mean + prior @ A.T @ y, abs=1e-3)
