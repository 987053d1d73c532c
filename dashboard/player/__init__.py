"""Watch the iterates: a player that runs wholly in the browser, with nothing to fetch."""

from functools import cache
from pathlib import Path

import streamlit as st

from dashboard.charts.comparison import Comparison
from dashboard.player.frames import pack


@cache
def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def play(comparison: Comparison, methods: tuple[str, ...]) -> None:
    """Draw the methods side by side, under one set of controls."""
    component = st.components.v2.component(
        "sortedl1_player",
        html=_source("player.html"),
        css=_source("player.css"),
        js=_source("plot.js") + _source("player.js"),
    )
    component(data=pack(comparison, methods), key="player")
