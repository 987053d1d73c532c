"""How each method, the true signal and the weights are drawn and named, the same in every chart.

The colours are mid-tones, most of them Okabe and Ito's, that read on the light and on the dark
theme alike, so a figure never needs to know which one is showing.
"""

import zlib
from typing import Any

from dashboard.kit.charts.style import Style
from sortedl1 import METHODS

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
SHORT_LABELS = {"l1": "ℓ1", "irl1": "by value"}  # where a baseline's name has little room
_SPARE = (
    Style("#C2456B", (4, 4, 10, 4), "pentagon-open"),
    Style("#7F9A1E", (12, 6), "hexagon-open"),
    Style("#2A9DA8", (3, 6, 3, 2), "bowtie-open"),
)

TRUTH = "rgba(128,136,147,0.5)"  # drawn wide, under the methods
WRONG = "#E0383E"  # false and missed spikes
WEIGHT = "#8A55FA"  # the curve of λ
PATH = "#F0541E"  # iterates over blue contours


def style_of(method: str) -> Style:
    """Return a method's style; one that has none gets a spare, always the same."""
    return STYLES.get(method) or _SPARE[zlib.crc32(method.encode()) % len(_SPARE)]


def label(method: str) -> str:
    """Return a method's name as the screen shows it."""
    return METHODS[method].label if method in METHODS else method


def line(method: str, width: float = 2) -> dict[str, Any]:
    """Return the `line` of a trace."""
    return {"color": style_of(method).colour, "dash": style_of(method).dash, "width": width}


def marker(method: str, size: float = 7) -> dict[str, Any]:
    """Return the `marker` of a trace."""
    colour, symbol = style_of(method).colour, style_of(method).symbol
    edge = {"color": colour, "width": 1.4}
    return {"color": colour, "symbol": symbol, "size": size, "line": edge}


def truth(width: float = 4.5) -> dict[str, Any]:
    """Return the name and line of the true signal's trace."""
    legend = {"name": "Truth", "legendgroup": "Truth", "showlegend": True}
    return {**legend, "line": {"color": TRUTH, "width": width}}
