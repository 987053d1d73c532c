"""The adaptive method from start to end: search, and finish if the search finds nothing sparse."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.core.system import Subproblem, System
from sortedl1.linalg.operators import Operator, to_dense
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.methods.algorithms.adaptive.annealing import SWEEP, Annealer
from sortedl1.methods.algorithms.adaptive.dictionary import WaveletDictionary
from sortedl1.methods.algorithms.adaptive.noise import (
    allowing_for_noise,
    estimate_noise,
    is_smooth_and_faint,
)
from sortedl1.methods.algorithms.adaptive.options import AdaptiveOptions
from sortedl1.methods.algorithms.adaptive.posterior_mean import bump_mean, posterior_means
from sortedl1.methods.algorithms.adaptive.spike_and_slab import denoise
from sortedl1.methods.algorithms.adaptive.units import with_equal_columns
from sortedl1.methods.algorithms.baselines import (
    IRL1_ROUNDS,
    ISD_ROUNDS,
    by_value,
    outcome,
    support_detection,
    weighted_step,
)
from sortedl1.methods.algorithms.reweighting import reweighting
from sortedl1.methods.algorithms.schedules import MULTI_LEVEL, Schedule
from sortedl1.typing import Array
from sortedl1.weights import ROUNDS

FINISH_ENTRIES = 2**22  # m · n up to which the posterior mean is affordable
_FEWEST_MEASUREMENTS = 8  # below this there is nothing to learn variances from
_FULL_SEARCH = 100**2 * 256  # m² n up to which every sweep runs; larger problems get fewer
_SHORT, _SPARSELY = 512, 3 / 8  # n and m / n up to which the finish also tries bumps
_WHOLE = AdaptiveOptions()


def for_vector(system: System, kind: Subproblem, recipe: AdaptiveOptions = _WHOLE) -> Steps:
    """A vector that is sparse as it stands."""
    return with_equal_columns(lambda scaled: _for_vector(scaled, kind, recipe), system)


def _for_vector(system: System, kind: Subproblem, recipe: AdaptiveOptions) -> Steps:
    search = Annealer(system, allowing_for_noise(system, kind, None), recipe)
    yield search.step()
    if _determined(system, search, None):
        return _ended(search, Status.OPTIMAL)
    yield from search.sweep(ROUNDS, shaken=False)  # enough for all but hard problems
    if search.exact:
        yield from search.sweep(SWEEP, shaken=True)
    finish = recipe.finish and _can_finish(system)
    estimate, count, start = None, np.inf, search.sparsest
    if finish and search.best_fit is None:
        estimate, count = denoise(to_dense(system.A), system.b, start)
    # If a few entries and noise explain b, more search would only fit the noise.
    if search.exact and count >= 0.3 * search.rank:
        for _ in range(_sweeps(system, recipe) - 1):
            yield from search.sweep(SWEEP, shaken=True)
    if search.best_fit is not None and not search.sparse:
        search.settle(_second_opinions(system, kind))
        yield search.step()
        return _ended(search, Status.AMBIGUOUS)
    if search.sparse or estimate is None:
        return _ended(search)
    if search.sparsest is not start:
        estimate, _ = denoise(to_dense(system.A), system.b, search.sparsest)
    yield _finishing_step(search, estimate)
    return _ended(search, Status.POSTERIOR_MEAN)


def for_signal(
    system: System,
    kind: Subproblem,
    Phi: Operator,
    basis: Wavelet,
    recipe: AdaptiveOptions = _WHOLE,
) -> Steps:
    """A signal that is compressible in `basis`, where system.A = Phi times that basis."""
    search = Annealer(system, allowing_for_noise(system, kind, basis), recipe)
    yield search.step()
    if _determined(system, search, basis):
        return _ended(search, Status.OPTIMAL)
    yield from search.by_bands([band for _, band in basis.bands])
    if search.exact and not search.sparse:
        # Band scales hide the few large entries of a quiet band. A trial without them is kept
        # only if it finds an exactly sparse answer.
        trial = search.branch()
        steps = list(trial.sweep(ROUNDS, shaken=False))
        if trial.sparse:
            yield from steps
            search = trial
    if search.sparse or not (recipe.finish and _can_finish(system)):
        return _ended(search)
    u = search.solution.u
    noise = estimate_noise(to_dense(system.A), system.b, u).variance
    frame = WaveletDictionary(system.n, basis.name, recipe.shifts, recipe.cosines)
    # The fewer the measurements, the further the first variances are from the best ones.
    passes = min(max(round(3 * np.sqrt(system.n / system.m / 2)), 3), 7) if recipe.relearn else 1
    Phi = to_dense(Phi)
    for found in posterior_means(Phi, system.b, noise, basis.synthesise(u), frame, passes):
        yield _finishing_step(search, basis.analyse(found.x))
    if recipe.bumps and system.n <= _SHORT and system.m <= _SPARSELY * system.n:
        leaner = bump_mean(Phi, system.b)
        if leaner.evidence > found.evidence:
            yield _finishing_step(search, basis.analyse(leaner.x))
    return _ended(search, Status.POSTERIOR_MEAN)


def _second_opinions(system: System, kind: Subproblem) -> Iterator[Array]:
    """Other methods' iterates. Where exact fits abound, each method falls into different ones."""
    size = float(np.abs(system.l1_start(kind)[1].u).max())
    runs = (
        by_value(system, kind, size / 3, IRL1_ROUNDS),
        support_detection(system, kind, ISD_ROUNDS),
        reweighting(system, kind, Schedule(MULTI_LEVEL)),
    )
    return (step.coefficients for run in runs for step in run)


def _determined(system: System, search: Annealer, basis: Wavelet | None) -> bool:
    """Whether noiseless equations leave one solution, which a finish could only move away from."""
    if not search.exact or search.rank < system.n or search.sparse:
        return False
    if system.m > system.n or not _can_finish(system):  # spare equations would show any noise
        return True
    A, u = to_dense(system.A), search.solution.u
    return is_smooth_and_faint(A, system.b, u, basis) or not estimate_noise(A, system.b, u).certain


def _can_finish(system: System) -> bool:
    affordable = system.m * max(system.m, system.n) <= FINISH_ENTRIES
    return affordable and system.m >= _FEWEST_MEASUREMENTS and bool(system.b.any())


def _sweeps(system: System, recipe: AdaptiveOptions) -> int:
    """Small problems have few local minimisers to visit, and large ones costly rounds."""
    share = min((system.n / 256) ** 1.5, _FULL_SEARCH / (system.m**2 * system.n), 1.0)
    return min(max(round(recipe.most_sweeps * share), 2), recipe.most_sweeps)


def _finishing_step(search: Annealer, u: Array) -> Step:
    return weighted_step(replace(search.solution, u=u), search.w)


def _ended(search: Annealer, otherwise: Status = Status.SCHEDULE_ENDED) -> Outcome:
    status = Status.SPARSE if search.sparse else otherwise
    return outcome(status, search.solution, search.kind, K=search.K)
