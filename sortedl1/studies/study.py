"""What all studies share: a fixed list of seeded trials, each of which every method solves."""

import hashlib
import inspect
import re
import shlex
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from sortedl1._utils.checks import whole_number
from sortedl1.core.parameters import PARAMETERS
from sortedl1.errors import InputError
from sortedl1.evaluation.jobs import ProblemFactory
from sortedl1.evaluation.planning import resolve_methods
from sortedl1.linalg.sensing import MAX_ENTRIES, check_kind
from sortedl1.linalg.sizes import solve_bytes
from sortedl1.measuring import Measuring
from sortedl1.methods.built_in import BUILT_IN
from sortedl1.methods.method import Method
from sortedl1.methods.plugins import plugin_file
from sortedl1.methods.table import DEFAULT_METHODS, METHOD_NAME, METHODS, REVISIONS, find_method
from sortedl1.studies.grids import grid_text, number_text

Coordinates = dict[str, Any]

SCHEDULE_PARAMETERS = (
    "K",
    "r",
    "omega",
)  # the parameters that have fields, and flags, of their own
# Written only when used, so that a file without them is one that release 1.0.0 could have made.
_OPTIONAL_SETTINGS = ("parameters", "band")
# Flags are spelt as in `sortedl1 recover`.
_FLAGS = {"methods": "--method", "snr_db": "--snr", "channels": "--channel"}
_KEYWORD = re.compile(r"(?:[-\w]+\.)?\w+")


class StudyError(InputError):
    """A study cannot start or go on; whatever it has saved is intact."""


class _SavedMethodName(str):
    """A method's name as a results file gives it. It is never looked up in order to read that."""


