"""Clicks anywhere on a chart. Streamlit itself reports only clicks on a chart's points."""

from collections.abc import Callable
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def show_clickable(
    figure: go.Figure, key: str, alt: str, on_click: Callable[[float, float], None]
) -> None:
    """Draw a chart; after a click, `on_click(x, y)` is called before the page runs again."""
    listener = f"{key}-clicks"

    def clicked() -> None:
        if point := st.session_state[listener].get("point"):
            on_click(*map(float, point))

    figure.update_layout(dragmode=False, hovermode=False)
    st.plotly_chart(figure, key=key, alt=alt, config={"displayModeBar": False})
    st.html(f"<style>.st-key-{key} .nsewdrag {{ cursor: crosshair !important; }}</style>")
    component = st.components.v2.component("sortedl1_clicks", js=_SCRIPT)
    component(data=key, key=listener, on_point_change=clicked)
