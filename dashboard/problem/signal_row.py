"""The row at the top of a page, in which the signal is chosen."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit import address
from dashboard.kit.button_group import button_group
from dashboard.kit.html import bold, tag
from dashboard.kit.state_by_type import session_state_of
from dashboard.kit.widgets import add_style_sheet, input_errors_explained
from dashboard.problem import examples
from dashboard.problem.examples_menu import draw_examples_menu
from dashboard.problem.parameters import SIGNAL_SETTINGS
from dashboard.problem.sources import (
    CHANNEL,
    SIGNAL,
    SOURCES,
    ChosenSignal,
    OpenedRecording,
    channel_of,
    choose_source,
    current_source,
    physionet,
    recording_source,
)
from dashboard.problem.sources.contract import PanelState, close_panel

_PANEL = "signal-panel"
_SYNTHETIC = ("synthetic", "tones")


@dataclass
class _SyntheticSettings:
    """A synthetic signal's settings, set aside while the bundled ECG stands in for it."""

    were_shown: bool = False
    saved: Mapping[str, str | None] | None = None


def draw() -> ChosenSignal | None:
    """Draw the row, with the examples; return the signal, or None once the row has said why not."""
    state, is_synthetic = session_state_of(_SyntheticSettings), SIGNAL.get() in _SYNTHETIC
    saved, state.saved = state.saved, None
    if saved and is_synthetic and not examples.is_open():
        address.update(saved)
    state.were_shown = is_synthetic
    return _draw(list(SOURCES), current_source(), with_examples=True)


def draw_recordings() -> OpenedRecording | None:
    """As `draw`, for a page that needs a recording. The bundled ECG stands in for the others."""
    state = session_state_of(_SyntheticSettings)
    if state.were_shown and SIGNAL.get() in _SYNTHETIC:
        state.saved = {name: address.values().get(name) for name in SIGNAL_SETTINGS}
        address.update(dict.fromkeys(SIGNAL_SETTINGS))
    state.were_shown = False
    names = [name for name, source in SOURCES.items() if source.gives_recording]
    signal = _draw(names, recording_source(), with_examples=False)
    return signal if isinstance(signal, OpenedRecording) else None


def _draw(names: list[str], shown: str, *, with_examples: bool) -> ChosenSignal | None:
    add_style_sheet(Path(__file__).with_suffix(".css"))
    opened = session_state_of(PanelState).open_source
    with st.container(key="signal-row"):
        row = st.container(key="toolbar", horizontal=True, vertical_alignment="center")
        with row:
            _draw_buttons(names, shown, opened)
        if opened:
            _draw_panel(opened, _PANEL)
    signal = None
    # One container, whatever it holds, so that the stage keeps its place among the elements.
    with st.container(key="signal-notes"):
        with input_errors_explained():
            signal = SOURCES[shown].module.signal(row)
        if signal is None and opened != shown and SOURCES[shown].has_panel:
            _draw_panel(shown, "signal-needed")
    if isinstance(signal, OpenedRecording):
        _draw_channel(row, signal)
    if with_examples:
        with row:
            draw_examples_menu()
    return signal


def _draw_buttons(names: list[str], shown: str, opened: str | None) -> None:
    def press(name: str) -> None:
        close_panel()
        if name not in names:
            return
        if SOURCES[name].has_panel:
            session_state_of(PanelState).open_source = None if name == opened else name
        elif name != shown:
            choose_source(name)

    buttons = [
        tag(
            "button",
            SOURCES[name].label,
            value=name,
            title=SOURCES[name].help,
            data_signal=name,
            aria_pressed=str(name == shown).lower(),
            aria_expanded=str(name == opened).lower() if SOURCES[name].has_panel else None,
        )
        for name in names
    ]
    button_group("signal", "Signal", [bold("Signal:"), *buttons], press, panel=_PANEL)


def _draw_panel(name: str, key: str) -> None:
    with st.container(key=key, border=True), input_errors_explained():
        SOURCES[name].module.panel()


def _draw_channel(row: DeltaGenerator, opened: OpenedRecording) -> None:
    channels, index = opened.recording.channels, channel_of(opened)
    names = [item.name for item in channels]
    # Names can repeat or be missing, and Streamlit tells options apart by their labels.
    labels = {
        i: f"Lead {name}" if name and names.count(name) == 1 else f"Channel {i}: {name}"
        for i, name in enumerate(names)
    }
    with row:
        if len(channels) > 1:
            CHANNEL.draw_selectbox(index, labels, label_visibility="collapsed", help=None)
        if not opened.may_read_all:
            physionet.offer_overview(opened, index)
