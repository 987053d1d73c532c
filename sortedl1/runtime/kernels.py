"""How kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted, overload

from sortedl1.runtime.kernel_cache import REPLACEMENTS, KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordered sums and fused multiply-adds let loops vectorise; inf and NaN keep their meaning.
_OPTIONS: Any = {
    "nogil": True,
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
}


def kernel(function: Function) -> Function:
    """Compile `function` with Numba, free of the GIL, and cached on disk where that can be."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache is writable
        if is_jitted(compiled):  # it is not under NUMBA_DISABLE_JIT
            cast(Any, compiled)._cache = KernelCache(compiled)
    return cast(Function, compiled)


def compiled_as(replacement: Callable[..., Any]) -> Callable[[Function], Function]:
    """Make kernels that call the decorated function run `replacement`, with its arguments."""

    def register(function: Function) -> Function:
        overload(function, jit_options=_OPTIONS, strict=False)(lambda *types: replacement)
        REPLACEMENTS[function] = replacement
        return function

    return register
