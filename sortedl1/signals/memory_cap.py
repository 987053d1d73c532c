"""Leave room for the data in a process whose address space is capped, as by `ulimit -v`."""

import os
import sys


def is_capped() -> bool:
    """Tell whether this process has such a cap. Each thread then costs about 70 MB of it."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def spare_address_space() -> None:
    """Under a cap, keep Arrow from reserving a gigabyte, as it does once wfdb is imported."""
    if is_capped():
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
