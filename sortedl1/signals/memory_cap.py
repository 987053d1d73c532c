"""Detect a limit on address space, as set by `ulimit -v`, and reserve less memory under it."""

import os
import sys


def has_address_space_limit() -> bool:
    """Tell whether this process has such a cap. Each thread then costs about 70 MB of it."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def limit_arrow_reservation() -> None:
    """Under a cap, keep Arrow from reserving a gigabyte, as it does once wfdb is imported."""
    if has_address_space_limit():
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
