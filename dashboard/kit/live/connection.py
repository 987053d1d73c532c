"""The WebSocket that carries a drag: who may use it, and what they may send.

A browser sends JSON: first `{"token": …}`, then requests `{"id", "values", "point"}`.
It gets frames back (see `frame_encoding`). `{"ahead", "values"}` lists changes whose frames it
wants for its table (see `ahead`); with `"abandon": true` it also gives up its last request.
"""

import asyncio
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import loky
import streamlit as st
from starlette.routing import WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from dashboard.kit.address import encode
from dashboard.kit.live.access import origin_refusal, warn_once
from dashboard.kit.live.ahead import read_requests
from dashboard.kit.live.browser_tabs import BrowserTab, find_tab
from dashboard.kit.live.frame_encoding import Encoder
from dashboard.kit.live.scene import Frame
from dashboard.kit.live.scheduler import Client, Request, Scheduler
from sortedl1.errors import InputError

PATH = "live"
MAX_MESSAGE_BYTES = 8192
MAX_MESSAGES_PER_SECOND = 200  # a faster sender is read more slowly
MAX_AHEAD_BYTES_PER_SECOND = 2 * 2**20
_TOKEN_TIMEOUT_SECONDS = 5
# The protocol's own codes for closing.
UNREADABLE, FORBIDDEN, TOO_BIG = 1007, 1008, 1009
_senders: dict[str, asyncio.Task[None]] = {}  # by token: a visitor has one socket


class _Refused(Exception):
    def __init__(self, code: int, reason: str) -> None:
        self.code, self.reason = code, reason


def base_path() -> str:
    """Return the path under which Streamlit serves, with a slash at each end."""
    return "/" + (st.get_option("server.baseUrlPath").strip("/") + "/").lstrip("/")


def route() -> WebSocketRoute:
    """Return the route for `st.App`."""
    return WebSocketRoute(base_path() + PATH, _serve)


@cache
def _scheduler() -> Scheduler:
    # More than the cores, so that a few solves that cannot be interrupted do not stop everyone.
    # Drawing holds Python's lock, so work ahead gains little from more than three.
    cores = loky.cpu_count()
    return Scheduler(max(4, min(cores, 16)), min(cores, 3))


async def _serve(socket: WebSocket) -> None:
    if refusal := origin_refusal(socket.headers):
        warn_once(refusal)
        await socket.close(FORBIDDEN)
        return
    await socket.accept()
    # RuntimeError is Starlette's word for a socket that the other side has closed.
    with suppress(WebSocketDisconnect, RuntimeError):
        try:
            async with asyncio.timeout(_TOKEN_TIMEOUT_SECONDS):
                token = (await _receive(socket)).get("token")
            await _exchange_messages(socket, _tab(token).token)
        except TimeoutError:
            await socket.close(FORBIDDEN, "No token came.")
        except _Refused as refused:
            await socket.close(refused.code, refused.reason)


def _tab(token: object) -> BrowserTab:
    tab = find_tab(token)
    if tab is None:
        raise _Refused(FORBIDDEN, "The token is not that of an open page.")
    return tab


async def _receive(socket: WebSocket) -> dict[str, Any]:
    message = await socket.receive()
    if message["type"] == "websocket.disconnect":
        raise WebSocketDisconnect
    text = message.get("text") or ""
    if len(text or message.get("bytes") or b"") > MAX_MESSAGE_BYTES:
        raise _Refused(TOO_BIG, f"A message may have {MAX_MESSAGE_BYTES} characters.")
    with suppress(ValueError, RecursionError):
        if isinstance(found := json.loads(text), dict):
            return found
    raise _Refused(UNREADABLE, "A message must be a JSON object.")


