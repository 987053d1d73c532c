"""MATLAB's -v7.3 files, in the layout that MATLAB writes, and other HDF5 files."""

from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose

from sortedl1.signals import SignalError, open_recording, read_problem, read_signal

h5py = pytest.importorskip("h5py", reason="It is not installed on Python 3.15 and later")


def put(group, name, value):
    if isinstance(value, dict):
        item, kind = group.create_group(name), "struct"
        for key, part in value.items():
            put(item, key, part)
    elif isinstance(value, list):
        store = group.file.require_group("#refs#")
        links = [[put(store, str(len(store)), part).ref] for part in value]
        item, kind = group.create_dataset(name, data=links, dtype=h5py.ref_dtype), "cell"
    elif isinstance(value, str):
        item, kind = group.create_dataset(name, data=[[ord(c)] for c in value], dtype="u2"), "char"
    elif scipy.sparse.issparse(value):
        item, kind = group.create_group(name), "double"
        item.update(data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8"))
        item.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
    else:
        item, kind = (
            group.create_dataset(name, data=np.atleast_2d(value).T, compression=3),
            "double",
        )
    item.attrs["MATLAB_class"] = np.bytes_(kind)
    return item


def save(path, **variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path


def test_a_file_that_matlab_wrote():
    path = Path(scipy.io.matlab.__file__).parent / "tests/data/testhdf5_7.4_GLNX86.mat"
    if not path.exists():
        pytest.skip("this SciPy came without its test data")
    assert_allclose(read_signal(path).samples, np.arange(9) * np.pi / 4)


def test_a_struct_with_labels_and_units(tmp_path, wave):
    record = {"data": np.c_[wave, -wave], "fs": 500.0, "labels": ["I", "aVF"], "units": "uV"}
    signal = read_signal(save(tmp_path / "a.mat", rec=record), "aVF")
    assert (signal.fs, signal.units) == (500, "mV")
    assert_allclose(signal.samples, -wave / 1000)


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.csc_array])
def test_a_problem(tmp_path, kind):
    A = np.triu(np.arange(1.0, 16).reshape(3, 5))
    assert_allclose(read_problem(save(tmp_path / "a.mat", A=kind(A), b=A[:, 2])).Phi, A)


def test_plain_hdf5_follows_no_link_to_another_file(tmp_path, wave):
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["x"] = wave
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["device/raw/ecg"] = wave
        file["device"].attrs["sampling rate"] = 1000
        file["link"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "x")
    channels = open_recording(tmp_path / "a.h5").channels
    assert [(c.name, c.fs) for c in channels] == [("device.raw.ecg", 1000)]


def test_too_large_or_cut_off(tmp_path, wave):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("x", (10**10,), "f8", chunks=(1000,))
    with pytest.raises(SignalError, match="limit"):
        open_recording(tmp_path / "a.h5")
    path = save(tmp_path / "a.mat", x=wave)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(SignalError, match="cut off"):
        open_recording(path)
