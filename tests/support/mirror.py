"""Servers on loopback that stand in for PhysioNet: for tests and benchmarks."""

import re
import socket
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKET = 1000


class Handler(BaseHTTPRequestHandler):
    """One request. A mirror's `fault` may answer it with `serve` or `reply`."""

    server: Any

    def do_GET(self) -> None:
        mirror = self.server.mirror
        mirror.requests.append(self.path)
        mirror.headers.append(self.headers)
        fault = mirror.fault if self.path.endswith(mirror.faulty) else None
        with suppress(ConnectionError):
            (fault or mirror.answer)(self)

    do_HEAD = do_GET

    def serve(self, ranges: bool = True, length: bool = True, keep: float = 1.0) -> None:
        """Send the file asked for, or the share `keep` of it."""
        mirror = self.server.mirror
        if (path := mirror.file(self.path)) is None:
            return mirror.not_found(self)
        size = path.stat().st_size
        start, stop, status, headers = 0, size, 200, {}
        if ranges and (span := re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers["Range"] or "")):
            start, stop, status = int(span[1]), min(int(span[2] or size) + 1, size), 206
            if start >= size:
                return self.reply(416)
            headers["Content-Range"] = f"bytes {start}-{stop - 1}/{size}"
        with path.open("rb") as file:
            file.seek(start)
            body = file.read(stop - start)
        mirror.sent += len(body)
        self.reply(status, body, headers, length, keep)

    def reply(
        self,
        status: int,
        body: bytes = b"",
        headers: Mapping[str, str] | None = None,
        length: bool = True,
        keep: float = 1.0,
    ) -> None:
        """Send an answer, cut off after the share `keep` of its body."""
        self.send_response(status)
        for name, value in (headers or {}).items():
            self.send_header(name, value)
        if length:
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command != "HEAD":
            self.server.mirror.send(self, body[: int(keep * len(body))])

    def log_message(self, *_: Any) -> None:
        pass


class LoopbackMirror:
    """Serves `root` under /files. `fault(handler)` answers for paths that end in `faulty`.

    `rate` is the bytes a second that all connections share, as on one slow line.
    """

    prefix = "/files"

    def __init__(self, root: Path | str) -> None:
        self.root = Path(root)
        self.requests: list[str] = []
        self.headers: list[Message] = []
        self.sent = 0
        self.fault: Callable[[Handler], object] | None = None
        self.faulty = ""
        self.rate: float | None = None
        self.stopped = threading.Event()
        self._line, self._line_free = threading.Lock(), 0.0
        self._server: Any = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.mirror = self
        self.url = f"http://127.0.0.1:{self._server.server_port}{self.prefix}"
        self._keeper = socket.socket()
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def answer(self, handler: Handler) -> None:
        """Answer a request that no fault takes."""
        handler.serve()

    def not_found(self, handler: Handler) -> None:
        """Answer a request for a file that is not here."""
        handler.reply(404, b"<html>Not found</html>")

    def file(self, target: str) -> Path | None:
        """Return the file that a request names, if it is here."""
        name = unquote(target)
        path = self.root / name.removeprefix(f"{self.prefix}/")
        inside = name.startswith(f"{self.prefix}/") and ".." not in name and "//" not in name
        return path if inside and path.is_file() else None

    def versions(self, database: str) -> list[str]:
        """Return a database's versions, sorted as text, as a bucket lists them."""
        named = re.fullmatch(r"[-\w]+", database)
        return sorted(path.name for path in (self.root / database).glob("*")) if named else []

    def send(self, handler: Handler, body: bytes) -> None:
        """Write a body, no faster than `rate`."""
        at = 0
        while self.rate and at < len(body):
            packet = body[at : at + _PACKET]
            with self._line:
                due = max(self._line_free, time.monotonic()) + len(packet) / self.rate
                self._line_free = due
            if self.stopped.wait(due - time.monotonic()):
                return
            at += handler.wfile.write(packet)
        handler.wfile.write(body[at:])

    def stop(self) -> None:
        """Refuse connections from now on, but hold the port so that it stays ours."""
        if not self.stopped.is_set():
            self.stopped.set()
            self._server.shutdown()
            self._server.server_close()
            self._keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._keeper.bind(self._server.server_address)

    def close(self) -> None:
        """Stop, and give the port up."""
        self.stop()
        self._keeper.close()


class Bucket(LoopbackMirror):
    """PhysioNet's S3 bucket: ranges, errors in XML, and listings. It lacks the files in `lacks`."""

    prefix = ""
    lacks: tuple[str, ...] = ()

    def answer(self, handler: Handler) -> None:
        query = parse_qs(urlsplit(handler.path).query)
        if "list-type" not in query:
            return handler.serve()
        prefix = query["prefix"][0]
        folders = "".join(
            f"<CommonPrefixes><Prefix>{prefix}{version}/</Prefix></CommonPrefixes>"
            for version in self.versions(prefix.rstrip("/"))
            if not f"/{prefix}{version}/".startswith(self.lacks)
        )
        listing = f"<ListBucketResult><Prefix>{prefix}</Prefix>{folders}</ListBucketResult>"
        handler.reply(200, (_XML + listing).encode(), {"Content-Type": "application/xml"})

    def not_found(self, handler: Handler) -> None:
        error = f"{_XML}<Error><Code>NoSuchKey</Code></Error>"
        handler.reply(404, error.encode(), {"Content-Type": "application/xml"})

    def file(self, target: str) -> Path | None:
        return None if target.startswith(self.lacks) else super().file(target)


class Site(LoopbackMirror):
    """physionet.org: it redirects to its `bucket`, and itself serves only what that lacks.

    Paths that start with one of `forbidden` get 403. With `flaky`, the first request for each
    path gets 502.
    """

    forbidden: tuple[str, ...] = ()
    flaky = False

    def __init__(self, root: Path | str) -> None:
        self.bucket = Bucket(root)
        super().__init__(root)

    def answer(self, handler: Handler) -> None:
        key = handler.path.removeprefix(self.prefix)
        page = re.fullmatch(r"/content/([-\w]+)/([\d.]+/)?", handler.path)
        if self.flaky and self.requests.count(handler.path) == 1:
            handler.reply(502, b"<html><h1>502 Bad Gateway</h1></html>")
        elif page and page[2]:
            handler.reply(200, f"<html><p>Version: {page[2][:-1]}</p></html>".encode())
        elif page and (versions := self.versions(page[1])):
            latest = max(versions, key=lambda version: [*map(int, version.split("."))])
            handler.reply(302, headers={"Location": f"{handler.path}{latest}/"})
        elif key.startswith(self.forbidden):
            handler.reply(403, b"<html>Forbidden</html>")
        elif re.match(r"/[-\w]+/[\d.]+/", key) and not key.startswith(self.bucket.lacks):
            handler.reply(302, headers={"Location": self.bucket.url + key})
        else:
            handler.serve()

    def stop(self) -> None:
        super().stop()
        self.bucket.stop()

    def close(self) -> None:
        super().close()
        self.bucket.close()
