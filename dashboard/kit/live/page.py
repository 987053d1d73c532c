"""The stage inside a Streamlit page: its first frame, and what happens on release."""

import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.kit import address, page_info, widget_values
from dashboard.kit.html import as_html
from dashboard.kit.javascript import module_script
from dashboard.kit.live.access import warn_once
from dashboard.kit.live.browser_tabs import BrowserTab
from dashboard.kit.live.connection import PATH, base_path
from dashboard.kit.live.frame_encoding import Encoder
from dashboard.kit.live.scene import DrawContext, Frame, Scene
from dashboard.kit.plotly_script import plotly_path
from dashboard.kit.progress import progress
from sortedl1.errors import InputError

KEY = widget_values.STAGE_KEY
TAB_KEY = "live.tab"
_BROWSER = Path(__file__).with_name("browser")
_IDLE_SECONDS = 2.0  # for idle work in each run of a page that has no socket
_NO_SOCKET = (
    "A page could not open the socket for drags, so its charts update only on release. "
    "Start the server with `sortedl1`, and have any proxy pass WebSocket upgrades at {path} "
    "(in nginx, `proxy_set_header Upgrade` and `Connection`). If the proxy changes the Host "
    "header, give the server's public name with --allow-host."
)


@cache
def _read(*names: str) -> str:
    return "\n".join((_BROWSER / name).read_text(encoding="utf-8") for name in names)


def stage(scene: Scene, css: str = "") -> dict[str, Any]:
    """Draw the scene, with `css` of its own; return the values of its settings.

    A page has one stage. Keep its place among the page's elements the same from run to run, or
    Streamlit builds it anew and the keyboard's focus is lost.
    """
    if TAB_KEY not in st.session_state:
        st.session_state[TAB_KEY] = BrowserTab(scene)
    tab: BrowserTab = st.session_state[TAB_KEY]
    tab.scene = scene
    if KEY not in st.session_state:  # the stage is new to the screen
        tab.transient = {}
    for item in scene.settings:
        if item.name in scene.transient and (linked := item.given()) is not None:
            tab.transient[item.name] = linked
            item.set(None)
    values = {
        item.name: tab.transient.get(item.name) if item.name in scene.transient else item.given()
        for item in scene.settings
    }
    tab.values, tab.css = values, css
    page_info.current().has_stage = True
    widget_values.note_stage_drawn()
    frame, error = _first_frame(tab, values)
    header = {
        "token": tab.token,
        "base": base_path(),
        "socket": PATH,
        "plotly": plotly_path(),
        "layout": as_html(scene.layout),
        "values": {k: None if v is None else address.encode(v) for k, v in values.items()},
        "transient": list(scene.transient),
        "onDemand": list(scene.on_demand),
        "version": tab.scene_and_version[1],
        "release": tab.release.get("id"),
        "error": error,
        # What the page has changed, such as the signal, need not show in the first frame.
        "run": time.monotonic(),
    }
    component = st.components.v2.component(
        "sortedl1_stage",
        js=module_script(_BROWSER / "component.js"),
        css=_read("stage.css"),
        isolate_styles=False,
    )
    data = Encoder().encode({**header, "css": css}, frame)
    component(data=data, key=KEY, on_release_change=lambda: release(st.session_state[KEY].release))
    return values


class _OutOfTime(Exception):
    pass


def _first_frame(tab: BrowserTab, values: dict[str, Any]) -> tuple[Frame, str | None]:
    """All that the page shows until the socket answers, and all that it ever has without one."""
    frame: Frame = {}
    with progress() as report:

        def check(done: int = 0, total: int = 1) -> None:
            report(min(done / max(total, 1), 1.0), "Solving…")

        def show(more: Frame) -> None:
            frame.update(more)
            if time.monotonic() > deadline:
                raise _OutOfTime

        try:
            has_socket = not tab.release.get("offline")
            context = DrawContext(check, None, tab.memory, is_first_frame=has_socket)
            frame.update(tab.scene.draw(values, context))
            deadline = time.monotonic() + _IDLE_SECONDS
            if not has_socket:
                with suppress(_OutOfTime):
                    tab.scene.idle(values, DrawContext(check, show, tab.memory))
        except InputError as error:
            return frame, str(error)
    return frame, None


def release(report: object) -> None:
    """Write what a drag has changed into the address, in one step."""
    tab: BrowserTab | None = st.session_state.get(TAB_KEY)
    if tab is None or not isinstance(report, dict):
        return
    if report.get("unreachable"):
        warn_once(_NO_SOCKET.format(path=base_path() + PATH))
    scene, texts = tab.scene, report.get("changes")
    tab.release = {"id": str(report.get("id"))[:40], "offline": bool(report.get("offline"))}
    # A link's values for settings that the scene has since lost are no fault of the visitor's.
    with suppress(InputError):
        known = {item.name for item in scene.settings}
        texts = {k: v for k, v in texts.items() if k in known} if isinstance(texts, dict) else {}
        kept = {name: text for name, text in address.values().items() if name in known}
        values = scene.parse(kept | texts)
        changes = {name: values[name] for name in texts} | {
            **scene.parse_drag(report.get("point"), values)
        }
        tab.transient = {name: changes.pop(name, None) for name in scene.transient}
        address.update(changes)
