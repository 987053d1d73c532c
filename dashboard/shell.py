"""What every page has around it: navigation, the link's settings, and explained errors."""

import threading
from collections.abc import Sequence
from pathlib import Path

import streamlit as st

import sortedl1 as sl
from dashboard import address
from dashboard.widgets import explained

_HERE = Path(__file__).parent


def run(pages: Sequence[st.Page]) -> None:
    """Draw the navigation and the page that it selects."""
    st.set_page_config(page_icon=_HERE / "icon.svg", layout="wide")
    _warm_up()
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · sortedl1")
    st.logo(_HERE / "icon.svg")
    st.html(_HERE / "style.css")
    address.follow()
    with explained():
        page.run()


@st.cache_resource(show_spinner=False)
def _warm_up() -> None:
    """Compile the kernels, once a process, while the browser fetches its scripts."""
    threading.Thread(target=_solve_small_problems, name="warm-up", daemon=True).start()


def _solve_small_problems() -> None:
    for snr_db in (None, 20.0):
        problem = sl.Problem.synthetic("gaussian", 32, 16, 6, snr_db=snr_db)
        for name, method in sl.METHODS.items():
            sl.solve(problem, name, **method.select({"alpha": problem.suggested_alpha()}))
