import socket

import pytest
from numpy.testing import assert_array_equal
from urllib3.util import parse_url

from sortedl1.signals.physionet import RemoteError, open_physionet, redirects
from tests.signals.physionet.conftest import TRUTH
from tests.support.mirror import Site

NAMES = {
    "site.example": ["8.8.8.8"],
    "bucket.example": ["8.8.4.4", "2001:4860::1"],
    "inside.example": ["10.1.2.3"],
    "both.example": ["8.8.8.8", "192.168.0.1"],
}


@pytest.fixture
def made_up_names(monkeypatch):
    """Resolve NAMES, and addresses in any spelling, with no name server."""
    real = socket.getaddrinfo

    def resolve(host, port):
        numbers = NAMES.get(host, [host])
        return [found for n in numbers for found in real(n, port, flags=socket.AI_NUMERICHOST)]

    monkeypatch.setattr(socket, "getaddrinfo", resolve)


@pytest.mark.parametrize(
    ("source", "target", "objection"),
    [
        ("https://site.example", "https://bucket.example/a", None),
        ("http://site.example", "https://bucket.example", None),
        ("http://inside.example", "http://192.168.0.1", None),
        ("http://127.0.0.1:1", "https://bucket.example", None),
        ("https://known-to-a-proxy.example", "https://also-known-to-it.example", None),
        ("https://site.example", "http://bucket.example", "unencrypted"),
        ("https://inside.example", "http://inside.example", "unencrypted"),
        ("http://site.example", "file:///etc/hosts", "other than a web address"),
        ("http://site.example", "ftp://bucket.example", "other than a web address"),
        ("https://known-to-a-proxy.example", "https://10.0.0.1", "private"),
        *(
            ("http://site.example", f"http://{host}/a", "private")
            for host in (
                *("127.0.0.1", "0.0.0.0", "10.0.0.1", "172.16.0.1", "169.254.0.9", "100.64.0.1"),
                *("[::1]", "[fd00::1]", "[::ffff:10.0.0.1]", "[64:ff9b::a00:1]", "2130706433"),
                *("inside.example", "both.example", "localhost", "printer.local", "intranet"),
                *("bucket.example@127.0.0.1", "127.0.0.1\\@bucket.example"),
            )
        ),
    ],
)
def test_which_redirects_are_followed(made_up_names, source, target, objection):
    found = redirects.reason_to_refuse(parse_url(source), parse_url(target))
    assert objection in found if objection else found is None


@pytest.mark.parametrize(
    ("target", "shared"),
    [("http://a.example:80/x", True), ("https://a.example", True), ("http://a.example:81", False),
     ("http://b.a.example", False)],
)  # fmt: skip
def test_a_login_belongs_to_one_server(target, shared):
    assert redirects.shares_login(parse_url("http://a.example/files"), parse_url(target)) == shared


def test_the_second_server_gets_the_range_and_no_login(use_mirror, tree, monkeypatch):
    site = use_mirror(tree, Site)
    monkeypatch.setenv("SORTEDL1_PHYSIONET_URL", site.url.replace("//", "//class:made-up@"))
    bucket = site.bucket.url.replace("//", "//other:login@")
    site.fault = lambda handler: handler.reply(
        302, headers={"Location": handler.path.replace("/files", bucket), "Set-Cookie": "id=1"}
    )
    window = open_physionet("mitdb/rec").read(1, 100_000, 100_010)
    assert_array_equal(window.samples, TRUTH[100_000:100_010])
    assert all(headers["Authorization"].startswith("Basic ") for headers in site.headers)
    assert [(h["Range"], h["Authorization"], h["Cookie"]) for h in site.bucket.headers] == [
        (None, None, None),
        ("bytes=393216-409599", None, None),
    ]


@pytest.mark.parametrize("target_resolves_to", ["127.0.0.1", "8.8.4.4"])
def test_a_public_mirror_cannot_send_us_to_loopback(
    use_mirror, tree, monkeypatch, target_resolves_to
):
    """Only the check is told these addresses; connections go to the two servers on loopback.

    In the second case the name passes the check and then connects elsewhere, as a rebound one does.
    """
    site = use_mirror(tree, Site)
    monkeypatch.setenv("SORTEDL1_PHYSIONET_URL", site.url.replace("127.0.0.1", "localhost"))
    told = {"localhost": ["8.8.8.8"], "127.0.0.1": [target_resolves_to]}
    monkeypatch.setattr(redirects, "addresses", told.__getitem__)
    with pytest.raises(RemoteError, match="private address"):
        open_physionet("mitdb/rec")
    assert (len(site.requests), site.bucket.requests) == (1, [])


def test_a_malformed_redirect_is_named(use_mirror, tree):
    use_mirror(tree).fault = lambda handler: handler.reply(302, headers={"Location": "http://[/"})
    with pytest.raises(RemoteError, match="malformed address"):
        open_physionet("mitdb/rec")
