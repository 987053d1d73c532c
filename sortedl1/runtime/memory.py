"""How much memory this process may use: the machine's, its container's, or what the user says."""

import ctypes
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from types import FunctionType, ModuleType

import numpy as np

from sortedl1.errors import InputError

MEMORY_VARIABLE = "SORTEDL1_MEMORY_MB"
MB = 10**6
_OWN_CGROUPS, _CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def memory_limit() -> int:
    """The bytes that this process and its workers may use together."""
    text = os.environ.get(MEMORY_VARIABLE, "").strip()
    if not text:
        return machine_memory()
    if not (text.isdecimal() and len(text) < 13 and int(text) > 0):
        raise InputError(
            f"{MEMORY_VARIABLE} must be a whole number of MB, such as 1000, not {text!r}."
        )
    return int(text) * MB


def machine_memory() -> int:
    """The bytes of the machine's memory, or its container's limit if that is lower."""
    import psutil  # here, so that `import sortedl1` does without it

    limits = [psutil.virtual_memory().total]
    for file in _cgroup_limit_files():
        with suppress(OSError, ValueError):  # it is absent, or says "max"
            limits.append(int(file.read_text(encoding="ascii")))
    return min(limits)


def resident_memory() -> int:
    """The bytes that this process occupies."""
    import psutil

    return psutil.Process().memory_info().rss


def _cgroup_limit_files() -> Iterator[Path]:
    """Linux applies the limit of a process's own control group, and of every group above it."""
    try:
        lines = _OWN_CGROUPS.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        group = PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):
            if not controllers:  # version 2
                yield _CGROUP_ROOT / folder / "memory.max"
            elif "memory" in controllers.split(","):
                yield _CGROUP_ROOT / "memory" / folder / "memory.limit_in_bytes"


def array_bytes(item: object) -> int:
    """The bytes of every array and byte string that `item` reaches, counting shared memory once."""
    seen: dict[int, object] = {}
    waiting, total = [item], 0
    while waiting:
        item = waiting.pop()
        if id(item) in seen or isinstance(item, type | FunctionType | ModuleType):
            continue
        seen[id(item)] = item
        if isinstance(item, np.ndarray):
            if isinstance(item.base, np.ndarray | bytes):
                waiting.append(item.base)
            else:
                total += item.nbytes
        elif isinstance(item, bytes):
            total += len(item)
        elif isinstance(item, Mapping):
            waiting += list(item.values())
        elif isinstance(item, list | tuple):
            waiting += item
        else:
            waiting += list(getattr(item, "__dict__", {}).values())
    return total


def limit_malloc_arenas() -> None:
    """Have threads share two of glibc's heaps. Call it before any thread starts.

    Each thread otherwise keeps freed memory to itself, and a busy server takes a quarter more.
    """
    m_arena_max = -8  # from malloc.h
    if sys.platform != "linux" or "MALLOC_ARENA_MAX" in os.environ:
        return
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(m_arena_max, 2)
