"""The dashboard's "Save as a web page"."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from urllib.parse import urlencode, urlsplit

import streamlit as st

from dashboard.kit import address, page_info
from dashboard.kit.downloads import offer_action
from dashboard.kit.live.browser_tabs import BrowserTab
from dashboard.kit.live.page import TAB_KEY
from dashboard.kit.progress import progress
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import input_errors_explained
from dashboard.lecture import link
from dashboard.lecture.export.document import saved_page, summary
from dashboard.lecture.export.plan import (
    GRID_POINTS,
    OpenStage,
    ScreenPlan,
    opening_frames,
    plan_screens,
)
from dashboard.lecture.export.workers import Report
from dashboard.lecture.parameters import HIDE

_TITLE = "Save as a web page"
_HELP = "One file, with sliders that move, which opens with no server and no network."
_GRID_HELP = (
    f"One slider is saved at every value. Several share a grid of {GRID_POINTS} points; "
    "`sortedl1 export --grid` makes a finer one."
)
# Recording takes a core for many seconds, and other visitors' drags need the rest.
_recording = threading.Lock()


def offer_web_page() -> None:
    """Add the entry to the Save menu, once a page with a stage has run."""
    if page_info.current().has_stage and offer_action("web-page", _TITLE, _HELP):
        _dialog()


@st.dialog(_TITLE)
def _dialog() -> None:
    """Ask what to save of the stage on the screen, record it, and offer the file."""
    st.caption(_HELP)
    with input_errors_explained():
        stage = _stage_on_screen()
        plans = _ask_for_plans(stage)
        if private := " and ".join(plan.screen.private for plan in plans if plan.screen.private):
            notice = f"The file will hold {private}. Anyone who has the file can read them."
            st.warning(markdown_text(notice), icon=":material/lock_open:")
        st.caption(markdown_text(summary(plans)))
        buttons = st.empty()
        if not buttons.button("Make the page", type="primary"):
            return
        buttons.button("Cancel")  # any press runs the dialog again, which stops the work below
        try:
            with progress(at_once=True) as report, _turn_to_record(report):
                page = saved_page(stage, plans, report)
        finally:
            buttons.empty()
        buttons.download_button(
            f"Download ({len(page) / 1e6:.1f} MB)",
            page,
            f"sortedl1-{type(stage.scene).__name__.lower()}.html",
            "text/html",
            type="primary",
            on_click="ignore",
        )


def _stage_on_screen() -> OpenStage:
    tab: BrowserTab = st.session_state[TAB_KEY]
    settings = link.own_settings(address.values(), page_info.current().settings)
    base = st.get_option("server.baseUrlPath").strip("/")
    page = urlsplit(st.context.url or "").path.strip("/").removeprefix(base).strip("/")
    values = {**tab.values, **tab.transient}
    return OpenStage(
        tab.scene, values, tab.css, f"/{page}?{urlencode(settings, safe=',')}", HIDE.get()
    )


def _ask_for_plans(stage: OpenStage) -> Sequence[ScreenPlan]:
    label = stage.scene.all_screens_label
    whole = bool(label) and st.checkbox(f"Save {label}")
    with progress() as report:
        frames = opening_frames(stage, whole, report)
    if whole or not (sliders := frames[0].sliders):
        return plan_screens(frames, None, None)
    vary = st.pills(
        "Sliders that will move",
        list(sliders),
        selection_mode="multi",
        default=frames[0].default_sliders,
        format_func=lambda name: markdown_text(sliders[name].label),
        help=_GRID_HELP,
    )
    return plan_screens(frames, vary, None)


@contextmanager
def _turn_to_record(report: Report) -> Iterator[None]:
    while not _recording.acquire(timeout=0.2):
        report(0.0, "Waiting for another visitor's page")
    try:
        yield
    finally:
        _recording.release()
