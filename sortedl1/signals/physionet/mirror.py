"""Download from PhysioNet's servers or a mirror, trying each in turn, with retries and resuming."""

import os
import time
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import quote

from sortedl1.signals.physionet.errors import (
    NotCachedError,
    RemoteError,
    TransientError,
    cut_off_error,
)
from sortedl1.signals.physionet.transport import CHUNK_BYTES, ByteRange, Reply, Transport

BUCKET_URL = "https://physionet-open.s3.amazonaws.com"
DEFAULT_URL = "https://physionet.org/files"
# Seconds in which each 16 KiB of a file must come, over all servers and retries.
STALL_SECONDS = 12.0
# Seconds before each retry.
RETRY_PAUSES = (0.25, 0.5, 1.0, 2.0, 4.0)
# A network that silently drops the first server must leave time for the second.
_FIRST_SERVER_SHARE = 1 / 3
_MAX_PAGE_BYTES = 2_000_000


def mirror_url() -> str:
    """Return the URL of the files tree: `SORTEDL1_PHYSIONET_URL`, or PhysioNet's own."""
    return _chosen_url() or DEFAULT_URL


def _chosen_url() -> str:
    return os.environ.get("SORTEDL1_PHYSIONET_URL", "").strip().rstrip("/")


class RetryBudget:
    """The time and the retries that a download has left. Progress renews both."""

    def __init__(self) -> None:
        self._renew()

    def count(self, size: int) -> None:
        """Note that `size` new bytes have come."""
        self._received += size
        if self._received >= CHUNK_BYTES:
            self._renew()

    def deadline(self, share: float = 1.0) -> float:
        """Return when time is up, for a server that may take only a `share` of it."""
        return min(self._end, time.monotonic() + share * STALL_SECONDS)

    def back_off(self, error: TransientError) -> None:
        """Pause before a retry, or raise `error` if no retry or no time for one is left."""
        pause = next(self._pauses, None)
        # A retry with no time to be answered would hide this error behind a stall.
        if (
            pause is None
            or time.monotonic() + max(pause, error.pause) > self._end - STALL_SECONDS / 10
        ):
            raise error
        time.sleep(max(pause, error.pause))

    def _renew(self) -> None:
        self._end, self._pauses, self._received = (
            time.monotonic() + STALL_SECONDS,
            iter(RETRY_PAUSES),
            0,
        )


class Mirror:
    """PhysioNet's files tree or a copy of it. With `offline`, every request is refused here.

    `base_urls` are the URLs to start at, in order. Only the last decides that a file is missing.
    """

    def __init__(self, *, offline: bool = False) -> None:
        self._offline = offline
        self.base_urls = (_chosen_url(),) if _chosen_url() else (BUCKET_URL, DEFAULT_URL)
        self.name = "PhysioNet" if self.base_urls[-1] == DEFAULT_URL else "the PhysioNet mirror"
        self._transport = Transport(self.name)
        self._unresponsive: set[str] = set()

    def get(self, path: str, byte_range: ByteRange | None = None) -> Reply:
        """Start to fetch a file, or its bytes [start, stop). Raises RemoteError, now or later."""
        budget = RetryBudget()
        reply = self._open(path, byte_range, budget)
        return replace(reply, chunks=self._resumed(path, byte_range, reply, budget))

    def page(self, url: str, budget: RetryBudget) -> str:
        """Return the start of a listing or a web page of one of the `base_urls`."""
        self._check_usable("The list of versions")
        share = (
            1.0
            if len(self.base_urls) == 1 or not url.startswith(self.base_urls[0])
            else _FIRST_SERVER_SHARE
        )
        while True:
            try:
                limits = budget.deadline(share), budget.deadline
                reply = self._transport.get(url, "the list of versions", None, *limits, page=True)
                content = b""
                while len(content) < _MAX_PAGE_BYTES and (chunk := next(reply.chunks, b"")):
                    budget.count(len(chunk))
                    content += chunk
                return content.decode("utf-8", "replace")
            except TransientError as error:
                budget.back_off(error)

    def _check_usable(self, path: str) -> None:
        if self._offline:
            raise NotCachedError(f"{path} is not in the cache; fetch the record first.")
        if not self.base_urls[0].lower().startswith(("http://", "https://")):
            raise RemoteError("SORTEDL1_PHYSIONET_URL must start with http:// or https://.")

    def _open(self, path: str, byte_range: ByteRange | None, budget: RetryBudget) -> Reply:
        """Ask each server in turn, and after a pause again those whose fault is transient."""
        self._check_usable(path)
        base_urls = sorted(self.base_urls, key=self._unresponsive.__contains__)
        errors: dict[str, RemoteError] = {}
        while True:
            for base_url in base_urls:
                try:
                    return self._ask(
                        base_url, path, byte_range, budget, last=base_url == base_urls[-1]
                    )
                except RemoteError as error:
                    error.absent |= any(earlier.absent for earlier in errors.values())
                    errors[base_url] = error
                    if base_url == self.base_urls[-1] and error.status in (401, 403, 404, 410, 416):
                        raise
            transient = {
                base_url: e for base_url, e in errors.items() if isinstance(e, TransientError)
            }
            if not transient:
                raise errors[self.base_urls[-1]]
            base_urls = list(transient)
            budget.back_off(transient[base_urls[-1]])

    def _ask(
        self,
        base_url: str,
        path: str,
        byte_range: ByteRange | None,
        budget: RetryBudget,
        *,
        last: bool,
    ) -> Reply:
        limits = budget.deadline(1.0 if last else _FIRST_SERVER_SHARE), budget.deadline
        try:
            reply = self._transport.get(f"{base_url}/{quote(path)}", path, byte_range, *limits)
        except RemoteError as error:
            if error.status is None and not isinstance(error, TransientError):
                self._unresponsive.add(base_url)
            raise
        self._unresponsive.discard(base_url)
        return reply

    def _resumed(
        self, path: str, byte_range: ByteRange | None, first: Reply, budget: RetryBudget
    ) -> Iterator[bytes]:
        """Yield the body of `first`, asking again for the rest whenever it breaks off."""
        at, stop = 0, first.size
        if byte_range and first.partial and first.size is not None:
            at, stop = byte_range[0], min(byte_range[1], first.size)
        reply = first
        while True:
            began = at
            # A server that ignores ranges starts again from the top.
            skip = 0 if reply.partial else at
            try:
                for chunk in reply.chunks:
                    chunk, skip = chunk[skip:], max(0, skip - len(chunk))
                    chunk = chunk if stop is None else chunk[: stop - at]
                    at += len(chunk)
                    budget.count(len(chunk))
                    yield chunk
                    if not chunk and at == stop:
                        break
                if stop is None or at == stop:
                    return
                raise cut_off_error(path)
            except TransientError as error:
                if at == stop:
                    return
                if at - began < CHUNK_BYTES:
                    budget.back_off(error)
            reply = self._open(path, None if stop is None else (at, stop), budget)
            if reply.size not in (None, first.size):
                raise RemoteError(f"{path} changed while it was being fetched; try again.")
