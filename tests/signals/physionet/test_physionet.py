import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from sortedl1.cli import main
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.signals.envelope import channel_envelope
from sortedl1.signals.physionet import (
    NotCachedError,
    RemoteError,
    cache_folder,
    cached_records,
    fetch_record,
    list_records,
    open_physionet,
)
from sortedl1.signals.physionet import mirror as client
from sortedl1.signals.recording import SignalError
from sortedl1.signals.wfdb.records import open_wfdb
from tests.signals.physionet.conftest import TRUTH

KINDS = [(100, "lr"), (500, "hr")]
PORTAL = b"<!DOCTYPE html><html><body>Sign in</body></html>" + b" " * 10**6


@pytest.fixture
def site(use_mirror, tree):
    return use_mirror(tree)


def cached_files():
    return sorted(path.name for path in cache_folder().rglob("*") if path.is_file())


def use_everything():
    recording = open_physionet("mitdb/rec")
    assert_array_equal(recording.read(1, 70_001, 71_000).samples, TRUTH[70_001:71_000])
    assert_array_equal(recording.beats().seconds, np.arange(1, 500))
    assert list_records("mitdb") == ("mitdb/rec",)


def test_tests_are_kept_from_the_real_host():
    assert client.mirror_url().startswith("http://127.0.0.1:")


def test_what_was_read_works_offline_and_nothing_else(site):
    use_everything()
    site.stop()
    use_everything()
    assert cached_records("mitdb") == ("mitdb/rec",)
    with pytest.raises(RemoteError, match="Cannot reach"):
        open_physionet("mitdb/rec").read(0, 150_000, 150_100)
    assert bundled_ecg().read().samples.size == 108_000


def test_offline_mode_makes_no_request(site):
    for attempt in (open_physionet, list_records):
        with pytest.raises(NotCachedError):
            attempt("mitdb/rec", offline=True)
    assert site.requests == []


def test_a_day_long_record_is_read_by_window(site):
    folder, frames = site.root / "mitdb/1.0.0", 24 * 3600 * 250
    (folder / "day.hea").write_text(f"day 1 250 {frames}\nday.dat 16 100\n")
    with (folder / "day.dat").open("wb") as file:
        file.seek(2 * (frames - 1024))
        file.write(np.arange(1024, dtype="<i2").tobytes())
    window = open_physionet("mitdb/day").read(0, frames - 1024)
    assert_array_equal(window.samples, np.arange(1024) / 100)
    assert len(site.requests) == 2
    assert site.sent < 140_000


def test_random_windows_from_many_threads_agree_with_the_truth(site):
    recording = open_physionet("mitdb/rec")
    spans = np.sort(np.random.default_rng(1).choice(200_001, (24, 2), replace=False))
    with ThreadPoolExecutor(6) as pool:
        fetching = pool.submit(fetch_record, "mitdb/rec")
        windows = list(pool.map(lambda span: recording.read(1, *span).samples, spans))
    for (start, stop), window in zip(spans, windows, strict=True):
        assert_array_equal(window, TRUTH[start:stop])
    assert_array_equal(open_wfdb(fetching.result()).read(1).samples, TRUTH)


@pytest.mark.parametrize("length", [True, False])
def test_a_mirror_that_ignores_ranges_sends_the_file_once(site, length):
    site.fault = lambda handler: handler.serve(ranges=False, length=length)
    use_everything()
    assert_array_equal(open_physionet("mitdb/rec").read(1).samples, TRUTH)
    assert sum(path.endswith(".dat") for path in site.requests) == 1


def stall(handler):
    handler.server.mirror.stopped.wait(30)


def drip(handler):
    handler.reply(200, b"x" * 10**6, keep=0)
    while not handler.server.mirror.stopped.wait(0.05):
        handler.wfile.write(b"x")


FAULTS = {
    "403": (lambda h: h.reply(403), r"forbidden \(403\).*deprecated version.*credentials"),
    "503": (lambda h: h.reply(503), r"unavailable \(503\)"),
    "511": (lambda h: h.reply(511), "sign-in portal"),
    "portal": (lambda h: h.reply(200, PORTAL), "sign-in portal"),
    "bare portal": (lambda h: h.reply(200, b"<p>Hi", {"Content-Type": "text/html"}), "portal"),
    "cut off": (lambda h: h.serve(keep=0.6), "cut off"),
    "cut off, no length": (lambda h: h.serve(length=False, keep=0.6), "cut off"),
    "cut off, no range": (lambda h: h.serve(ranges=False, length=False, keep=0.6), "cut off"),
    "wrong part": (lambda h: h.reply(206, b"ab", {"Content-Range": "bytes 7-8/9"}), "Another part"),
    "circle": (lambda h: h.reply(302, headers={"Location": h.path}), "circle"),
    "stall": (stall, "stalled"),
    "drip": (drip, "stalled"),
}


