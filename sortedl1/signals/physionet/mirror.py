"""The only code that uses the network: a GET below the mirror's URL, with a time limit."""

import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar
from urllib.parse import quote, unquote, urljoin, urlsplit

import requests
from urllib3.exceptions import ReadTimeoutError

from sortedl1 import __version__
from sortedl1.signals.recording import SignalError

DEFAULT_URL = "https://physionet.org/files"
# Seconds that the server gets to deliver each piece of a file, the first one included.
PATIENCE = 10.0
_PIECE = 16_384
_REDIRECTS = 4
_WEB_PAGE = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype|!--|\?xml|html|head|body|meta|script|title)", re.IGNORECASE
)

T = TypeVar("T")


class RemoteError(SignalError):
    """A file could not be fetched.

    `status` is the HTTP status, where that is the reason; `slow` says that time ran out.
    """

    def __init__(self, message: str, status: int | None = None, *, slow: bool = False) -> None:
        super().__init__(message)
        self.status, self.slow = status, slow


class NotCachedError(RemoteError):
    """A file is not in the cache, and the network was not to be used."""


def mirror_url() -> str:
    """Return the URL of the files tree: `SORTEDL1_PHYSIONET_URL`, or PhysioNet's own."""
    return (os.environ.get("SORTEDL1_PHYSIONET_URL", "").strip() or DEFAULT_URL).rstrip("/")


@dataclass(frozen=True)
class Reply:
    """A body that is arriving. A server may ignore a range, and then `partial` is false.

    `size` is that of the whole file, if stated. Where `delimited` is false, nothing but the
    content itself can show that the body was cut off.
    """

    pieces: Iterator[bytes]
    partial: bool
    size: int | None
    delimited: bool


