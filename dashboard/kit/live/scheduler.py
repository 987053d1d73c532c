"""Who is drawn next. Visitors take turns, each one's newest request wins, and idle work yields."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboard.kit.live.scene import DrawContext, Frame, Scene, Values
from dashboard.kit.records import Records
from sortedl1.errors import InputError

# Until it has shown something, a superseded run may go on this long. Otherwise a drag that never
# pauses, or a crowded server, would cancel every run and show nothing.
_GRACE_SECONDS = 0.3
# After a request, before idle work starts: the pointer may be about to move again.
_IDLE_DELAY_SECONDS = 0.12
# After an early frame, before slower work: the frame gets out, and a drag can ask again.
_YIELD_SECONDS = 0.02
_IDLE_SLICE_SECONDS = 0.4
_FAILURE_MESSAGE = "Something went wrong in drawing this. The server's log has the details."


class _Cancelled(BaseException):
    """Not an Exception, so that nothing on its way out reports it as a failure."""


@dataclass(frozen=True)
class Request:
    """Values to draw; `header` goes back with every frame."""

    scene: Scene
    values: Values
    memory: Records
    touched: str | None = None
    header: Mapping[str, Any] = field(default_factory=dict)


@dataclass(eq=False)
class Client:
    """One socket. `send(header, frame)` is called from the workers' threads, and must not block."""

    send: Callable[[Mapping[str, Any], Frame], None]
    waiting: Request | None = None
    idle_request: Request | None = None  # the request whose idle work remains
    idle_due: float = 0.0
    running: bool = False
    disconnected: bool = False
    has_request: threading.Event = field(
        default_factory=threading.Event
    )  # set while one is waiting


class Scheduler:
    """Threads that serve all clients. Each is in a queue at most once, which bounds the queues."""

    def __init__(self, workers: int) -> None:
        self._changed = threading.Condition()
        self._urgent: deque[Client] = deque()
        self._idle: deque[Client] = deque()
        self._drawing, self._idling = 0, False
        for number in range(workers):
            threading.Thread(target=self._work, name=f"live-{number}", daemon=True).start()

    def submit(self, client: Client, request: Request) -> None:
        """Replace whatever the client wanted before; it keeps its place in the queue."""
        with self._changed:
            client.waiting, client.idle_request = request, None
            client.has_request.set()
            self._update_queues(client)

    def disconnect(self, client: Client) -> None:
        with self._changed:
            client.disconnected, client.waiting, client.idle_request = True, None, None
            self._update_queues(client)

    def _update_queues(self, client: Client) -> None:
        for queue, wanted in ((self._urgent, client.waiting), (self._idle, client.idle_request)):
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
                client = min(self._idle, key=lambda item: item.idle_due) if free else None
                wait = None if client is None else client.idle_due - time.monotonic()
                if client and client.idle_request and wait is not None and wait <= 0:
                    self._idle.remove(client)
                    client.running = self._idling = True
                    return client, client.idle_request, False
                self._changed.wait(wait)
            client = self._urgent.popleft()
            request, client.waiting, client.running = client.waiting, None, True
            client.has_request.clear()
            self._drawing += 1
            assert request is not None
            return client, request, True

    def _serve(self, client: Client, request: Request, urgent: bool) -> None:
        has_idle_work = False
        try:
            has_idle_work = (self._draw if urgent else self._do_idle_work)(client, request)
        except _Cancelled:
            has_idle_work = not urgent
        except InputError as error:
            client.send({**request.header, "done": True, "error": str(error)}, {})
        except Exception:
            logging.getLogger(__name__).exception("A live scene failed")
            client.send({**request.header, "done": True, "error": _FAILURE_MESSAGE}, {})
        with self._changed:
            if urgent:
                self._drawing -= 1
            else:
                self._idling = False
            client.running = False
            client.idle_request = (
                request if has_idle_work and not (client.waiting or client.disconnected) else None
            )
            client.idle_due = time.monotonic() + _IDLE_DELAY_SECONDS
            self._update_queues(client)

    def _draw(self, client: Client, request: Request) -> bool:
        grace_ends = time.monotonic() + _GRACE_SECONDS

        def check(*_: object) -> None:
            if client.disconnected or (client.waiting and time.monotonic() >= grace_ends):
                raise _Cancelled

        def show(frame: Frame) -> None:
            nonlocal grace_ends
            first, grace_ends = grace_ends > 0, 0.0
            client.send({**request.header, "done": False}, frame)
            if first:
                client.has_request.wait(_YIELD_SECONDS)

        context = DrawContext(check, show, request.memory, request.touched)
        client.send({**request.header, "done": True}, request.scene.draw(request.values, context))
        return True

    def _do_idle_work(self, client: Client, request: Request) -> bool:
        ends = time.monotonic() + _IDLE_SLICE_SECONDS

        def check(*_: object) -> None:
            if client.disconnected or client.waiting or self._urgent or self._drawing:
                raise _Cancelled

        def show(frame: Frame) -> None:
            check()
            if frame:
                client.send({**request.header, "done": True}, frame)
            if self._idle and time.monotonic() > ends:  # between two pieces of work, none is lost
                raise _Cancelled

        context = DrawContext(check, show, request.memory, request.touched)
        return request.scene.idle(request.values, context)
