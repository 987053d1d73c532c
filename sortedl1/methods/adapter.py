"""A plain function as a method: its keywords become parameters, and its iterates become steps."""

import inspect
import pickle
import sys
import sysconfig
import threading
import typing
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from sortedl1._utils.checks import real_array, vector, vectors
from sortedl1.convex.solution import Solution
from sortedl1.core.parameters import ALPHA, INNER_STEPS, PARAMETERS, SOLVER, TOL, K, Kind, Parameter
from sortedl1.core.problem import Problem
from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.errors import InputError, MethodError
from sortedl1.linalg.groups import is_grouped
from sortedl1.linalg.operators import is_complex
from sortedl1.linalg.ranking import ZERO_TOLERANCE
from sortedl1.typing import Array

MOST_ITERATES = 100_000  # a generator that never ends is stopped here
SUBPROBLEM = (ALPHA, SOLVER, TOL, INNER_STEPS)  # the parameters of a weighted ℓ1 solve
_KINDS: dict[type, Kind] = {bool: "flag", int: "int", float: "float"}
_SUPPLIED_ARGUMENTS = ("basis", "weighted_l1", "magnitudes", "positive")
# `compare` and `solve` take these themselves.
_RESERVED = {"problem", "method", "methods", "exact", "progress"}

_pickling = threading.Lock()


def parameters_of(
    function: Callable[..., Any], method: str, stated: Mapping[str, Parameter]
) -> Iterator[Parameter]:
    """One for each keyword with a default, then the solver's own if the function asks for it."""
    try:
        signature, wanted = inspect.signature(function), _requested_arguments(function)
        used = signature.bind("A", "b", **dict.fromkeys(wanted)).arguments
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The method {method!r} must take A and b, with defaults for all else: {error}."
        ) from None
    try:
        hints = typing.get_type_hints(function)
    except (NameError, TypeError):
        hints = {}
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    keywords = {k: v for k, v in signature.parameters.items() if k not in used and v.kind in named}
    if unknown := stated.keys() - keywords.keys():
        raise InputError(f"The method {method!r} has no keyword {min(unknown)!r} to describe.")
    if taken := keywords.keys() & _RESERVED:
        raise InputError(f"A method's keyword cannot be called {min(taken)!r}; rename it.")
    for name, keyword in keywords.items():
        parameter = _parameter(name, keyword.default, hints.get(name), stated.get(name))
        if parameter.default is not None:
            parameter.check(parameter.default, sys.maxsize)
        yield parameter
    if "weighted_l1" in wanted:
        yield from (item for item in SUBPROBLEM if item.name not in keywords)


def _requested_arguments(function: Callable[..., Any]) -> list[str]:
    """Which of the arguments that can be supplied the function asks for."""
    return [
        name
        for name, item in inspect.signature(function).parameters.items()
        if name in _SUPPLIED_ARGUMENTS
        and item.kind is item.KEYWORD_ONLY
        and item.default is item.empty
    ]


def _parameter(name: str, default: Any, hint: Any, stated: Parameter | None) -> Parameter:
    default = default.item() if isinstance(default, np.generic) else default
    types = (hint, *typing.get_args(hint), type(default))
    kind = next((_KINDS[item] for item in types if isinstance(item, type) and item in _KINDS), None)
    if stated is None and name == "alpha" and default is None:
        return ALPHA
    if stated is not None and stated is PARAMETERS.get(name):
        return stated  # it means what it does in the library's other methods
    if stated is None and name == "K" and kind in ("int", None):
        return replace(K, default=default, help="How many entries the method favours or keeps.")
    given = stated or Parameter()
    if typing.get_origin(hint) is typing.Literal and isinstance(default, str):
        given = replace(given, choices=given.choices or typing.get_args(hint))
    if given.choices:
        kind = "choice"
    elif kind == "float" and not np.isfinite(default or 0):
        default = None  # no slider reaches it; the function keeps it until a value is given
    return given.completed(name, kind or (stated.kind if stated else "other"), default)


class _WeightedL1:
    """Maps weights to the weighted ℓ1 answer, warm-started from the ℓ1 solution that runs share."""

    def __init__(self, system: System, subproblem: SubproblemOptions) -> None:
        self._system, self._subproblem = system, subproblem
        self.last: Solution | None = None

    def __call__(self, w: ArrayLike) -> Array:
        w = vector(w, "w", self._system.n, allow_inf=True)
        if w.min() < 0:
            raise InputError(f"w must be nonnegative, but holds {w.min():g}.")
        if self.last is None:
            self._solver, self.last = self._system.l1_start(self._subproblem)
            if np.all(w == 1):
                return self.last.u.copy()
        self.last = self._solver.solve(w)
        return self.last.u.copy()


