"""Algorithm 2, iterative sorted thresholding: u ← prox(u − β ∇L(u)), for any smooth convex L."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sortedl1.core.prior import Prior
from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.core.run import StepBatch
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.groups import is_grouped, magnitudes
from sortedl1.linalg.ranking import (
    by_rank,
    by_rank_incremental,
    count_favoured,
    soft_threshold,
    weighted_sum,
)
from sortedl1.methods.algorithms.final_threshold import Target, dominant_part, noiseless_target
from sortedl1.methods.algorithms.flat_unknowns import FlatUnknowns, flattened
from sortedl1.methods.algorithms.losses import (
    DenseLoss,
    Loss,
    flat_least_squares,
    gradient_at,
    image_and_value,
    least_squares,
)
from sortedl1.methods.algorithms.schedules import Schedule
from sortedl1.runtime.kernels import compiled_as, kernel
from sortedl1.typing import Array, Indices
from sortedl1.weights import ROUNDS

STEPS = 600
SAFE_STEP = 0.99  # β · L; the convergence theorem needs less than 1
_TOLERANCE = 1e-6  # of the threshold: the largest move that counts as convergence
_PLAIN_LEVEL = 1e-2  # the plain form's automatic threshold, against ‖Aᵀb‖∞
_SLOW_UNTIL = 1e-3  # lower thresholds barely change the support, so they are passed quickly
# Past this n, Python's share of a step is small; past this K, NumPy's sort beats insertion.
_MOST_COMPILED, _MOST_FAVOURED = 4096, 1024
_BATCH_ENTRIES, _LONGEST_BATCH = 2**23, 100  # of A read, and steps: about a millisecond
_RUNNING, _FIXED_POINT, _DIVERGED = range(3)


@dataclass(frozen=True)
class StepOptions:
    """The step, as β or as a multiple of 1/L; momentum or not; and how many steps at most."""

    beta: float | None = None
    step: float = SAFE_STEP
    accelerated: bool = True
    max_steps: int = STEPS


def thresholding(
    system: System,
    schedule: Schedule,
    alpha: float | None,
    step_options: StepOptions,
    x0: Array | None,
    constant: Array | None = None,
) -> Steps:
    """IST on R(u) + α‖A u − b‖², with the paper's K = ⌊n/5⌋ unless one is given.

    With no α given, the accelerated form solves A u = b: it orthonormalises the rows, which
    leaves the solutions alone, and takes a very large α. From zero, it starts with a threshold
    that zeroes every entry, and lowers it geometrically to the true one. `constant` holds the
    coefficients of a constant signal, for `dominant_part`.
    """
    orthonormal = alpha is None and step_options.accelerated
    target = (
        noiseless_target(system)
        if orthonormal
        else Target(system.rows(orthonormal=False), _PLAIN_LEVEL)
    )
    rows = target.rows
    start, rest = (system.zeros(), rows.b) if x0 is None else (x0, rows.b)
    if x0 is None and orthonormal and not system.prior.positive:
        start, rest = dominant_part(rows, constant)
    lam, _ = schedule.at(1, system.n, system.n // 5)
    unit = _largest_finite(lam) or 1.0
    correlation = float(magnitudes(rows.adjoint(rest)).max()) / unit or 1.0
    noiseless = alpha is None
    if alpha is None:
        alpha = 1 / (2 * max(correlation * target.level, target.floor / unit))
    first_factor = (
        2 * alpha * correlation
        if step_options.accelerated and x0 is None and _largest_finite(lam)
        else 1.0
    )
    # Where steps are costly, skip thresholds while the support is small enough to settle in a step.
    skip_below = 0 if system.small else system.m // 2 * flattened(start).size // system.n
    loss, dense = least_squares(rows, alpha), None
    worth_compiling = (
        system.small and system.n <= _MOST_COMPILED and count_favoured(lam) <= _MOST_FAVOURED
    )
    if is_grouped(start) or not system.prior.only_scales:
        unknowns = FlatUnknowns(start.shape, start.dtype, system.prior)
        loss, start = flat_least_squares(rows, alpha, unknowns), flattened(start)
        if noiseless and system.prior.positive:
            system.l1_start(SubproblemOptions())  # this raises if there is no solution to approach
    elif worth_compiling and isinstance(rows.A, np.ndarray):
        columns = system.cached(_transposed_matrix, orthonormal)
        dense = DenseLoss(columns, rows.b.copy(), float(alpha))
    done = yield from proximal_gradient(
        loss, schedule, step_options, start, first_factor, skip_below, dense
    )
    most_misfit = target.most_misfit if lam[-1] < np.inf else 1.0
    return Outcome(done.status, done.parameters | {"alpha": alpha}, most_misfit=most_misfit)


def _transposed_matrix(system: System, orthonormal: bool) -> Array:
    """The matrix that `thresholding` works on, with each of its columns contiguous."""
    rows = noiseless_target(system).rows if orthonormal else system.rows(orthonormal=False)
    return rows.A.T.copy()


def _largest_finite(lam: Array) -> float:
    """The largest finite weight."""
    finite = lam.searchsorted(np.inf)
    return float(lam[finite - 1]) if finite else 0.0


def _threshold_factors(first: float, steps: int) -> Array:
    """By how much each early step's threshold is raised above the true one."""
    if first <= 1:
        return np.ones(0)
    knee = max(first * _SLOW_UNTIL, 1.0)
    slow = int(0.7 * steps * np.log(first / knee) / -np.log(_SLOW_UNTIL))
    quick = int(0.15 * steps) if knee > 1 else 0
    return np.concatenate([np.geomspace(first, knee, slow), np.geomspace(knee, 1.0, quick)])


