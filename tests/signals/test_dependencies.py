"""The private and undocumented parts of edfio and wfdb that the readers use, and a missing h5py."""

import edfio
import numpy as np
import pytest
from wfdb.io import annotation, header

from sortedl1.signals import SignalError, Upload, open_recording


@pytest.fixture
def edf():
    return edfio.Edf([edfio.EdfSignal(np.arange(20.0), 10)], annotations=[])


def test_edfio_has_its_private_timekeeping_signal(edf):
    records = edfio.read_edf(edf.to_bytes())._timekeeping_signal.digital.reshape(2, -1)
    assert [record.tobytes()[:3] for record in records] == [b"+0\x14", b"+1\x14"]


def test_without_the_timekeeping_signal_only_edf_with_pauses_is_refused(edf, monkeypatch):
    data = edf.to_bytes()
    owner = next(kind for kind in type(edf).__mro__ if "_timekeeping_signal" in vars(kind))
    monkeypatch.delattr(owner, "_timekeeping_signal")
    assert open_recording(Upload("a.edf", data)).read().samples.size == 20
    with pytest.raises(SignalError, match="pip install edfio=="):
        open_recording(Upload("a.edf", data.replace(b"EDF+C", b"EDF+D")))


def test_wfdb_has_parse_header_content_and_rx_signal():
    assert header.parse_header_content("a 1\n# note\n") == (["a 1"], ["# note"])
    fields = header.rx_signal.match("a.dat 212 200(5)/mV 11 1024")
    assert (fields["fmt"], fields["adc_gain"], fields["baseline"]) == ("212", "200", "5")


def test_wfdb_has_proc_ann_bytes_rx_fs_and_ann_labels():
    normal_beat_at_7 = np.array([[7, 1 << 2], [0, 0]], np.uint8)
    ticks, codes, _, _, _, _ = annotation.proc_ann_bytes(normal_beat_at_7, None)
    assert (list(ticks), list(codes)) == ([7], [1])
    assert annotation.rx_fs.match("## time resolution: 360")[1] == "360"
    normal = next(label for label in annotation.ann_labels if label.label_store == 1)
    assert (normal.symbol, normal.description) == ("N", "Normal beat")


def test_without_h5py_the_error_says_what_to_install(tmp_path, monkeypatch):
    (tmp_path / "h5py.py").write_text("""raise ModuleNotFoundError("No module named 'h5py'")""")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(SignalError, match="pip install h5py"):
        open_recording(Upload("a.h5", b"\x89HDF\r\n\x1a\n" + bytes(100)))