class Mirror:
    """PhysioNet's files tree or a copy of it. With `offline`, every request is refused here."""

    def __init__(self, *, offline: bool = False) -> None:
        self._offline = offline
        self._url = mirror_url()
        self.name = "PhysioNet" if self._url == DEFAULT_URL else "the PhysioNet mirror"
        self._session = requests.Session()
        self._session.headers.update(
            {"User-Agent": f"sortedl1/{__version__}", "Accept-Encoding": "identity"}
        )

    def get(self, path: str, span: tuple[int, int] | None = None) -> Reply:
        """Start to fetch a file, or its bytes [start, stop). Raises RemoteError, now or later."""
        if self._offline:
            raise NotCachedError(f"{path} is not in the cache; fetch the record first.")
        deadline = time.monotonic() + PATIENCE
        response = self._wait(path, deadline, lambda: self._request(path, span))
        pieces = self._pieces(path, response, deadline)
        first = next(pieces, b"")
        labelled = "html" in response.headers.get("Content-Type", "")
        if _WEB_PAGE.match(first) or (labelled and re.match(rb"\s*<\w+[\s>]", first)):
            response.close()
            raise self._portal(path)
        headers = response.headers
        delimited = "Content-Length" in headers or "Transfer-Encoding" in headers
        if response.status_code == 200:
            stated = headers.get("Content-Length", "")
            known = stated.isdecimal() and "Content-Encoding" not in headers
            return Reply(chain([first], pieces), False, int(stated) if known else None, delimited)
        sent = re.fullmatch(r"bytes (\d{1,18})-\d+/(\d{1,18})", headers.get("Content-Range", ""))
        if span is None or sent is None or int(sent[1]) != span[0]:
            response.close()
            raise RemoteError(f"Another part of {path} came than was asked for; try again.")
        return Reply(chain([first], pieces), True, int(sent[2]), delimited)

    def cut_off(self, path: str) -> RemoteError:
        """Return the error for a body that ended early."""
        return RemoteError(f"The download of {path} was cut off before its end. Try again.")

    def _request(self, path: str, span: tuple[int, int] | None) -> requests.Response:
        if not self._url.lower().startswith(("http://", "https://")):
            raise RemoteError("SORTEDL1_PHYSIONET_URL must start with http:// or https://.")
        url = f"{self._url}/{quote(path)}"
        login = requests.utils.get_auth_from_url(self._url)
        for _ in range(_REDIRECTS):
            response = self._session.get(
                url,
                headers={"Range": f"bytes={span[0]}-{span[1] - 1}"} if span else {},
                # Left unset, requests would lend the host's ~/.netrc login to every visitor.
                auth=login if any(login) else lambda request: request,
                allow_redirects=False,
                stream=True,
                timeout=PATIENCE,
            )
            if response.status_code in (200, 206):
                return response
            response.close()
            if not response.is_redirect:
                raise self._refusal(path, response.status_code)
            url = urljoin(url, response.headers["Location"])
            if not self._holds(url):
                break
        raise RemoteError(
            f"The request for {path} was redirected away from {self.name}, or in a circle, and "
            "was not followed. The database may need a login, or this network may: sign in to the "
            "network in a browser, or set SORTEDL1_PHYSIONET_URL to the mirror's new address."
        )

    def _holds(self, url: str) -> bool:
        """Whether a URL lies in the mirror's tree; a move from http to https stays in it."""
        ours, theirs = urlsplit(self._url), urlsplit(url)
        return (
            theirs.scheme in (ours.scheme, "https")
            and theirs.netloc.lower() in (ours.netloc.lower(), ours.netloc.rpartition("@")[2])
            and theirs.path.startswith(f"{ours.path}/")
            and ".." not in unquote(theirs.path)
        )

    def _pieces(self, path: str, response: requests.Response, deadline: float) -> Iterator[bytes]:
        body = response.iter_content(_PIECE)
        received = 0
        while piece := self._wait(path, deadline, lambda: next(body, b""), reading=True):
            yield piece
            received += len(piece)
            if received >= _PIECE:
                received, deadline = 0, time.monotonic() + PATIENCE

    def _wait(self, path: str, deadline: float, job: Callable[[], T], reading: bool = False) -> T:
        """Run `job` in a thread: socket timeouts cover neither DNS nor a server that drips."""
        future: Future[T] = Future()

        def run() -> None:
            try:
                future.set_result(job())
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        try:
            return future.result(max(0.0, deadline - time.monotonic()))
        except RemoteError:
            raise
        except (OSError, ValueError) as error:
            causes = (error, *error.args)
            if any(
                isinstance(c, TimeoutError | requests.Timeout | ReadTimeoutError) for c in causes
            ):
                raise RemoteError(
                    f"The download of {path} stalled: {self.name} sent next to nothing for "
                    f"{PATIENCE:g} seconds. Try again later.",
                    slow=True,
                ) from error
            if reading:
                raise self.cut_off(path) from error
            if isinstance(error, requests.exceptions.SSLError):
                raise RemoteError(
                    f"No secure connection to {self.name} could be made. If this network has a "
                    "sign-in page, sign in with a browser and try again."
                ) from error
            raise RemoteError(
                f"Cannot reach {self.name}, and {path} is not in the cache. Check the connection. "
                "The bundled ECG, and records that were fetched before, work offline."
            ) from error

    def _portal(self, path: str) -> RemoteError:
        return RemoteError(
            f"A web page came in place of {path}, probably this network's sign-in portal. Sign in "
            "with a browser and try again."
        )

    def _refusal(self, path: str, status: int) -> RemoteError:
        if status == 511:
            return self._portal(path)
        if status in (401, 403):
            message = (
                f"Access to {path} is forbidden ({status}). Only open databases can be fetched; "
                "download a credentialed record yourself and open its files."
            )
        elif status in (404, 410):
            message = (
                f"{path} was not found on {self.name} ({status}). Check the names of the database "
                "and the record, their letter case, and the version, as in mitdb/1.0.0/100."
            )
        elif status == 416:
            message = f"{path} is truncated on {self.name}: it is shorter than its header says."
        elif status == 429 or status >= 500:
            message = f"For now, {self.name} is unavailable ({status}). Try again in a few minutes."
        else:
            message = f"The request for {path} got the unexpected status {status}; try again."
        return RemoteError(message, status)
