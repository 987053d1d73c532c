"""Who is drawn next. Visitors take turns, each one's newest request wins, and other work yields."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from dashboard.kit.live.ahead import AheadQueue, AheadRequest, Priority, draw_ahead
from dashboard.kit.live.scene import DrawContext, Frame, Scene, Values
from dashboard.kit.state_by_type import StateByType
from sortedl1.errors import InputError

# Until it has shown something, a superseded run may go on this long. Otherwise a drag that never
# pauses, or a crowded server, would cancel every run and show nothing.
_GRACE_SECONDS = 0.3
# After a request, before idle work or work ahead starts: the pointer may be about to move again.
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
    memory: StateByType
    header: Mapping[str, Any] = field(default_factory=dict)


@dataclass(eq=False)
class Client:
    """One socket. `send(header, frame)` is called from the workers' threads, and must not block."""

    send: Callable[[Mapping[str, Any], Frame], None]
    waiting: Request | None = None
    idle_request: Request | None = None  # the request whose idle work remains
    idle_due: float = 0.0
    running: bool = False
    abandoned: bool = False  # the browser has shown a later frame, from its table
    may_keep: bool = False  # whether the last frame drawn is fit for that table
    postponed: bool = False  # whether it left something out, because others were waiting
    disconnected: bool = False
    # Set while a request is waiting.
    has_request: threading.Event = field(default_factory=threading.Event)
    ahead: AheadQueue = field(default_factory=AheadQueue)
    last_served: float = 0.0  # by a spare core

    @property
    def has_moved_on(self) -> bool:
        """Whether the request that is running has been replaced or given up."""
        return self.waiting is not None or self.abandoned


