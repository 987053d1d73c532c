"""Algorithm 1: alternate between assigning λ by rank and solving the weighted ℓ1 problem."""

import numpy as np

from sortedl1.convex.simplex import Simplex
from sortedl1.convex.solution import Solution, Solver
from sortedl1.core.prior import Prior
from sortedl1.core.result import Status, Step, Steps
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.groups import magnitudes
from sortedl1.linalg.operators import product
from sortedl1.linalg.ranking import ZERO_TOLERANCE, by_rank, count_nonzero, weighted_sum
from sortedl1.methods.algorithms.baselines import convex_outcome
from sortedl1.methods.algorithms.schedules import Schedule
from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array
from sortedl1.weights import ROUNDS

MOST_ROUNDS = 100  # for a fixed λ, which usually stops itself within 20
_SETTLED, _NEARLY_SETTLED = (
    1e-9,
    1e-8,
)  # relative gains; the second allows for an unchecked answer's error
_RETRIES = 8  # assignments tried among ties without any descent


def reweighting(
    system: System,
    subproblem: SubproblemOptions,
    schedule: Schedule,
    rounds: int | None = None,
    x0: Array | None = None,
) -> Steps:
    """Run from the ℓ1 solution, or from `x0`.

    While λ is fixed the objective never rises, and the run stops at a proved local minimiser or
    when no new assignment helps. Under a schedule every round runs, each on its own objective.
    """
    solver, solution = system.l1_start(subproblem)
    prior = system.prior
    default_K = count_nonzero(prior.magnitudes(solution.u)) // 3
    if x0 is not None:
        solution = _starting_point(system, subproblem, x0)
    if rounds is None:
        # An inexact solver cannot prove anything, so it would always run to the limit.
        rounds = MOST_ROUNDS if schedule.fixed and system.is_exact(subproblem) else ROUNDS
    lam, parameters = schedule.at(1, system.n, default_K)
    objective = _objective(solution, lam, prior)
    yield Step(solution.u, np.ones(system.n), objective)

    status = Status.STEP_LIMIT if schedule.fixed else Status.SCHEDULE_ENDED
    tried: set[int] = set()
    tie_break, stalled, provisional = magnitudes(solution.dual), 0, False
    for round_ in range(1, rounds + 1):
        if not schedule.fixed:
            lam, parameters = schedule.at(round_, system.n, default_K)
        w = _assignment(prior.magnitudes(solution.u), lam, tie_break)
        key = hash(w.tobytes())
        if schedule.fixed and not provisional and (key in tried or stalled >= _RETRIES):
            status = Status.UNCERTIFIED
            break
        tried.add(key)
        if isinstance(solver, Simplex) and round_ < rounds:
            solution = solver.solve_for_ranking(w, unperturbed=schedule.fixed)
            provisional = not solution.checked
        else:
            solution, provisional = solver.solve(w), False
        previous, objective = objective, _objective(solution, lam, prior)
        if (
            schedule.fixed
            and provisional
            and _is_settled(solution, w, prior, objective, _NEARLY_SETTLED)
        ):
            solution, provisional = solver.solve(w), False  # this round may be the last
            objective = _objective(solution, lam, prior)
        stalled = stalled + 1 if round_ > 1 and objective >= previous * (1 - 1e-12) else 0
        yield Step(solution.u, w, objective)
        tie_break = magnitudes(solution.dual)
        may_end = (schedule.fixed or round_ == rounds) and system.is_exact(subproblem)
        # While new ranks would lower the objective there is nothing to prove.
        if may_end and _is_settled(solution, w, prior, objective, _SETTLED):
            proved, tie_break = _certify(solver, solution, w, lam, prior)
            if proved:
                status = Status.LOCAL_MINIMISER
                break
    return convex_outcome(status, solution, subproblem, **parameters)


def _starting_point(system: System, subproblem: SubproblemOptions, x0: Array) -> Solution:
    """A start of the caller's; off the constraint its loss is infinite."""
    residual_norm = float(np.linalg.norm(product(system.A, x0) - system.b))
    if subproblem.alpha is not None:
        loss = subproblem.alpha * residual_norm**2
    else:
        loss = 0.0 if residual_norm <= 1e-9 * np.linalg.norm(system.b) else np.inf
    return Solution(x0, np.zeros_like(x0), loss, np.inf, False)


def _objective(solution: Solution, lam: Array, prior: Prior) -> float:
    sizes = prior.magnitudes(solution.u)
    ranked = np.sort(sizes[sizes != 0])[::-1]
    return float((lam[: ranked.size] * ranked).sum()) + solution.loss


def _is_settled(solution: Solution, w: Array, prior: Prior, objective: float, gain: float) -> bool:
    """Whether new ranks would lower the objective by less than this share of it."""
    return weighted_sum(w, prior.magnitudes(solution.u)) + solution.loss <= objective * (1 + gain)


def _assignment(u: Array, lam: Array, tie_break: Array) -> Array:
    """An optimal assignment for u. Among ties, the larger `tie_break` gets the smaller weight.

    With |Aᵀy| to break ties, that frees the zeros whose dual is closest to their weight, and
    swaps the weights of tied nonzeros.
    """
    return by_rank(_keys(u, tie_break), lam)


@kernel
def _keys(u: Array, tie_break: Array) -> Array:
    """|u| to twelve digits, so that rounding error decides no tie, and then `tie_break`."""
    top = top_tie_break = 1e-300
    for i in range(u.size):
        top, top_tie_break = max(top, abs(u[i])), max(top_tie_break, tie_break[i])
    keys = np.empty(u.size)
    for i in range(u.size):
        keys[i] = np.rint(abs(u[i]) / top * 1e12) * 4096 + np.rint(
            4095 * tie_break[i] / top_tie_break
        )
    return keys


def _certify(
    solver: Solver, solution: Solution, w: Array, lam: Array, prior: Prior
) -> tuple[bool, Array]:
    """Test for a local minimiser; if the test fails, also say which zeros to favour next.

    By the paper's Lemma 2 it is enough that u is optimal for every assignment that its ties
    allow. A dual vector shows this at once if it stays, on all zeros, within the smallest weight
    that a zero may get. The test is sufficient, not necessary.
    """
    sizes, tie_break = prior.magnitudes(solution.u), magnitudes(solution.dual)
    count = int(np.count_nonzero(sizes))
    order = np.argsort(-sizes)[:count]
    tied = -np.diff(sizes[order]) <= ZERO_TOLERANCE * sizes.max()
    stable = np.array_equal(w[order], lam[:count])
    if not (solution.solved and stable) or np.any(tied & (lam[:count][1:] > lam[:count][:-1])):
        return False, tie_break
    zeros = sizes == 0
    if count == lam.size or np.all(np.minimum(tie_break, w)[zeros] <= lam[count] * (1 + 1e-9)):
        return True, tie_break
    # A degenerate solution has many dual vectors; solving with every zero at that smallest
    # weight finds one that passes, if any does.
    lowest = np.where(zeros, lam[count], w)
    probe = solver.copy().solve(lowest)
    probed = prior.magnitudes(probe.u)
    value = weighted_sum(lowest, sizes) + solution.loss
    if probe.solved and weighted_sum(lowest, probed) + probe.loss >= value * (1 - 1e-11):
        return True, tie_break
    return False, probed
