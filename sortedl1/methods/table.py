"""What a method is, and the table of them. A row here is in every page, command and study."""

import inspect
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from sortedl1.core import parameters as p
from sortedl1.core.parameters import PARAMETERS, Parameter
from sortedl1.core.problem import Problem
from sortedl1.core.result import Steps
from sortedl1.core.system import Subproblem, System
from sortedl1.errors import InputError
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.methods.adapter import SUBPROBLEM, Runner, parameters_of
from sortedl1.methods.algorithms import baselines
from sortedl1.methods.algorithms.adaptive.annealing import BAND_ROUNDS
from sortedl1.methods.algorithms.adaptive.pipeline import for_signal, for_vector
from sortedl1.methods.algorithms.other import bayesian, greedy, nonconvex
from sortedl1.methods.algorithms.reweighting import reweighting
from sortedl1.methods.algorithms.schedules import MULTI_LEVEL, TWO_LEVEL, Family, Schedule
from sortedl1.methods.algorithms.thresholding import STEPS, Pace, thresholding
from sortedl1.weights import ROUNDS

Values = dict[str, Any]  # of parameters, by name
# The kinds of method, in the order in which lists show them.
CONVEX, SORTED, NONCONVEX = "Convex", "Sorted ℓ1", "Reweighted and nonconvex"
GREEDY, BAYESIAN, OWN = "Greedy", "Bayesian", "Your own"
GROUPS = (CONVEX, SORTED, NONCONVEX, GREEDY, BAYESIAN, OWN)


