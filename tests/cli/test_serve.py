"""What `sortedl1` alone hands to Streamlit."""

import tomllib
from pathlib import Path

import pytest

from sortedl1.cli import main, serve
from tests.support.browser import free_port

ROOT = Path(__file__).parents[2]


@pytest.fixture
def options(monkeypatch):
    given = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda words, **_: given.extend(words))
    monkeypatch.setattr(serve, "warm_up", lambda: None)
    return given


def test_the_environment_says_where_to_listen_unless_a_flag_does(options, monkeypatch):
    port, other = free_port(), free_port()
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", str(port))
    monkeypatch.setenv("STREAMLIT_SERVER_ADDRESS", "localhost")
    assert main(["--no-browser"]) == 0
    assert {f"--server.port={port}", "--server.address=localhost"} <= set(options)
    options.clear()
    assert main(["--no-browser", "--port", str(other), "--a", "127.0.0.1"]) == 0
    assert {f"--server.port={other}", "--server.address=127.0.0.1"} <= set(options)


@pytest.mark.parametrize("text", ["http", "0", "70000", "-1", "8.5"])
def test_a_bad_port_in_the_environment_is_named(options, monkeypatch, capsys, text):
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", text)
    assert main(["--no-browser"]) == 2 and not options
    assert "STREAMLIT_SERVER_PORT must be" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["", "*", "a.test,b.test", "lab.test/sparse"])
def test_a_bad_host_name_is_named(options, capsys, name):
    assert main(["--no-browser", "--allow-host", name]) == 2 and not options
    assert "--allow-host takes one name" in capsys.readouterr().err


def test_community_cloud_has_the_same_settings_but_for_the_address():
    cloud, local = (
        tomllib.loads((folder / ".streamlit/config.toml").read_text("utf-8"))
        for folder in (ROOT, ROOT / "dashboard")
    )
    assert local["server"].pop("address") == "127.0.0.1"
    assert cloud == local
