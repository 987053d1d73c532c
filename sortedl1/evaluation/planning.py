"""Which methods run on a problem, and with what values. α is suggested here alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sortedl1.core.parameters import ALPHA, SOLVER
from sortedl1.core.problem import Problem
from sortedl1.errors import InputError
from sortedl1.methods.method import Method, Values
from sortedl1.methods.table import DEFAULT_METHODS, METHODS, MethodLike, find_method

BASELINES = ("l1", "irl1")
_COMMON = (ALPHA, SOLVER)  # they say which problem is solved, so every method needs the same


@dataclass(frozen=True, eq=False)
class Task:
    """A method, and the checked values that it is to run with."""

    method: Method
    values: Values


def resolve_methods(methods: MethodLike | Iterable[MethodLike] | None) -> list[Method]:
    """The methods meant by a list, by one of them, by names with commas, or by None."""
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",")]
    elif methods is not None and not isinstance(methods, Iterable):
        methods = [methods]
    rows = map(find_method, DEFAULT_METHODS if methods is None else methods)
    return list({row.name: row for row in rows}.values())


def check_parameter_names(parameters: Iterable[str], methods: Iterable[Method] = ()) -> None:
    """Refuse a parameter that neither these methods nor any in the table takes."""
    rows = [*methods, *METHODS.values()]
    plain = dict.fromkeys(name for row in rows for name in row.parameters)
    known = {*plain, *(f"{row.name}.{name}" for row in rows for name in row.parameters)}
    for name in parameters:
        if name not in known:
            raise InputError(f"No method has a parameter {name!r}; they take {', '.join(plain)}.")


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
    chosen = {row.name: row for row in resolve_methods(methods)}
    given = {name: value for name, value in parameters.items() if value is not None}
    check_parameter_names(given, chosen.values())
    suggested = problem.suggested_alpha() if suggest else None
    theirs = {item.name for row in chosen.values() for item in row.takes if item not in _COMMON}
    spared = {name: value for name, value in given.items() if name not in theirs}
    tasks = {}
    for name, row in ({name: METHODS[name] for name in baselines} | chosen).items():
        values = row.select(given if name in chosen else spared)
        if suggested is not None and ALPHA in row.takes:
            values.setdefault("alpha", suggested)
        tasks[name] = Task(row, row.check_for(values, problem))
    return tasks
