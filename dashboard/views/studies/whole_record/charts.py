"""A whole lead: the methods' standings, their errors over time, one window, and the passes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import NDArray

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import curve, log_axis
from dashboard.kit.html import Markup, join, tag
from dashboard.kit.text import plotly_text
from dashboard.problem import method_style
from dashboard.problem.method_style import truth
from dashboard.problem.overview_chart import HOVER, band
from sortedl1 import Signal, metrics
from sortedl1.signals.envelope import samples_envelope
from sortedl1.signals.time_labels import axis_time_unit, time_label
from sortedl1.text import percent, with_count
from sortedl1.whole_record import LeadResult, WindowScore
from sortedl1.whole_record.decoders import JointDecoder, decoder_label
from sortedl1.whole_record.result import median_of_known
from sortedl1.whole_record.standings import prds_by_window, winners

_MOST_WINDOWS = 1200
_REPLAYED_SECONDS, _REPLAYED_SAMPLES = 3.0, 1024  # with and without a sampling rate
_HEIGHT = 235
_LEARNT = style.Style("#E5304F", (), "circle")


def _look(method: str) -> style.Style:
    return _LEARNT if method == JointDecoder.name else method_style.style_of(method)


def _line(method: str, width: float) -> dict[str, Any]:
    return {"color": _look(method).colour, "dash": _look(method).dash, "width": width}


def standings_html(table: pd.DataFrame) -> Markup:
    """The table of `standings`, which is also the charts' legend."""
    rows = []
    for name, middle, worst, wins in table.sort_values("median_prd").itertuples():
        swatch = tag("span", class_="swatch", style=f"background:{_look(name).colour};width:14px")
        best_in = with_count(wins, "window", ",")
        texts = (swatch + decoder_label(name), percent(middle), percent(worst), best_in)
        cells = (tag("td", text) for text in texts)
        rows.append(tag("tr", *cells, data_method=name, data_score=middle, data_wins=wins))
    return Markup(
        '<div style="overflow-x:auto"><table class="scores"><thead><tr><th>Method</th>'
        '<th>Median PRD</th><th>Worst</th><th><abbr title="Windows in which it alone is best">'
        "Best of all in</abbr></th></tr></thead><tbody>{}</tbody></table></div>"
    ).format(join(rows))


def windows_left_out(result: LeadResult) -> list[int]:
    """The numbers of the windows whose PRD cannot be compared with the others'.

    They are a short last window, and any that is mostly gap. Such a window may get more than its
    share of measurements, up to one a sample, which makes its PRD 0 for every method.
    """
    n = result.windows[0].stop - result.windows[0].start
    return [
        number
        for number, window in enumerate(result.windows)
        if window.present and (window.stop - window.start < n or window.present < n / 2)
    ]


