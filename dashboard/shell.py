"""What every page has around it: navigation, the link's settings, and the lecturer's buttons."""

import threading
from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from dashboard import lecture
from dashboard.index_page import PRODUCT_NAME
from dashboard.kit import address, page_info, sessions
from dashboard.kit.javascript import module_script
from dashboard.kit.widgets import add_style_sheet, input_errors_explained
from dashboard.lecture.export.dialog import offer_web_page
from dashboard.problem import examples, released_links
from dashboard.views.studies import contents as studies
from sortedl1 import warm_up

_HERE = Path(__file__).parent


def run(pages: Sequence[st.Page]) -> None:
    """Draw the navigation and the page that it selects."""
    st.set_page_config(
        page_icon=_HERE / "icon.svg", layout="wide", initial_sidebar_state="collapsed"
    )
    _warm_up()
    sessions.track()
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · {PRODUCT_NAME}")
    st.logo(_HERE / "logo.svg")
    add_style_sheet(_HERE / "style.css")
    _add_scripts()
    before, info = address.values(), page_info.begin()
    # The record outlives a reset of Explore.
    address.synchronise({*examples.explore_names(), "record"}, display_only=lecture.NAMES)
    released_links.translate(is_link=not before)
    lecture.draw()
    examples.save_or_restore(before, page, in_explore=page.title == "Explore")
    studies.draw_links(page)
    try:
        with input_errors_explained():
            page.run()
        offer_web_page()
    finally:
        info.complete = True


def _add_scripts() -> None:
    script = module_script(_HERE / "browser" / "component.js")
    with st.container(key="script"):
        component = st.components.v2.component("sortedl1_reconnect", js=script)
        component(key="reconnect", on_reconnected_change=lambda: None)


@st.cache_resource(show_spinner=False)
def _warm_up() -> None:
    """Compile the kernels, once a process, while the browser fetches its scripts."""
    threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