@dataclass(frozen=True, eq=False)
class Method:
    """A way to solve a problem, with the parameters that it owns.

    `run(problem, system, values)` yields the steps; `values` holds checked parameters only.
    `takes` are what a comparison passes on. A direct call may also give `overrides`, which
    replace what the method would otherwise find out for itself. `axes` names the parameters that
    get a slider and a tuning map. A sorted method has the `family` of its weights. `group`
    is the heading that it is listed under.
    """

    name: str
    label: str
    summary: str
    takes: tuple[Parameter, ...] = field(repr=False)
    run: Callable[[Problem, System, Values], Steps] = field(repr=False)
    usual_steps: int = field(repr=False)
    overrides: tuple[Parameter, ...] = field(default=(), repr=False)
    axes: tuple[str, ...] = field(default=(), repr=False)
    family: Family | None = field(default=None, repr=False)
    group: str = field(default=OWN, repr=False)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that it takes."""
        return tuple(item.name for item in self.takes)

    def parameter(self, name: str) -> Parameter:
        """One of its parameters, or an error that lists them."""
        return _named((*self.takes, *self.overrides), name, f"The method {self.name!r}")

    def select(self, parameters: Mapping[str, Any]) -> Values:
        """Keep those of `parameters` that this method takes and that are not None.

        A name such as "ridge.damping" is for that method alone, and outranks the plain name.
        """
        found = {name: parameters.get(f"{self.name}.{name}") for name in self.parameters}
        found = {name: parameters.get(name) if v is None else v for name, v in found.items()}
        return {name: value for name, value in found.items() if value is not None}

    def check(self, parameters: Mapping[str, Any], n: int) -> Values:
        """Return the valid values of those `parameters` that are not None, for n unknowns."""
        owner = f"The method {self.name!r}"
        return check_parameters(parameters, (*self.takes, *self.overrides), owner, n)

    def check_for(self, parameters: Mapping[str, Any], problem: Problem) -> Values:
        """As `check`, for this problem: `x0` is a signal, and the others count coefficients."""
        start = parameters.get("x0")
        if start is None or p.X0 not in self.takes:
            return self.check(parameters, problem.p)
        others = self.check({**parameters, "x0": None}, problem.p)
        return others | {"x0": p.X0.check(start, problem.n)}


_CLASHES = ((p.LAM, p.K), (p.LAM, p.R), (p.LAM, p.OMEGA), (p.BETA, p.STEP))


def _named(allowed: Iterable[Parameter], name: str, owner: str) -> Parameter:
    known = {item.name: item for item in allowed}
    if name not in known:
        takes = ", ".join(known) or "none"
        raise InputError(f"{owner} has no parameter {name!r}; it takes {takes}.")
    return known[name]


def check_parameters(
    values: Mapping[str, Any], allowed: tuple[Parameter, ...], owner: str, n: int
) -> Values:
    """Return the valid `values` that are not None; `owner` names who takes the `allowed`."""
    given = {k: _named(allowed, k, owner) for k, value in values.items() if value is not None}
    for one, other in _CLASHES:
        if given.get(one.name) is one and given.get(other.name) is other:
            raise InputError(
                f"Give {one.name} or {other.name}, not both: each decides the other's effect."
            )
    return {name: parameter.check(values[name], n) for name, parameter in given.items()}


_CONVEX = SUBPROBLEM
PACE = (p.BETA, p.STEP, p.ACCELERATED, p.MAX_STEPS)


def _among(values: Values, parameters: tuple[Parameter, ...]) -> Values:
    return {item.name: values[item.name] for item in parameters if item.name in values}


def _subproblem(values: Values) -> Subproblem:
    return Subproblem(**_among(values, _CONVEX))


def _schedule(family: Family, values: Values) -> Schedule:
    return Schedule(family, values.get("K"), values.get(family.parameter), values.get("lam"))


def _l1(problem: Problem, system: System, values: Values) -> Steps:
    return baselines.l1(system, _subproblem(values))


def _irl1(problem: Problem, system: System, values: Values) -> Steps:
    rounds = values.get("max_steps", baselines.IRL1_ROUNDS)
    return baselines.by_value(system, _subproblem(values), values.get("epsilon", 1.0), rounds)


def _isd(problem: Problem, system: System, values: Values) -> Steps:
    rounds = values.get("max_steps", baselines.ISD_ROUNDS)
    return baselines.support_detection(system, _subproblem(values), rounds)


def _reweight(family: Family, problem: Problem, system: System, values: Values) -> Steps:
    schedule, rounds = _schedule(family, values), values.get("max_steps")
    return reweighting(system, _subproblem(values), schedule, rounds, values.get("x0"))


def _threshold(family: Family, problem: Problem, system: System, values: Values) -> Steps:
    schedule, pace = _schedule(family, values), Pace(**_among(values, PACE))
    basis = problem.basis
    flat = basis.analyse(np.ones(problem.n)) if basis is not None and basis.orthonormal else None
    return thresholding(system, schedule, values.get("alpha"), pace, values.get("x0"), flat)


def _adaptive(problem: Problem, system: System, values: Values) -> Steps:
    if not isinstance(problem.basis, Wavelet):  # only wavelets have bands to learn from
        return for_vector(system, _subproblem(values))
    return for_signal(system, _subproblem(values), problem.Phi, problem.basis)


def _algorithm_1(name: str, family: Family, summary: str) -> Method:
    takes = (p.K, PARAMETERS[family.parameter], p.LAM, p.X0, p.MAX_STEPS, *_CONVEX)
    run, axes = partial(_reweight, family), ("K", family.parameter)
    label = f"Sorted IRL1, {name}"
    return Method(name, label, summary, takes, run, ROUNDS, (), axes, family, SORTED)


def _algorithm_2(name: str, family: Family) -> Method:
    summary = f"Algorithm 2: gradient steps, each followed by thresholding with {name} weights."
    takes = (p.K, PARAMETERS[family.parameter], p.LAM, p.X0, p.ALPHA, *PACE)
    run, axes = partial(_threshold, family), ("K", family.parameter)
    label = f"IST, {name}"
    return Method(f"{name}-ist", label, summary, takes, run, STEPS, (), axes, family, SORTED)


def method_from(
    function: Callable[..., Any],
    name: str,
    label: str | None,
    summary: str | None,
    stated: Mapping[str, Parameter],
    group: str,
) -> Method:
    """The row for a plain function of A and b, as `register_method` describes it."""
    takes = tuple(parameters_of(function, name, stated))
    summary = summary or (inspect.getdoc(function) or "A registered method.").splitlines()[0]
    run, axes = Runner(function, name, takes), tuple(item.name for item in takes if item.tunable)
    return Method(name, label or name, summary, takes, run, 0, axes=axes, group=group)


def _rival(
    function: Callable[..., Any], name: str, label: str, group: str, steps: int, **own: Parameter
) -> Method:
    if "max_steps" in inspect.signature(function).parameters:
        own["max_steps"] = p.MAX_STEPS
    return replace(method_from(function, name, label, None, own, group), usual_steps=steps)


_ROWS = (
    Method("l1", "ℓ1", "Basis pursuit: the convex baseline.", _CONVEX, _l1, 0, group=CONVEX),
    Method(
        "irl1",
        "IRL1 by value",
        "Candès, Wakin and Boyd's reweighting: each weight comes from its entry's size.",
        (p.EPSILON, p.MAX_STEPS, *_CONVEX),
        _irl1,
        baselines.IRL1_ROUNDS,
        group=NONCONVEX,
    ),
    Method(
        "isd",
        "ISD",
        "Iterative support detection: entries past a jump in size go unpenalised.",
        (p.MAX_STEPS, *_CONVEX),
        _isd,
        baselines.ISD_ROUNDS,
        group=NONCONVEX,
    ),
    _algorithm_1(
        "two-level", TWO_LEVEL, "Algorithm 1: the K largest entries get the weight ω, the rest 1."
    ),
    _algorithm_1(
        "multi-level",
        MULTI_LEVEL,
        "Algorithm 1: weights rise with rank, at the rate r, to 1 at rank K.",
    ),
    _algorithm_2("two-level", TWO_LEVEL),
    _algorithm_2("multi-level", MULTI_LEVEL),
    Method(
        "adaptive",
        "Adaptive",
        "This project's own: it searches for an exactly sparse answer, and otherwise gives a "
        "Bayesian posterior mean, as on any ECG.",
        (),
        _adaptive,
        2 * BAND_ROUNDS,
        overrides=_CONVEX,
        group=BAYESIAN,
    ),
)
_P = Parameter(
    label="Power p", help="IRLS: the power in Σ|u|ᵖ; 1 gives ℓ1.", low=0, high=1, step=0.05
)
_A = Parameter(
    label="Knot ratio a",
    help="SCAD: the penalty is flat from a times the knot.",
    low=1.1,
    span=(1.1, 10),
    step=0.1,
)
_WEIGHT = Parameter(
    label="Weight of ℓ2", help="How much of ‖u‖₂ is taken off; 0 gives ℓ1.", low=0, high=1
)
_BLOCK = Parameter(
    label="Block size",
    help="BSBL: how many neighbours share a variance.",
    low=1,
    high=256,
    span=(1, 64),
)
_DOMAIN = Parameter(
    label="Domain", help="BSBL: where the blocks lie. Auto keeps the one that explains b best."
)
_RIVALS = (
    _rival(nonconvex.irls, "irls", "IRLS", NONCONVEX, 150, p=_P),
    _rival(nonconvex.scad, "scad", "SCAD", NONCONVEX, 30, a=_A),
    _rival(nonconvex.l1_minus_l2, "l1-l2", "ℓ1 − ℓ2", NONCONVEX, 4, weight=_WEIGHT),
    _rival(greedy.omp, "omp", "OMP", GREEDY, 100),
    _rival(greedy.cosamp, "cosamp", "CoSaMP", GREEDY, 30),
    _rival(greedy.iht, "iht", "IHT", GREEDY, 150),
    _rival(bayesian.bsbl, "bsbl", "BSBL-BO", BAYESIAN, 48, block=_BLOCK, domain=_DOMAIN),
)
BUILT_IN: Mapping[str, Method] = {method.name: method for method in (*_ROWS, *_RIVALS)}
# What runs when no method is named. Saved commands rely on it, so a new method does not join it.
DEFAULT_METHODS = (
    "l1", "irl1", "isd", "two-level", "multi-level", "two-level-ist", "multi-level-ist", "adaptive",
)  # fmt: skip
# Raise a method's number when a change alters its answers; one that is not listed is at 1. A
# study then does not add new rows to old ones, and its stored results count as stale.
REVISIONS: dict[str, int] = {"adaptive": 3, "omp": 2, "cosamp": 2, "iht": 2}


class _Table(Mapping[str, Method]):
    """The library's methods, then the registered ones.

    Installed packages are asked for theirs on first need, and not on import, because such a
    package itself imports sortedl1.
    """

    def __init__(self) -> None:
        self._registered: dict[str, Method] = {}
        self._lock, self._searched = threading.RLock(), False

    def add(self, method: Method) -> None:
        with self._lock:
            self._registered[method.name] = method

    def discard(self, name: str) -> None:
        with self._lock:
            self._registered.pop(name, None)

    def _all(self) -> dict[str, Method]:
        with self._lock:
            if not self._searched:
                from sortedl1.methods.plugins import load_entry_points

                self._searched = True
                load_entry_points()
            return {**BUILT_IN, **self._registered}

    def __getitem__(self, name: str) -> Method:
        return BUILT_IN.get(name) or self._all()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def __repr__(self) -> str:
        return repr(self._all())


METHODS = _Table()
# A name in the table, a row of it, or a function such as `register_method` takes.
MethodLike = str | Method | Callable[..., Any]


def find_method(method: MethodLike) -> Method:
    """Look a method up, or list the names there are. A function need not be registered."""
    if isinstance(method, Method):
        return method
    if callable(method):
        from sortedl1.methods.plugins import method_of

        return method_of(method)
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"Unknown method {method!r}; choose from {', '.join(METHODS)}.")
    return METHODS[method]


def label_of(name: str) -> str:
    """A method's name as a screen shows it; stored results may name one that is not loaded."""
    return METHODS[name].label if name in METHODS else name


def grouped(names: Iterable[str] | None = None) -> dict[str, list[str]]:
    """These methods, or all, under their headings: the library's `GROUPS`, then any others."""
    found: dict[str, list[str]] = {group: [] for group in GROUPS}
    for name in METHODS if names is None else names:
        found.setdefault(METHODS[name].group if name in METHODS else OWN, []).append(name)
    return {group: members for group, members in found.items() if members}