def error_chart(
    results: Sequence[LeadResult], stop: int, shown: WindowScore | None = None
) -> go.Figure:
    """The signal, each window's winner and its PRDs, up to sample `stop`.

    `customdata[0]` numbers a window.
    """
    result = results[0]
    signal = result.signal
    unit, name = axis_time_unit(stop - result.start, signal.fs)
    numbers = _worst_of_each_group(result)
    windows = [result.windows[number] for number in numbers]
    x = np.array([(window.start + window.stop) / 2 / unit for window in windows])
    outline = samples_envelope(signal.samples, result.start, 900)
    traces = [band(outline, unit, outline.low, outline.high) | {"yaxis": "y2", "showlegend": False}]
    prds = prds_by_window(results).iloc[numbers]
    drawn = prds.copy()
    drawn.loc[np.isin(numbers, windows_left_out(result))] = np.nan
    series = {str(method): drawn[method].tolist() for method in drawn}
    traces += [
        {
            "x": x,
            "y": np.array(values),
            "name": plotly_text(decoder_label(method)),
            "mode": "lines+markers",
            "line": _line(method, 1.6),
            "marker": {"size": 4 if x.size < 300 else 2},
        }
        for method, values in series.items()
    ]
    won_by = winners(results)
    colours = [
        _look(won).colour if won else style.FAINT for won in (won_by[number] for number in numbers)
    ]
    bars = {"type": "bar", "x": x, "y": np.ones(x.size), "yaxis": "y3"}
    bars["width"] = np.diff([*(window.start for window in windows), result.windows[-1].stop]) / unit
    traces.append(bars | {"marker": {"color": colours, "line": {"width": 0}}})
    traces = [trace | {"hoverinfo": "skip"} for trace in traces]
    targets = {
        "x": x,
        "customdata": [[number] for number in numbers],
        "hovertext": [
            _hover(w, row, signal.fs)
            for w, row in zip(windows, prds.to_dict("records"), strict=True)
        ],
        "hoverinfo": "text",
        "hoverlabel": HOVER,
        "mode": "markers",
        "marker": {"color": "rgba(0,0,0,0)", "size": 1},
        "showlegend": False,
    }
    # A level row in each panel, so that the nearest point is that of the nearest window.
    for axis, values in (("y", series[result.method]), ("y2", outline.low.tolist())):
        level = np.nan_to_num(median_of_known(values))
        traces.append(targets | {"yaxis": axis, "y": style.compact(np.full(x.size, level))})
    fixed = {"fixedrange": True}
    return style.figure(
        traces,
        _time_axis(name, range=[result.start / unit, stop / unit], **fixed),
        _prd_axis(drawn) | {"domain": [0, 0.64], **fixed},
        yaxis2=style.axis(plotly_text(signal.units), domain=[0.78, 1], nticks=3, **fixed),
        yaxis3={
            "domain": [0.68, 0.73],
            "tickvals": [0.5],
            "ticktext": ["Winner"],
            "showgrid": False,
            **fixed,
        },
        showlegend=False,
        shapes=[_highlight(shown.start / unit, shown.stop / unit)] if shown else [],
        hovermode="closest",
        hoverdistance=-1,
        dragmode=False,
        height=_HEIGHT,
    )


def _prd_axis(prds: pd.DataFrame) -> dict[str, Any]:
    """Logarithmic where a poor method would flatten the good ones."""
    typical, low, high = prds.median(), prds.min(axis=None), prds.max(axis=None)
    if low > 0 and typical.max() > 4 * typical.min():
        return log_axis("PRD (%)", (np.log10(low) - 0.1, np.log10(high) + 0.1))
    return style.axis("PRD (%)", rangemode="tozero")


def _signal_axis(units: str, *curves: NDArray[np.floating]) -> dict[str, Any]:
    """An axis that holds these curves; others may run off it."""
    axis, seen = style.axis(plotly_text(units or "Signal")), np.concatenate(curves)
    seen = seen[np.isfinite(seen)]
    if seen.size and (room := 0.1 * np.ptp(seen)):
        axis["range"] = [seen.min() - room, seen.max() + room]
    return axis


def window_chart(results: Sequence[LeadResult], window: WindowScore) -> go.Figure:
    """The original and each reconstruction in one window."""
    signal, start = results[0].signal, results[0].start
    part = slice(window.start - start, window.stop - start)
    x = np.arange(window.start, window.stop) / (signal.fs or 1.0)
    traces = [curve(x, signal.samples[part], **truth())]
    for result in reversed(results):
        line = _line(result.method, 1.8 if result is results[0] else 1.1)
        name = plotly_text(decoder_label(result.method))
        traces.append(curve(x, result.x[part], line=line, name=name, showlegend=False))
    y = _signal_axis(signal.units, signal.samples[part], results[0].x[part])
    return style.figure(traces, _time_axis("s" if signal.fs else ""), y, height=_HEIGHT)