@dataclass(frozen=True)
class FunctionAdapter:
    """Makes a plain function look like the library's generators, and names it when it fails."""

    function: Callable[..., Any]
    name: str
    takes: tuple[Parameter, ...]

    @property
    def _is_built_in(self) -> bool:
        return str(getattr(self.function, "__module__", "")).partition(".")[0] == "sortedl1"

    def __call__(self, problem: Problem, system: System, values: dict[str, Any]) -> Steps:
        shared = {item.name for item in SUBPROBLEM if item in self.takes}
        solver = _WeightedL1(
            system, SubproblemOptions(**{k: values[k] for k in shared & values.keys()})
        )
        solver_only = shared - inspect.signature(self.function).parameters.keys()
        supplied = {
            "basis": problem.basis,
            "weighted_l1": solver,
            "magnitudes": system.prior.magnitudes,
            "positive": problem.positive,
        }
        keywords = {name: value for name, value in values.items() if name not in solver_only}
        keywords |= {name: supplied[name] for name in _requested_arguments(self.function)}
        outcome, count, ones = Outcome(Status.FINISHED), 0, np.ones(problem.p)
        for found in self._iterates(system, keywords):
            if isinstance(found, Outcome):
                outcome = found
                break
            yield self._step(found, ones, system)
            if (count := count + 1) >= MOST_ITERATES:
                outcome = Outcome(Status.STEP_LIMIT)
                break
        if not count:
            raise MethodError(f"The method {self.name!r} failed. It yielded no iterate.")
        used = {item.name: values.get(item.name, item.default) for item in self.takes}
        numbers = {k: v for k, v in used.items() if isinstance(v, int | float)}
        outcome = replace(outcome, parameters=numbers | outcome.parameters)
        if (last := solver.last) is None:
            return outcome
        status = outcome.status if last.solved else Status.INEXACT
        return replace(outcome, status=status, gap=last.gap)

    def _step(self, found: Any, ones: Array, system: System) -> Step:
        try:
            if not isinstance(found, Step):
                return Step(_checked_answer(found, system), ones, np.nan)
            u = _checked_answer(found.coefficients, system)
            w = vector(found.weights, "Its weights", ones.size, allow_inf=True)
            return Step(u, w, float(found.objective))
        except (TypeError, ValueError) as error:
            reason = "It returned nothing." if found is None else str(error)
            raise MethodError(f"The method {self.name!r} failed. {reason}") from None

    def _iterates(self, system: System, keywords: dict[str, Any]) -> Iterator[Any]:
        # Copies, since much numerical code writes to its inputs, or cannot read frozen ones.
        A = system.A.copy() if isinstance(system.A, np.ndarray) and system.small else system.A
        try:
            found = self.function(A, system.b.copy(), **keywords)
            if isinstance(found, Iterator):
                found = yield from cast(Generator[Any, None, Any], found)
                if found is None:  # a generator need not return its last iterate again
                    return
            yield found
        except Exception as error:
            if isinstance(error, InputError) and self._is_built_in:
                raise
            file = getattr(getattr(self.function, "__code__", None), "co_filename", None)
            raise MethodError(
                f"The method {self.name!r} failed: {describe_error(error, file)}"
            ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the function by value for a worker, unless it is in an installed package."""
        import cloudpickle

        module = inspect.getmodule(self.function)
        file = getattr(module, "__file__", None)
        site_packages = (sysconfig.get_path("purelib"), sysconfig.get_path("platlib"))
        installed = (
            self._is_built_in or file is None or any(map(Path(file).is_relative_to, site_packages))
        )
        with _pickling:
            by_value = cloudpickle.list_registry_pickle_by_value()
            must_register = not installed and module.__name__ not in by_value  # type: ignore[union-attr]
            try:
                if must_register:
                    cloudpickle.register_pickle_by_value(module)
                code = cloudpickle.dumps(self.function)
            except (pickle.PicklingError, TypeError) as error:
                raise MethodError(
                    f"The method {self.name!r} cannot go to a worker ({error}); use one worker."
                ) from error
            finally:
                if must_register:
                    cloudpickle.unregister_pickle_by_value(module)
        return _unpickled, (code, self.name, self.takes)


def _checked_answer(found: Any, system: System) -> Array:
    b = system.b
    if not is_grouped(b):
        u = vector(found, "Its answer", system.n)
    else:
        u = vectors(found, "Its answer", (system.n, *b.shape[1:]))
        u = u.astype(b.dtype) if is_complex(b) else real_array(u, "Its answer")
    if system.prior.positive and u.min() < -ZERO_TOLERANCE * np.abs(u).max():
        raise InputError(f"Its answer holds {u.min():g}, although positive is demanded.")
    return system.prior.clipped(u)


def _unpickled(code: bytes, name: str, takes: tuple[Parameter, ...]) -> FunctionAdapter:
    return FunctionAdapter(pickle.loads(code), name, takes)


def describe_error(error: BaseException, file: str | None = None) -> str:
    """An exception in a line, with the last line of `file` that it passed through."""
    trace, where = error.__traceback__, ""
    while trace:
        if trace.tb_frame.f_code.co_filename == file:
            where = f" (line {trace.tb_lineno})"
        trace = trace.tb_next
    return f"{type(error).__name__}: {error}".rstrip(": ") + where
