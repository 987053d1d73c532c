"""One look for every chart: a colour and a dash for each method, and the common layout.

The colours are mid-tones, most of them Okabe and Ito's, that read on the light and on the dark
theme alike, so a figure never needs to know which one is showing.
"""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray

from sortedl1 import METHODS


@dataclass(frozen=True)
class Style:
    """How a method is drawn. `dashes` are lengths in pixels, on then off; none is a solid line."""

    colour: str
    dashes: tuple[int, ...]
    symbol: str

    @property
    def dash(self) -> str:
        """The dashes as Plotly wants them."""
        return ",".join(f"{length}px" for length in self.dashes) or "solid"


STYLES = {
    "l1": Style("#DB9600", (2, 2), "x-thin"),
    "irl1": Style("#CC79A7", (5, 3), "cross-thin"),
    "isd": Style("#A8493A", (2, 5), "triangle-down-open"),
    "two-level": Style("#4FB0E8", (9, 3, 2, 3), "square-open"),
    "multi-level": Style("#0F74C4", (), "circle-open"),
    "two-level-ist": Style("#8A55FA", (7, 2, 2, 2, 2, 2), "triangle-up-open"),
    "multi-level-ist": Style("#D55200", (10, 3), "diamond-open"),
    "adaptive": Style("#009E73", (18, 2), "star-open"),
    "irls": Style("#C00C90", (14, 3, 2, 3), "hourglass-open"),
    "scad": Style("#0048C0", (6, 2), "triangle-left-open"),
    "l1-l2": Style("#A884FC", (3, 3), "octagon-open"),
    "omp": Style("#24C054", (13, 4), "triangle-right-open"),
    "cosamp": Style("#FC6C84", (5, 2, 2, 2), "hexagram-open"),
    "iht": Style("#305478", (4, 5), "diamond-tall-open"),
    "bsbl": Style("#A80048", (11, 2, 5, 2), "diamond-wide-open"),
    "pin 1": Style("#99AA55", (4, 2), "hexagon-open"),
    "pin 2": Style("#883377", (8, 2), "pentagon-open"),
    "pin 3": Style("#774455", (12, 2), "square-open"),
    "your answer": Style("#5500FF", (), "diamond-open"),
}
SHORT = {"l1": "ℓ1", "irl1": "by value"}  # where a baseline's name has little room
_SPARE = (
    Style("#C2456B", (4, 4, 10, 4), "pentagon-open"),
    Style("#7F9A1E", (12, 6), "hexagon-open"),
    Style("#2A9DA8", (3, 6, 3, 2), "bowtie-open"),
)

NEUTRAL = "#808893"  # reference curves and annotations
TRUTH = "rgba(128,136,147,0.5)"  # drawn wide, under the methods
WRONG = "#E0383E"  # false and missed spikes
WEIGHT = "#8A55FA"  # the curve of λ
PATH = "#F0541E"  # iterates over blue contours
FAINT = "rgba(128,136,147,0.14)"  # shaded bands


def style(method: str) -> Style:
    """Return a method's style; one that has none gets a spare, always the same."""
    return STYLES.get(method) or _SPARE[zlib.crc32(method.encode()) % len(_SPARE)]


def label(method: str) -> str:
    """Return a method's name as the screen shows it."""
    return METHODS[method].label if method in METHODS else method


def line(method: str, width: float = 2) -> dict[str, Any]:
    """Return the `line` of a trace."""
    return {"color": style(method).colour, "dash": style(method).dash, "width": width}


def marker(method: str, size: float = 7) -> dict[str, Any]:
    """Return the `marker` of a trace."""
    colour, symbol = style(method).colour, style(method).symbol
    edge = {"color": colour, "width": 1.4}
    return {"color": colour, "symbol": symbol, "size": size, "line": edge}


def translucent(colour: str, opacity: float) -> str:
    """Return "#RRGGBB" with an opacity, for bands and fills."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def compact(values: ArrayLike) -> NDArray[np.floating]:
    """Return values in single precision, which halves what is sent, if that can hold them."""
    array = np.asarray(values, dtype=np.float64)
    peak = np.abs(array[np.isfinite(array)]).max(initial=0.0)
    return array.astype(np.float32) if 1e-20 < peak < 1e30 else array


def axis(title: str, **more: Any) -> dict[str, Any]:
    """Return an axis with a name; `more` are Plotly's own axis properties."""
    heading = {"text": title, "standoff": 8, "font": {"size": 13}}
    return {"title": heading, "tickfont": {"size": 12}, "exponentformat": "power", **more}


def titled(quantity: str, units: str, power: str = "") -> str:
    """Return an axis name with its units, if it has any."""
    if not units:
        return quantity
    base = f"({units})" if power and not units.isalpha() else units
    return f"{quantity} ({base}{power})"


def plain(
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


_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 3, *, padded: bool = True) -> str:
    """Write a number as a textbook would: 0.0123, 4.50×10⁻⁷. `padded` keeps trailing zeros."""
    if not np.isfinite(value) or value == 0:
        return {np.inf: "∞", -np.inf: "−∞", 0: "0"}.get(value, "undefined")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    moderate = -4 < power < 5
    text = f"{value:.{max(digits - 1 - power, 0)}f}" if moderate else mantissa
    if not padded and "." in text:
        text = text.rstrip("0").rstrip(".")
    if not moderate:
        text = ("" if text == "1" else f"{text}×") + "10" + str(power).translate(_RAISED)
    return text.replace("-", "−")
