"""The table of errors, as HTML: far quicker to redraw than a data grid, and it folds on a phone."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise

from dashboard.kit.html import Markup, tag
from dashboard.problem import method_style
from sortedl1 import Result
from sortedl1.text import number_text

_SYMBOLS = {"K": "K", "r": "r", "omega": "ω"}


@dataclass(frozen=True)
class Row:
    """A table's row: its cells, and the attributes of its element."""

    cells: Sequence[str]
    attributes: Mapping[str, object]


def table(headings: Sequence[str], rows: Iterable[Row]) -> Markup:
    """Return a table; each cell carries its heading, which a phone shows beside it."""

    def row_html(row: Row) -> Markup:
        cells = zip(headings, row.cells, strict=True)
        return tag(
            "tr", *(tag("td", cell, data_label=name) for name, cell in cells), **row.attributes
        )

    head = tag("thead", tag("tr", *(tag("th", heading) for heading in headings)))
    body = tag("tbody", *map(row_html, rows))
    return tag("div", tag("table", head, body, class_="scores"), class_="scores-frame")


@lru_cache(maxsize=64)
def swatch(method: str) -> Markup:
    """Return a short stretch of a method's line."""
    look = method_style.style_of(method)
    stops = ",".join(
        f"{'transparent' if i % 2 else look.colour} {start}px {end}px"
        for i, (start, end) in enumerate(pairwise(accumulate(look.dashes or (9,), initial=0)))
    )
    return tag("i", class_="swatch", style=f"background:repeating-linear-gradient(90deg,{stops})")


def setting_text(result: Result) -> str:
    """Write the K, r and ω that were in force at the end of a run."""
    return ", ".join(
        f"{symbol} = {number_text(result.parameters[name], padded=False)}"
        for name, symbol in _SYMBOLS.items()
        if name in result.parameters
    )


@lru_cache(maxsize=256, typed=True)  # `Markup` equals the text that spells it
def legend_entry(sign: str, colour: str, meaning: str) -> Markup:
    """Return an entry of a legend that stands in a chart's title."""
    return " " + tag("span", tag("i", sign, style=f"color:{colour}"), " ", meaning, class_="key")


def method_legend_entry(method: str, label: str) -> Markup:
    """As `legend_entry`, with the method's own line as the sign."""
    return " " + tag("span", swatch(method), label, class_="key")
