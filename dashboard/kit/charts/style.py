"""What every chart has in common: the layout, the axes, and how numbers are written."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Style:
    """How a trace is drawn. `dashes` are lengths in pixels, on then off; none is a solid line."""

    colour: str
    dashes: tuple[int, ...]
    symbol: str

    @property
    def dash(self) -> str:
        """The dashes as Plotly wants them."""
        return ",".join(f"{length}px" for length in self.dashes) or "solid"


NEUTRAL = "#808893"  # reference curves and annotations
FAINT = "rgba(128,136,147,0.14)"  # shaded bands


def translucent(colour: str, opacity: float) -> str:
    """Return "#RRGGBB" with an opacity, for bands and fills."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def compact(values: ArrayLike) -> NDArray[np.floating]:
    """Return values in single precision, which halves what is sent, if that can hold them."""
    array = np.asarray(values, dtype=np.float64)
    peak = np.abs(array).max(initial=0.0)
    if not peak < np.inf:
        peak = np.abs(array[np.isfinite(array)]).max(initial=0.0)
    return array.astype(np.float32) if 1e-20 < peak < 1e30 else array


def axis(title: str, **more: Any) -> dict[str, Any]:
    """Return an axis with a name; `more` are Plotly's own axis properties."""
    heading = {"text": title, "standoff": 8, "font": {"size": 13}}
    return {"title": heading, "tickfont": {"size": 12}, "exponentformat": "power", **more}


def with_units(quantity: str, units: str, power: str = "") -> str:
    """Return an axis name with its units, if it has any."""
    if not units:
        return quantity
    base = f"({units})" if power and not units.isalpha() else units
    return f"{quantity} ({base}{power})"


def figure_dict(
    traces: Iterable[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], **layout: Any
) -> dict[str, Any]:
    """Return a figure for the live stage, as plain dicts: a `go.Figure` takes too long to make."""
    margin = {"l": 2, "r": 6, "t": 4, "b": 2, "pad": 1}
    return {"data": list(traces), "layout": {"margin": margin, "xaxis": x, "yaxis": y, **layout}}


def figure(
    traces: Iterable[Any],
    x: str | dict[str, Any],
    y: str | dict[str, Any],
    *,
    height: int = 340,
    checked: bool = True,
    **layout: Any,
) -> go.Figure:
    """Return a figure in the common layout; `x` and `y` are axis names, or come from `axis`.

    Plotly takes longer to check a figure than the solvers take to fill it. `checked=False` skips
    that for traces and a layout that are plain nested dicts, with no shorthand such as `line_dash`.
    """
    common = {
        # Streamlit lays its theme over an empty template; a full one is slow to copy and send.
        "template": {"layout": {}},
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 34 if "title" in layout else 12, "b": 8, "pad": 2},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "tracegroupgap": 0},
        "xaxis": axis(x) if isinstance(x, str) else x,
        "yaxis": axis(y) if isinstance(y, str) else y,
    }
    return go.Figure(list(traces), {**common, **layout}, _validate=checked)
