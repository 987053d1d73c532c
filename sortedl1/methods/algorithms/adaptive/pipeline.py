"""The adaptive method: search for a sparse answer, and take a posterior mean if there is none."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.operators import Operator, to_dense
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.methods.algorithms.adaptive.annealing import SWEEP, Annealer
from sortedl1.methods.algorithms.adaptive.dictionary import WaveletDictionary
from sortedl1.methods.algorithms.adaptive.noise import (
    allowing_for_noise,
    estimate_noise,
    is_smooth_and_attenuated,
)
from sortedl1.methods.algorithms.adaptive.options import AdaptiveOptions
from sortedl1.methods.algorithms.adaptive.posterior_mean import gaussian_atom_mean, posterior_means
from sortedl1.methods.algorithms.adaptive.spike_and_slab import denoise
from sortedl1.methods.algorithms.adaptive.units import with_equal_columns
from sortedl1.methods.algorithms.baselines import (
    IRL1_ROUNDS,
    ISD_ROUNDS,
    convex_outcome,
    irl1_by_value,
    support_detection,
    weighted_step,
)
from sortedl1.methods.algorithms.reweighting import reweighting
from sortedl1.methods.algorithms.schedules import MULTI_LEVEL, Schedule
from sortedl1.typing import Array
from sortedl1.weights import ROUNDS

POSTERIOR_ENTRIES = 2**22  # m · n up to which the posterior mean is affordable
_FEWEST_MEASUREMENTS = 8  # below this there is nothing to learn variances from
_FULL_SEARCH = 100**2 * 256  # m² n up to which every sweep runs; larger problems get fewer
_SHORT, _FEW_MEASUREMENTS = 512, 3 / 8  # n and m / n up to which Gaussian atoms are tried too
_DEFAULT_OPTIONS = AdaptiveOptions()


def for_vector(
    system: System, subproblem: SubproblemOptions, options: AdaptiveOptions = _DEFAULT_OPTIONS
) -> Steps:
    """A vector that is sparse as it stands."""
    return with_equal_columns(lambda scaled: _for_vector(scaled, subproblem, options), system)


def _for_vector(system: System, subproblem: SubproblemOptions, options: AdaptiveOptions) -> Steps:
    search = Annealer(system, allowing_for_noise(system, subproblem, None), options)
    yield search.step()
    if _has_one_solution(system, search, None):
        return _outcome(search, Status.OPTIMAL)
    yield from search.sweep(ROUNDS, randomised=False)  # enough for all but hard problems
    if search.exact:
        yield from search.sweep(SWEEP, randomised=True)
    posterior_mean = options.posterior_mean and allows_posterior(system)
    estimate, count, start = None, np.inf, search.sparsest
    if posterior_mean and search.best_fit is None:
        estimate, count = denoise(to_dense(system.A), system.b, start)
    # If a few entries and noise explain b, more search would only fit the noise.
    if search.exact and count >= 0.3 * search.rank:
        for _ in range(_sweeps(system, options) - 1):
            yield from search.sweep(SWEEP, randomised=True)
    if search.best_fit is not None and not search.sparse:
        search.choose_sparsest(_iterates_of_other_methods(system, subproblem))
        yield search.step()
        return _outcome(search, Status.AMBIGUOUS)
    if search.sparse or estimate is None:
        return _outcome(search)
    if search.sparsest is not start:
        estimate, _ = denoise(to_dense(system.A), system.b, search.sparsest)
    yield _posterior_step(search, estimate)
    return _outcome(search, Status.POSTERIOR_MEAN)


def for_signal(
    system: System,
    subproblem: SubproblemOptions,
    Phi: Operator,
    basis: Wavelet,
    options: AdaptiveOptions = _DEFAULT_OPTIONS,
) -> Steps:
    """A signal that is compressible in `basis`, where system.A = Phi times that basis."""
    search = Annealer(system, allowing_for_noise(system, subproblem, basis), options)
    yield search.step()
    if _has_one_solution(system, search, basis):
        return _outcome(search, Status.OPTIMAL)
    yield from search.by_bands([band for _, band in basis.bands])
    if search.exact and not search.sparse:
        # Band scales hide the few large entries of a quiet band. A trial without them is kept
        # only if it finds an exactly sparse answer.
        trial = search.branch()
        steps = list(trial.sweep(ROUNDS, randomised=False))
        if trial.sparse:
            yield from steps
            search = trial
    if search.sparse or not (options.posterior_mean and allows_posterior(system)):
        return _outcome(search)
    u = search.solution.u
    noise = estimate_noise(to_dense(system.A), system.b, u).variance
    dictionary = WaveletDictionary(system.n, basis.name, options.shifts, options.cosines)
    passes = posterior_passes(system) if options.relearn else 1
    Phi = to_dense(Phi)
    for found in posterior_means(Phi, system.b, noise, basis.synthesise(u), dictionary, passes):
        yield _posterior_step(search, basis.analyse(found.x))
    if options.gaussian_atoms and system.n <= _SHORT and system.m <= _FEW_MEASUREMENTS * system.n:
        alternative = gaussian_atom_mean(Phi, system.b)
        if alternative.evidence > found.evidence:
            yield _posterior_step(search, basis.analyse(alternative.x))
    return _outcome(search, Status.POSTERIOR_MEAN)


def _iterates_of_other_methods(system: System, subproblem: SubproblemOptions) -> Iterator[Array]:
    """Other methods' iterates. Where there are many exact fits, each finds different ones."""
    size = float(np.abs(system.l1_start(subproblem)[1].u).max())
    runs = (
        irl1_by_value(system, subproblem, size / 3, IRL1_ROUNDS),
        support_detection(system, subproblem, ISD_ROUNDS),
        reweighting(system, subproblem, Schedule(MULTI_LEVEL)),
    )
    return (step.coefficients for run in runs for step in run)


def _has_one_solution(system: System, search: Annealer, basis: Wavelet | None) -> bool:
    """Whether noiseless equations leave one solution, which a posterior mean cannot improve."""
    if not search.exact or search.rank < system.n or search.sparse:
        return False
    if system.m > system.n or not allows_posterior(system):  # spare equations would show any noise
        return True
    A, u = to_dense(system.A), search.solution.u
    return (
        is_smooth_and_attenuated(A, system.b, u, basis)
        or not estimate_noise(A, system.b, u).certain
    )


def posterior_passes(system: System) -> int:
    """The fewer the measurements, the further the first variances are from the best ones."""
    return min(max(round(3 * np.sqrt(system.n / system.m / 2)), 3), 7)


def allows_posterior(system: System) -> bool:
    """Whether a posterior mean is affordable, and has enough to learn from."""
    affordable = system.m * max(system.m, system.n) <= POSTERIOR_ENTRIES
    return affordable and system.m >= _FEWEST_MEASUREMENTS and bool(system.b.any())


def _sweeps(system: System, options: AdaptiveOptions) -> int:
    """Small problems have few local minimisers to visit, and large ones costly rounds."""
    share = min((system.n / 256) ** 1.5, _FULL_SEARCH / (system.m**2 * system.n), 1.0)
    return min(max(round(options.most_sweeps * share), 2), options.most_sweeps)


def _posterior_step(search: Annealer, u: Array) -> Step:
    return weighted_step(replace(search.solution, u=u), search.w)


def _outcome(search: Annealer, otherwise: Status = Status.SCHEDULE_ENDED) -> Outcome:
    status = Status.SPARSE if search.sparse else otherwise
    return convex_outcome(status, search.solution, search.subproblem, K=search.K)
