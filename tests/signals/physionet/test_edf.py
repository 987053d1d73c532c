import edfio
import numpy as np
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from sortedl1.cli import main
from sortedl1.signals import SignalError, open_recording
from sortedl1.signals.physionet import cached_records, fetch_record, list_records, open_physionet
from tests.support.mirror import Site

RECORD = "adfecgdb/r01.edf"


@pytest.fixture
def file(tmp_path):
    """Five minutes of EDF+, at two rates, in a files tree."""
    path = tmp_path / "site/adfecgdb/1.0.0/r01.edf"
    path.parent.mkdir(parents=True)
    rng = np.random.default_rng(0)
    signals = [
        edfio.EdfSignal(rng.normal(size=300 * fs), fs, label=name, physical_dimension="uV")
        for name, fs in (("Direct_1", 1000), ("Abdomen_1", 250))
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, None, "start")]).write(path)
    path.with_name("RECORDS").write_text("r01.edf\n")
    return path


@pytest.fixture
def site(use_mirror, file, tmp_path):
    return use_mirror(tmp_path / "site", Site)


def test_windows_equal_edfios_and_cost_only_their_own_records(site, file):
    recording, truth = open_physionet(RECORD), edfio.read_edf(file).signals
    assert recording.channels == open_recording(file).channels
    for index, start in [(0, 0), (0, 150_999), (1, 74_500)]:
        expected = truth[index].data[start : start + 1024] / 1000
        assert_allclose(recording.read(index, start, start + 1024).samples, expected)
    assert site.bucket.sent < file.stat().st_size / 8
    site.stop()
    assert open_physionet(RECORD, offline=True).read(0, 0, 1024).samples.size == 1024
    assert cached_records("adfecgdb") == (RECORD,)


def test_it_is_listed_fetched_and_annotated_as_any_record(site, file, capsys):
    wfdb.wrann("r01", "qrs", np.array([250, 500]), ["N", "V"], write_dir=str(file.parent))
    file.with_suffix(".qrs").rename(f"{file}.qrs")
    assert list_records("adfecgdb") == (RECORD,)
    assert main(["recover", RECORD, "--method", "l1", "-n", "64"]) == 0
    assert "r01.edf, Direct_1" in capsys.readouterr().out
    assert fetch_record(RECORD).read_bytes() == file.read_bytes()
    assert open_physionet(RECORD).beats().seconds.tolist() == [1, 2]


def test_the_pauses_of_an_interrupted_recording_stay_gaps(site, file):
    content = file.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+299\x14", b"+309\x14")
    file.write_bytes(content)
    samples = open_physionet(RECORD).read(1).samples
    assert np.isnan(samples).sum() == 10 * 250
    assert_array_equal(samples, open_recording(file).read(1).samples)


def test_a_file_that_is_no_edf_is_refused_and_not_kept(site, file):
    good = file.read_bytes()
    file.write_bytes(bytes(len(good)))
    with pytest.raises(SignalError, match="not an EDF file"):
        open_physionet(RECORD)
    file.write_bytes(good)
    assert len(open_physionet(RECORD).channels) == 2
