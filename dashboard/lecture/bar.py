"""The buttons in the top bar, and the answers to what their dialogs ask about the page."""

import time
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from dashboard.kit import address, usage
from dashboard.kit.live.connection import base_path
from dashboard.kit.plotly_script import LOADER, plotly_path
from dashboard.kit.widgets import GROWTH
from dashboard.lecture import hiding, link
from dashboard.lecture.parameters import HIDE, PRESENT
from dashboard.problem.parameters import EPSILON, SCALE, STEP
from sortedl1.errors import InputError

KEY = "lecture"
_SCRIPTS = ("present", "controls", "share", "slide", "figures", "bar")
_EVENTS = ("present", "question", "growth")
_UPLOADS = {"upload": "your file", "problem": "your problem's file"}
_FINE_PRINT = (STEP, EPSILON, SCALE)  # under a figure only when they have been changed
_LOCAL = (
    "This address works only on this computer. To serve the room, start the dashboard with "
    "“sortedl1 --address 0.0.0.0”; anyone on the network can then use it."
)


@cache
def _source(*names: str) -> str:
    folder = Path(__file__).with_name("browser")
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def draw() -> None:
    """Draw the buttons. Call it before the page, so that they are there while the page works."""
    with st.container(key="lecture-bar"):
        _buttons()


@st.fragment
def _buttons() -> None:
    """A fragment, so that neither a dialog nor Present solves anything again."""
    heard = st.session_state.get(KEY) or {}
    if isinstance(wish := heard.get("present"), bool):
        PRESENT.set(wish or None)
    _grow(heard.get("growth"))
    # Until the page has run, what it uses is unknown; the browser then asks again.
    question = heard.get("question") if usage.current().complete else None
    data = {
        "present": PRESENT.get(),
        "hidden": list(HIDE.get()),
        "sheet": hiding.style_sheet(HIDE.get()),
        "answer": answer(question),
        "growth": st.session_state.get(GROWTH, (1, 1)),
        "base": base_path(),
        "plotly": plotly_path(),
        "run": time.monotonic(),
    }
    component = st.components.v2.component(
        "sortedl1_lecture",
        html=_source("bar.html"),
        js=LOADER + _source(*(f"{name}.js" for name in _SCRIPTS)),
        css=_source("bar.css", "present.css"),
        isolate_styles=False,
    )
    events: dict[str, Any] = {f"on_{name}_change": lambda: None for name in _EVENTS}
    component(data=data, key=KEY, **events)


def _grow(report: object) -> None:
    """Hear how large the window has made the page's type, and draw its charts again to match."""
    match report:
        case [int() | float() as letters, int() | float() as height] if (
            1 <= letters <= 4 and 1 <= height <= 4
        ):
            changed = st.session_state.get(GROWTH) != (letters, height)
            st.session_state[GROWTH] = (letters, height)
            if changed and usage.current().charts:
                st.rerun()


def answer(question: object) -> dict[str, Any] | None:
    """Describe the page; and, to a question that gives its address, return its link too."""
    if not isinstance(question, dict):
        return None
    used = usage.current()
    left_out = link.LEFT_OUT | {
        item.name
        for item in _FINE_PRINT
        if address.values().get(item.name) in (None, address.encode(item.default))
    }
    said = {name: text for name, text in used.settings.items() if name not in left_out}
    about = {"id": question.get("id"), "settings": said, "origin": used.origin}
    if "page" not in question:
        return about
    transient = question.get("transient")
    texts = transient.items() if isinstance(transient, dict) else ()
    values = address.values() | {name: text for name, text in texts if isinstance(text, str)}
    own = link.own_settings(values, used.settings)
    try:
        return about | _shared(question, own, _UPLOADS.get(own.get("signal", ""), used.private))
    except (InputError, ValueError) as error:
        return about | {"link": "", "warnings": [f"No link can be made: {error}."]}


def _shared(question: dict[str, Any], own: dict[str, str], private: str) -> dict[str, Any]:
    page, hidden = str(question["page"]), HIDE.parse(str(question.get("hide", "")))
    shown = {HIDE.name: ",".join(hidden), PRESENT.name: "1" * bool(question.get("present"))}
    hosts = _hosts(page)
    host = question["host"] if question.get("host") in hosts else next(iter(hosts), None)
    text = link.link(page, own | {name: value for name, value in shown.items() if value}, host)
    code, warnings = link.qr_code(text), [_LOCAL] * link.is_local(text)
    if private:
        warnings.append(
            f"A link cannot carry {private}, only these settings. "
            "Send the file too, for them to upload."
        )
    if code is None:
        warnings.append("This link is too long for a QR code.")
    return {"link": text, "code": code, "hosts": hosts, "host": host, "warnings": warnings}


def _hosts(page: str) -> list[str]:
    """The room's names for this server, if the lecturer sits at it and knows it as localhost."""
    direct = urlsplit(page).port == st.get_option("server.port") and st.context.ip_address is None
    if direct and link.is_local(page):
        return link.network_hosts(st.get_option("server.address"))
    return []
