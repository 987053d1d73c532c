"""How many threads BLAS may use under the solvers."""

import ctypes
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS before the libraries are listed)
from threadpoolctl import ThreadpoolController

_ACCELERATE_SINGLE_THREADED = 1


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def _release_controller() -> None:
    """threadpoolctl ignores other threads until the first to set a limit leaves a `with`."""
    with _blas().limit():
        pass


@cache
def _accelerate() -> ctypes.CDLL | None:
    """Return Apple's BLAS if its threads can be set, which they can from macOS 15."""
    if sys.platform == "darwin":
        with suppress(OSError):
            library = ctypes.CDLL("/System/Library/Frameworks/Accelerate.framework/Accelerate")
            if hasattr(library, "BLASSetThreading"):
                return library
    return None


@contextmanager
def _serial_accelerate() -> Iterator[None]:
    """threadpoolctl cannot see Apple's BLAS, whose setting belongs to each thread."""
    if (library := _accelerate()) is None:
        yield
        return
    before = library.BLASGetThreading()
    library.BLASSetThreading(_ACCELERATE_SINGLE_THREADED)
    try:
        yield
    finally:
        library.BLASSetThreading(before)


class _SerialBlas:
    """The limit belongs to the process, so the first holder sets it and the last lifts it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._limit: Any = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._holders == 0:
                self._limit = _blas().limit(limits=1)
                _release_controller()
            self._holders += 1
        try:
            with _serial_accelerate():
                yield
        finally:
            with self._lock:
                self._holders -= 1
                if self._holders == 0:
                    self._limit.restore_original_limits()
                    _release_controller()


# The solvers' products are too small to gain from threads, and on one thread their rounding is
# the same however many cores there are. Parallel work is split by problem instead.
serial_blas = _SerialBlas()
