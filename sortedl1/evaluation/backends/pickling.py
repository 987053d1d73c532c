"""Batches on their way to another process or machine."""

import copyreg
import io
import pickle
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sortedl1.evaluation.backends.base import Batch, BatchResult, WorkerError, run_batch
from sortedl1.methods.method import Method
from sortedl1.version import __version__


class BatchPickler:
    """Pickles batches that use these methods. It raises `MethodError` for one that cannot be sent.

    A method may carry its code, so each is pickled once here, and loaded once by a worker.
    """

    def __init__(self, methods: Iterable[Method]) -> None:
        self._methods = {method.name: pickle.dumps(method) for method in methods}

    def arguments(self, batch: Batch) -> tuple[bytes, str]:
        """The arguments of `run_pickled_batch`."""
        content = io.BytesIO()
        pickler = pickle.Pickler(content)
        pickler.dispatch_table = {**copyreg.dispatch_table, Method: self._reduce}
        pickler.dump(batch)
        return content.getvalue(), __version__

    def _reduce(self, method: Method) -> tuple[Any, ...]:
        return load_method, (method.name, self._methods[method.name])


def run_pickled_batch(content: bytes, version: str) -> BatchResult:
    """What a worker does with a batch."""
    if version != __version__:
        raise WorkerError(
            f"A worker has sortedl1 {__version__}, but this study runs on {version}. "
            "Install the same version on every worker."
        )
    return run_batch(pickle.loads(content))


@lru_cache(maxsize=64)
def load_method(name: str, content: bytes) -> Method:
    """Unpickle a method, or name it in the error."""
    try:
        return pickle.loads(content)
    except Exception as error:
        raise WorkerError(
            f"A worker cannot load the method {name!r} ({type(error).__name__}: {error}). "
            "Install what it imports on every worker, or use one worker."
        ) from error
