"""A disk cache for kernels that notices a change in anything compiled into them.

Numba's own watches only the file that a kernel is written in, though the machine code also holds
the kernels that it calls and the constants that they read.
"""

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.extending import is_jitted

# For a Python function that kernels may call, the function that is compiled in its place.
REPLACEMENTS: dict[Callable[..., Any], Callable[..., Any]] = {}


class KernelCache(FunctionCache):
    """It overrides Numba's private `_index_key`; a test checks that Numba still uses it."""

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        # Numba asks at the first call, when the kernels further down a file exist too.
        description = "\n".join(_describe(self._dispatcher, set()))
        return *super()._index_key(sig, codegen), hashlib.sha256(description.encode()).hexdigest()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except (ImportError, AttributeError):  # the cache names a module or class that has moved
            self.flush()
            return None


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    """Text that is the same in every process, and changes if the compiled `value` would."""
    if is_jitted(value):
        options = sorted(value.targetoptions.items())
        yield from _describe((*options, value.py_func), seen)
    elif isinstance(value, FunctionType):
        function: Any = REPLACEMENTS.get(value, value)
        yield f"{function.__module__}.{function.__qualname__}"
        if function not in seen:
            seen.add(function)
            yield from _describe((function.__code__, function.__defaults__), seen)
            yield from _describe(tuple(_values_read_by(function)), seen)
    elif isinstance(value, CodeType):
        yield from _describe((value.co_code, value.co_names, value.co_consts), seen)
    elif isinstance(value, tuple):
        yield f"{len(value)} items"
        for item in value:
            yield from _describe(item, seen)
    elif isinstance(value, set | frozenset):
        yield from sorted(map(repr, value))
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    elif isinstance(value, type):  # a named tuple is compiled by the order of its fields
        yield repr((value, getattr(value, "_fields", ()), getattr(value, "_field_defaults", ())))
    elif isinstance(value, int | float | complex | str | bytes | np.generic | None):
        yield repr(value)


def _values_read_by(function: FunctionType) -> Iterator[Any]:
    """Its closure and the globals that it names, also as `module.name` within its own package."""
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    names, package = sorted(_names_in(function.__code__)), function.__module__.partition(".")[0]
    scopes, modules = [function.__globals__], set()
    while scopes:
        scope = scopes.pop()
        for value in (scope[name] for name in names if name in scope):
            if not isinstance(value, ModuleType):
                yield value
            elif value.__name__.partition(".")[0] == package and value not in modules:
                modules.add(value)
                scopes.append(vars(value))


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(item) for item in code.co_consts if isinstance(item, CodeType))
    return set(code.co_names).union(*inner)
