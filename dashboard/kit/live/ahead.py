"""Frames that a browser asks for before it needs them, to keep in its table."""

import logging
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from dashboard.kit.live.scene import DrawContext, Frame, Scene
from dashboard.kit.state_by_type import StateByType
from sortedl1.errors import InputError

MAX_AHEAD = 48  # frames in one message
_MAX_UNSENT = 3  # so that a slow reader holds up the work, and costs little memory


class Priority(IntEnum):
    """Work for spare cores; the lowest number goes first."""

    DRAG = 0
    NEAR = 1
    IDLE = 2
    FAR = 3


@dataclass(frozen=True)
class AheadRequest:
    """Settings as the browser wrote them. With `partial`, the scene's first early frame will do."""

    scene: Scene = field(compare=False)
    version: int
    texts: Mapping[str, Any]
    priority: Priority = field(compare=False)
    partial: bool = False


@dataclass
class AheadQueue:
    """One client's requests. Each running one has a memory of its own, apart from the screen's."""

    wanted: Sequence[AheadRequest] = ()  # all that it last asked for
    waiting: deque[AheadRequest] = field(default_factory=deque)
    running: list[AheadRequest] = field(default_factory=list)
    spare_memories: list[StateByType] = field(default_factory=list)
    unsent: int = 0

    @property
    def next_priority(self) -> Priority | None:
        return self.waiting[0].priority if self.waiting and self.unsent < _MAX_UNSENT else None


def read_requests(scene: Scene, version: int, message: Mapping[str, Any]) -> list[AheadRequest]:
    """Return the requests of a message. Their values are checked when they are drawn."""
    listed, values, near = message["ahead"], message.get("values", {}), message.get("near", 0)
    if not isinstance(listed, list) or len(listed) > MAX_AHEAD or not isinstance(near, int):
        raise InputError(f"Ask ahead for a list of at most {MAX_AHEAD} frames.")
    if not all(isinstance(item, dict) for item in [values, *listed]):
        raise InputError("The settings must come by name.")
    if not all(isinstance(x, str | None) for item in [values, *listed] for x in item.values()):
        raise InputError("The settings must be given as text.")
    found = []
    for i, changes in enumerate(listed):
        at_rest = Priority.NEAR if i < near else Priority.FAR
        priority = Priority.DRAG if message.get("drag") else at_rest
        partial = bool(message.get("partial"))
        found.append(AheadRequest(scene, version, values | changes, priority, partial))
    return found


class _EarlyFrame(BaseException):
    def __init__(self, frame: Frame) -> None:
        self.frame = frame


def _stop_at(frame: Frame) -> None:
    raise _EarlyFrame(frame)


def draw_ahead(
    request: AheadRequest, check: Callable[..., None], memory: StateByType
) -> tuple[dict[str, Any], Frame]:
    """Return a header and a frame. A failure is reported only if the visitor gets there."""
    scene, start = request.scene, time.perf_counter()
    header = {"values": request.texts, "version": request.version, "done": True, "keep": False}
    frame: Frame = {}
    try:
        values = scene.parse(dict(request.texts))
        if scene.is_final(values):
            context = DrawContext(check, _stop_at if request.partial else None, memory)
            frame, header["keep"] = scene.draw(values, context), True
    except _EarlyFrame as early:
        frame, header["keep"], header["done"] = early.frame, True, False
    except InputError:
        pass
    except Exception:
        logging.getLogger(__name__).debug("A live scene failed ahead of a drag", exc_info=True)
    return header | {"seconds": time.perf_counter() - start}, frame
