"""A link holds one page's settings, says who can open it, and survives its QR code."""

import random
import socket
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import pytest

from dashboard.lecture import link
from dashboard.lecture.parameters import HIDE
from sortedl1 import InputError
from tests.dashboard.pages import messages, open_page, scores

MIXED = "s=20&n=64&m=40&K=9&methods=l1,multi-level&t_size=5&rc_kind=sign&rc_snr=5"


def carried(app):
    state = app.session_state
    return link.own_settings(state["address.values"], state["page_info"].settings)


def test_explores_link_leaves_out_other_pages_and_gives_the_same_numbers():
    app = open_page(MIXED + "&present=1&hide=r&from=example")
    own = carried(app)
    assert own.keys() == {"seed", "s", "n", "m", "K", "methods"}
    again = open_page(urlsplit(link.link("http://host/", own)).query)
    assert scores(again) == scores(app) and len(scores(app)) == 3


def test_a_studys_link_has_its_own_settings_and_those_that_it_takes_from_explore():
    app = open_page(MIXED, "recovery_curve")
    # rc_snr is not in use against sparsity, but is ready for when the page is switched to noise.
    assert carried(app).keys() == {"rc_kind", "rc_snr", "K", "methods"}
    assert "recovery-curve" in app.session_state["page_info"].origin


def test_a_figures_settings_are_the_values_in_use():
    said = open_page("n=64&m=40&s=5&methods=l1").session_state["page_info"].settings
    assert said["n"] == "Length n = 64" and said["sensing"].endswith("Gaussian")
    assert said["alpha"].endswith(": exact")  # not the number at which its box rests
    assert said["K"] == ""


def test_present_alone_opens_the_preset():
    values = open_page("present=1").session_state["address.values"]
    assert values["present"] == "1" and values["s"] == "47"


def test_any_text_comes_back_from_a_link():
    draw = random.Random(0)
    for _ in range(200):
        text = "".join(draw.choices("a,&=#?%+ /<>\"'\\\nω𝑥", k=draw.randrange(12)))
        made = urlsplit(link.link("https://uni.example/a/b/tune?old=1#x", {"record": text}))
        assert parse_qsl(made.query, keep_blank_values=True) == [("record", text)]
        assert (made.netloc, made.path, made.fragment) == ("uni.example", "/a/b/tune", "")


@pytest.mark.parametrize(
    ("page", "host", "expected"),
    [
        ("http://127.0.0.1:8501/x/", "192.0.2.7", "http://192.0.2.7:8501/x/?hide=r,m"),
        ("http://[::1]:8501/", None, "http://[::1]:8501/?hide=r,m"),
        ("https://me:secret@uni.example/", None, "https://uni.example/?hide=r,m"),
    ],
)
def test_a_link_keeps_the_port_and_path_but_no_login(page, host, expected):
    assert link.link(page, {"hide": "r,m"}, host) == expected


def test_local_addresses_are_told_from_the_rooms():
    local = ["localhost:8501", "LOCALHOST.", "app.localhost", "127.0.1.1", "[::1]:80", "0.0.0.0"]
    shared = ["192.0.2.7:8501", "localhost.example", "127.0.0.1.example", "[2001:db8::1]"]
    assert all(link.is_local(f"http://{host}/") for host in local)
    assert not any(link.is_local(f"http://{host}/") for host in shared)


def test_the_rooms_address_is_offered_only_by_a_server_that_listens_there(monkeypatch):
    cards = {
        "lo": "127.0.0.1",
        "docker0": "198.51.100.1",
        "eth0": "203.0.113.5",
        "eth1": "169.254.3.3",
        "wlan0": "192.0.2.7",
    }
    addresses = {
        name: [
            SimpleNamespace(family=socket.AF_INET6, address=f"fe80::1%{name}"),
            SimpleNamespace(family=socket.AF_INET, address=address),
        ]
        for name, address in cards.items()
    }
    states = {name: SimpleNamespace(isup=name != "eth0") for name in cards}
    monkeypatch.setattr(link.psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(link.psutil, "net_if_stats", lambda: states)
    assert link.network_hosts("0.0.0.0") == ["192.0.2.7", "198.51.100.1"]
    assert link.network_hosts("127.0.0.1") == []


def test_a_files_name_stays_text_in_the_embed_snippet():
    name = '"></iframe><b onclick="x">&amp;'
    address = link.link("https://uni.example/", {"channel": name, "K": "4"})
    frame = ElementTree.fromstring(link.embed_snippet(address, name))
    assert (frame.tag, len(frame)) == ("iframe", 0)
    assert (frame.get("title"), frame.get("src")) == (name, address)


def test_a_link_too_long_for_a_code_has_none():
    assert link.qr_code("http://host/?" + "x" * 3000) is None


@pytest.mark.parametrize("text", ['r"]{}', "</style>", "a b", "r;", "x" * 81, "r\\"])
def test_only_names_reach_the_style_sheet(text):
    with pytest.raises(InputError, match="names"):
        HIDE.parse(text)


def test_an_unreadable_list_hides_nothing_and_says_so():
    app = open_page("n=64&m=40&s=5&methods=l1&hide=<b>r</b>")
    assert "hide=<b>r</b> is not a list" in messages(app)
    assert "hide" not in app.session_state["address.values"]
