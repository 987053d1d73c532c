"""A recording's overview strip. It may take minutes to fetch, so it is read in the background."""

import logging
import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from cachetools import LRUCache

from dashboard.kit.html import join
from dashboard.kit.live import Chart, Frame, Handle
from dashboard.kit.live.controls import button
from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import show_chart
from dashboard.problem.overview_chart import strip_chart, strip_traces
from dashboard.problem.scenario import Window
from dashboard.problem.sources.contract import OpenedRecording
from sortedl1.signals.beats import Beats
from sortedl1.signals.envelope import Envelope, channel_envelope
from sortedl1.signals.physionet import PhysioNetRecording
from sortedl1.signals.recording import Channel, SignalError
from sortedl1.signals.time_labels import axis_time_unit
from sortedl1.signals.wfdb.records import WfdbRecording

HANDLE = "window"
_BLINK = 0.25  # seconds to wait for a strip before drawing the time line alone


@dataclass(eq=False)
class _Overview:
    """What has been read of one channel, and the reasons for anything that could not be."""

    info: Channel
    outline: Envelope | None = None
    beats: Beats | None = None
    reasons: list[str] = field(default_factory=list)
    read: threading.Event = field(default_factory=threading.Event)

    def fill(self, opened: OpenedRecording, channel: int) -> None:
        recording = opened.recording
        try:
            self.outline = channel_envelope(recording, channel)
            if isinstance(recording, WfdbRecording | PhysioNetRecording):
                self.beats = recording.beats()
        except SignalError as error:
            self.reasons.append(str(error))
        except Exception:
            logging.getLogger(__name__).exception("An overview could not be read")
            self.reasons.append("Something went wrong; the server's log has the details.")
        finally:
            self.read.set()

    @cached_property
    def _traces(self) -> list[dict[str, Any]]:
        return strip_traces(self.info, self.outline, self.beats)

    def figure(self, start: int, stop: int) -> dict[str, Any]:
        return strip_chart(self.info, self._traces if self.read.is_set() else [], start, stop)

    def legend(self) -> str:
        outline, parts = self.outline, []
        if self.beats:
            parts.append("Red marks the annotated beats that are not normal (N).")
        if outline and outline.gaps.size:
            parts.append("Amber marks gaps.")
        if outline and outline.sampled:
            parts.append(f"This long record is sampled at {outline.low.size} places.")
        return " ".join([*parts, self.trouble()]).strip()

    def trouble(self) -> str:
        if not self.read.is_set():
            return "Reading the whole recording…"
        return f"Part of the strip is left out: {self.reasons[0]}" if self.reasons else ""


_overviews: LRUCache[tuple[str, int], _Overview] = LRUCache(scaled_to_memory(64))
_lock = threading.Lock()


def _overview(opened: OpenedRecording, channel: int) -> _Overview:
    with _lock:
        if (found := _overviews.get((opened.key, channel))) is not None:
            return found
        found = _overviews[opened.key, channel] = _Overview(opened.recording.channels[channel])
    threading.Thread(target=found.fill, args=(opened, channel), daemon=True).start()
    found.read.wait(_BLINK)
    return found


def try_again() -> None:
    """Forget the strips that failed, so that they use the network again."""
    with _lock:
        for key in [key for key, item in _overviews.items() if item.reasons]:
            del _overviews[key]


def _of(origin: object) -> _Overview | None:
    """Return the overview of a window whose recording has room for another."""
    movable = isinstance(origin, Window) and origin.n < origin.info.length
    return _overview(origin.opened, origin.channel) if movable else None  # type: ignore[attr-defined]


def is_loading(origin: object) -> bool:
    return (found := _of(origin)) is not None and not found.read.is_set()


def beats(origin: object) -> Beats | None:
    return found.beats if (found := _of(origin)) else None


def strip(origin: object) -> Frame:
    """Return the slots `strip` and `paging`, which move a window along its recording."""
    found = _of(origin)
    if found is None or not isinstance(origin, Window):
        return {"strip": None, "paging": None}
    start, n, last = origin.start, origin.n, origin.info.length - origin.n
    unit, _ = axis_time_unit(origin.info.length, origin.info.fs)
    # Every place passed on the way would otherwise be fetched.
    live = not isinstance(origin.opened.recording, PhysioNetRecording)
    label = f"The window: drag it along the recording. {found.legend()}".strip()
    handle = Handle(HANDLE, label, (start + n / 2) / unit, 0.4, live=live, nudge=(n / unit, 0))
    chart = Chart(
        found.figure(start, start + n),
        "The whole recording",
        found.trouble(),
        handles=(handle,),
    )
    moves = (
        ("◀", "The window before", max(start - n, 0)),
        ("▶", "The next window", min(start + n, last)),
    )
    paging = (button(sign, {"start": to}, why, aria_label=why) for sign, why, to in moves)
    return {"strip": chart, "paging": join(paging)}


def start_at(window: Window, place: float) -> int:
    """Return the start that centres the window on a place along the strip."""
    unit, _ = axis_time_unit(window.info.length, window.info.fs)
    return round(min(max(place * unit - window.n / 2, 0), window.info.length - window.n))


def draw_span(opened: OpenedRecording, channel: int, start: int, stop: int) -> None:
    """Draw the whole channel, to be looked at only, with samples [start, stop) marked."""
    found = _overview(opened, channel)
    with st.spinner("Reading the overview…"):
        place = st.empty()
        while not found.read.wait(0.2):
            place.empty()  # a call to Streamlit is what lets a new setting stop this run
    figure = go.Figure(found.figure(start, stop)).update_layout(height=220, template={"layout": {}})
    show_chart(figure, "span", "The whole recording and the chosen part.")
    if legend := found.legend():
        st.caption(markdown_text(legend))
