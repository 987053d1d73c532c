"""Turn an HDF5 file, such as MATLAB writes with -v7.3, into an NPZ file.

This runs as a script in a process of its own, from standard input to standard output, because a
damaged file can crash or hang the HDF5 library. To start quickly it imports nothing of sortedl1.
"""

import io
import sys
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

# Exit codes, which `matlab.load_mat` turns into errors.
EXIT_TOO_LARGE = 3
EXIT_NO_H5PY = 4
_MAX_DEPTH = 16
_MAX_ITEMS = 1024
_PLAIN_CLASSES = ("double", "single", "logical", "char", "cell", "struct")


class _Reader:
    """Names the arrays as `matlab.load_mat` does, and reads no more than `bytes_left` bytes."""

    def __init__(self, data: bytes, bytes_left: int) -> None:
        try:
            import h5py
        except ModuleNotFoundError:
            sys.exit(EXIT_NO_H5PY)

        self.h5py, self.bytes_left = h5py, bytes_left
        self.file = h5py.File(io.BytesIO(data), "r")

    def arrays(self, name: str, item: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
        self._count_bytes(1000)
        kind = np.asarray(item.attrs.get("MATLAB_class", "")).astype(str).item()
        is_object = kind and kind not in _PLAIN_CLASSES and "int" not in kind
        if depth > _MAX_DEPTH or is_object or "MATLAB_empty" in item.attrs:
            return
        if "MATLAB_sparse" in item.attrs:
            yield from self._sparse(name, item)
        elif isinstance(item, self.h5py.Group):
            for key in item:
                # Any other link may lead to a file on this machine.
                if key[0] != "#" and isinstance(item.get(key, getlink=True), self.h5py.HardLink):
                    yield from self.arrays(f"{name}.{key}".lstrip("."), item[key], depth + 1)
        elif isinstance(item, self.h5py.Dataset) and item.shape is not None:
            yield from self._dataset(name, item, kind, depth)
        for key in item.attrs:
            if not key.startswith(("MATLAB_", "H5PATH")):
                value = np.asarray(item.attrs[key])
                if value.size == 1 and value.dtype.kind in "iufSU":
                    yield f"{name}.{key}".lstrip("."), value

    def _dataset(self, name: str, item: Any, kind: str, depth: int) -> Iterator[tuple[str, Any]]:
        values = self._values(item)
        if self.h5py.check_ref_dtype(item.dtype):
            parts = [
                part
                for number, link in enumerate(values.ravel()[:_MAX_ITEMS], 1)
                for part in self.arrays(f"{name}{{{number}}}", self.file[link], depth + 1)
            ]
            if parts and all(part.dtype.kind == "U" for _, part in parts):
                parts = [(name, np.array(["".join(part.ravel()) for _, part in parts]))]
            yield from parts
        elif kind == "char":
            yield name, np.array(["".join(map(chr, row)) for row in np.atleast_2d(values.T)])
        elif values.dtype.names == ("real", "imag"):
            yield name, (values["real"] + 1j * values["imag"]).T
        elif self.h5py.check_string_dtype(item.dtype):
            yield name, values.astype(bytes)
        elif not values.dtype.hasobject:
            yield name, values.T if kind else values  # MATLAB stores by columns.

    def _sparse(self, name: str, item: Any) -> Iterator[tuple[str, Any]]:
        """Give the arrays that `scipy.sparse.save_npz` would write."""
        for ours, theirs in (("data", "data"), ("indices", "ir"), ("indptr", "jc")):
            stored = isinstance(item.get(theirs, getlink=True), self.h5py.HardLink)
            values = self._values(item[theirs]).ravel() if stored else np.empty(0)
            yield f"{name}.{ours}", values if ours == "data" else values.astype(np.int64)
        yield f"{name}.shape", np.array([int(item.attrs["MATLAB_sparse"]), values.size - 1])
        yield f"{name}.format", np.array("csc")

    def _values(self, item: Any) -> Any:
        if item.external or item.is_virtual:
            raise ValueError("the values are in another file")
        self._count_bytes(item.size * item.dtype.itemsize)
        return np.asarray(item[()])

    def _count_bytes(self, size: int) -> None:
        self.bytes_left -= size
        if self.bytes_left < 0:
            sys.exit(EXIT_TOO_LARGE)


def main() -> None:
    reader = _Reader(sys.stdin.buffer.read(), int(sys.argv[1]))
    with zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
        for name, array in reader.arrays("", reader.file):
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    sys.stdout.buffer.write(result.getbuffer())


if __name__ == "__main__":
    main()
