"""Load the arrays of NPY and NPZ files. Pickles are never loaded, as they can run code."""

import io
import math
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy

from sortedl1.signals.files.archive import unpack
from sortedl1.signals.files.input_files import parsed_as, printable
from sortedl1.signals.recording import SignalError

NPY_MAGIC = b"\x93NUMPY"
PICKLE_MESSAGE = (
    "The file holds pickled Python objects, which are never loaded, as they can run code. "
    "Save plain arrays of numbers with numpy.save or numpy.savez."
)


def load_npy(data: bytes, name: str = "") -> dict[str, Any]:
    """Return the array under `name`, or the fields of a structured one under theirs."""
    array = _array(data)
    if array is None:
        raise SignalError(PICKLE_MESSAGE)
    return _fields(name, array)


def load_npz(archive: zipfile.ZipFile) -> dict[str, Any]:
    """Return the arrays by name; a pickled one is None."""
    arrays: dict[str, Any] = {}
    for member in unpack(archive):
        name, array = printable(member.name.removesuffix(".npy")), _array(member.data)
        arrays |= {name: None} if array is None else _fields(name, array)
    return arrays


def _array(data: bytes) -> Any:
    with parsed_as("NPY array"):
        stream = io.BytesIO(data)
        old = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, by_columns, dtype = header(stream)
        if dtype.hasobject:
            return None
        if min(shape, default=0) < 0 or dtype.itemsize == 0:
            raise ValueError("impossible shape")
        # Unlike numpy.load, this allocates no memory for a size that the header only claims.
        flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        return flat.reshape(shape, order="F" if by_columns else "C")


def _fields(name: str, array: Any) -> dict[str, Any]:
    if not array.dtype.names:
        return {name: array}
    return {printable(f"{name}.{key}".lstrip(".")): array[key] for key in array.dtype.names}