@dataclass(frozen=True, kw_only=True)
class Study(ABC):
    """The settings that decide a study's results. Where and how it runs is not among them.

    `methods` may be given in any way that `sortedl1.compare` takes, and becomes their names. A
    given `K`, `r` or `omega`, or one of `parameters`, is held fixed in the methods that have it.
    """

    NAME: ClassVar[str]
    # The columns that place a trial, with their types; those of them that name a cell; and what
    # is measured of each answer.
    COORDINATES: ClassVar[dict[str, str]]
    CELL: ClassVar[tuple[str, ...]]
    MEASURES: ClassVar[tuple[str, ...]]

    n: int
    sensing: str = "gaussian"
    methods: Any = DEFAULT_METHODS
    K: int | None = None
    r: float | None = None
    omega: float | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict, hash=False)
    seed: int = 0

    if TYPE_CHECKING:  # set by `__post_init__`, and not among the settings

        @property
        def _methods_by_name(self) -> dict[str, Method]: ...

    def __post_init__(self) -> None:
        n = whole_number(self.n, "n", 2, MAX_ENTRIES)
        check_kind(self.sensing)
        given_methods = self.methods if isinstance(self.methods, list | tuple) else ()
        from_file = any(isinstance(name, _SavedMethodName) for name in given_methods)
        resolved = (
            {} if from_file else {method.name: method for method in resolve_methods(self.methods)}
        )
        if not (names := given_methods if from_file else resolved):
            raise InputError(f"No method is chosen; choose from {', '.join(METHODS)}.")
        own = _plain_values(self.parameters)
        for name in SCHEDULE_PARAMETERS:
            value = own.pop(name, getattr(self, name))
            if getattr(self, name) not in (None, value):
                raise InputError(f"{name} is given twice, once among the parameters; keep one.")
            self._set(**{name: None if value is None else PARAMETERS[name].check(value, n)})
        self._set(
            n=n,
            seed=whole_number(self.seed, "seed", 0, 2**32 - 1),
            methods=tuple(sorted(set(names), key=_method_order)),
            parameters=own,
            _methods_by_name=resolved,
        )
        if not from_file:
            self._check_parameters()

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        """The study that a results file describes. Its methods need not be loaded."""
        names = settings.get("methods")
        if not isinstance(names, list) or not all(
            isinstance(name, str) and METHOD_NAME.fullmatch(name) for name in names
        ):
            raise InputError("its methods are not a list of names")
        return cls(**{**settings, "methods": [_SavedMethodName(name) for name in names]})

    def _set(self, **checked: Any) -> None:
        vars(self).update(checked)

    @property
    def resolved_methods(self) -> list[Method]:
        """The methods themselves."""
        return [self._methods_by_name.get(name) or find_method(name) for name in self.methods]

    def _check_parameters(self) -> None:
        resolved = self.resolved_methods
        taken = dict.fromkeys(name for method in resolved for name in method.parameters)
        addressed = {f"{method.name}.{name}" for method in resolved for name in method.parameters}
        if unknown := sorted(self.parameters.keys() - {*taken, *addressed}):
            options = ", ".join(item.name for item in fields(self))
            raise InputError(
                f"This study has no option {unknown[0]!r}; it takes {options}, and its methods "
                f"take {', '.join(taken) or 'nothing'}."
            )
        for method in resolved:
            method.check(method.select(self.fixed_parameters), self.n)

    def check(self) -> None:
        """Refuse what would stop the study part of the way through. No record is opened."""
        self._check_parameters()
        Measuring(int(np.max(vars(self)["m"])), self.sensing).checked(self.n)

    def trial_bytes(self) -> int:
        """Estimate the memory that its most demanding trial needs."""
        return max(solve_bytes(int(m), self.n, self.sensing) for m in np.ravel(vars(self)["m"]))

    @abstractmethod
    def coordinates(self) -> Iterator[Coordinates]:
        """Yield every trial's place and seed, one round over all the cells after another."""

    @abstractmethod
    def count(self) -> int:
        """How many trials there are in all."""

    @abstractmethod
    def problem_factory(self, coordinates: Coordinates) -> ProblemFactory | None:
        """What makes a trial's problem in any process; None where the data has a gap."""

    def digest(self) -> str | None:
        """A hash of any data that could change while the settings stay the same."""
        return None

    def revisions(self) -> dict[str, int]:
        """For each of its methods whose answers have ever changed, the current revision."""
        return {name: REVISIONS[name] for name in self.methods if name in REVISIONS}

    def code_digests(self) -> dict[str, str]:
        """For each method from outside the library, a hash of its plugin, or else its function."""
        found = {}
        for method in (method for method in self.resolved_methods if method.name not in BUILT_IN):
            with suppress(AttributeError, OSError, TypeError):  # it has no source
                if file := plugin_file(method):
                    code = file.read_bytes()
                else:
                    code = inspect.getsource(method.run.function).encode()  # type: ignore[attr-defined]
                found[method.name] = hashlib.sha256(code).hexdigest()
        return found

    @property
    def fixed_parameters(self) -> dict[str, Any]:
        """The methods' parameters that are held fixed, as `sortedl1.compare` takes them."""
        scheduled = {name: getattr(self, name) for name in SCHEDULE_PARAMETERS}
        return {k: v for k, v in scheduled.items() if v is not None} | dict(self.parameters)

    @property
    def columns(self) -> dict[str, str]:
        """The columns of the results, with their types."""
        figures = dict.fromkeys((*self.MEASURES, "seconds"), "float64")
        return {**self.COORDINATES, "seed": "int64", "method": "str", **figures, "status": "str"}

    def settings(self) -> dict[str, Any]:
        """The keyword arguments that make this study again, as JSON can hold them."""
        found = {item.name: getattr(self, item.name) for item in fields(self)}
        found = {
            name: value for name, value in found.items() if value or name not in _OPTIONAL_SETTINGS
        }
        return {name: list(v) if isinstance(v, tuple) else v for name, v in found.items()}

    def command(self) -> str:
        """The command that runs this study."""
        return shlex.join(["sortedl1", "study", self.NAME, *self._arguments(), *self._plugins()])

    def _arguments(self, *skipped: str) -> Iterator[str]:
        """The sizes and the seed are always spelt out; the rest, only if not the default."""
        defaults = {item.name: item.default for item in fields(self)}
        sizes = [name for name in ("n", "m", "s", "trials") if name in defaults]
        others = [name for name in defaults if name not in (*sizes, *skipped, "seed")]
        for name in (*sizes, *others, "seed"):
            value = getattr(self, name)
            if name == "parameters":
                for keyword, fixed in value.items():
                    yield from ("-p", f"{keyword}={value_text(fixed)}")
            elif name not in others or value != defaults[name]:
                yield from flag(name, value)

    def _plugins(self) -> Iterator[str]:
        files = [plugin_file(METHODS[name]) for name in self.methods if name in METHODS]
        for file in dict.fromkeys(filter(None, files)):
            is_below_cwd = file.is_relative_to(here := Path.cwd())
            yield from flag("plugin", str(file.relative_to(here) if is_below_cwd else file))

    def trial_seed(self, *coordinates: int) -> int:
        """A seed that depends on nothing but the study's seed and a trial's place."""
        return int(np.random.SeedSequence([self.seed, self.n, *coordinates]).generate_state(1)[0])


def _method_order(method: str) -> tuple[int, str]:
    """The order of a trial's rows, which must not depend on the order of loading plugins."""
    return (*DEFAULT_METHODS, method).index(method), method


def _plain_values(parameters: Any) -> dict[str, Any]:
    """Those that are set, each of a type that a results file and a command can both hold."""
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters maps names to values; it cannot be {parameters!r}.")
    found = {}
    for name, given in parameters.items():
        value = given.item() if isinstance(given, np.generic) else given
        if not isinstance(name, str) or not _KEYWORD.fullmatch(name):
            raise InputError(f"{name!r} cannot name a parameter.")
        if isinstance(value, int | float | str):
            found[name] = value
        elif value is not None:
            raise InputError(
                f"This study has no option {name!r} that can be a {type(value).__name__}: it holds "
                "a method's parameter only as a number, a truth value or text."
            )
    return dict(sorted(found.items()))


def value_text(value: float | str) -> str:
    """A parameter's value as `-p` reads it."""
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else number_text(value)


def flag(name: str, value: Any) -> list[str]:
    """A setting as words of a command line."""
    option = _FLAGS.get(name) or ("-" if len(name) == 1 else "--") + name.replace("_", "-")
    if isinstance(value, tuple):
        names = any(isinstance(item, str) for item in value)
        text = ",".join(map(str, value)) if names else grid_text(value)
    else:
        text = value if isinstance(value, str) else number_text(value)
    return [f"{option}={text}"] if text.startswith("-") else [option, text]
