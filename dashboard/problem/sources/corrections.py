"""The controls that correct how an uploaded file was read. Each is empty until it is used."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import streamlit as st

from dashboard.problem.sources.stored_uploads import StoredUpload
from sortedl1.signals.files.options import OPTION_CHOICES

LABELS = {
    "fs": "Sampling rate (Hz)",
    "units": "Unit in the file",
    "time_column": "Time column",
    "time_unit": "Time unit",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "first_line": "First line",
    "last_line": "Last line",
    "blank_rows": "Blank rows",
    "channels_in": "Channels in",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "member": "Recording",
    "A": "Matrix A",
    "b": "Measurements b",
    "truth": "Truth",
    "basis": "Basis",
    "weights": "Weights",
}
_HELP = {
    "units": "Such as uV, mV or V. Voltages are shown in mV.",
    "time_column": "Its name, its position from 1, or none to take the rows as they come.",
    "first_line": "The first line that holds samples, counted from 1.",
    "blank_rows": "gap: each is a missing sample. skip: they are only spacing.",
    "channels_in": "rows: each row is a signal, such as one lead or one beat.",
    "basis": "Psi, with signal = Psi @ c and c sparse. Psi.T is its transpose.",
    "encoding": "Such as utf-8, utf-16, cp1252 or cp932.",
}
_CONTROLS_PER_ROW = 6
_CORRECTED = "corrections.changed"


def reading_dialog(
    button: str, draw: Callable[[], None], width: Literal["medium", "large"] = "large"
) -> None:
    """Draw a button, and once it is pressed a dialog that `draw` fills, until that is closed."""
    key = "upload.dialog"

    def body() -> None:
        # A control in a dialog reruns only the dialog, but a correction changes the whole page.
        if st.session_state.pop(_CORRECTED, False):
            st.rerun()
        draw()

    def close() -> None:
        st.session_state[key] = False

    st.session_state.pop(_CORRECTED, None)
    if st.button(button, icon=":material/table_chart_view:", type="tertiary", key=f"{key}.open"):
        st.session_state[key] = True
    if st.session_state.get(key):
        st.dialog("How it is read", width=width, on_dismiss=close)(body)()


def draw_corrections(
    upload: StoredUpload, found: Mapping[str, object], choices: Mapping[str, Sequence[str]]
) -> None:
    """Draw a control for each option in `found`, showing in grey what the reader took."""
    names = [name for name in LABELS if name in {*found, *upload.options} - {"member"}]
    for first in range(0, len(names), _CONTROLS_PER_ROW):
        for column, name in zip(
            st.columns(min(len(names) + 1, _CONTROLS_PER_ROW)),
            names[first : first + _CONTROLS_PER_ROW],
            strict=False,
        ):
            with column:
                draw_option(upload, name, found.get(name), choices.get(name, ()))
    if upload.options.keys() - {"member"}:
        st.button("Undo corrections", on_click=_undo, args=(upload,))


def draw_option(
    upload: StoredUpload,
    name: str,
    found: object,
    choices: Sequence[str] = (),
    place: str = "correct",
) -> None:
    """Draw one option's control; `place` tells two controls for the same option apart."""
    key = f"{place}.{name}.{upload.digest[:8]}.{upload.revision}"
    value = upload.options.get(name)

    def changed() -> None:
        upload.correct(name, st.session_state[key])
        st.session_state[_CORRECTED] = True
        if name == "member":
            _undo(upload)
        elif place != "correct":
            upload.revision += 1

    shown = f"{found:g}" if isinstance(found, float) else str(found or "not set")
    common: dict[str, Any] = {
        "label": LABELS[name],
        "help": _HELP.get(name),
        "key": key,
        "placeholder": "Choose" if place == "ask" else shown,
        "on_change": changed,
    }
    if options := list(choices or OPTION_CHOICES.get(name, ())):
        if value is not None and value not in options:
            options.append(value)
        st.selectbox(options=options, index=options.index(value) if value else None, **common)
    elif name == "fs":
        st.number_input(
            min_value=1e-6, max_value=1e12, value=value, step=1.0, format="%g", **common
        )
    elif name in ("first_line", "last_line"):
        st.number_input(min_value=1, max_value=10**9, value=value and int(value), **common)
    else:
        st.text_input(value=value or "", max_chars=60, **common)


def _undo(upload: StoredUpload) -> None:
    upload.options = {name: value for name, value in upload.options.items() if name == "member"}
    upload.revision += 1
    st.session_state[_CORRECTED] = True
