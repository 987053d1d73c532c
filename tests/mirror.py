"""A real HTTP server on loopback that stands in for PhysioNet, well behaved or not."""

import os
import re
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mirror = self.server.mirror
        mirror.requests.append(self.path)
        mirror.headers.append(self.headers)
        fault = mirror.fault if self.path.endswith(mirror.faulty) else None
        with suppress(ConnectionError):
            (fault or Handler.serve)(self)

    def serve(self, ranges=True, length=True, keep=1.0):
        """Send the file asked for, or the share `keep` of it."""
        path = self.server.mirror.root / self.path.removeprefix("/files/")
        if not self.path.startswith("/files/") or ".." in self.path or not path.is_file():
            return self.reply(404, b"<html>Not found</html>")
        size = path.stat().st_size
        start, stop, status, headers = 0, size, 200, {}
        if ranges and (span := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers["Range"] or "")):
            start, stop, status = int(span[1]), min(int(span[2]) + 1, size), 206
            if start >= size:
                return self.reply(416)
            headers["Content-Range"] = f"bytes {start}-{stop - 1}/{size}"
        with path.open("rb") as file:
            file.seek(start)
            body = file.read(stop - start)
        self.server.mirror.sent += len(body)
        self.reply(status, body, headers, length, keep)

    def reply(self, status, body=b"", headers=None, length=True, keep=1.0):
        self.send_response(status)
        for name, value in (headers or {}).items():
            self.send_header(name, value)
        if length:
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: int(keep * len(body))])

    def log_message(self, *_):
        pass


class LoopbackMirror:
    """Serves `root` under /files. `fault(handler)` answers for paths that end in `faulty`."""

    def __init__(self, root):
        self.root = Path(root)
        self.requests, self.headers, self.sent = [], [], 0
        self.fault, self.faulty = None, ""
        self.stopped = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler, bind_and_activate=False)
        self._server.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._server.server_bind()
        self._server.server_activate()
        self._server.mirror = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/files"
        self._keeper = socket.socket()
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def stop(self):
        """Refuse connections from now on, but hold the port so that it stays ours."""
        if not self.stopped.is_set():
            self.stopped.set()
            self._server.shutdown()
            self._server.server_close()
            self._keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._keeper.bind(self._server.server_address)

    def close(self):
        self.stop()
        self._keeper.close()


@pytest.fixture(scope="session", autouse=True)
def no_physionet(tmp_path_factory):
    """Keep every test, and every process it starts, from PhysioNet and from the user's cache."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("SORTEDL1_PHYSIONET_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/files")
        patch.setenv("SORTEDL1_CACHE", str(tmp_path_factory.mktemp("cache")))
        others = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
        patch.setenv("no_proxy", f"127.0.0.1,{others}")
        yield


@pytest.fixture
def start_mirror():
    """Start mirrors of any folder; they are stopped after the test."""
    started = []

    def start(root):
        started.append(LoopbackMirror(root))
        return started[-1]

    yield start
    for each in started:
        each.close()


@pytest.fixture
def use_mirror(start_mirror, tmp_path, monkeypatch):
    """Start a mirror of a folder and point the library at it, with an empty cache."""

    def use(root):
        mirror = start_mirror(root)
        monkeypatch.setenv("SORTEDL1_PHYSIONET_URL", mirror.url)
        monkeypatch.setenv("SORTEDL1_CACHE", str(tmp_path / "cache"))
        return mirror

    return use


@pytest.fixture
def mirror(use_mirror, physionet_data):
    """A mirror of the real test records."""
    return use_mirror(physionet_data / "files")
