"""The strip that shows a whole recording, and moves the window along it."""

from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st

from dashboard.kit.html import join
from dashboard.kit.live import Chart, Frame, Handle
from dashboard.kit.live.controls import button
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import show_chart
from dashboard.problem.problem_spec import Window
from dashboard.problem.sources.contract import OpenedRecording
from dashboard.problem.sources.overviews import Overview, overview_of
from sortedl1.signals.beats import Beats
from sortedl1.signals.physionet import PhysioNetRecording
from sortedl1.signals.time_labels import axis_time_unit

HANDLE = "window"


def _window_overview(origin: object) -> Overview | None:
    """Return the overview of a window whose recording has room for another."""
    movable = isinstance(origin, Window) and origin.n < origin.info.length
    return overview_of(origin.opened, origin.channel) if movable else None  # type: ignore[attr-defined]


def is_loading(origin: object) -> bool:
    return (found := _window_overview(origin)) is not None and not found.read.is_set()


def wait_until_read(origin: object, check: Callable[[], None]) -> None:
    """Call `check`, which may raise, every moment until the overview has been read."""
    while (found := _window_overview(origin)) is not None and not found.read.wait(0.2):
        check()


def beats(origin: object) -> Beats | None:
    return found.beats if (found := _window_overview(origin)) else None


def strip(origin: object) -> Frame:
    """Return the slots `strip` and `paging`, which move a window along its recording."""
    found = _window_overview(origin)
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
        found.status(),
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
    found = overview_of(opened, channel)
    with st.spinner("Reading the overview…"):
        place = st.empty()
        while not found.read.wait(0.2):
            place.empty()  # a call to Streamlit is what lets a new setting stop this run
    figure = go.Figure(found.figure(start, stop)).update_layout(height=220, template={"layout": {}})
    show_chart(figure, "span", "The whole recording and the chosen part.")
    if legend := found.legend():
        st.caption(markdown_text(legend))
