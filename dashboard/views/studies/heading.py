"""What the heading of every study has: its two buttons, and its abbreviations spelt out."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.kit.html import tag
from dashboard.kit.widgets import show_html

_ABBREVIATIONS = {
    "IRL1": "iteratively reweighted ℓ1",
    "IST": "iterative sorted thresholding",
    "ISD": "iterative support detection",
    "OMP": "orthogonal matching pursuit",
    "CoSaMP": "compressive sampling matching pursuit",
    "IHT": "iterative hard thresholding",
    "IRLS": "iteratively reweighted least squares",
    "SCAD": "smoothly clipped absolute deviation",
    "BSBL": "block sparse Bayesian learning",
    "MSE": "mean squared error",
    "PRD": "percentage root-mean-square difference",
    "SNR": "signal-to-noise ratio",
}


@contextmanager
def methods_menu(key: str) -> Iterator[None]:
    """Hold the choice of methods behind a button, since the charts' legends name them."""
    with (
        st.container(key="methods-menu", width="content"),  # a link can hide it by either key
        st.container(key=key, width="content"),
        st.popover("Methods"),
        st.container(width=420),
    ):
        yield


def sidebar_button(label: str) -> None:
    """Draw a button that opens the sidebar, without running the page (see browser/sidebar.js)."""
    with st.container(key="sidebar", width="content"):
        show_html(tag("button", label, type="button", class_="open-sidebar"))


def spelt_out(texts: Iterable[str]) -> str:
    """Return the meaning of each abbreviation in these texts."""
    words = {word for text in texts for word in re.findall(r"\w+", text)}
    return " · ".join(
        f"{short}: {long}" for short, long in _ABBREVIATIONS.items() if short in words
    )