def passes_chart(
    signal: Signal, start: int, passes: Sequence[NDArray[np.floating]], at: int
) -> go.Figure:
    """A few beats near sample `at`, with a slider and a button that replay the passes.

    `signal` begins at sample `start` of its record. The browser does the replaying by itself.
    """
    size = signal.samples.size
    length = min(
        max(round(_REPLAYED_SECONDS * signal.fs), 64) if signal.fs else _REPLAYED_SAMPLES, size
    )
    first = min(max(at - start - length // 3, 0), size - length)
    part = slice(first, first + length)
    x = (start + np.arange(part.start, part.stop)) / (signal.fs or 1.0)
    known = np.isfinite(signal.samples)
    line = _line(JointDecoder.name, 1.6)
    estimates = [
        curve(
            x,
            estimate[part].astype(float),
            line=line,
            name=_pass_name(k, estimate[known], signal.samples[known]),
        )
        for k, estimate in enumerate(passes)
    ]
    y = _signal_axis(signal.units, signal.samples[part], *(estimate[part] for estimate in passes))

    def played(numbers: Sequence[int], milliseconds: int) -> dict[str, Any]:
        timing = {"frame": {"duration": milliseconds}, "transition": {"duration": 0}}
        return {"method": "animate", "args": [[*map(str, numbers)], timing | {"mode": "immediate"}]}

    numbers = range(len(passes))
    above = {"y": 1.02, "yanchor": "bottom"}
    slider = {
        "steps": [played([k], 0) | {"label": str(k)} for k in numbers],
        "active": len(passes) - 1,
        "currentvalue": {"visible": False},
        "x": 0.66,
        "len": 0.34,
        "pad": {"t": 0, "b": 0},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": style.NEUTRAL,
        "activebgcolor": line["color"],
        "borderwidth": 0,
    }
    button = {
        "type": "buttons",
        "buttons": [played(numbers, 700) | {"label": "▶ Replay"}],
        "x": 0.65,
        "xanchor": "right",
        "showactive": False,
        "bgcolor": style.FAINT,
        "bordercolor": style.NEUTRAL,
    }
    figure = style.figure(
        [curve(x, signal.samples[part], **truth() | {"showlegend": False}), estimates[-1]],
        _time_axis("s" if signal.fs else ""),
        y,
        height=_HEIGHT,
        showlegend=True,
        sliders=[slider | above] if len(passes) > 1 else [],
        updatemenus=[button | above] if len(passes) > 1 else [],
    )
    figure.frames = [{"name": str(k), "data": [estimates[k]], "traces": [1]} for k in numbers]
    return figure


def _pass_name(number: int, estimate: NDArray[np.floating], truth: NDArray[np.floating]) -> str:
    return f"Pass {number}: PRD {metrics.prd(estimate, truth):.1f}% overall"


def _worst_of_each_group(result: LeadResult) -> list[int]:
    """Thin the windows of a long lead without hiding a bad one."""
    errors = np.nan_to_num([window.prd for window in result.windows], nan=-1.0)
    size = -(-errors.size // _MOST_WINDOWS)
    return [at + int(errors[at : at + size].argmax()) for at in range(0, errors.size, size)]


def _hover(window: WindowScore, prds: dict[Any, float], fs: float | None) -> str:
    when = time_label(window.start, fs)
    if window.failed:
        return f"{when}: no answer"
    if np.isnan(window.prd):
        return f"{when}: {'flat' if window.present else 'a gap'}"
    lines = [f"{plotly_text(decoder_label(name))}: {prd:.1f}%" for name, prd in prds.items()]
    return "<br>".join([f"PRD from {when}", *lines])


def _time_axis(unit: str, **more: Any) -> dict[str, Any]:
    return style.axis(f"Time ({unit})" if unit else "Sample", exponentformat="none", **more)


def _highlight(left: float, right: float) -> dict[str, Any]:
    box = {"type": "rect", "yref": "paper", "x0": left, "x1": right, "y0": 0, "y1": 1}
    return box | {"fillcolor": style.FAINT, "line": {"color": style.NEUTRAL, "width": 1}}
