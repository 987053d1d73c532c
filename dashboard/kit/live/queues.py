"""Who is drawn next. Visitors take turns, each one's newest request wins, and idle work yields."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboard.kit.live.scene import DrawContext, Frame, Scene, Values
from sortedl1.errors import InputError

# Until it has shown something, a superseded run may go on this long. Otherwise a hand that never
# rests, or a crowded server, would cancel every run and show nothing.
_GRACE = 0.3
_REST = 0.12  # after a request, before idle work starts: the hand may be about to move again
# After an early frame, before slower work: the frame gets out, and a moving hand asks again.
_YIELD_SECONDS = 0.02
_IDLE_SLICE = 0.4
_FAULT = "Something went wrong in drawing this. The server's log has the details."


class _Cancelled(BaseException):
    """Not an Exception, so that nothing on its way out reports it as a failure."""


@dataclass(frozen=True)
class Request:
    """Values to draw; `about` goes back with every frame."""

    scene: Scene
    values: Values
    memory: dict[str, Any]
    touched: str | None = None
    about: Mapping[str, Any] = field(default_factory=dict)


@dataclass(eq=False)
class Client:
    """One socket. `send(about, frame)` is called from the workers' threads, and must not block."""

    send: Callable[[Mapping[str, Any], Frame], None]
    waiting: Request | None = None
    drawn: Request | None = None  # the request whose idle work remains
    due: float = 0.0
    running: bool = False
    gone: bool = False
    asked: threading.Event = field(default_factory=threading.Event)  # set while one is waiting


class Scheduler:
    """Threads that serve all callers. Each is in a queue at most once, which bounds the queues."""

    def __init__(self, workers: int) -> None:
        self._changed = threading.Condition()
        self._urgent: deque[Client] = deque()
        self._idle: deque[Client] = deque()
        self._drawing, self._idling = 0, False
        for number in range(workers):
            threading.Thread(target=self._work, name=f"live-{number}", daemon=True).start()

    def ask(self, client: Client, request: Request) -> None:
        """Replace whatever the caller wanted before; it keeps its place in the queue."""
        with self._changed:
            client.waiting, client.drawn = request, None
            client.asked.set()
            self._place(client)

    def leave(self, client: Client) -> None:
        with self._changed:
            client.gone, client.waiting, client.drawn = True, None, None
            self._place(client)

    def _place(self, client: Client) -> None:
        for queue, wanted in ((self._urgent, client.waiting), (self._idle, client.drawn)):
            belongs = wanted is not None and not client.running
            if belongs and client not in queue:
                queue.append(client)
            elif not belongs and client in queue:
                queue.remove(client)
        self._changed.notify()

    def _work(self) -> None:
        while True:
            self._serve(*self._next())

    def _next(self) -> tuple[Client, Request, bool]:
        with self._changed:
            while not self._urgent:
                free = self._idle and not self._drawing and not self._idling
                client = min(self._idle, key=lambda item: item.due) if free else None
                wait = None if client is None else client.due - time.monotonic()
                if client and client.drawn and wait is not None and wait <= 0:
                    self._idle.remove(client)
                    client.running = self._idling = True
                    return client, client.drawn, False
                self._changed.wait(wait)
            client = self._urgent.popleft()
            request, client.waiting, client.running = client.waiting, None, True
            client.asked.clear()
            self._drawing += 1
            assert request is not None
            return client, request, True

    def _serve(self, client: Client, request: Request, urgent: bool) -> None:
        more = False
        try:
            more = (self._draw if urgent else self._fill_in)(client, request)
        except _Cancelled:
            more = not urgent
        except InputError as error:
            client.send({**request.about, "done": True, "error": str(error)}, {})
        except Exception:
            logging.getLogger(__name__).exception("A live scene failed")
            client.send({**request.about, "done": True, "error": _FAULT}, {})
        with self._changed:
            if urgent:
                self._drawing -= 1
            else:
                self._idling = False
            client.running = False
            client.drawn = request if more and not (client.waiting or client.gone) else None
            client.due = time.monotonic() + _REST
            self._place(client)

    def _draw(self, client: Client, request: Request) -> bool:
        spared_until = time.monotonic() + _GRACE

        def check(*_: object) -> None:
            if client.gone or (client.waiting and time.monotonic() >= spared_until):
                raise _Cancelled

        def show(frame: Frame) -> None:
            nonlocal spared_until
            first, spared_until = spared_until > 0, 0.0
            client.send({**request.about, "done": False}, frame)
            if first:
                client.asked.wait(_YIELD_SECONDS)

        context = DrawContext(check, show, request.memory, request.touched)
        client.send({**request.about, "done": True}, request.scene.draw(request.values, context))
        return True

    def _fill_in(self, client: Client, request: Request) -> bool:
        ends = time.monotonic() + _IDLE_SLICE

        def check(*_: object) -> None:
            if client.gone or client.waiting or self._urgent or self._drawing:
                raise _Cancelled

        def show(frame: Frame) -> None:
            check()
            if frame:
                client.send({**request.about, "done": True}, frame)
            if self._idle and time.monotonic() > ends:  # between two pieces of work, none is lost
                raise _Cancelled

        context = DrawContext(check, show, request.memory, request.touched)
        return request.scene.idle(request.values, context)