class _Round(NamedTuple):
    """What stays fixed while λ does."""

    lam: Array
    unit: float
    top_indices: Indices  # for `by_rank_incremental`
    is_last: bool
    end: int  # the step at which the next round is due
    beta: float
    too_long: bool  # whether β > 1/L
    ceiling: float  # past this objective, too long a step has diverged
    accelerated: bool
    threshold_factors: Array
    skip_until: int  # before this step, a sparse iterate skips `skip` more
    skip: int
    skip_below: int


class _State(NamedTuple):
    """The reported iterate u, and the latest two points, from which momentum goes on."""

    u: Array
    image: Array
    w: Array
    loss_value: float
    objective: float
    latest: Array
    latest_image: Array
    previous: Array
    previous_image: Array
    at_u: bool  # whether `latest` is u
    age: int  # steps since momentum restarted
    step: int


def proximal_gradient(
    loss: Loss,
    schedule: Schedule,
    step_options: StepOptions,
    u: Array,
    first_factor: float = 1.0,
    skip_below: int = 0,
    dense: DenseLoss | None = None,
) -> Steps:
    """Run `_take_steps` round by round. A schedule's ten rounds are spread evenly over the steps.

    The threshold starts `first_factor` times too high and falls to the true one (continuation).
    While there are fewer than `skip_below` nonzeros, some thresholds are skipped, so the
    run takes fewer steps. Given the same loss as `dense`, the steps are compiled, and taken many
    at a time.
    """
    beta = float(
        step_options.step / loss.lipschitz if step_options.beta is None else step_options.beta
    )
    threshold_factors = _threshold_factors(first_factor, step_options.max_steps)
    skip_until = (
        int(np.sum(threshold_factors > 3 * _SLOW_UNTIL * first_factor)) if skip_below else 0
    )
    length = min(_BATCH_ENTRIES // dense.columns.size or 1, _LONGEST_BATCH) if dense else 1
    unknowns = loss.unknowns or FlatUnknowns(u.shape, u.dtype, Prior())
    n = unknowns.shape[0]
    rows = np.empty((length, u.size)), np.empty((length, n)), np.empty(length)
    take_steps = _compiled_steps if dense else _take_steps
    u = u.copy()  # a read-only array would need kernels of its own
    image, loss_value = image_and_value(loss, u)
    state = _State(u, image, u, loss_value, np.nan, u, image, u, image, True, 0, 0)
    ending, top_indices = _RUNNING, np.arange(0)
    rounds = 1 if schedule.fixed else ROUNDS
    while ending == _RUNNING and state.step < step_options.max_steps:
        number = 1 + state.step * rounds // step_options.max_steps
        lam, parameters = schedule.at(number, n, n // 5)
        sizes = unknowns.magnitudes(state.u)
        w = by_rank(sizes, lam)
        objective = weighted_sum(w, sizes) + state.loss_value
        state = state._replace(w=w, objective=objective)
        if state.step == 0:
            ceiling = 1e12 * max(
                abs(loss_value), abs(objective) if objective < np.inf else 0, 1e-300
            )
            yield Step(unknowns.shaped(u), w, objective)
        if top_indices.size != count_favoured(lam):
            top_indices = np.arange(count_favoured(lam))
        round_ = _Round(
            lam=lam.copy(),
            unit=_largest_finite(lam),
            top_indices=top_indices,
            is_last=number == rounds,
            end=-(-number * step_options.max_steps // rounds),
            beta=beta,
            too_long=bool(beta * loss.lipschitz > 1),
            ceiling=ceiling,
            accelerated=step_options.accelerated,
            threshold_factors=threshold_factors,
            skip_until=skip_until,
            skip=step_options.max_steps // 25,
            skip_below=skip_below,
        )
        while ending == _RUNNING and state.step < round_.end:
            state, taken, ending = take_steps(dense or loss, round_, state, *rows)
            if taken:
                iterates, weights, objectives = (part[:taken] for part in rows)
                yield StepBatch.of(unknowns.shaped(iterates), weights, objectives)
    at_limit = Status.STEP_LIMIT if schedule.fixed else Status.SCHEDULE_ENDED
    status = {_RUNNING: at_limit, _FIXED_POINT: Status.FIXED_POINT, _DIVERGED: Status.DIVERGED}[
        ending
    ]
    return Outcome(status, parameters | {"beta": beta})


def _take_steps(
    loss: Loss | DenseLoss,
    round_: _Round,
    state: _State,
    iterates: Array,
    weights: Array,
    objectives: Array,
) -> tuple[_State, int, int]:
    """The iteration itself, in Python for a `Loss`, and compiled for a `DenseLoss`.

    It writes a row for each step until the rows, the round or the run end, and returns its
    state, how many rows it wrote, and the ending.

    The plain form is Algorithm 2 as printed. The accelerated form adds Nesterov's momentum, and
    moves the reported iterate only when that lowers the objective; otherwise momentum restarts
    from it with a plain step, which cannot rise. So with λ fixed and β < 1/L neither form rises.
    """
    (
        u,
        image,
        w,
        loss_value,
        objective,
        latest,
        latest_image,
        previous,
        previous_image,
        at_u,
        age,
        step,
    ) = state
    beta, threshold_factors, too_long = round_.beta, round_.threshold_factors, round_.too_long
    taken, ending = 0, _RUNNING
    while ending == _RUNNING and step < round_.end and taken < objectives.size:
        momentum = max(age - 1, 0) / (age + 2) if round_.accelerated else 0.0
        point = _extrapolate(latest, momentum, previous)
        gradient = gradient_at(loss, _extrapolate(latest_image, momentum, previous_image))
        stepped, sizes = _gradient_step(point, beta, gradient)
        in_continuation = step < threshold_factors.size
        previous, previous_image = latest, latest_image
        scale = beta * threshold_factors[step] if in_continuation else beta
        latest, new_w, penalty = _prox(loss, stepped, sizes, round_, scale)
        latest_image, new_loss_value = image_and_value(loss, latest)
        new_objective = penalty + new_loss_value
        if not np.isfinite(new_objective) or (too_long and new_objective > round_.ceiling):
            ending = _DIVERGED
            break

        age += 1
        final = not in_continuation and round_.is_last
        plain_step = momentum == 0 and at_u
        stationary = final and _is_stationary(latest, point, beta * round_.unit)
        at_u = new_objective <= objective or not round_.accelerated
        if at_u:
            u, image, w, loss_value, objective = (
                latest,
                latest_image,
                new_w,
                new_loss_value,
                new_objective,
            )
        elif plain_step and final:  # only rounding error, or too long a step, can do this
            ending = _DIVERGED if too_long and not stationary else _FIXED_POINT
            break
        elif not in_continuation:
            latest, latest_image, at_u, age = u, image, True, 0
        _write(iterates[taken], u)
        _write(weights[taken], w)
        objectives[taken] = objective
        taken += 1
        if stationary and plain_step:
            ending = _FIXED_POINT
        elif stationary:
            age = 0  # confirm it without momentum
        step += 1
        if step < round_.skip_until and _count_nonzero(latest) < round_.skip_below:
            step = min(step + round_.skip, round_.skip_until)
    points = latest, latest_image, previous, previous_image
    return _State(u, image, w, loss_value, objective, *points, at_u, age, step), taken, ending


_compiled_steps = kernel(_take_steps)


@kernel
def _compiled_prox(
    stepped: Array, sizes: Array, round_: _Round, scale: float
) -> tuple[Array, Array, float]:
    w = by_rank_incremental(sizes, round_.lam, round_.top_indices)
    u = soft_threshold(stepped, w, scale)
    return u, w, weighted_sum(w, u)


@compiled_as(
    lambda loss, stepped, sizes, round_, scale: _compiled_prox(stepped, sizes, round_, scale)
)
def _prox(
    loss: Any, stepped: Array, sizes: Array, round_: _Round, scale: float
) -> tuple[Array, Array, float]:
    """The prox of scale · R at `stepped`, whose entries have these `sizes`; its weights; and R.

    The prox keeps the order of magnitudes, so the same weights give R at its result.
    """
    if loss.unknowns is not None:
        return loss.unknowns.prox(stepped, round_.lam, scale)
    w = by_rank(sizes, round_.lam)
    u = soft_threshold(stepped, w, scale)
    return u, w, weighted_sum(w, u)


@kernel
def _extrapolate(a: Array, factor: float, b: Array) -> Array:
    """a + factor · (a − b), in one pass."""
    result = np.empty(a.size)
    for i in range(a.size):
        result[i] = a[i] + factor * (a[i] - b[i])
    return result


@kernel
def _gradient_step(point: Array, beta: float, gradient: Array) -> tuple[Array, Array]:
    stepped, magnitudes = np.empty(point.size), np.empty(point.size)
    for i in range(point.size):
        stepped[i] = point[i] - beta * gradient[i]
        magnitudes[i] = abs(stepped[i])
    return stepped, magnitudes


@kernel
def _write(row: Array, values: Array) -> None:
    """row[:] = values, which Numba compiles slowly into slow code."""
    for i in range(row.size):
        row[i] = values[i]


@kernel
def _count_nonzero(u: Array) -> int:
    count = 0
    for value in u:
        count += value != 0
    return count


@kernel
def _is_stationary(new: Array, old: Array, threshold: float) -> bool:
    move = size = 0.0
    for i in range(new.size):
        move, size = max(move, abs(new[i] - old[i])), max(size, abs(new[i]))
    return move <= max(_TOLERANCE * min(threshold, size), 1e-10 * size)