@pytest.mark.parametrize("file", ["rec.hea", "rec.dat", "rec.atr", "RECORDS"])
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_has_its_message_and_leaves_the_cache_clean(site, monkeypatch, fault, file):
    site.faulty = file
    site.fault, message = FAULTS[fault]
    real_get = client.Mirror.get

    def get(self, path, span=None):
        # Only the file that stalls gets a short limit, so a busy machine fails no other.
        short = message == "stalled" and site.fault and path.endswith(file)
        monkeypatch.setattr(client, "STALL_SECONDS", 0.3 if short else 10.0)
        return real_get(self, path, span)

    monkeypatch.setattr(client.Mirror, "get", get)
    with pytest.raises(RemoteError, match=message):
        use_everything()
    assert not [path for path in cache_folder().rglob("*") if file in path.parts and path.is_file()]
    assert not [name for name in cached_files() if name.endswith(".partial")]
    site.fault = None
    use_everything()


def test_the_time_limit_keeps_the_promise_of_fifteen_seconds():
    assert client.STALL_SECONDS < 15


def test_a_missing_record_is_not_remembered_as_missing(site):
    with pytest.raises(RemoteError, match=r"mitdb/1.0.0/new.hea was not found .*\(404\)"):
        open_physionet("mitdb/new")
    shutil.copy(site.root / "mitdb/1.0.0/rec.hea", site.root / "mitdb/1.0.0/new.hea")
    assert open_physionet("mitdb/new").channels[0].length == 200_000


@pytest.mark.parametrize("ranges", [True, False])
@pytest.mark.parametrize("start", [0, 190_000])
def test_a_file_truncated_on_the_mirror_is_not_cached(site, ranges, start):
    (site.root / "mitdb/1.0.0/rec.dat").write_bytes(bytes(100_000))
    site.fault = lambda handler: handler.serve(ranges=ranges)
    with pytest.raises(SignalError, match="truncated"):
        open_physionet("mitdb/rec").read(0, start, start + 10)
    assert cached_files() == ["rec.hea"]


def test_a_window_costs_a_quarter_block_and_whole_blocks_are_kept_whole(site):
    recording = open_physionet("mitdb/rec")
    site.sent = 0
    recording.read(1, 0, 1024)
    assert site.sent == 16_384
    assert_array_equal(recording.read(1, 0, 37_000).samples, TRUTH[:37_000])
    assert site.sent == 10 * 16_384
    assert cached_files() == ["0.0", "0.1", "0.2", "0.3", "1", "2.0", "2.1", "rec.hea", "size"]


def test_a_slow_read_of_the_whole_record_holds_up_no_window(site):
    recording = open_physionet("mitdb/rec")
    began, may_end = threading.Event(), threading.Event()

    def hold_the_first(handler):
        if not began.is_set():
            began.set()
            may_end.wait(30)
        handler.serve()

    site.fault = hold_the_first
    with ThreadPoolExecutor(1) as pool:
        whole = pool.submit(channel_envelope, recording, 1)
        assert began.wait(30)
        for start in (0, 150_000):
            window = recording.read(1, start, start + 1024).samples
            assert_array_equal(window, TRUTH[start : start + 1024])
        assert not whole.done()
        may_end.set()
        assert whole.result(30).high.max() == TRUTH.max()


def test_a_record_with_no_signals_is_not_called_damaged(site):
    (site.root / "mitdb/1.0.0/00735.hea").write_text("00735 0 250 0\n")
    with pytest.raises(SignalError, match="00735 has no signals") as caught:
        open_physionet("mitdb/00735")
    assert "fresh copy" not in str(caught.value)


def test_two_names_fused_on_one_line_are_both_listed(site):
    names = [f"records{rate}/0{k}000/0{k}001_{kind}" for rate, kind in KINDS for k in range(3)]
    (site.root / "ptb-xl/1.0.3").mkdir(parents=True)
    (site.root / "ptb-xl/1.0.3/RECORDS").write_text("\n".join(names[:3]) + "\n".join(names[3:]))
    assert list_records("ptb-xl") == tuple(f"ptb-xl/{name}" for name in names)


