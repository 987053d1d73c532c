"""Small pieces that every page uses: charts, clicks on them, and explained errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from dashboard.kit import page_info
from dashboard.kit.html import Markup, tag
from dashboard.kit.text import markdown_text
from sortedl1.errors import InputError

_CONFIG = {"modeBarButtonsToRemove": ["zoomIn2d", "zoomOut2d", "autoScale2d"]}
# The session's key for (font scale, height scale), against a laptop. The browser reports them.
CHART_SCALE_KEY = "charts.scale"


def _scaled_to_page(figure: go.Figure) -> go.Figure:
    """Return the figure at the size of the page's type, which Plotly's pixels do not follow."""
    page_info.current().has_charts = True
    font_scale, height = st.session_state.get(CHART_SCALE_KEY, (1, 1))
    if font_scale == 1:
        return figure

    def enlarged(value: Any, key: str = "") -> Any:
        if isinstance(value, list | tuple) and value and isinstance(value[0], dict):
            return [enlarged(item, key) for item in value]
        if not isinstance(value, dict):
            return value
        sized = value.keys() if key == "margin" else {"size"} if key.endswith("font") else ()
        return {
            name: item * font_scale
            if name in sized and type(item) in (int, float)
            else enlarged(item, name)
            for name, item in value.items()
        }

    figure_dict = figure.to_dict()
    layout = figure_dict["layout"]
    for part in (layout, layout.setdefault("legend", {})):
        part.setdefault("font", {}).setdefault("size", 12)
    layout["height"] = layout.get("height", 450) * height
    return go.Figure(enlarged(figure_dict), _validate=False)


def show_chart(figure: go.Figure, key: str, alt: str | None = None) -> None:
    """Draw a chart. Its element has the CSS class `st-key-<key>`; `alt` describes it aloud."""
    st.plotly_chart(_scaled_to_page(figure), key=key, alt=alt, config=_CONFIG)


def clicked_point(
    figure: go.Figure, key: str, alt: str | None = None, *, draft: int | None = None
) -> dict[str, Any] | None:
    """Draw a chart, and return the point (`x`, `y`, `customdata`) just clicked, once.

    A heatmap or contour map reports no clicks until `charts.heatmap.make_clickable` is applied.
    To draw one chart several times in a run, as it fills in, number all but the last as `draft`.
    """
    point = st.session_state.pop(f"{key}.point", None)
    # A new key after each click clears the selection, so that the same point can be clicked again.
    clicks = st.session_state.get(f"{key}.clicks", 0)
    place = key if draft is None else f"draft-{draft}-{key}"
    chart = f"{place}.{clicks}"

    def remember() -> None:
        if points := st.session_state[chart].selection.points:
            st.session_state[f"{key}.point"] = dict(points[0])
            st.session_state[f"{key}.clicks"] = clicks + 1

    with st.container(key=place):
        st.plotly_chart(
            _scaled_to_page(figure),
            key=chart,
            alt=alt,
            on_select=remember,
            selection_mode="points",
            config={"displayModeBar": False},
        )
    return point


def show_html(content: str) -> None:
    """Draw `Markup` as HTML, and a plain string as text."""
    # Streamlit opens a string that happens to be the path of a file, so text goes in an element.
    body = content if isinstance(content, Markup) else tag("span", content)
    st.html(str(body))


def add_style_sheet(path: Path) -> None:
    """Apply a CSS file to the page."""
    st.html(path)


def explain(error: Exception | str) -> None:
    """Say on the page, as plain text, why something cannot be done."""
    st.warning(markdown_text(error), icon=":material/info:")


@contextmanager
def input_errors_explained() -> Iterator[None]:
    """Turn an InputError, the library's way of refusing an input, into a message on the page."""
    try:
        yield
    except InputError as error:
        explain(error)