class Scheduler:
    """Threads that serve all clients. Each is in a queue at most once, which bounds the queues.

    Idle work and work ahead start only while fewer than `cores` threads are busy.
    """

    def __init__(self, workers: int, cores: int = 1) -> None:
        self._changed = threading.Condition()
        self._cores = cores
        self._urgent: deque[Client] = deque()
        self._drawing: set[Client] = set()
        self._resting: set[Client] = set()  # those with work for a spare core
        self._dragging_until: dict[Client, float] = {}
        self._spare_jobs, self._idling = 0, False
        for number in range(workers):
            threading.Thread(target=self._work, name=f"live-{number}", daemon=True).start()

    def submit(self, client: Client, request: Request) -> None:
        """Replace whatever the client wanted before; it keeps its place in the queue."""
        with self._changed:
            client.waiting, client.idle_request, client.abandoned = request, None, False
            client.has_request.set()
            self._update_queues(client)

    def submit_ahead(self, client: Client, requests: Sequence[AheadRequest]) -> None:
        """Replace the frames that the client wants ahead. With none, those begun stop too."""
        with self._changed:
            ahead = client.ahead
            ahead.waiting = deque(item for item in requests if item not in ahead.running)
            ahead.wanted = requests
            if requests and requests[0].priority is Priority.DRAG:
                self._dragging_until[client] = time.monotonic() + _IDLE_DELAY_SECONDS
            self._update_queues(client)

    def delivered_ahead(self, client: Client) -> None:
        """Note that a frame made ahead has left the server."""
        with self._changed:
            client.ahead.unsent -= 1
            self._changed.notify()

    def abandon(self, client: Client) -> None:
        """Stop the client's last request, and its idle work."""
        with self._changed:
            client.abandoned, client.waiting, client.idle_request = True, None, None
            client.has_request.set()
            self._update_queues(client)

    def disconnect(self, client: Client) -> None:
        with self._changed:
            client.disconnected = True
            self._dragging_until.pop(client, None)
            self.submit_ahead(client, ())
            self.abandon(client)

    def _update_queues(self, client: Client) -> None:
        is_urgent = client.waiting is not None and not client.running
        if is_urgent and client not in self._urgent:
            self._urgent.append(client)
        elif not is_urgent and client in self._urgent:
            self._urgent.remove(client)
        if client.idle_request or client.ahead.waiting:
            self._resting.add(client)
        else:
            self._resting.discard(client)
        self._changed.notify()

    def _work(self) -> None:
        while True:
            self._next()()

    def _next(self) -> Callable[[], None]:
        with self._changed:
            while not self._urgent:
                if job := self._spare_job():
                    self._spare_jobs += 1
                    self._changed.notify()  # another core may be spare too
                    return job
                now = time.monotonic()
                times = [*self._dragging_until.values(), *(x.idle_due for x in self._resting)]
                waits = [due - now for due in times if due > now - _YIELD_SECONDS]
                self._changed.wait(max(min(waits), 0.005) if waits and self._resting else None)
            client = self._urgent.popleft()
            request, client.waiting, client.running = client.waiting, None, True
            client.has_request.clear()
            self._drawing.add(client)
            assert request is not None
            return partial(self._serve, client, request, True)

    def _spare_job(self) -> Callable[[], None] | None:
        """Take the most pressing work for a spare core, if there is such a core."""
        # A crowd gets one core, so that its pages still run quickly.
        cores = self._cores if len(self._resting) == 1 else 1
        if len(self._drawing) + self._spare_jobs >= cores:
            return None
        now = time.monotonic()
        self._dragging_until = {c: end for c, end in self._dragging_until.items() if end > now}
        dragging = self._drawing | self._dragging_until.keys()
        choices = [
            (priority, client)
            for client in self._resting
            for priority in (client.ahead.next_priority, self._idle_priority(client, now))
            if priority is not None
            and dragging <= ({client} if priority is Priority.DRAG else set())
        ]
        if not choices:
            return None
        priority, client = min(choices, key=lambda choice: (choice[0], choice[1].last_served))
        client.last_served = now
        if priority is Priority.IDLE and client.idle_request:
            client.running = self._idling = True
            return partial(self._serve, client, client.idle_request, False)
        ahead = client.ahead
        ahead.running.append(ahead.waiting.popleft())
        memory = ahead.spare_memories.pop() if ahead.spare_memories else StateByType()
        self._update_queues(client)
        return partial(self._serve_ahead, client, ahead.running[-1], memory)

    def _idle_priority(self, client: Client, now: float) -> Priority | None:
        is_due = client.idle_request and not self._idling and client.idle_due <= now
        return Priority.IDLE if is_due else None

    def _serve_ahead(self, client: Client, request: AheadRequest, memory: StateByType) -> None:
        ahead = client.ahead

        def check(*_: object) -> None:
            with self._changed:
                dragging = {*self._urgent, *self._drawing, *self._dragging_until}
            if request.priority is Priority.DRAG and self._cores > 1:
                dragging.discard(client)
            if dragging or not ahead.wanted:
                raise _Cancelled

        try:
            answer = draw_ahead(request, check, memory)
        except _Cancelled:
            answer = None
        with self._changed:
            self._spare_jobs -= 1
            ahead.running.remove(request)
            ahead.spare_memories.append(memory)
            if answer:
                ahead.unsent += 1
                client.send(*answer)
            elif request in ahead.wanted:
                ahead.waiting.appendleft(ahead.wanted[ahead.wanted.index(request)])
            self._update_queues(client)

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
            client.idle_due = time.monotonic() + _IDLE_DELAY_SECONDS
            if urgent:
                self._drawing.remove(client)
                if not client.disconnected:
                    self._dragging_until[client] = client.idle_due
            else:
                self._idling = False
                self._spare_jobs -= 1
            client.running = False
            client.idle_request = request if has_idle_work and not client.has_moved_on else None
            self._update_queues(client)

    def _draw(self, client: Client, request: Request) -> bool:
        grace_ends = time.monotonic() + _GRACE_SECONDS

        def check(*_: object) -> None:
            if client.disconnected or (client.has_moved_on and time.monotonic() >= grace_ends):
                raise _Cancelled

        def show(frame: Frame) -> None:
            nonlocal grace_ends
            first, grace_ends = grace_ends > 0, 0.0
            client.send({**request.header, "done": False}, frame)
            if first:
                client.has_request.wait(_YIELD_SECONDS)

        def postpones() -> bool:
            client.postponed = client.postponed or bool(self._urgent)
            return client.postponed

        client.postponed = False
        is_final = request.scene.is_final(request.values)
        context = DrawContext(check, show, request.memory, postpones=postpones)
        frame = request.scene.draw(request.values, context)
        client.may_keep = is_final and not client.postponed
        client.send({**request.header, "done": True, "keep": client.may_keep}, frame)
        return True

    def _do_idle_work(self, client: Client, request: Request) -> bool:
        ends = time.monotonic() + _IDLE_SLICE_SECONDS

        def check(*_: object) -> None:
            if client.has_moved_on or self._urgent or self._drawing or self._dragging_until:
                raise _Cancelled

        def show(frame: Frame) -> None:
            check()
            if frame:
                client.send({**request.header, "done": True, "keep": client.may_keep}, frame)
            others_wait = len(self._resting) > 1 or client.ahead.next_priority is Priority.NEAR
            if others_wait and time.monotonic() > ends:  # between two pieces of work, none is lost
                raise _Cancelled

        if client.postponed:
            is_final = request.scene.is_final(request.values)
            frame = request.scene.draw(request.values, DrawContext(check, None, request.memory))
            client.postponed, client.may_keep = False, is_final
            client.send({**request.header, "done": True, "keep": is_final}, frame)
        context = DrawContext(check, show, request.memory)
        return request.scene.idle(request.values, context)
