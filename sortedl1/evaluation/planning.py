"""Which methods run on a problem, and with what values. α is suggested here alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from sortedl1.core.parameters import ALPHA, SOLVER
from sortedl1.core.problem import Problem
from sortedl1.errors import InputError
from sortedl1.methods.method import Method, Values
from sortedl1.methods.table import DEFAULT_METHODS, METHODS, MethodLike, find_method

BASELINES = ("l1", "irl1")
# They say which problem is solved, so every method needs the same.
_SHARED_BY_ALL = {item.name: item for item in (ALPHA, SOLVER)}


@dataclass(frozen=True, eq=False)
class Task:
    """A method, and the values that it is to run with."""

    method: Method
    values: Values

    @classmethod
    def of(cls, method: MethodLike, parameters: Mapping[str, Any]) -> Self:
        """A method with those of `parameters` that it takes. No α is suggested."""
        resolved = find_method(method)
        return cls(resolved, resolved.select(parameters))


def resolve_methods(methods: MethodLike | Iterable[MethodLike] | None) -> list[Method]:
    """The methods meant by a list, by one of them, by names with commas, or by None."""
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",")]
    elif methods is not None and not isinstance(methods, Iterable):
        methods = [methods]
    resolved = map(find_method, DEFAULT_METHODS if methods is None else methods)
    return list({method.name: method for method in resolved}.values())


def check_parameter_names(parameters: Iterable[str], methods: Iterable[Method] = ()) -> None:
    """Refuse a parameter that neither these methods nor any in the table takes."""
    resolved = [*methods, *METHODS.values()]
    for name in parameters:
        owner, dot, keyword = name.rpartition(".")
        if not any(keyword in row.parameters for row in resolved if not dot or row.name == owner):
            names = dict.fromkeys(item for method in resolved for item in method.parameters)
            raise InputError(f"No method has a parameter {name!r}; they take {', '.join(names)}.")


def plan(
    problem: Problem,
    methods: MethodLike | Iterable[MethodLike] | None,
    parameters: Mapping[str, Any],
    *,
    suggest: bool = True,
    baselines: Iterable[str] = BASELINES,
) -> dict[str, Task]:
    """Decide what runs with what: the `baselines` first, then the other `methods`.

    A parameter goes to each chosen method that takes it. A baseline that was not chosen gets only
    α, the solver, and what no chosen method takes, so that tuning a method never weakens it.
    With `suggest`, a noisy problem's α is filled in where none is given.
    """
    chosen = {method.name: method for method in resolve_methods(methods)}
    given = {name: value for name, value in parameters.items() if value is not None}
    check_parameter_names(given, chosen.values())
    suggested = problem.suggested_alpha() if suggest else None
    tuned_names = {
        item.name
        for method in chosen.values()
        for item in method.takes
        if item != _SHARED_BY_ALL.get(item.name)
    }
    for_baselines = {name: value for name, value in given.items() if name not in tuned_names}
    tasks = {}
    for name, method in ({name: METHODS[name] for name in baselines} | chosen).items():
        values = method.select(given if name in chosen else for_baselines)
        if suggested is not None and ALPHA in method.takes:
            values.setdefault("alpha", suggested)
        tasks[name] = Task(method, method.check_for(values, problem))
    return tasks
