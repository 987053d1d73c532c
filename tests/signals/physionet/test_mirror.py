"""The order of the servers, retries, and resumed downloads."""

from itertools import count
from types import SimpleNamespace

import pytest
from numpy.testing import assert_array_equal

from sortedl1.signals.physionet import RemoteError, mirror, open_physionet
from sortedl1.signals.physionet.errors import TransientError, status_error
from tests.signals.physionet.conftest import TRUTH
from tests.support.mirror import Site


def assert_readable():
    assert_array_equal(open_physionet("mitdb/rec").read(1).samples, TRUTH)


def test_by_default_the_bucket_is_asked_first(use_as_physionet, tree):
    site = use_as_physionet(tree)
    assert_readable()
    assert site.requests == []


def test_what_the_bucket_lacks_comes_from_the_site(use_as_physionet, tree):
    site = use_as_physionet(tree)
    site.bucket.lacks, site.flaky = ("/mitdb/1.0.0/rec.dat",), True
    assert_readable()
    assert site.requests == ["/files/mitdb/1.0.0/rec.dat"] * 2
    assert site.bucket.requests.count("/mitdb/1.0.0/rec.dat") == 1


@pytest.mark.parametrize("fault", ["refuses", "drops", "portal", "503"])
def test_a_bucket_that_fails_gives_way_to_the_site(use_as_physionet, tree, monkeypatch, fault):
    site = use_as_physionet(tree)
    site.bucket.lacks = ("/",)
    site.bucket.fault = {
        "drops": lambda handler: site.stopped.wait(30),
        "portal": lambda handler: handler.reply(200, b"<html>Blocked</html>"),
    }.get(fault, lambda handler: handler.reply(503))
    if fault == "refuses":
        site.bucket.stop()
    if fault == "drops":
        monkeypatch.setattr(mirror, "_FIRST_SERVER_SHARE", 0.03)
    assert_readable()
    assert len(site.bucket.requests) <= (2 if fault == "503" else 1)


def test_a_site_that_is_down_is_not_taken_to_lack_the_file(use_as_physionet, tree):
    site = use_as_physionet(tree)
    site.bucket.lacks, site.fault = ("/",), lambda handler: handler.reply(502)
    with pytest.raises(RemoteError, match=r"PhysioNet is unavailable \(502\)"):
        open_physionet("mitdb/1.0.0/rec")
    assert len(site.requests) == 1 + len(mirror.RETRY_PAUSES)


def test_with_a_mirror_set_nothing_else_is_asked(use_as_physionet, start_mirror, tree, monkeypatch):
    site, chosen = use_as_physionet(tree), start_mirror(tree / "empty")
    monkeypatch.setenv("SORTEDL1_PHYSIONET_URL", chosen.url)
    with pytest.raises(RemoteError, match="not found on the PhysioNet mirror"):
        open_physionet("mitdb/rec")
    assert site.requests == site.bucket.requests == []


@pytest.mark.parametrize(
    "fault",
    [
        lambda handler: handler.reply(503),
        lambda handler: handler.reply(429),
        lambda handler: None,  # closes the connection without a word
        lambda handler: handler.serve(keep=0.3),
        lambda handler: handler.serve(ranges=False, keep=0.3),
    ],
)
def test_a_fault_on_two_requests_in_three_passes(use_mirror, tree, fault):
    bucket, turn = use_mirror(tree, Site).bucket, count(1)
    bucket.fault = lambda handler: fault(handler) if next(turn) % 3 else handler.serve()
    assert_readable()


def test_a_download_that_is_cut_off_goes_on_from_where_it_was(use_mirror, tree):
    site, turn = use_mirror(tree), count()
    site.faulty, site.fault = ".dat", lambda handler: handler.serve(keep=1 if next(turn) else 0.5)
    assert_readable()
    resumed_at = int(site.headers[-1]["Range"].removeprefix("bytes=").partition("-")[0])
    assert 380_000 < resumed_at <= 400_000


@pytest.mark.parametrize(
    ("retry_after", "pauses"), [("", [0.25, 0.5, 1, 2, 4]), ("3", [3, 3, 3]), ("600", [])]
)
def test_pauses_grow_heed_the_server_and_end_in_time(monkeypatch, retry_after, pauses):
    slept = []
    clock = SimpleNamespace(sleep=slept.append, monotonic=lambda: sum(slept))
    monkeypatch.setattr(mirror, "time", clock)
    allowance = mirror.RetryBudget()
    with pytest.raises(TransientError, match="503"):
        for _ in range(100):
            allowance.back_off(status_error("a", "PhysioNet", 503, retry_after))
    assert slept == pauses
    assert sum(slept) < mirror.STALL_SECONDS
