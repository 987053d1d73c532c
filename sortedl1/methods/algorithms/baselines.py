"""What sorted ℓ1 is compared with: ℓ1, reweighting by value, and iterative support detection."""

import numpy as np

from sortedl1.convex.solution import Solution
from sortedl1.core.prior import Prior
from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.ranking import weighted_sum
from sortedl1.typing import Array
from sortedl1.weights import scheduled_epsilon

IRL1_ROUNDS = 3
ISD_ROUNDS = 9  # ten solves with the ℓ1 start


def weighted_step(solution: Solution, w: Array, prior: Prior | None = None) -> Step:
    """The step for a solution, with the weighted objective that it minimises."""
    sizes = solution.u if prior is None else prior.magnitudes(solution.u)
    return Step(solution.u, w, weighted_sum(w, sizes) + solution.loss)


def convex_outcome(
    status: Status, last: Solution, subproblem: SubproblemOptions, **parameters: float
) -> Outcome:
    """Report `status`, unless the last convex solve was too inexact to support it."""
    if subproblem.alpha is not None:
        parameters["alpha"] = subproblem.alpha
    return Outcome(status if last.solved else Status.INEXACT, parameters, last.gap)


def l1(system: System, subproblem: SubproblemOptions) -> Steps:
    """Basis pursuit, or with alpha its denoising form."""
    _, solution = system.l1_start(subproblem)
    yield weighted_step(solution, np.ones(system.n), system.prior)
    return convex_outcome(Status.OPTIMAL, solution, subproblem)


def irl1_by_value(
    system: System, subproblem: SubproblemOptions, epsilon: float, rounds: int
) -> Steps:
    """Candès, Wakin and Boyd's reweighting, w ∝ 1 / (|u| + ε), with ε halved each round.

    The weights are scaled so that a zero gets 1, which gives alpha the meaning it has in the
    other methods. The objective is the log penalty Σ ε log(1 + |u| / ε) that they linearise.
    """
    solver, solution = system.l1_start(subproblem)
    w, eps = np.ones(system.n), epsilon
    for round_ in range(rounds + 1):
        if round_:
            eps = epsilon * scheduled_epsilon(round_)
            w = eps / (system.prior.magnitudes(solution.u) + eps)
            solution = solver.solve(w)
        penalty = eps * float(np.log1p(system.prior.magnitudes(solution.u) / eps).sum())
        yield Step(solution.u, w, penalty + solution.loss)
    return convex_outcome(Status.SCHEDULE_ENDED, solution, subproblem, epsilon=eps)


def support_detection(system: System, subproblem: SubproblemOptions, rounds: int) -> Steps:
    """Wang and Yin's ISD: entries past the first large jump in sorted |u| go unpenalised."""
    solver, solution = system.l1_start(subproblem)
    w, status = np.ones(system.n), Status.SCHEDULE_ENDED
    yield weighted_step(solution, w, system.prior)
    for round_ in range(1, rounds + 1):
        magnitudes = system.prior.magnitudes(solution.u)
        ascending = np.sort(magnitudes)
        jumps = np.flatnonzero(np.diff(ascending) > 7 * ascending[-1] / (system.m * min(round_, 6)))
        detected = magnitudes > (ascending[jumps[0] + 1] if jumps.size else np.inf)
        if round_ >= 6 and np.array_equal(detected, w == 0):  # the jump's size is final by now
            status = Status.SETTLED
            break
        w = np.where(detected, 0.0, 1.0)
        solution = solver.solve(w)
        yield weighted_step(solution, w, system.prior)
    return convex_outcome(status, solution, subproblem, K=int(np.sum(w == 0)))
