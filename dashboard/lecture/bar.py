"""The buttons in the top bar, and the answers to what their dialogs ask about the page."""

import base64
import time
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from dashboard.kit import address, page_info
from dashboard.kit.hidden_buttons import hidden_button
from dashboard.kit.javascript import module_script
from dashboard.kit.live.connection import base_path
from dashboard.kit.plotly_script import plotly_path
from dashboard.kit.widgets import CHART_SCALE_KEY
from dashboard.lecture import animation, hiding, link
from dashboard.lecture.parameters import HIDE, PRESENT
from dashboard.problem.parameters import EPSILON, SCALE, STEP
from sortedl1.errors import InputError

KEY = "lecture"
_PRESENT_REQUEST_KEY = "lecture.present_request"
_BROWSER = Path(__file__).with_name("browser")
_EVENTS = ("present", "question", "growth")
_UPLOADS = {"upload": "your file", "problem": "your problem's file"}
_SHOWN_ONLY_IF_CHANGED = (STEP, EPSILON, SCALE)  # under a saved figure
_LOCAL_ADDRESS_WARNING = (
    "This address works only on this computer. To serve the room, start the dashboard with "
    "“sortedl1 --address 0.0.0.0”; anyone on the network can then use it."
)


@cache
def _read(*names: str) -> str:
    return "\n".join((_BROWSER / name).read_text(encoding="utf-8") for name in names)


def draw() -> None:
    """Draw the buttons. Call it before the page, so that they are there while the page works."""
    with st.container(key="lecture-bar"):
        _buttons()
        with hidden_button("rerun", "page", "Run the page again"):
            st.button("Run the page again")


@st.fragment
def _buttons() -> None:
    """A fragment, so that neither a dialog nor Present solves anything again."""
    received = st.session_state.get(KEY) or {}
    _follow_present_button(received.get("present"))
    _scale_charts(received.get("growth"))
    # Until the page has run, what it uses is unknown; the browser then asks again.
    question = received.get("question") if page_info.current().complete else None
    data = {
        "present": PRESENT.get(),
        "hidden": list(HIDE.get()),
        "sheet": hiding.style_sheet(HIDE.get()),
        "answer": answer(question),
        "growth": st.session_state.get(CHART_SCALE_KEY, (1, 1)),
        "base": base_path(),
        "plotly": plotly_path(),
        "run": time.monotonic(),
    }
    component = st.components.v2.component(
        "sortedl1_lecture",
        html=_read("bar.html"),
        js=module_script(_BROWSER / "component.js"),
        css=_read("bar.css", "present.css"),
        isolate_styles=False,
    )
    events: dict[str, Any] = {f"on_{name}_change": lambda: None for name in _EVENTS}
    component(data=data, key=KEY, **events)


def _follow_present_button(request: object) -> None:
    """Act on each press once. The browser repeats its last, which Back may since have undone."""
    if isinstance(request, dict) and request != st.session_state.get(_PRESENT_REQUEST_KEY):
        st.session_state[_PRESENT_REQUEST_KEY] = request
        PRESENT.set(bool(request.get("on")) or None)


def _scale_charts(report: object) -> None:
    """Store how much the browser has enlarged the page's text, and redraw the charts to match."""
    match report:
        case [int() | float() as font_scale, int() | float() as height] if (
            1 <= font_scale <= 4 and 1 <= height <= 4
        ):
            changed = st.session_state.get(CHART_SCALE_KEY) != (font_scale, height)
            st.session_state[CHART_SCALE_KEY] = (font_scale, height)
            if changed and page_info.current().has_charts:
                st.rerun()


def answer(question: object) -> dict[str, Any] | None:
    """Describe the page. Given its address, add its link; given pictures, add their GIF."""
    if not isinstance(question, dict):
        return None
    info = page_info.current()
    left_out = link.LEFT_OUT | {
        item.name
        for item in _SHOWN_ONLY_IF_CHANGED
        if address.values().get(item.name) in (None, address.encode(item.default))
    }
    descriptions = {name: text for name, text in info.settings.items() if name not in left_out}
    reply = {"id": question.get("id"), "settings": descriptions, "origin": info.origin}
    if (frames := question.get("frames")) is not None:
        try:
            reply["gif"] = base64.b64encode(animation.gif(frames)).decode()
        except InputError as error:
            reply["failure"] = str(error)
    if "page" not in question:
        return reply
    transient = question.get("transient")
    texts = transient.items() if isinstance(transient, dict) else ()
    values = address.values() | {name: text for name, text in texts if isinstance(text, str)}
    settings = link.own_settings(values, info.settings)
    try:
        return reply | _share_details(
            question, settings, _UPLOADS.get(settings.get("signal", ""), info.private)
        )
    except (InputError, ValueError) as error:
        return reply | {"link": "", "warnings": [f"No link can be made: {error}."]}


def _share_details(
    question: dict[str, Any], settings: dict[str, str], private: str
) -> dict[str, Any]:
    page, hidden = str(question["page"]), HIDE.parse(str(question.get("hide", "")))
    shown = {HIDE.name: ",".join(hidden), PRESENT.name: "1" if question.get("present") else ""}
    hosts = _hosts(page)
    host = question["host"] if question.get("host") in hosts else next(iter(hosts), None)
    text = link.link(page, settings | {name: value for name, value in shown.items() if value}, host)
    warnings = []
    if link.is_local(text):
        warnings.append(_LOCAL_ADDRESS_WARNING)
    if private:
        warnings.append(
            f"A link cannot carry {private}, only these settings. "
            "Send the file too, for them to upload."
        )
    if "title" in question:
        return {"snippet": link.embed_snippet(text, str(question["title"])), "warnings": warnings}
    if (code := link.qr_code(text)) is None:
        warnings.append("This link is too long for a QR code.")
    return {"link": text, "code": code, "hosts": hosts, "host": host, "warnings": warnings}


def _hosts(page: str) -> list[str]:
    """This server's addresses on the network, if the lecturer has opened it as localhost."""
    direct = urlsplit(page).port == st.get_option("server.port") and st.context.ip_address is None
    if direct and link.is_local(page):
        return link.network_hosts(st.get_option("server.address"))
    return []
