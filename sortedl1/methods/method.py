"""What a method is: its record, the check of its parameters, and how a function becomes one."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sortedl1._utils.checks import real_array, vectors
from sortedl1.core import parameters as p
from sortedl1.core.features import Feature, named_features
from sortedl1.core.parameters import Parameter
from sortedl1.core.prior import PRIOR_NAMES
from sortedl1.core.problem import Problem
from sortedl1.core.result import Steps
from sortedl1.core.run import Run
from sortedl1.core.system import System
from sortedl1.errors import InputError
from sortedl1.linalg.bases import analysed
from sortedl1.methods.adapter import FunctionAdapter, parameters_of
from sortedl1.methods.algorithms.schedules import WeightFamily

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
    is the heading that it is listed under. It refuses a problem with a feature that is not among
    those that it `honours`.
    """

    name: str
    label: str
    summary: str
    takes: tuple[Parameter, ...] = field(repr=False)
    run: Callable[[Problem, System, Values], Steps] = field(repr=False)
    usual_steps: int = field(repr=False)
    overrides: tuple[Parameter, ...] = field(default=(), repr=False)
    axes: tuple[str, ...] = field(default=(), repr=False)
    family: WeightFamily | None = field(default=None, repr=False)
    group: str = field(default=OWN, repr=False)
    honours: frozenset[Feature] = field(default=frozenset(), repr=False)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that it takes."""
        return tuple(item.name for item in self.takes)

    def parameter(self, name: str) -> Parameter:
        """One of its parameters, or an error that lists them."""
        return _find_parameter((*self.takes, *self.overrides), name, f"The method {self.name!r}")

    def select(self, parameters: Mapping[str, Any]) -> Values:
        """Keep those of `parameters` that this method takes and that are not None.

        A name such as "ridge.damping" is for that method alone, and overrides the plain name.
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
        if problem.features.isdisjoint((Feature.COMPLEX, Feature.SEVERAL_VECTORS)):
            return others | {"x0": p.X0.check(start, problem.n)}
        start = vectors(start, "x0", (problem.n, *problem.b.shape[1:]))
        return others | {
            "x0": start if Feature.COMPLEX in problem.features else real_array(start, "x0")
        }

    def refusal(self, problem: Problem) -> str | None:
        """Why this method cannot solve the problem as it is posed; None if it can."""
        lacking = problem.features - self.honours
        if not lacking:
            return None
        weights = "gamma" if problem.weights is None else "weights"
        names = {
            Feature.WEIGHTS: weights,
            Feature.ZERO_WEIGHTS: "weights of 0",
            Feature.POSITIVE: "positive",
            Feature.COMPLEX: "complex data",
            Feature.SEVERAL_VECTORS: "several vectors",
        }
        listed = " or ".join(text for feature, text in names.items() if feature in lacking)
        return f"The method {self.name!r} does not take {listed}; 'l1' and the sorted methods do."

    def start(self, problem: Problem, system: System, values: Values) -> Run:
        """A run with checked values, on the problem's system or a view of it."""
        if refusal := self.refusal(problem):
            raise InputError(refusal)
        if "x0" in values and p.X0 in self.takes:
            start = system.prior.scaled(analysed(problem.basis, values["x0"]))
            start = system.prior.clipped(start.real if problem.positive else start)
            values = values | {"x0": start.astype(system.b.dtype)}
        expected = values.get("max_steps", self.usual_steps)
        return Run(self.name, self.run(problem, system, values), expected, system, problem.basis)


def split_prior(parameters: Mapping[str, Any], methods: Iterable[Method]) -> tuple[Values, Values]:
    """The keywords that are for `Problem.with_prior`, and the rest.

    A method's own parameter of such a name, as a `gamma` may well be, stays that method's.
    """
    own = {name for method in methods for name in method.parameters}
    prior = {k: v for k, v in parameters.items() if k in PRIOR_NAMES and k not in own}
    rest = {name: value for name, value in parameters.items() if name not in prior}
    return {name: value for name, value in prior.items() if value is not None}, rest


_EXCLUSIVE_PAIRS = ((p.LAM, p.K), (p.LAM, p.R), (p.LAM, p.OMEGA), (p.BETA, p.STEP))


def _find_parameter(allowed: Iterable[Parameter], name: str, owner: str) -> Parameter:
    known = {item.name: item for item in allowed}
    if name not in known:
        takes = ", ".join(known) or "none"
        raise InputError(f"{owner} has no parameter {name!r}; it takes {takes}.")
    return known[name]


def check_parameters(
    values: Mapping[str, Any], allowed: tuple[Parameter, ...], owner: str, n: int
) -> Values:
    """Return the valid `values` that are not None; `owner` names who takes the `allowed`."""
    given = {
        k: _find_parameter(allowed, k, owner) for k, value in values.items() if value is not None
    }
    for one, other in _EXCLUSIVE_PAIRS:
        if given.get(one.name) is one and given.get(other.name) is other:
            raise InputError(
                f"Give {one.name} or {other.name}, not both: each decides the other's effect."
            )
    return {name: parameter.check(values[name], n) for name, parameter in given.items()}


def method_from(
    function: Callable[..., Any],
    name: str,
    label: str | None,
    summary: str | None,
    stated: Mapping[str, Parameter],
    group: str,
    honours: str | Iterable[str] = (),
) -> Method:
    """The row for a plain function of A and b, as `register_method` describes it."""
    takes = tuple(parameters_of(function, name, stated))
    summary = summary or (inspect.getdoc(function) or "A registered method.").splitlines()[0]
    run, axes = (
        FunctionAdapter(function, name, takes),
        tuple(item.name for item in takes if item.tunable),
    )
    features = named_features(honours)
    return Method(name, label or name, summary, takes, run, 0, (), axes, None, group, features)