def test_a_damaged_cache_heals(site):
    use_everything()
    for path in cache_folder().rglob("*"):
        if path.is_file():
            path.write_bytes(b"")
    use_everything()


def test_a_redirect_within_the_mirror_is_followed(site):
    site.faulty = "old.hea"
    site.fault = lambda handler: handler.reply(301, headers={"Location": "rec.hea"})
    assert open_physionet("mitdb/old").channels[0].length == 200_000


def test_typed_text_reaches_no_other_server(site, start_mirror):
    other = start_mirror(site.root)
    for text in (f"{other.url}/mitdb/1.0.0/rec", other.url.removeprefix("http:"), "mitdb/../rec"):
        with pytest.raises(SignalError, match="Give a record as in"):
            open_physionet(text)
    assert site.requests == other.requests == []
    assert open_physionet(f"{site.url}/mitdb/1.0.0/rec.dat").name == "rec"


def test_a_remote_header_cannot_name_a_file_elsewhere(site):
    (site.root / "mitdb/1.0.0/bad.hea").write_text("bad 1 360 10\n../1.0.0/rec.dat 16\n")
    with pytest.raises(SignalError, match="own folder"):
        fetch_record("mitdb/bad")
    assert site.requests == ["/files/mitdb/1.0.0/bad.hea"]
    assert cached_files() == []


def test_the_hosts_netrc_login_is_not_lent_to_visitors(site, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login someone password made-up\n")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    open_physionet("mitdb/rec")
    assert [headers["Authorization"] for headers in site.headers] == [None]


def test_an_unwritable_cache_names_the_remedy(site, tmp_path, monkeypatch):
    (tmp_path / "a-file").touch()
    monkeypatch.setenv("SORTEDL1_CACHE", str(tmp_path / "a-file"))
    with pytest.raises(SignalError, match="SORTEDL1_CACHE"):
        open_physionet("mitdb/rec")


def test_folders_of_records_are_listed_level_by_level(site):
    root = site.root / "big/2.1"
    (root / "a").mkdir(parents=True)
    (root / "RECORDS").write_text("a/\nb/\n../out\nc/one\nc/two\n")
    (root / "a/RECORDS").write_text("x\r\ny\r\n")
    assert list_records("big/2.1") == tuple(f"big/2.1/{p}" for p in ("a/", "b/", "c/one", "c/two"))
    assert list_records("big/2.1/a/") == ("big/2.1/a/x", "big/2.1/a/y")
    assert list_records("big/2.1/c/") == ("big/2.1/c/one", "big/2.1/c/two")
    with pytest.raises(SignalError, match="is a folder"):
        open_physionet("big/2.1/c/")


def test_fetch_resumes_and_reports_progress(site):
    open_physionet("mitdb/rec").read(0, 0, 100_000)
    site.sent, seen = 0, []
    header = fetch_record("mitdb/rec", lambda done, total: seen.append((done, total)))
    assert seen == sorted(seen)
    assert seen[0][0] >= 400_000
    assert seen[-1] == (800_000, 800_000)
    assert site.sent < 410_000
    assert cached_files() == ["RECORDS", "rec.atr", "rec.dat", "rec.hea"]
    assert_array_equal(wfdb.rdrecord(str(header.with_suffix(""))).p_signal[:, 1], TRUTH)


def test_the_fetch_command_prepares_a_class(site, capsys):
    assert main(["fetch", "mitdb/none", "mitdb/rec"]) == 2
    out, err = capsys.readouterr()
    assert out.strip() == str(cache_folder() / "mitdb/1.0.0/rec.hea")
    assert "100%" in err
    assert "none.hea was not found" in err
    site.stop()
    use_everything()
    assert main(["fetch", "mitdb/rec"]) == 0


def test_a_remote_lead_is_reconstructed_but_never_over_its_cache(site, tmp_path, capsys):
    command = ["reconstruct", "mitdb/rec", "--channel", "1", "--stop", "40", "-n", "32", "-m", "32"]
    assert main([*command, "-o", str(tmp_path / "out.hea")]) == 0
    assert_allclose(open_wfdb(tmp_path / "out").read().samples, TRUTH[:40], atol=1e-3)
    assert main([*command, "--force", "-o", str(cache_folder() / "mitdb/1.0.0/rec.hea")]) == 2
    assert "the cache" in capsys.readouterr().err
