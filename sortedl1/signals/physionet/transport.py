"""The only code that uses the network: one GET, through its redirects, with a time limit."""

import re
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from http.cookiejar import DefaultCookiePolicy
from itertools import chain
from typing import TypeVar
from urllib.parse import urljoin

import requests
from urllib3.exceptions import ProtocolError, ReadTimeoutError
from urllib3.util import parse_url

from sortedl1.signals.physionet import redirects
from sortedl1.signals.physionet.errors import (
    RemoteError,
    cut_off_error,
    status_error,
    web_page_error,
)
from sortedl1.version import __version__

CHUNK_BYTES = 16_384
_MAX_REDIRECTS = 10
# The deadline comes first; this only ends a thread that nobody waits for any more.
_ABANDONED_SECONDS = 30
_WEB_PAGE = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype|!--|\?xml|html|head|body|meta|script|title)", re.IGNORECASE
)

ByteRange = tuple[int, int]
T = TypeVar("T")


@dataclass(frozen=True)
class Reply:
    """A body that is arriving. A server may ignore a range, and then `partial` is false.

    `size` is that of the whole file, if stated. Where `delimited` is false, nothing but the
    content itself can show that the body was cut off.
    """

    chunks: Iterator[bytes]
    partial: bool
    size: int | None
    delimited: bool


class _Session(requests.Session):
    def __init__(self) -> None:
        super().__init__()
        self.headers.update(
            {"User-Agent": f"sortedl1/{__version__}", "Accept-Encoding": "identity"}
        )
        # Cookies ignore ports and schemes, so they could carry a login to another server.
        self.cookies.set_policy(DefaultCookiePolicy(allowed_domains=[]))

    def get_redirect_target(self, resp: requests.Response) -> None:
        """Keep requests from reading a redirect's body, which could be of any size."""


class Transport:
    """Connections that any number of threads may use at once. `server` is named in messages."""

    def __init__(self, server: str) -> None:
        self._server = server
        self._session, self._public_session = _Session(), _Session()
        self._public_session.mount("http://", redirects.public_only_adapter())

    def get(
        self,
        url: str,
        path: str,
        byte_range: ByteRange | None,
        answer_by: float,
        deadline: Callable[[], float],
        *,
        page: bool = False,
    ) -> Reply:
        """Start to fetch `url`, which messages call `path`. Raises RemoteError, now or later.

        The server must answer by the time `answer_by`, and send each piece by `deadline()`. A web
        page or XML is refused unless `page` says that one is wanted.
        """
        response = self._wait(path, answer_by, lambda: self._follow(url, path, byte_range))
        chunks = self._chunks(path, response, deadline)
        first = next(chunks, b"")
        headers = response.headers
        labelled = "html" in headers.get("Content-Type", "") and re.match(rb"\s*<\w+[\s>]", first)
        if not page and (labelled or _WEB_PAGE.match(first)):
            response.close()
            raise web_page_error(path)
        delimited = "Content-Length" in headers or "Transfer-Encoding" in headers
        if response.status_code == 200:
            stated = headers.get("Content-Length", "")
            known = stated.isdecimal() and "Content-Encoding" not in headers
            return Reply(chain([first], chunks), False, int(stated) if known else None, delimited)
        sent = re.fullmatch(r"bytes (\d{1,18})-\d+/(\d{1,18})", headers.get("Content-Range", ""))
        if byte_range is None or sent is None or int(sent[1]) != byte_range[0]:
            response.close()
            raise RemoteError(f"Another part of {path} came than was asked for; try again.")
        return Reply(chain([first], chunks), True, int(sent[2]), delimited)

    def _follow(self, url: str, path: str, byte_range: ByteRange | None) -> requests.Response:
        login = requests.utils.get_auth_from_url(url)
        mirror = here = parse_url(url)._replace(auth=None)
        session = self._session
        for _ in range(1 + _MAX_REDIRECTS):
            logs_in = any(login) and redirects.shares_login(mirror, here)
            response = session.get(
                here.url,
                headers={"Range": f"bytes={byte_range[0]}-{byte_range[1] - 1}"}
                if byte_range
                else {},
                # Left unset, requests would send the host's ~/.netrc login for any visitor.
                auth=login if logs_in else lambda request: request,
                allow_redirects=False,
                stream=True,
                timeout=_ABANDONED_SECONDS,
            )
            if response.status_code in (200, 206):
                return response
            response.close()
            if not response.is_redirect:
                retry_after = response.headers.get("Retry-After", "")
                raise status_error(path, self._server, response.status_code, retry_after)
            try:
                target = parse_url(urljoin(here.url, response.headers["Location"]))
            except ValueError:
                raise self._not_followed(path, "to a malformed address") from None
            if reason := redirects.reason_to_refuse(here, target):
                raise self._not_followed(path, f"to {reason}")
            if redirects.must_be_public(here, target):
                session = self._public_session
            here = target._replace(auth=None)
        raise self._not_followed(path, "in a circle")

    def _not_followed(self, path: str, where: str) -> RemoteError:
        return RemoteError(
            f"The request for {path} was redirected {where}, and was not followed. If this "
            "network has a sign-in page, sign in with a browser; if a mirror has moved, set "
            "SORTEDL1_PHYSIONET_URL to its new address."
        )

    def _chunks(
        self, path: str, response: requests.Response, deadline: Callable[[], float]
    ) -> Iterator[bytes]:
        body = response.iter_content(CHUNK_BYTES)
        while chunk := self._wait(path, deadline(), lambda: next(body, b""), reading=True):
            yield chunk

    def _wait(self, path: str, deadline: float, job: Callable[[], T], reading: bool = False) -> T:
        """Run `job` in a thread: socket timeouts cover neither DNS nor a very slow sender."""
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
            raise self._as_remote_error(path, error, reading) from error

    def _as_remote_error(self, path: str, error: Exception, reading: bool) -> RemoteError:
        causes = (error, *error.args)
        if any(isinstance(c, TimeoutError | requests.Timeout | ReadTimeoutError) for c in causes):
            return RemoteError(
                f"The download of {path} stalled: {self._server} sent next to nothing in the "
                "time allowed. Try again later.",
                slow=True,
            )
        if reading or any(isinstance(cause, ProtocolError) for cause in causes):
            return cut_off_error(path)
        if isinstance(error, requests.exceptions.SSLError):
            return RemoteError(
                f"No secure connection to {self._server} could be made. If this network has a "
                "sign-in page, sign in with a browser and try again."
            )
        return RemoteError(
            f"Cannot reach {self._server}, and {path} is not in the cache. Check the connection. "
            "The bundled ECG, and records that were fetched before, work offline."
        )
