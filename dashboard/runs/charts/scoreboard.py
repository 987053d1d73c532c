"""The table of errors, as HTML: far quicker to redraw than a data grid, and it folds on a phone."""

from collections.abc import Sequence
from html import escape
from itertools import accumulate, pairwise

from dashboard.kit.charts import style
from sortedl1 import Result

_SYMBOLS = {"K": "K", "r": "r", "omega": "ω"}


def table(headings: Sequence[str], rows: dict[str, list[str]]) -> str:
    """Return a table from plain `headings`, and rows of HTML cells under their HTML attributes."""
    names = [escape(heading) for heading in headings]
    head = "".join(f"<th>{name}</th>" for name in names)
    body = "".join(
        f"<tr {attributes}>"
        + "".join(f'<td data-label="{a}">{cell}</td>' for a, cell in zip(names, cells, strict=True))
        + "</tr>"
        for attributes, cells in rows.items()
    )
    parts = f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody>"
    return f'<div class="scores-frame"><table class="scores">{parts}</table></div>'


def swatch(method: str) -> str:
    """Return a short stretch of a method's line."""
    look = style.style(method)
    stops = ",".join(
        f"{'transparent' if i % 2 else look.colour} {start}px {end}px"
        for i, (start, end) in enumerate(pairwise(accumulate(look.dashes or (9,), initial=0)))
    )
    return f'<i class="swatch" style="background:repeating-linear-gradient(90deg,{stops})"></i>'


def setting_text(result: Result) -> str:
    """Write the K, r and ω that were in force at the end of a run."""
    return ", ".join(
        f"{symbol} = {style.number(result.parameters[name], padded=False)}"
        for name, symbol in _SYMBOLS.items()
        if name in result.parameters
    )


def key_to(sign: str, colour: str, meaning: str) -> str:
    """Return an entry of a legend that stands in a chart's title."""
    return f' <span class="key"><i style="color:{colour}">{sign}</i> {escape(meaning)}</span>'
