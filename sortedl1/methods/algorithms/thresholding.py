"""Algorithm 2, iterative sorted thresholding: u ← prox(u − β ∇L(u)), for any smooth convex L."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.core.run import StepBatch
from sortedl1.core.system import System
from sortedl1.linalg.ranking import (
    by_rank,
    by_rank_incremental,
    count_favoured,
    soft_threshold,
    weighted_sum,
)
from sortedl1.methods.algorithms.final_threshold import Aim, aim_at_equations, head_start
from sortedl1.methods.algorithms.losses import (
    DenseLoss,
    Loss,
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
_TOLERANCE = 1e-6  # of the threshold: the largest move that counts as standing still
_PLAIN_LEVEL = 1e-2  # the plain form's automatic threshold, against ‖Aᵀb‖∞
_SLOW_UNTIL = 1e-3  # lower thresholds barely change the support, so they are passed quickly
# Past this n, Python's share of a step is small; past this K, NumPy's sort beats insertion.
_MOST_COMPILED, _MOST_FAVOURED = 4096, 1024
_STRETCH_ENTRIES, _LONGEST_STRETCH = 2**23, 100  # of A read, and steps: about a millisecond
_GOING, _FIXED_POINT, _DIVERGED = range(3)


@dataclass(frozen=True)
class Pace:
    """The step, as β or as a multiple of 1/L; momentum or not; and how many steps at most."""

    beta: float | None = None
    step: float = SAFE_STEP
    accelerated: bool = True
    max_steps: int = STEPS


def thresholding(
    system: System,
    schedule: Schedule,
    alpha: float | None,
    pace: Pace,
    x0: Array | None,
    flat: Array | None = None,
) -> Steps:
    """IST on R(u) + α‖A u − b‖², with the paper's K = ⌊n/5⌋ unless one is held.

    With no α given, the accelerated form aims at A u = b: it orthonormalises the rows, which
    leaves the solutions alone, and takes a very large α. From zero, it starts with a threshold
    that lets nothing through, and lowers it geometrically to the true one. `flat` holds the
    coefficients of a constant signal, for `head_start`.
    """
    orthonormal = alpha is None and pace.accelerated
    aim = (
        aim_at_equations(system)
        if orthonormal
        else Aim(system.rows(orthonormal=False), _PLAIN_LEVEL)
    )
    rows = aim.rows
    start, rest = (np.zeros(system.n), rows.b) if x0 is None else (x0, rows.b)
    if x0 is None and orthonormal:
        start, rest = head_start(rows, flat)
    lam, _ = schedule.at(1, system.n, system.n // 5)
    unit = _unit(lam) or 1.0
    pull = float(np.abs(rows.adjoint(rest)).max()) / unit or 1.0
    if alpha is None:
        alpha = 1 / (2 * max(pull * aim.level, aim.floor / unit))
    boost = 2 * alpha * pull if pace.accelerated and x0 is None and _unit(lam) else 1.0
    # Where steps are costly, hurry while the support is small enough to settle in one of them.
    room = 0 if system.small else system.m // 2
    dense = None
    gains = system.small and system.n <= _MOST_COMPILED and count_favoured(lam) <= _MOST_FAVOURED
    if gains and isinstance(rows.A, np.ndarray):
        columns = system.shared(("columns", orthonormal), rows.A.T.copy)
        dense = DenseLoss(columns, rows.b.copy(), float(alpha))
    done = yield from descend(least_squares(rows, alpha), schedule, pace, start, boost, room, dense)
    most_misfit = aim.most_misfit if lam[-1] < np.inf else 1.0
    return Outcome(done.status, done.parameters | {"alpha": alpha}, most_misfit=most_misfit)


def _unit(lam: Array) -> float:
    """The largest finite weight."""
    finite = lam.searchsorted(np.inf)
    return float(lam[finite - 1]) if finite else 0.0


def _boosts(first: float, steps: int) -> Array:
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
    leaders: Indices  # for `by_rank_incremental`
    is_last: bool
    end: int  # the step at which the next round is due
    beta: float
    too_long: bool  # whether β > 1/L
    ceiling: float  # past this objective, too long a step has diverged
    accelerated: bool
    boosts: Array
    hurry_until: int  # before this step, `skip` more are passed while there is `room`
    skip: int
    room: int


class _Position(NamedTuple):
    """The reported iterate u, and the latest two points, from which momentum goes on."""

    u: Array
    image: Array
    w: Array
    fit: float
    objective: float
    ahead: Array
    ahead_image: Array
    behind: Array
    behind_image: Array
    at_u: bool  # whether `ahead` is u
    age: int  # steps since momentum restarted
    step: int


def descend(
    loss: Loss,
    schedule: Schedule,
    pace: Pace,
    u: Array,
    boost: float = 1.0,
    room: int = 0,
    dense: DenseLoss | None = None,
) -> Steps:
    """Run `_take_steps` round by round. A schedule's ten rounds are spread evenly over the steps.

    The threshold starts `boost` times too high and eases down. While there are fewer than `room`
    nonzeros, it skips ahead along that plan, so the run takes fewer steps. Given the same loss
    as `dense`, the steps are compiled, and taken many at a time.
    """
    beta = float(pace.step / loss.lipschitz if pace.beta is None else pace.beta)
    boosts = _boosts(boost, pace.max_steps)
    hurry_until = int(np.sum(boosts > 3 * _SLOW_UNTIL * boost)) if room else 0
    length = min(_STRETCH_ENTRIES // dense.columns.size or 1, _LONGEST_STRETCH) if dense else 1
    rows = np.empty((length, u.size)), np.empty((length, u.size)), np.empty(length)
    take_steps = _compiled_steps if dense else _take_steps
    u = u.copy()  # a read-only array would need kernels of its own
    image, fit = image_and_value(loss, u)
    at = _Position(u, image, u, fit, np.nan, u, image, u, image, True, 0, 0)
    ending, leaders = _GOING, np.arange(0)
    rounds = 1 if schedule.fixed else ROUNDS
    while ending == _GOING and at.step < pace.max_steps:
        number = 1 + at.step * rounds // pace.max_steps
        lam, parameters = schedule.at(number, u.size, u.size // 5)
        w = by_rank(np.abs(at.u), lam)
        objective = weighted_sum(w, at.u) + at.fit
        at = at._replace(w=w, objective=objective)
        if at.step == 0:
            ceiling = 1e12 * max(abs(fit), abs(objective) if objective < np.inf else 0, 1e-300)
            yield Step(u, w, objective)
        if leaders.size != count_favoured(lam):
            leaders = np.arange(count_favoured(lam))
        round_ = _Round(
            lam=lam.copy(),
            unit=_unit(lam),
            leaders=leaders,
            is_last=number == rounds,
            end=-(-number * pace.max_steps // rounds),
            beta=beta,
            too_long=bool(beta * loss.lipschitz > 1),
            ceiling=ceiling,
            accelerated=pace.accelerated,
            boosts=boosts,
            hurry_until=hurry_until,
            skip=pace.max_steps // 25,
            room=room,
        )
        while ending == _GOING and at.step < round_.end:
            at, taken, ending = take_steps(dense or loss, round_, at, *rows)
            if taken:
                yield StepBatch.of(*(part[:taken] for part in rows))
    spent = Status.STEP_LIMIT if schedule.fixed else Status.SCHEDULE_ENDED
    status = {_GOING: spent, _FIXED_POINT: Status.FIXED_POINT, _DIVERGED: Status.DIVERGED}[ending]
    return Outcome(status, parameters | {"beta": beta})


def _take_steps(
    loss: Loss | DenseLoss,
    round_: _Round,
    at: _Position,
    iterates: Array,
    weights: Array,
    objectives: Array,
) -> tuple[_Position, int, int]:
    """The iteration itself, in Python for a `Loss`, and compiled for a `DenseLoss`.

    It writes a row for each step until the rows, the round or the run end, and returns where it
    stands, how many rows it wrote, and the ending.

    The plain form is Algorithm 2 as printed. The accelerated form adds Nesterov's momentum, and
    moves the reported iterate only when that lowers the objective; otherwise momentum restarts
    from it with a plain step, which cannot rise. So with λ fixed and β < 1/L neither form rises.
    """
    u, image, w, fit, objective, ahead, ahead_image, behind, behind_image, at_u, age, step = at
    beta, boosts, too_long = round_.beta, round_.boosts, round_.too_long
    taken, ending = 0, _GOING
    while ending == _GOING and step < round_.end and taken < objectives.size:
        momentum = max(age - 1, 0) / (age + 2) if round_.accelerated else 0.0
        point = _blend(ahead, momentum, behind)
        gradient = gradient_at(loss, _blend(ahead_image, momentum, behind_image))
        target, magnitudes = _downhill(point, beta, gradient)
        new_w = _weights(magnitudes, round_.lam, round_.leaders)
        easing = step < boosts.size
        behind, behind_image = ahead, ahead_image
        ahead = soft_threshold(target, new_w, beta * boosts[step] if easing else beta)
        ahead_image, new_fit = image_and_value(loss, ahead)
        # The prox keeps the order of magnitudes, so the same weights give R(ahead).
        new_objective = weighted_sum(new_w, ahead) + new_fit
        if not np.isfinite(new_objective) or (too_long and new_objective > round_.ceiling):
            ending = _DIVERGED
            break

        age += 1
        final = not easing and round_.is_last
        plain_step = momentum == 0 and at_u
        still = final and _stands_still(ahead, point, beta * round_.unit)
        at_u = new_objective <= objective or not round_.accelerated
        if at_u:
            u, image, w, fit, objective = ahead, ahead_image, new_w, new_fit, new_objective
        elif plain_step and final:  # only rounding error, or too long a step, can do this
            ending = _DIVERGED if too_long and not still else _FIXED_POINT
            break
        elif not easing:
            ahead, ahead_image, at_u, age = u, image, True, 0
        _write(iterates[taken], u)
        _write(weights[taken], w)
        objectives[taken] = objective
        taken += 1
        if still and plain_step:
            ending = _FIXED_POINT
        elif still:
            age = 0  # confirm it without momentum
        step += 1
        if step < round_.hurry_until and _count(ahead) < round_.room:
            step = min(step + round_.skip, round_.hurry_until)
    points = ahead, ahead_image, behind, behind_image
    return _Position(u, image, w, fit, objective, *points, at_u, age, step), taken, ending


_compiled_steps = kernel(_take_steps)


@compiled_as(lambda magnitudes, lam, leaders: by_rank_incremental(magnitudes, lam, leaders))
def _weights(magnitudes: Array, lam: Array, leaders: Indices) -> Array:
    return by_rank(magnitudes, lam)


@kernel
def _blend(a: Array, factor: float, b: Array) -> Array:
    """a + factor · (a − b), in one pass."""
    blend = np.empty(a.size)
    for i in range(a.size):
        blend[i] = a[i] + factor * (a[i] - b[i])
    return blend


@kernel
def _downhill(point: Array, beta: float, gradient: Array) -> tuple[Array, Array]:
    target, magnitudes = np.empty(point.size), np.empty(point.size)
    for i in range(point.size):
        target[i] = point[i] - beta * gradient[i]
        magnitudes[i] = abs(target[i])
    return target, magnitudes


@kernel
def _write(row: Array, values: Array) -> None:
    """row[:] = values, which Numba compiles slowly into slow code."""
    for i in range(row.size):
        row[i] = values[i]


@kernel
def _count(u: Array) -> int:
    count = 0
    for value in u:
        count += value != 0
    return count


@kernel
def _stands_still(new: Array, old: Array, threshold: float) -> bool:
    move = size = 0.0
    for i in range(new.size):
        move, size = max(move, abs(new[i] - old[i])), max(size, abs(new[i]))
    return move <= max(_TOLERANCE * min(threshold, size), 1e-10 * size)
