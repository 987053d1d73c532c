"""Methods from outside the library: a plain function, a file of them, or an installed package."""

import importlib.util
import inspect
import logging
import os
import re
import sys
import zlib
from collections.abc import Callable, Mapping
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from sortedl1.core.parameters import Parameter
from sortedl1.errors import InputError
from sortedl1.methods.adapter import Runner, told
from sortedl1.methods.table import BUILT_IN, METHODS, OWN, Method, method_from

ENTRY_POINTS = "sortedl1.methods"
NAME = re.compile(r"[a-z][a-z0-9_-]{0,39}", re.IGNORECASE | re.ASCII)

Function = TypeVar("Function", bound=Callable[..., Any])
_log = logging.getLogger("sortedl1")
_files: dict[Path, ModuleType] = {}


def register_method(
    function: Function,
    *,
    name: str | None = None,
    label: str | None = None,
    summary: str | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    group: str | None = None,
) -> Function:
    """Add a method to the table, for every function, page, command and study.

    Parameters
    ----------
    function : callable
        ``function(A, b, **keywords)`` returns the answer u, or yields one iterate after another.
        A includes any basis, so u holds coefficients. Each keyword's default makes a parameter.
        ``K`` shares the sorted methods' slider, and ``alpha=None`` receives the noisy
        objective's α. Two keyword-only arguments with no default are supplied on request:
        ``basis``, the problem's basis or None, and ``weighted_l1``, a warm-started solver
        that maps weights w to the minimiser of Σ wᵢ|uᵢ|. A generator may also yield a `Step`, with
        its weights and objective, and return an `Outcome`.
    name : str, optional
        For links and flags; by default the function's. Registering a name again replaces it.
    label, summary : str, optional
        For the screen; by default the name, and the first line of the docstring.
    parameters : mapping of str to Parameter, optional
        Limits, ranges and help for some of the keywords.
    group : str, optional
        The heading that it is listed under, such as "Greedy"; by default "Your own".

    Returns
    -------
    callable
        `function`, unchanged, so that this can be a decorator.

    Examples
    --------
    >>> import numpy as np, sortedl1 as sl
    >>> def ridge(A, b, damping: float = 0.1):
    ...     return A.T @ np.linalg.solve(A @ A.T + damping * np.eye(len(b)), b)
    >>> _ = sl.register_method(ridge, name="ridge", label="Ridge")
    >>> sl.METHODS["ridge"].parameters
    ('damping',)
    >>> sl.unregister_method("ridge")
    """
    METHODS.add(_described(function, name, label, summary, parameters, group))
    return function


def unregister_method(name: str) -> None:
    """Take a registered method out of the table; see `register_method` for an example.

    Parameters
    ----------
    name : str
        Nothing happens if no registered method has it.
    """
    METHODS.discard(name)


def method_of(function: Callable[..., Any]) -> Method:
    """The row that runs `function`: its registered one, or else a new one outside the table."""
    return _registered(function) or _described(function)


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a Python file that calls `register_method`.

    Parameters
    ----------
    path : path
        The file. It runs with all your rights, so load only what you would run as a script.

    Examples
    --------
    >>> import sortedl1 as sl
    >>> sl.load_plugin("examples/stepwise.py")  # doctest: +SKIP
    """
    file = Path(path).resolve()
    name = f"sortedl1_plugin_{zlib.crc32(os.fsencode(file)):08x}"
    spec = importlib.util.spec_from_file_location(name, file)
    if not file.is_file() or spec is None or spec.loader is None:
        raise InputError(f"The plugin {path} is not a Python file that exists.")
    before = dict(METHODS)
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        del sys.modules[name]
        raise InputError(f"The plugin {path} failed: {told(error, str(file))}") from error
    if dict(METHODS) == before:
        raise InputError(f"The plugin {path} adds no method; call sl.register_method in it.")
    _files[file] = module


def plugin_file(method: Method) -> Path | None:
    """The file that `load_plugin` took a method from, for scripts and commands that need it."""
    module = inspect.getmodule(method.run.function) if isinstance(method.run, Runner) else None
    return next((file for file, loaded in _files.items() if loaded is module), None)


def load_entry_points() -> None:
    """Register what installed packages offer. A broken one is reported, and stops nothing."""
    for point in entry_points(group=ENTRY_POINTS):
        try:
            found = point.load()
            if callable(found) and _registered(found) is None:
                register_method(found, name=point.name)
        except Exception as error:
            _log.warning("The installed method %r cannot be loaded: %s", point.name, told(error))


def _registered(function: Callable[..., Any]) -> Method | None:
    rows = METHODS.values()
    return next((row for row in rows if getattr(row.run, "function", None) is function), None)


def _described(
    function: Callable[..., Any],
    name: str | None = None,
    label: str | None = None,
    summary: str | None = None,
    stated: Mapping[str, Parameter] | None = None,
    group: str | None = None,
) -> Method:
    if not callable(function):
        raise InputError(f"A method is a function of A and b, not {function!r}.")
    name = getattr(function, "__name__", "") if name is None else name
    if not isinstance(name, str) or not NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot name a method. Give a name of up to 40 letters, digits, - and _."
        )
    if name in BUILT_IN:
        raise InputError(f"The library has a method {name!r} already; choose another name.")
    return method_from(function, name, label, summary, stated or {}, group or OWN)
