"""Methods from outside the library: a plain function, a file of them, or an installed package."""

import importlib.util
import inspect
import os
import sys
import zlib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from sortedl1.core.parameters import Parameter
from sortedl1.errors import InputError
from sortedl1.methods.adapter import FunctionAdapter, describe_error
from sortedl1.methods.method import Method
from sortedl1.methods.table import METHODS, plugin_method

Function = TypeVar("Function", bound=Callable[..., Any])
_files: dict[Path, ModuleType] = {}


def register_method(
    function: Function,
    *,
    name: str | None = None,
    label: str | None = None,
    summary: str | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    group: str | None = None,
    honours: str | Iterable[str] = (),
) -> Function:
    """Add a method to the table, for every function, page, command and study.

    Parameters
    ----------
    function : callable
        ``function(A, b, **keywords)`` returns the answer u, or yields one iterate after another.
        A includes any basis, so u holds n finite coefficients. A and b are copies, which it may
        overwrite; but past 2²⁴ entries A is shared, and may be a sparse matrix or an operator, with
        ``A @ u`` and ``A.T @ v``. Several calls may run at once, on threads.

        A generator may yield one array again and again, or a `Step` with its weights and objective.
        It is stopped after 100,000 steps. Its status is "finished", unless it returns an `Outcome`.

        Each keyword needs a default, and becomes a parameter: an int or a float gets a slider and
        an axis for tuning, a bool a switch, and a ``Literal["a", "b"]`` a choice. ``K`` shares the
        sorted methods' slider, and ``alpha=None`` receives the noisy objective's α. None may be
        called ``problem``, ``method``, ``methods``, ``exact`` or ``progress``. One called
        ``weights``, ``gamma`` or ``positive`` stays the method's own.

        Keyword-only arguments with no default are supplied on request:

        - ``basis``: the problem's basis, with its `synthesise` and `analyse`, or None
        - ``weighted_l1``: a warm-started solver that maps weights w to the minimiser of Σ wᵢ|uᵢ|.
          The method then also takes `alpha`, `solver`, `tol` and `inner_steps`
        - ``magnitudes``: the function from u to the |uᵢ| in that sum
        - ``positive``: whether u ≥ 0 is demanded
    name : str, optional
        For links and flags; by default the function's. It is a letter, then up to 39 letters,
        digits, hyphens and underscores, and not the name of one of the library's methods.
        Registering a name again replaces the method.
    label, summary : str, optional
        For the screen; by default the name, and the first line of the docstring.
    parameters : mapping of str to Parameter, optional
        Limits, ranges and help for some of the keywords.
    group : str, optional
        The heading that it is listed under, such as "Greedy"; by default "Your own".
    honours : str or list of str, optional
        Which of "weights", "zero-weights", "positive", "complex" and "several-vectors" it can
        solve for; it refuses problems with the others. With weights, A's columns come divided by
        them. With the last two, b and the answer are complex, or have a column for each vector.
        ``weighted_l1`` and ``magnitudes`` honour all five.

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
    METHODS.add(plugin_method(function, name, label, summary, parameters, group, honours))
    return function


def unregister_method(name: str) -> None:
    """Take a registered method out of the table; see `register_method` for an example.

    Parameters
    ----------
    name : str
        Nothing happens if no registered method has it.
    """
    METHODS.discard(name)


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
        raise InputError(f"The plugin {path} failed: {describe_error(error, str(file))}") from error
    if dict(METHODS) == before:
        raise InputError(f"The plugin {path} adds no method; call sl.register_method in it.")
    _files[file] = module


def plugin_file(method: Method) -> Path | None:
    """The file that `load_plugin` took a method from, for scripts and commands that need it."""
    module = (
        inspect.getmodule(method.run.function) if isinstance(method.run, FunctionAdapter) else None
    )
    return next((file for file, loaded in _files.items() if loaded is module), None)
