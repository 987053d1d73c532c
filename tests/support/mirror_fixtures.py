"""Fixtures that point the library at stand-ins for PhysioNet, on loopback."""

import os
import socket

import pytest

from tests.support.mirror import LoopbackMirror, Site


@pytest.fixture(scope="session", autouse=True)
def no_physionet(tmp_path_factory):
    """Keep every test, and every process it starts, from PhysioNet and from the user's cache."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("SORTEDL1_PHYSIONET_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/files")
        patch.setenv("SORTEDL1_CACHE", str(tmp_path_factory.mktemp("cache")))
        others = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
        patch.setenv("no_proxy", f"127.0.0.1,localhost,{others}")
        yield


@pytest.fixture
def start_mirror():
    """Start mirrors of any folder; they are stopped after the test."""
    started = []

    def start(root, kind=LoopbackMirror):
        started.append(kind(root))
        return started[-1]

    yield start
    for each in started:
        each.close()


@pytest.fixture
def use_mirror(start_mirror, tmp_path, monkeypatch):
    """Start a mirror of a folder and point the library at it, with an empty cache."""

    def use(root, kind=LoopbackMirror):
        mirror = start_mirror(root, kind)
        monkeypatch.setattr("sortedl1.signals.physionet.mirror.RETRY_PAUSES", (0.01,) * 5)
        monkeypatch.setenv("SORTEDL1_PHYSIONET_URL", mirror.url)
        monkeypatch.setenv("SORTEDL1_CACHE", str(tmp_path / "cache"))
        return mirror

    return use


@pytest.fixture
def mirror(use_mirror, physionet_data):
    """A mirror of the real test records that, like physionet.org, redirects to its `bucket`."""
    return use_mirror(physionet_data / "files", Site)
