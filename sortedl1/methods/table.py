"""The table of methods, and looking one up. A row here is in every page, command and study."""

import logging
import re
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, ValuesView
from importlib.metadata import entry_points
from typing import Any

from sortedl1.core.parameters import Parameter
from sortedl1.errors import InputError
from sortedl1.methods.adapter import describe_error
from sortedl1.methods.built_in import BUILT_IN
from sortedl1.methods.method import GROUPS, OWN, Method, method_from

ENTRY_POINTS = "sortedl1.methods"
METHOD_NAME = re.compile(r"[a-z][a-z0-9_-]{0,39}", re.IGNORECASE | re.ASCII)
_log = logging.getLogger("sortedl1")

# What runs when no method is named. Saved commands rely on it, so a new method does not join it.
DEFAULT_METHODS = (
    "l1", "irl1", "isd", "two-level", "multi-level", "two-level-ist", "multi-level-ist", "adaptive",
)  # fmt: skip
# Raise a method's number when a change alters its answers; one that is not listed is at 1. A
# study then does not add new rows to old ones, and its stored results count as stale.
REVISIONS: dict[str, int] = {"adaptive": 3, "omp": 2, "cosamp": 2, "iht": 2}


class _MethodTable(Mapping[str, Method]):
    """The library's methods, then the registered ones.

    Installed packages are asked for theirs on first need, and not on import, because such a
    package itself imports sortedl1.
    """

    def __init__(self) -> None:
        self._registered: dict[str, Method] = {}
        self._lock, self._entry_points_loaded = threading.RLock(), False

    def add(self, method: Method) -> None:
        with self._lock:
            self._registered[method.name] = method

    def discard(self, name: str) -> None:
        with self._lock:
            self._registered.pop(name, None)

    def _all(self) -> dict[str, Method]:
        with self._lock:
            if not self._entry_points_loaded:
                self._entry_points_loaded = True
                _load_entry_points()
            return {**BUILT_IN, **self._registered}

    def __getitem__(self, name: str) -> Method:
        return BUILT_IN.get(name) or self._all()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def values(self) -> ValuesView[Method]:
        return self._all().values()  # `Mapping`'s own looks every name up again

    def __repr__(self) -> str:
        return repr(self._all())


METHODS = _MethodTable()
# A name in the table, a row of it, or a function such as `register_method` takes.
MethodLike = str | Method | Callable[..., Any]


def find_method(method: MethodLike) -> Method:
    """Look a method up, or list the names there are. A function need not be registered."""
    if isinstance(method, Method):
        return method
    if callable(method):
        return _registered(method) or plugin_method(method)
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


def plugin_method(
    function: Callable[..., Any],
    name: str | None = None,
    label: str | None = None,
    summary: str | None = None,
    stated: Mapping[str, Parameter] | None = None,
    group: str | None = None,
    honours: str | Iterable[str] = (),
) -> Method:
    """The record for a function from outside the library; it is not added to the table."""
    if not callable(function):
        raise InputError(f"A method is a function of A and b, not {function!r}.")
    name = getattr(function, "__name__", "") if name is None else name
    if not isinstance(name, str) or not METHOD_NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot name a method. Give a name of up to 40 letters, digits, - and _."
        )
    if name in BUILT_IN:
        raise InputError(f"The library has a method {name!r} already; choose another name.")
    return method_from(function, name, label, summary, stated or {}, group or OWN, honours)


def _load_entry_points() -> None:
    """Register what installed packages offer. A broken one is reported, and stops nothing."""
    for point in entry_points(group=ENTRY_POINTS):
        try:
            found = point.load()
            if callable(found) and _registered(found) is None:
                METHODS.add(plugin_method(found, point.name))
        except Exception as error:
            _log.warning(
                "The installed method %r cannot be loaded: %s", point.name, describe_error(error)
            )


def _registered(function: Callable[..., Any]) -> Method | None:
    rows = METHODS.values()
    return next((row for row in rows if getattr(row.run, "function", None) is function), None)
