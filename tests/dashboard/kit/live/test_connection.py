"""The socket of a real server, under a base path: who may use it, and what they may send."""

import json
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

import sortedl1 as sl
from dashboard.kit.live.ahead import MAX_AHEAD
from dashboard.kit.live.connection import FORBIDDEN, MAX_MESSAGE_BYTES, TOO_BIG, UNREADABLE
from tests.support.browser import serve
from tests.support.socket_visitor import hand, session

QUERY = "n=64&m=24&s=12&K=5&methods=multi-level"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


@pytest.fixture(scope="module")
def server():
    env = {
        "STREAMLIT_SERVER_BASE_URL_PATH": "class/room",
        "STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS": "https://old.test",
    }
    with serve("--allow-host", "lab.test", env=env) as running:
        yield running
        assert "Traceback" not in running.output()


@pytest.fixture(scope="module")
def url(server):
    return server.url + "/class/room"


@pytest.fixture(scope="module")
def about(url):
    with session(url, QUERY) as told:
        yield told


def mse(K, seed=0):
    problem = sl.Problem.synthetic("gaussian", 64, 24, 12, seed=seed)
    return pytest.approx(sl.metrics.mse(sl.solve(problem, "multi-level", K=K).x, problem.truth))


def closing_code(held):
    with pytest.raises(ConnectionClosed) as closed:
        while True:
            held.receive()
    return closed.value.rcvd.code


def test_a_burst_ends_on_the_newest_and_every_number_has_its_own_setting(url, about):
    assert about["base"] == "/class/room/"
    with hand(url, about) as held:
        for K in range(1, 21):
            held.ask(K=K)
        while True:
            reply = held.receive()
            if score := held.score("multi-level"):
                assert score == (reply["id"], mse(reply["id"]))
            if reply["id"] == 20 and reply["done"]:
                break
        assert held.score("multi-level") == (20, mse(20))


def test_visitors_get_their_own_numbers(url):
    with ExitStack() as stack:
        told = [stack.enter_context(session(url, f"{QUERY}&seed={seed}")) for seed in range(4)]
        hands = [stack.enter_context(hand(url, about)) for about in told]
        for seed, held in enumerate(hands):
            held.ask(K=6 + seed)
        for seed, held in enumerate(hands):
            held.answer()
            assert held.score("multi-level") == (6 + seed, mse(6 + seed, seed))


@pytest.mark.parametrize(
    "origin", ["http://elsewhere.test", "http://localhost.elsewhere.test", "null", None]
)
def test_a_foreign_origin_is_refused(server, url, about, origin):
    with pytest.raises(InvalidStatus, match="403"), hand(url, about, origin=origin):
        pass
    name = (origin or "").partition("://")[2]
    assert (f"--allow-host {name}" if name else "names no origin") in server.output()


@pytest.mark.parametrize("origin", ["http://localhost:1", "https://lab.test:2", "http://old.test"])
def test_a_local_or_listed_origin_is_accepted_at_any_port(url, about, origin):
    with hand(url, about, origin=origin) as held:
        held.ask(K=7)
        held.answer()
        assert held.score("multi-level") == (7, mse(7))


def status(server, path, host, headers=()):
    """Send one request to the server under another name. With no Origin, Streamlit asks nobody."""
    with closing(HTTPConnection(server.url.removeprefix("http://"), timeout=60)) as connection:
        connection.request("GET", f"/class/room/{path}", headers={"Host": host, **dict(headers)})
        response = connection.getresponse()
        return response.status, "" if response.status == 101 else response.read().decode("latin-1")


@pytest.mark.parametrize(
    "host", ["localhost", "LOCALHOST.:1", "[::1]:80", "lab.test", "old.test:8"]
)
def test_local_and_listed_hosts_are_served(server, host):
    assert status(server, "_stcore/health", host)[0] == 200
    assert status(server, "_stcore/stream", host, UPGRADE)[0] == 101


@pytest.mark.parametrize("host", ["other.test", "localhost.other.test:8501", "127.0.0.1.test"])
def test_another_host_is_refused_everywhere_and_told_the_flag(server, host):
    remedy = f"--allow-host {host.split(':')[0]}"
    code, text = status(server, "", host, {"X-Forwarded-Proto": "https"})
    assert code == 403 and remedy in text and remedy in server.output()
    assert status(server, "_stcore/stream", host, UPGRADE)[0] == 403
    assert status(server, "live", host, UPGRADE | {"Origin": f"http://{host}"})[0] == 403


def test_plotly_is_served_by_streamlits_version_1_declare_component(server, about):
    code, script = status(server, about["plotly"], "localhost")
    assert code == 200 and "plotly.js v" in script[:200]


@pytest.mark.parametrize("token", ["a guess", "", None, 5, ["a"]])
def test_a_wrong_token_is_refused(url, about, token):
    with hand(url, {**about, "token": token}) as held:
        assert closing_code(held) == FORBIDDEN


@pytest.mark.parametrize(
    ("message", "code"),
    [
        ("{", UNREADABLE),
        ("[1]", UNREADABLE),
        ("[" * 5000, UNREADABLE),
        (b"\x00\x01", UNREADABLE),
        ('{"id": "1"}', UNREADABLE),
        ('{"id": -1}', UNREADABLE),
        (json.dumps({"id": 1, "values": {"K": "1" * MAX_MESSAGE_BYTES}}), TOO_BIG),
        (bytes(2**20), TOO_BIG),
    ],
    ids=range(8),
)
def test_a_malformed_or_oversize_message_closes_the_socket(url, about, message, code):
    with hand(url, about) as held:
        held.socket.send(message)
        assert closing_code(held) == code


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"values": {"K": "65"}}, "K = 65 is not"),
        ({"values": {"m": "100000"}}, "m = 100000 is not"),
        ({"values": {"r": "nan"}}, "r = nan is not"),
        ({"values": {"K": 5}}, "given as text"),
        ({"values": {"signal": "upload"}}, "not a setting"),
        ({"values": [1]}, "by name"),
        ({"values": {}, "point": ["map", 1]}, "two numbers"),
        ({"values": {}, "point": ["map", float("nan"), 1]}, "two numbers"),
    ],
)
def test_values_pass_the_checks_of_a_link_and_the_socket_lives_on(url, about, fields, words):
    with hand(url, about) as held:
        held.socket.send(json.dumps({"id": 0, **fields}))
        assert words in held.receive()["error"]
        held.ask(K=7)
        held.answer()
        assert held.score("multi-level") == (7, mse(7))


def test_a_dropped_socket_can_be_opened_again_and_a_second_replaces_the_first(url, about):
    with hand(url, about) as held:
        held.ask(K=9, seed=77)
        held.socket.close_socket()
    with hand(url, about) as first:
        first.ask(K=8)
        first.answer()
        with hand(url, about) as second:
            second.ask(K=9, seed=77)
            second.answer()
            assert second.score("multi-level") == (9, mse(9, 77))
            assert closing_code(first) == FORBIDDEN


def test_frames_ahead_pass_the_same_checks_and_their_list_is_bounded(url, about):
    with hand(url, about) as held:
        ahead = [{"K": "7"}, {"K": "-1"}, {"nothing": "1"}]
        held.socket.send(json.dumps({"ahead": ahead, "values": held.values}))
        kept = {}
        for _ in ahead:
            reply = held.receive()
            if reply["keep"]:
                kept[reply["values"]["K"]] = held.score("multi-level")
        assert kept == {"7": (7, mse(7))}
        held.socket.send(json.dumps({"ahead": [{}] * (MAX_AHEAD + 1), "values": held.values}))
        assert closing_code(held) == UNREADABLE
