"""Who is drawn next. Visitors take turns, each one's newest request wins, and idle work yields."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboard.kit.live.scene import Frame, Scene, Turn, Values
from sortedl1.errors import InputError

# Until it has shown something, a superseded run may go on this long. Otherwise a hand that never
# rests, or a crowded server, would cancel every run and show nothing.
_GRACE = 0.3
_REST = 0.12  # after a request, before idle work starts: the hand may be about to move again
# After an early frame, before slower work: the frame gets out, and a moving hand asks again.
_BREATH = 0.02
_IDLE_SLICE = 0.4
_FAULT = "Something went wrong in drawing this. The server's log has the details."


class _Unwanted(BaseException):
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
class Caller:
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
        self._urgent: deque[Caller] = deque()
        self._idle: deque[Caller] = deque()
        self._drawing, self._idling = 0, False
        for number in range(workers):
            threading.Thread(target=self._work, name=f"live-{number}", daemon=True).start()

    def ask(self, caller: Caller, request: Request) -> None:
        """Replace whatever the caller wanted before; it keeps its place in the queue."""
        with self._changed:
            caller.waiting, caller.drawn = request, None
            caller.asked.set()
            self._place(caller)

    def leave(self, caller: Caller) -> None:
        with self._changed:
            caller.gone, caller.waiting, caller.drawn = True, None, None
            self._place(caller)

    def _place(self, caller: Caller) -> None:
        for queue, wanted in ((self._urgent, caller.waiting), (self._idle, caller.drawn)):
            belongs = wanted is not None and not caller.running
            if belongs and caller not in queue:
                queue.append(caller)
            elif not belongs and caller in queue:
                queue.remove(caller)
        self._changed.notify()

    def _work(self) -> None:
        while True:
            self._serve(*self._next())

    def _next(self) -> tuple[Caller, Request, bool]:
        with self._changed:
            while not self._urgent:
                free = self._idle and not self._drawing and not self._idling
                caller = min(self._idle, key=lambda item: item.due) if free else None
                wait = None if caller is None else caller.due - time.monotonic()
                if caller and caller.drawn and wait is not None and wait <= 0:
                    self._idle.remove(caller)
                    caller.running = self._idling = True
                    return caller, caller.drawn, False
                self._changed.wait(wait)
            caller = self._urgent.popleft()
            request, caller.waiting, caller.running = caller.waiting, None, True
            caller.asked.clear()
            self._drawing += 1
            assert request is not None
            return caller, request, True

    def _serve(self, caller: Caller, request: Request, urgent: bool) -> None:
        more = False
        try:
            more = (self._draw if urgent else self._fill_in)(caller, request)
        except _Unwanted:
            more = not urgent
        except InputError as error:
            caller.send({**request.about, "done": True, "error": str(error)}, {})
        except Exception:
            logging.getLogger(__name__).exception("A live scene failed")
            caller.send({**request.about, "done": True, "error": _FAULT}, {})
        with self._changed:
            if urgent:
                self._drawing -= 1
            else:
                self._idling = False
            caller.running = False
            caller.drawn = request if more and not (caller.waiting or caller.gone) else None
            caller.due = time.monotonic() + _REST
            self._place(caller)

    def _draw(self, caller: Caller, request: Request) -> bool:
        spared_until = time.monotonic() + _GRACE

        def check(*_: object) -> None:
            if caller.gone or (caller.waiting and time.monotonic() >= spared_until):
                raise _Unwanted

        def show(frame: Frame) -> None:
            nonlocal spared_until
            first, spared_until = spared_until > 0, 0.0
            caller.send({**request.about, "done": False}, frame)
            if first:
                caller.asked.wait(_BREATH)

        turn = Turn(check, show, request.memory, request.touched)
        caller.send({**request.about, "done": True}, request.scene.draw(request.values, turn))
        return True

    def _fill_in(self, caller: Caller, request: Request) -> bool:
        ends = time.monotonic() + _IDLE_SLICE

        def check(*_: object) -> None:
            if caller.gone or caller.waiting or self._urgent or self._drawing:
                raise _Unwanted

        def show(frame: Frame) -> None:
            check()
            if frame:
                caller.send({**request.about, "done": True}, frame)
            if self._idle and time.monotonic() > ends:  # between two pieces of work, none is lost
                raise _Unwanted

        turn = Turn(check, show, request.memory, request.touched)
        return request.scene.idle(request.values, turn)
