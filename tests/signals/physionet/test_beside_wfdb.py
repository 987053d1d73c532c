"""Our samples and wfdb's, both fetched from one mirror that redirects to its bucket."""

import json
import shutil

import numpy as np
import pytest
import wfdb
from numpy.testing import assert_array_equal

from sortedl1.cli import main
from sortedl1.signals import SignalWarning
from sortedl1.signals.physionet import PAPER_RECORD, fetch_record, open_physionet, parse_address
from sortedl1.signals.wfdb.records import open_wfdb
from tests.support.mirror import Site

AWKWARD = ["03700181", "041s", "a103l", "a103l-no-len", "v102s"]
ODD_HEADERS = {
    "defaults": "r 1\nr.dat 16\n",
    "counter and date": "r 1 500/1000(3) 600 1:2:3.5 4/5/2006\nr.dat 16 1e3(-7)/mV 16 0 0 0 0 I\n",
    "comments first": "# a\n\n r\t2 128 300\r\n# b\r\nr.dat 212 0 12\r\nr.dat 212 -50 12 9\r\n",
    "offset and skew": "r 2 100 200\nr.dat 16+24 10\nr.dat 16:3+24 10\n",
    "a line too many": "r 1 100 600\nr.dat 16 10 16 0 0 0 0 I\nother.dat 16 10 16 0 0 0 0 II\n",
    "a unit with a space": "r 1 100 600\nr.dat 16 10/deg C 16 0 0 0 0 Skin\n",
    "a longer file": "r 1 100 50\nr.dat 80 10\n",
    "longer segments": "r/2 1 100 900\na 600\na 600\n",
}


@pytest.fixture
def theirs(monkeypatch):
    """Read a record with wfdb from a mirror."""

    def read(site, record, **window):
        monkeypatch.setattr(wfdb.io.download.config, "db_index_url", site.url)
        address = parse_address(record)
        found = wfdb.rdrecord(address.record, pn_dir=address.folder, smooth_frames=False, **window)
        return found.e_p_signal

    return read


def assert_same(record, expected):
    recording = open_physionet(record)
    assert len(recording.channels) == len(expected)
    for index, samples in enumerate(expected):
        assert_array_equal(recording.read(index).samples, samples)


@pytest.mark.parametrize("record", [PAPER_RECORD, "mitdb/100"])
def test_real_records_through_passing_502s(mirror, theirs, record):
    expected = theirs(mirror, record)
    mirror.requests.clear()
    mirror.flaky = True
    assert_same(record, expected)
    assert (mirror.sent, len(mirror.requests) > len(set(mirror.requests))) == (0, True)


def test_a_window_on_a_slow_line(mirror, theirs):
    mirror.bucket.rate = 20_000
    expected = theirs(mirror, "mitdb/100", sampfrom=36_001, sampto=37_025)
    assert_array_equal(open_physionet("mitdb/100").read(1, 36_001, 37_025).samples, expected[1])
    assert mirror.bucket.sent < 25_000


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_records(use_mirror, physionet_data, tmp_path, theirs, name):
    shutil.copytree(physionet_data / "awkward", tmp_path / "site/odd/1.0")
    site = use_mirror(tmp_path / "site", Site)
    assert_same(f"odd/1.0/{name}", theirs(site, f"odd/1.0/{name}"))
    fetched = open_wfdb(fetch_record(f"odd/1.0/{name}"))
    assert fetched.channels == open_wfdb(physionet_data / "awkward" / name).channels


@pytest.fixture
def odd_folder(tmp_path):
    folder = tmp_path / "site/odd/1.0.0"
    folder.mkdir(parents=True)
    (folder / "r.dat").write_bytes(np.random.default_rng(0).bytes(1200))
    (folder / "a.hea").write_text("a 1 100 600\nr.dat 16 10/mV 16 0 0 0 0 I\n")
    return folder


@pytest.mark.parametrize("case", ODD_HEADERS)
def test_odd_headers(use_mirror, odd_folder, tmp_path, theirs, case):
    (odd_folder / "r.hea").write_bytes(ODD_HEADERS[case].encode())
    site = use_mirror(tmp_path / "site", Site)
    assert_same("odd/r", theirs(site, "odd/r"))


def test_a_segment_in_other_units_is_read_with_a_warning(use_mirror, odd_folder, tmp_path, theirs):
    (odd_folder / "r.hea").write_text("r/3 1 100 1200\nlay 0\na 600\nb 600\n")
    (odd_folder / "lay.hea").write_text("lay 1 100 0\n~ 0 10/mV 16 0 0 0 0 I\n")
    (odd_folder / "b.hea").write_text("b 1 100 600\nr.dat 16 5/NU 16 0 0 0 0 I\n")
    expected = theirs(use_mirror(tmp_path / "site", Site), "odd/r")
    with pytest.warns(SignalWarning, match="Segment b holds I in NU, not in mV"):
        assert_same("odd/r", expected)


def test_recover_takes_the_papers_record_through_the_redirect(mirror, physionet_data, capsys):
    def mse(source):
        assert main(["recover", source, "--method", "multi-level", "-n", "256", "--json"]) == 0
        return json.loads(capsys.readouterr().out)["methods"]["multi-level"]["mse"]

    mirror.flaky = True
    assert mse(PAPER_RECORD) == mse(str(physionet_data / "files/ptbdb/1.0.0/patient001/s0010_re"))
    assert "/ptbdb/1.0.0/patient001/s0010_re.dat" in mirror.bucket.requests
