"""The table of errors, as HTML: far quicker to redraw than a data grid, and it folds on a phone."""

from collections.abc import Sequence
from html import escape
from itertools import accumulate, pairwise

import numpy as np

from dashboard.charts import style
from dashboard.charts.comparison import Comparison
from sortedl1 import METHODS, Result, Status

_SYMBOLS = {"K": "K", "r": "r", "omega": "ω"}


def scoreboard(comparison: Comparison) -> str:
    """Return a row for each shown method; its `data-score` holds the measure in full."""
    known = comparison.problem.truth is not None
    values = {name: comparison.scores[name][comparison.measure] for name in comparison.shown}
    sound = [
        value
        for name, value in values.items()
        if comparison.results[name].status is not Status.DIVERGED
    ]
    longest = max([*sound, 1e4 * comparison.floor]) or 1.0
    headings = ["Method", comparison.measure_title, *([] if known else ["Residual"])]
    headings += [f"vs {short}" for short in comparison.baselines.values()]
    headings += ["Time", "Ended with", "Why it stopped"]
    rows = {}
    for name, value in values.items():
        result = comparison.results[name]
        cells = [
            f'{swatch(name)}<span title="{escape(METHODS[name].summary)}">'
            f"{escape(style.label(name))}</span>",
            _bar(name, value / longest, known and value <= comparison.floor)
            + (style.number(value) if known else f"{value:,.0f}"),
            *([] if known else [style.number(comparison.scores[name]["residual"], 2)]),
            *(
                "" if name == baseline else change_text(comparison.against(name, baseline))
                for baseline in comparison.baselines
            ),
            _duration(result.seconds),
            setting_text(result),
            f'<abbr title="{escape(result.status.explanation)}">{escape(result.status)}</abbr>',
        ]
        rows[f'data-method="{escape(name)}" data-score="{value!r}"'] = cells
    return table(headings, rows)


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


def change_text(change: float) -> str:
    """Write a relative change of an error; a fall is in bold."""
    if not np.isfinite(change):
        return "worse"
    if abs(change) < 0.0005:
        return "same"
    if change >= 9:
        return f"× {style.number(change + 1, 2)}"
    fine = abs(change) < 0.1 or -1 < change < -0.99
    text = f"{max(change, -0.999):+.1%}" if fine else f"{change:+.0%}"
    return f"<b>{text.replace('-', '−')}</b>" if change < 0 else text


def setting_text(result: Result) -> str:
    """Write the K, r and ω that were in force at the end of a run."""
    return ", ".join(
        f"{symbol} = {style.number(result.parameters[name], padded=False)}"
        for name, symbol in _SYMBOLS.items()
        if name in result.parameters
    )


def _bar(method: str, share: float, recovered: bool) -> str:
    fill = f"width:{min(share, 1):.1%};background:{style.style(method).colour}"
    inside = "✓ recovered" if recovered else f'<i style="{fill}"></i>'
    return f'<span class="bar">{inside}</span>'


def _duration(seconds: float) -> str:
    return f"{max(1000 * seconds, 1):.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
