"""What a page gives the live stage: settings that the browser may change, and how to draw them.

A scene runs on the socket's threads as well as in the page's script, so it never calls Streamlit,
and its settings are used only to `parse`. Read anything else in the page, and pass it in.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import plotly.graph_objects as go

from dashboard.kit.html import Markup
from dashboard.kit.live.screen import Screen
from dashboard.kit.settings import Setting
from dashboard.kit.state_by_type import StateByType
from sortedl1.errors import InputError

Values = Mapping[str, Any]  # by name in the URL; None where nothing is given


@dataclass(frozen=True)
class Handle:
    """A point of a chart that can be dragged; `Scene.dragged` is given its new position.

    A press elsewhere on the chart moves its first handle there, if that is `anywhere`. One that
    is not `live` reports only on release. Arrow keys move it by `nudge`, or a fiftieth of an axis.
    A `relative` one does not jump to the press, but moves as far as the pointer then does.
    """

    name: str
    label: str
    x: float
    y: float
    anywhere: bool = True
    live: bool = True
    nudge: tuple[float, float] | None = None
    relative: bool = False


@dataclass(frozen=True)
class Chart:
    """A Plotly figure under a `title` and over a `caption`, each text or `Markup`.

    Plotly takes tens of milliseconds to draw traces, so in a `painted` chart it draws only the
    layout, and `browser/paint.js` draws the traces. Such a chart states every axis range, keeps
    whatever moves in traces, and uses only scatter, bar and heatmap; that file lists what it knows.
    With `glide`, traces slide from their last places while the timeline plays.
    `unused_settings` name those of the page that do not affect it; its saved figure omits them.
    """

    figure: go.Figure | Mapping[str, Any]
    title: str
    caption: str = ""
    painted: bool = True
    glide: bool = False
    handles: tuple[Handle, ...] = ()
    unused_settings: tuple[str, ...] = ()


class _Stale(Enum):
    STALE = "stale"


STALE = _Stale.STALE  # leave what the slot holds, dimmed, until its own answer comes
# By slot: a chart, text, `Markup`, STALE, or None to hide it. One left out stays as it is.
SlotContent = Chart | str | _Stale | None
Frame = dict[str, SlotContent]


def _do_nothing(*_: object) -> None:
    return None


@dataclass(frozen=True)
class DrawContext:
    """What a scene may do while it draws.

    `check` takes any arguments, so it serves as a progress callback; it raises once the work is
    no longer wanted. `show` sends a frame ahead of the last, and is None where nobody would see
    it. `memory` lasts as long as the visitor stays.
    A frame that `is_first_frame` holds up the page, and the socket then asks for it again, so it
    may leave out what can wait. So may any frame once `postpones()` is true, which it is while
    other visitors wait for their turn; the frame is then drawn again in idle time.
    """

    check: Callable[..., None] = _do_nothing
    show: Callable[[Frame], None] | None = None
    memory: StateByType = field(default_factory=StateByType)
    is_first_frame: bool = False
    postpones: Callable[[], bool] = lambda: False


class Scene(ABC):
    """One screen. `layout` is `Markup` with an empty `<div data-slot="name">` for each slot.

    Names in `transient` are settings that the address does not keep, such as a timeline's place.
    A link may still give their first values. Frames are drawn ahead for every slider but those in
    `on_demand`, and the browser keeps them, so `draw` should depend on its values alone.
    """

    layout: Markup
    settings: Sequence[Setting[Any]]
    transient: Collection[str] = ()
    all_screens_label = ""  # such as "the whole course", for a scene with several `screens`
    on_demand: Collection[str] = ()

    @abstractmethod
    def draw(self, values: Values, context: DrawContext) -> Frame:
        """Return every slot's content for these values."""

    def page_inputs(self) -> object:
        """Return all else that frames depend on. When it changes, the browser drops its frames."""
        return vars(self)

    def is_final(self, values: Values) -> bool:
        """Whether a frame drawn now may be kept: nothing in it is still loading or filling in."""
        return True

    def idle(self, values: Values, context: DrawContext) -> bool:
        """Do what can wait, showing its results; return True to be called again shortly.

        Anyone's drag interrupts it, and it is then called afresh, so keep the work in caches.
        """
        return False

    def dragged(self, handle: str, x: float, y: float, values: Values) -> Mapping[str, object]:
        """Return the settings that change when a handle is moved to (x, y)."""
        return {}

    def screens(self, values: Values, whole: bool) -> Sequence[Screen]:
        """For a saved page: describe the open screen, or with `whole` every one."""
        return [Screen(type(self).__name__)]

    def prepare(self, values: Values, sliders: Collection[str], context: DrawContext) -> None:
        """For a saved page on which `sliders` move: do what `draw` would leave to `idle`."""
        return None

    def parse(self, texts: object) -> dict[str, Any]:
        """Check what a browser sent, just as the same names in a link would be."""
        known = {setting.name: setting for setting in self.settings}
        if not isinstance(texts, dict):
            raise InputError("The settings must come by name.")
        values = dict.fromkeys(known)
        for name, text in texts.items():
            if name not in known or not isinstance(text, str | None):
                raise InputError(f"{name[:30]} is not a setting of this page, given as text.")
            try:
                values[name] = None if text is None else known[name].parse(text)
            except InputError as error:
                raise InputError(f"{name} = {str(text)[:30]} is not {error}.") from None
        return values

    def parse_drag(self, point: object, values: Values) -> Mapping[str, object]:
        """Check a browser's report of a handle, and return what `dragged` makes of it."""
        match point:
            case None:
                return {}
            case [str(handle), int() | float() as x, int() | float() as y]:
                if max(abs(x), abs(y)) < 1e300 and not math.isnan(x + y):
                    return self.dragged(handle, float(x), float(y), values)
        raise InputError("A dragged point must be a name and two numbers.")