async def _exchange_messages(socket: WebSocket, token: str) -> None:
    outbox = _Outbox(socket)
    client = Client(outbox.put)
    if token in _senders:
        _senders[token].cancel()
    _senders[token] = sender = asyncio.create_task(outbox.deliver())
    listener = asyncio.create_task(_listen(socket, token, client))
    filler = asyncio.create_task(outbox.deliver_ahead(lambda: _scheduler().delivered_ahead(client)))
    tasks = [sender, listener, filler]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in done:
            if task.cancelled():
                raise _Refused(FORBIDDEN, "The page has opened another socket.")
            task.result()
    finally:
        for task in tasks:
            task.cancel()
        _scheduler().disconnect(client)
        if _senders.get(token) is sender:
            del _senders[token]


async def _listen(socket: WebSocket, token: str, client: Client) -> None:
    while True:
        message = await _receive(socket)
        if "ahead" in message:
            _submit_ahead(token, client, message)
        else:
            _submit(token, client, message)
        await asyncio.sleep(1 / MAX_MESSAGES_PER_SECOND)


def _submit(token: str, client: Client, message: Mapping[str, Any]) -> None:
    number = message.get("id")
    if not isinstance(number, int) or not 0 <= number < 2**53:
        raise _Refused(UNREADABLE, "A request needs a whole number as its id.")
    try:
        _scheduler().submit(client, _request(_tab(token), number, message))
    except InputError as error:
        client.send({"id": number, "done": True, "error": str(error)}, {})


def _submit_ahead(token: str, client: Client, message: Mapping[str, Any]) -> None:
    if message.get("abandon"):
        _scheduler().abandon(client)
    try:
        _scheduler().submit_ahead(client, read_requests(*_tab(token).scene_and_version, message))
    except InputError as error:
        raise _Refused(UNREADABLE, str(error)) from None


def _request(tab: BrowserTab, number: int, message: Mapping[str, Any]) -> Request:
    scene, version = tab.scene_and_version
    values = scene.parse(message.get("values"))
    dragged = scene.parse_drag(message.get("point"), values)
    changes = {name: None if value is None else encode(value) for name, value in dragged.items()}
    if changes:
        values = scene.parse(message["values"] | changes)
    tab.transient = {name: values[name] for name in scene.transient}  # for the page's buttons
    texts = message["values"] | changes
    header = {"id": number, "changes": changes, "values": texts, "version": version}
    return Request(scene, values, tab.memory, header)


class _Outbox:
    """Frames on their way. Those that wait are merged, so a slow reader costs little memory."""

    def __init__(self, socket: WebSocket) -> None:
        self._socket, self._loop = socket, asyncio.get_running_loop()
        self._header: Mapping[str, Any] = {}
        self._frame: Frame = {}
        self._ready = asyncio.Event()
        self._ahead: asyncio.Queue[tuple[Mapping[str, Any], Frame]] = asyncio.Queue()
        self._encoder, self._sending = Encoder(), asyncio.Lock()

    def put(self, header: Mapping[str, Any], frame: Frame) -> None:
        with suppress(RuntimeError):  # the server is stopping
            self._loop.call_soon_threadsafe(self._merge, header, frame)

    def _merge(self, header: Mapping[str, Any], frame: Frame) -> None:
        if "id" not in header:
            self._ahead.put_nowait((header, frame))
        elif header["id"] >= self._header.get("id", 0):
            self._header, self._frame = header, self._frame | frame
            self._ready.set()

    async def deliver(self) -> None:
        while await self._ready.wait():
            self._ready.clear()
            frame, self._frame = self._frame, {}
            await self._send(self._header, frame)

    async def deliver_ahead(self, delivered: Callable[[], None]) -> None:
        while True:
            size = await self._send(*await self._ahead.get())
            await asyncio.sleep(size / MAX_AHEAD_BYTES_PER_SECOND)
            delivered()

    async def _send(self, header: Mapping[str, Any], frame: Frame) -> int:
        async with self._sending:  # a message may point to the parts of the one before
            message = self._encoder.encode(header, frame)
            await self._socket.send_bytes(message)
        return len(message)
