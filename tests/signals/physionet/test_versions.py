import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from sortedl1.cli import main
from sortedl1.signals.physionet import (
    RemoteError,
    cached_records,
    list_records,
    open_physionet,
    parse_address,
)
from tests.support.mirror import Site


@pytest.fixture
def publish(tmp_path):
    """Publish record a01 in these versions of a database; its lead is named for the version."""

    def write(database, *versions):
        for version in versions:
            folder = tmp_path / "site" / database / version
            folder.mkdir(parents=True)
            (folder / "a01.hea").write_text(f"a01 1 100 64\na01.dat 80 1 8 0 0 0 0 v{version}\n")
            (folder / "a01.dat").write_bytes(bytes(range(1, 65)))
            (folder / "RECORDS").write_text("a01\n")
        return tmp_path / "site"

    return write


def chosen(record, **options):
    recording = open_physionet(record, **options)
    assert recording.channels[0].name == f"v{recording.address.version}"
    return recording.notes[-1]


def test_the_order_is_cached_then_the_catalogues_then_the_first(use_mirror, publish):
    publish("other", "1.0.0", "2.0.0")
    site = use_mirror(publish("ludb", "1.0.0", "1.0.1", "3.0.0"), Site)
    assert chosen("other/a01") == "Version 1.0.0 of other, as none was named."
    assert str(parse_address("other/1.0.0/a01")) == "other/1.0.0/a01"
    assert chosen("ludb/3.0.0/a01") == "Version 3.0.0 of ludb, as named."
    site.requests.clear()
    for offline in (True, False):
        assert chosen("ludb/a01", offline=offline) == "Version 3.0.0 of ludb, the one in the cache."
    assert site.requests == []
    assert chosen("ludb/1.0.1/a01") == "Version 1.0.1 of ludb, as named."
    assert chosen("ludb/a01") == "Version 1.0.1 of ludb, the one in the cache."
    assert cached_records("ludb") == ("ludb/1.0.1/a01", "ludb/3.0.0/a01")


def test_the_catalogues_version_comes_before_the_first_and_the_latest(use_mirror, publish):
    use_mirror(publish("ptb-xl", "1.0.0", "1.0.3", "2.0.0"), Site)
    assert chosen("ptb-xl/a01") == "Version 1.0.3 of ptb-xl, as in the catalogue."


@pytest.mark.parametrize("way", ["bucket", "site", "bucket alone", "mirror", "mirror of a bucket"])
def test_the_latest_is_found(use_as_physionet, publish, monkeypatch, way):
    site = use_as_physionet(publish("new", "0.9", "1.2", "1.10"))
    if way == "site":
        site.bucket.lacks = ("/",)
    elif way == "bucket alone":
        site.fault = lambda handler: handler.reply(502)
    elif way != "bucket":
        monkeypatch.setenv("SORTEDL1_PHYSIONET_URL", (site if way == "mirror" else site.bucket).url)
    assert chosen("new/a01") == "Version 1.10 of new, the latest found."
    assert list_records("new") == ("new/1.10/a01",)


def test_the_latest_is_found_on_a_plain_file_server(use_mirror, publish, monkeypatch):
    root = publish("new", "1.1.0", "1.2.0")
    use_mirror(root)
    handler = partial(SimpleHTTPRequestHandler, directory=root)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("SORTEDL1_PHYSIONET_URL", f"http://127.0.0.1:{server.server_port}")
        try:
            assert chosen("new/a01") == "Version 1.2.0 of new, the latest found."
        finally:
            server.shutdown()


def test_a_deprecated_version_is_passed_over_unless_it_was_named(use_as_physionet, publish):
    site = use_as_physionet(publish("new", "1.0.0", "1.0.2"))
    site.forbidden = site.bucket.lacks = ("/new/1.0.0/",)
    assert chosen("new/a01") == "Version 1.0.2 of new, the latest found."
    with pytest.raises(RemoteError, match=r"new/1\.0\.0/a01\.hea is forbidden.*deprecated"):
        open_physionet("new/1.0.0/a01")
    with pytest.raises(RemoteError, match=r"new/1\.0\.2/typo\.hea was not found"):
        open_physionet("new/typo")


def test_a_site_that_is_down_does_not_bring_an_older_version(use_as_physionet, publish):
    site = use_as_physionet(publish("ludb", "1.0.0", "1.0.1"))
    site.bucket.lacks, site.fault = ("/ludb/1.0.1/",), lambda handler: handler.reply(502)
    with pytest.raises(RemoteError, match="unavailable"):
        open_physionet("ludb/a01")


def test_a_credentialed_database_is_not_called_missing(use_as_physionet, publish):
    site = use_as_physionet(publish("locked", "2.2"))
    site.forbidden = site.bucket.lacks = ("/locked/2.2/",)
    with pytest.raises(RemoteError, match=r"locked/2\.2/a01\.hea is forbidden.*credentials"):
        open_physionet("locked/a01")


@pytest.mark.parametrize(
    "command", [["fetch"], ["recover", "--method", "l1"], ["reconstruct", "-n", "32"]]
)
def test_commands_open_a_database_outside_the_catalogue(use_mirror, publish, capsys, command):
    use_mirror(publish("apnea-ecg", "1.1"), Site)
    assert main([*command, "apnea-ecg/a01"]) == 0
    assert "Version 1.1 of apnea-ecg, the latest found." in capsys.readouterr().err


def test_a_name_that_is_neither_file_nor_record_says_both(use_mirror, publish, capsys):
    use_mirror(publish("new", "1.0.0"), Site)
    assert main(["recover", "night/a01"]) == 2
    assert "does not exist here, so it was taken for a record" in capsys.readouterr().err
