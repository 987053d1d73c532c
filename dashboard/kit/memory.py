"""How the server's memory is divided between the program, the caches and the uploads."""

import ctypes
import gc
import sys

import pyarrow as pa

from sortedl1.runtime.memory import MB, memory_limit

_PROGRAM_BYTES = 600 * MB  # the libraries, the compiled solvers, and solves in progress
_FULL_CACHES_FROM = 2000 * MB
_LEAST_SPARE = 100 * MB  # under a limit too low to meet, the pages must still work
_UPLOADS_SHARE = 0.3  # reading a file takes several times its size for a moment


def _spare_bytes() -> int:
    return max(memory_limit() - _PROGRAM_BYTES, _LEAST_SPARE)


def scaled_to_memory(full_size: int) -> int:
    """The size of a cache on this server, given its size on one with memory to spare."""
    share = min(_spare_bytes() / (_FULL_CACHES_FROM - _PROGRAM_BYTES), 1)
    return max(1, int(full_size * share))


def upload_budget() -> int:
    """The bytes that all visitors' uploads may take together, with what was read from them."""
    return int(_UPLOADS_SHARE * _spare_bytes())


def return_unused_memory() -> None:
    """Collect garbage, and hand the freed pages back, which allocators otherwise keep for reuse."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)  # glibc alone has it
