"""Load the variables of a MAT file through SciPy or, for -v7.3, h5py."""

import io
import math
import struct
import subprocess
import sys
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from sortedl1.signals.files import hdf5, input_files
from sortedl1.signals.files.input_files import check_unpacked_size, parsed_as, printable
from sortedl1.signals.files.numpy_files import load_npz
from sortedl1.signals.recording import SignalError

_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_MAX_DEPTH = 16
_HDF5_SECONDS = 60
HDF5_MAGIC = b"\x89HDF"


def load_mat(data: bytes) -> dict[str, Any]:
    """Return the arrays by name; those in a struct or a cell are named as MATLAB would."""
    if data.startswith((b"MATLAB 7.3", HDF5_MAGIC)) or data[512:516] == HDF5_MAGIC:
        return _load_hdf5(data)
    with parsed_as("MAT file"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="scipy")
        if 0 not in data[:4]:  # Version 4 has no header, and its reader is plain Python.
            data = _unpack_and_verify(data)
        variables = scipy.io.loadmat(io.BytesIO(data))
        return {
            printable(name): array
            for key, value in variables.items()
            if not key.startswith("__")
            for name, array in _flattened(key, value)
        }


def _load_hdf5(data: bytes) -> dict[str, Any]:
    # -P keeps the script's folder, with its own `arrays` and `text`, off the path.
    command = [sys.executable, "-P", hdf5.__file__, str(input_files.MAX_UNPACKED_BYTES)]
    with parsed_as("HDF5 or MATLAB -v7.3 file"):
        done = subprocess.run(command, input=data, capture_output=True, timeout=_HDF5_SECONDS)
        if done.returncode == hdf5.EXIT_TOO_LARGE:
            check_unpacked_size(input_files.MAX_UNPACKED_BYTES + 1)
        if done.returncode == hdf5.EXIT_NO_H5PY:
            raise SignalError(
                "HDF5 and MATLAB -v7.3 files need h5py; run: pip install h5py. If it has no build "
                "for this Python, use Python 3.14, or save the file in MATLAB with -v7."
            )
        done.check_returncode()
        return load_npz(zipfile.ZipFile(io.BytesIO(done.stdout)))


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if scipy.sparse.issparse(value):
        yield name, value
    elif not isinstance(value, np.ndarray) or value.size == 0:
        return
    elif value.dtype.names or value.dtype.kind == "O":
        items = value.ravel(order="F")[: input_files.MAX_CHANNELS]
        if all(isinstance(item, np.ndarray) and item.dtype.kind == "U" for item in items):
            yield name, np.array(["".join(item.ravel()) for item in items])
            return
        for number, item in enumerate(items, 1):
            if value.dtype.names:
                stem = name if value.size == 1 else f"{name}({number})"
                for key in value.dtype.names:
                    yield from _flattened(f"{stem}.{key}", item[key])
            else:
                yield from _flattened(f"{name}{{{number}}}", item)
    else:
        yield name, value


def _unpack_and_verify(data: bytes) -> bytes:
    """Return the file unpacked, within the limit, and with its structure verified.

    SciPy's compiled reader trusts the type codes and counts that it meets, so a damaged file
    could end the whole process or ask for any amount of memory.
    """
    order = {b"IM": "<", b"MI": ">"}[data[126:128]]
    parts: list[bytes | memoryview] = [data[:128]]
    unpacked = 0
    for kind, body in _elements(memoryview(data)[128:], order):
        if kind == _COMPRESSED:
            inner = zlib.decompressobj().decompress(
                body, input_files.MAX_UNPACKED_BYTES - unpacked + 1
            )
            unpacked += len(inner)
            check_unpacked_size(unpacked)
            kind, body = next(_elements(memoryview(inner), order))
        _require(kind == _MATRIX)
        if _check_matrix(body, order, 0):
            parts += [struct.pack(order + "II", kind, len(body)), body]
    return b"".join(parts)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(order + "II", data, position)
        if kind >> 16:  # A small element: up to four bytes of data lie within the tag.
            _require(kind >> 16 <= 4)
            yield kind & 0xFFFF, data[position + 4 : position + 4 + (kind >> 16)]
            position += 8
        else:
            _require(position + 8 + size <= len(data))
            yield kind, data[position + 8 : position + 8 + size]
            position += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_matrix(body: memoryview, order: str, depth: int) -> bool:
    """Verify an array; return False for a function or an object, which hold no plain numbers."""
    if not len(body):
        return depth > 0
    parts = list(_elements(body, order))
    _require(depth < _MAX_DEPTH and parts[0][0] == 6 and len(parts[0][1]) == 8)
    flags = struct.unpack_from(order + "I", parts[0][1])[0]
    kind = flags & 0xFF
    if kind in (_FUNCTION, _OPAQUE):
        if depth == 0:
            return False
        leading, arrays = (3 if kind == _FUNCTION else 4), 1
    else:
        shape = np.frombuffer(parts[1][1], order + "i4").tolist()
        _require(len(shape) >= 2 and min(shape) >= 0)
        count = math.prod(shape)
        _require(kind == _SPARSE or count <= len(body))
        if kind == _CELL:
            leading, arrays = 3, count
        elif kind in (_STRUCT, _OBJECT):
            leading = 5 + (kind == _OBJECT)
            length = struct.unpack(order + "i", parts[leading - 2][1])[0]
            arrays = count * (len(parts[leading - 1][1]) // length)
        else:
            imaginary = bool(flags & 0x800) and kind != _CHAR
            leading, arrays = (6 if kind == _SPARSE else 4) + imaginary, 0
    _require(len(parts) == leading + arrays and all(t in _DATA_TYPES for t, _ in parts[:leading]))
    for code, part in parts[leading:]:
        _require(code == _MATRIX)
        _check_matrix(part, order, depth + 1)
    return True


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("malformed MAT element")
