"""The tuned setting beside the methods that need no tuning."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.kit.charts import style
from dashboard.kit.html import Markup, bold, tag
from dashboard.kit.text import plotly_bold, plotly_text
from dashboard.problem import method_style
from sortedl1.tuning import Tuning
from sortedl1.tuning.decision import Candidate, gain_text
from sortedl1.tuning.maps import pooled_scores

HEIGHT = 380
_MAX_RATIO = 1e3  # a ratio beyond this, either way, rests at the edge


def short_name(item: Candidate) -> str:
    """Name a contender in a legend or on a button, where its method is plain from the rest."""
    roles = {"paper": "the paper's schedule", "default": "its defaults", "yours": "your setting"}
    return roles.get(item.role) or item.method.label


def heading(text: str) -> dict[str, Any]:
    """Return a chart's title."""
    place = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "top", "pad": {"t": 8, "l": 2}}
    return {"text": text, "font": {"size": 14}, **place}


def gains_chart(found: Tuning) -> go.Figure:
    """Return a line for each rival, with the best setting's gain over it and its interval."""
    gains, by_recovery = found.verdict.gains, found.verdict.measure == "recovered"

    def place(value: float) -> float:
        return 100 * value if by_recovery else float(np.clip(1 + value, 1 / _MAX_RATIO, _MAX_RATIO))

    traces, labels, reached = [], [], [place(0)]
    for row, (item, gain) in enumerate(gains.items()):
        colour = method_style.style_of(item.method.name).colour
        low, middle, high = map(place, (gain.low, gain.estimate, gain.high))
        reached += [x for x in (low, middle, high) if not math.isnan(x)]
        # A hollow dot is a difference that the trials do not establish.
        symbol = "circle" if gain.outcome in ("better", "worse") else "circle-open"
        marker = {
            "color": colour,
            "size": 12,
            "symbol": symbol,
            "line": {"width": 2, "color": colour},
        }
        level = {"color": style.NEUTRAL, "width": 2}
        traces += [
            go.Scatter(x=[place(0)] * 2, y=[row - 0.12, row + 0.12], mode="lines", line=level),
            go.Scatter(
                x=[low, high], y=[row, row], mode="lines", line={"color": colour, "width": 4}
            ),
            go.Scatter(x=[middle], y=[row], mode="markers", marker=marker),
        ]
        rival = plotly_text(_display_name(item, found.contenders))
        labels.append(f"Tuned vs {rival}: {plotly_bold(gain_text(gain))}")
    if by_recovery:
        ends = (min(*reached, -10) - 4, max(*reached, 10) + 4)
        across = style.axis("← worse      Recovered, in points      better →", range=ends)
    else:
        logs = np.log10(reached)
        margin = max(0.12 * float(np.ptp(logs)), 0.02)
        ends = (logs.min() - margin, logs.max() + margin)
        ticks = _ratio_ticks(*ends)
        across = style.axis(
            "← better      Its MSE ÷ theirs      worse →",
            type="log",
            range=ends,
            tickvals=ticks,
            ticktext=[f"{tick:g}" for tick in ticks],
        )
    count = len(found.trials.unseen)
    noun = f"{found.trials.noun}s" if count > 1 else found.trials.noun
    title = f"The tuned setting, on {count} unseen {noun}"
    # Each label stands over its row, since a phone has no room beside it.
    notes = [
        {
            "text": text,
            "xref": "paper",
            "x": 0,
            "xanchor": "left",
            "y": row,
            "yanchor": "bottom",
            "yshift": 8,
            "showarrow": False,
            "font": {"size": 14},
        }
        for row, text in enumerate(labels)
    ]
    return style.figure(
        traces,
        {**across, "fixedrange": True, "zeroline": False},
        {
            "range": [len(labels) - 0.6, -0.7],
            "tickvals": list(range(len(labels))),
            "showticklabels": False,
            "zeroline": False,
            "fixedrange": True,
        },
        height=max(HEIGHT, 90 + 44 * len(labels)),
        title=heading(title),
        annotations=notes,
        showlegend=False,
        hovermode=False,
    )


def error_bars(contenders: Sequence[Candidate], title: str) -> Markup:
    """Return a bar for each mean seen error, as HTML, which needs no Plotly."""
    errors = {item: pooled_scores(item.seen)["mse"] for item in contenders}
    errors = {item: error for item, error in errors.items() if math.isfinite(error)}
    longest = max(errors.values(), default=0) or 1
    bars = []
    for item, error in errors.items():
        colour = method_style.style_of(item.method.name).colour
        bar = tag(
            "div",
            style=f"height:0.7rem;min-width:2px;width:{error / longest:.1%};background:{colour}",
        )
        name, number = (
            _display_name(item, contenders),
            style.number(error) if error else "recovered",
        )
        bars.append(tag("div", f"{name}: ", bold(number), bar, style="margin-top:0.9rem"))
    return tag("div", bold(title), *bars, class_="levels")


def _display_name(item: Candidate, contenders: Sequence[Candidate]) -> str:
    several = sum(other.role in ("paper", "default") for other in contenders) > 1
    if item.role == "best" or (several and item.role not in ("baseline", "rival")):
        return f"{item.method.name}, {item.role}"  # labels would overflow a phone
    return short_name(item)


def _ratio_ticks(low: float, high: float) -> list[float]:
    span = high - low
    if span < 0.5:
        step = 0.02 if span < 0.06 else 0.05 if span < 0.15 else 0.2
        return np.round(np.arange(step, 3.2, step), 2).tolist()
    leads = (1, 2, 5) if span < 2.5 else (1,)
    return [lead * 10.0**power for power in range(-3, 4) for lead in leads]
