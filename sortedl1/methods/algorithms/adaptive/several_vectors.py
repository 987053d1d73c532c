"""The adaptive method for several vectors: sorted ℓ1 on the rows, then one prior for all leads."""

from dataclasses import replace

import numpy as np

from sortedl1.convex.solution import most_nonzeros
from sortedl1.core.result import Status, Step, Steps
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.bases import Basis, analysed, synthesised
from sortedl1.linalg.operators import Operator, svd, to_dense
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.methods.algorithms.adaptive.dictionary import WaveletDictionary
from sortedl1.methods.algorithms.adaptive.noise import allowing_for_noise, estimate_noise
from sortedl1.methods.algorithms.adaptive.options import AdaptiveOptions
from sortedl1.methods.algorithms.adaptive.pipeline import allows_posterior, posterior_passes
from sortedl1.methods.algorithms.adaptive.posterior_mean import posterior_means
from sortedl1.methods.algorithms.reweighting import reweighting
from sortedl1.methods.algorithms.schedules import MULTI_LEVEL, Schedule


def for_several_vectors(
    system: System, subproblem: SubproblemOptions, Phi: Operator, basis: Basis | None
) -> Steps:
    """Multi-level sorted IRL1; then, unless that is sparse, a posterior mean for wavelets."""
    wavelet = basis if isinstance(basis, Wavelet) else None
    # Noise is the same in every unit mixture of the vectors, and easiest to see in the weakest.
    strongest, weakest = svd(system.b)[2][[0, -1]]
    if subproblem.alpha is None:
        alone = allowing_for_noise(System(system.A, system.b @ strongest), subproblem, wavelet)
        if alone.alpha is not None:
            subproblem = replace(subproblem, alpha=alone.alpha / np.sqrt(system.b.shape[1]))
    steps = reweighting(system, subproblem, Schedule(MULTI_LEVEL))
    try:
        while True:
            yield (last := next(steps))
    except StopIteration as stop:
        outcome = stop.value
    u = last.coefficients
    settled = system.m >= system.n or count_nonzero(u) <= most_nonzeros(system.m)
    if wavelet is None or not allows_posterior(system) or (settled and subproblem.alpha is None):
        return outcome
    noise = estimate_noise(to_dense(system.A), system.b @ weakest, u @ weakest).variance
    options = AdaptiveOptions()
    dictionary = WaveletDictionary(system.n, wavelet.name, options.shifts, options.cosines)
    # The first variances come from an answer that knew nothing of the bands.
    start, passes = synthesised(wavelet, u), 2 * posterior_passes(system)
    for found in posterior_means(to_dense(Phi), system.b, noise, start, dictionary, passes):
        yield Step(analysed(wavelet, found.x), last.weights, np.nan)
    return replace(outcome, status=Status.POSTERIOR_MEAN)
