"""The figures of the method and of its results, drawn by Plotly from the library's own numbers.

Each is an SVG with no background and with mid-tone colours, so that one file serves the light and
the dark theme. It is narrow and its type is large, so that it can be read at a phone's width.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

import sortedl1 as sl
from dashboard.kit.charts.style import FAINT, NEUTRAL, translucent
from dashboard.kit.plotly_script import PLOTLY_FILE
from dashboard.problem import method_style
from dashboard.problem.presets import PRESETS
from scripts.pictures.studio import Studio
from sortedl1.studies import stored_results
from sortedl1.typing import Array

_WIDTH = 500
_FONT = {"family": "Arial, Helvetica, sans-serif", "size": 17, "color": NEUTRAL}
_SORTED = method_style.style_of("multi-level").colour
_L1 = method_style.style_of("l1").colour
_TRUTH = method_style.TRUTH


def _finished(figure: go.Figure, height: int, top: int = 30) -> go.Figure:
    """Give a figure the common size, type and colours."""
    axes = {"gridcolor": FAINT, "zerolinecolor": _TRUTH, "title_standoff": 8, "automargin": True}
    figure.update_xaxes(**axes, title_font=_FONT).update_yaxes(**axes, title_font=_FONT)
    return figure.update_annotations(font=_FONT).update_layout(
        template="none",
        width=_WIDTH,
        height=height,
        font=_FONT,
        paper_bgcolor="rgba(0,0,0,0)",
        plot_bgcolor="rgba(0,0,0,0)",
        margin={"l": 10, "r": 14, "t": top, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1, "xref": "container", "yref": "container"},
        legend_yanchor="top",
    )


def _stacked(titles: Sequence[str], spacing: float = 0.1) -> go.Figure:
    return make_subplots(
        len(titles), 1, shared_xaxes=True, subplot_titles=titles, vertical_spacing=spacing
    )


def weights() -> go.Figure:
    """The two families of λ, each at two settings."""
    n, K = 60, 40
    families = {
        "two-level": {f"ω = {omega}": sl.weights.two_level(n, K, omega) for omega in (0.5, 0.1)},
        "multi-level": {f"r = {r}": sl.weights.multi_level(n, K, r) for r in (1, 4)},
    }
    figure = _stacked([f"{name.capitalize()}, K = {K}" for name in families], spacing=0.14)
    for row, (method, sequences) in enumerate(families.items(), 1):
        for (name, lam), dash in zip(sequences.items(), ("dash", "solid"), strict=True):
            line = {"color": method_style.style_of(method).colour, "dash": dash, "width": 3}
            figure.add_scatter(x=np.arange(1, n + 1), y=lam, line=line, row=row, col=1)
            figure.add_annotation(x=8, y=lam[7], text=name, yshift=18, row=row, col=1)
    figure.update_traces(showlegend=False).update_annotations(showarrow=False)
    figure.update_yaxes(title="Weight λ", range=[0, 1.1], dtick=0.5)
    figure.update_xaxes(title="Rank (1 is the largest entry)", row=2)
    return _finished(figure, 420)


def contours() -> go.Figure:
    """Each penalty's smallest contour that reaches the line a · u = 1, and where it does."""
    sorted_l1 = partial(sl.penalties.sorted_l1_many, lam=[1 / 3, 1])
    panels: dict[str, tuple[Callable[[Array], Array], str, tuple[float, float]]] = {
        "Length: no zero": (lambda u: np.linalg.norm(u, axis=-1), NEUTRAL, (0.5, 1)),
        "ℓ1: one zero": (sl.penalties.l1, _L1, (0.5, 1)),
        "ℓ1: a whole edge ties": (sl.penalties.l1, _L1, (1, 1)),
        "Sorted ℓ1: only corners": (sorted_l1, _SORTED, (1, 1)),
    }
    figure = make_subplots(
        2, 2, subplot_titles=list(panels), horizontal_spacing=0.05, vertical_spacing=0.09
    )
    angles = np.linspace(0, 2 * np.pi, 97)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    for place, (penalty, colour, a) in enumerate(panels.values()):
        add = partial(figure.add_scatter, row=place // 2 + 1, col=place % 2 + 1, showlegend=False)
        first = np.linspace(-2, 2, 81)
        line = np.column_stack([first, (1 - a[0] * first) / a[1]])
        costs = penalty(line)
        contour = circle * (costs.min() / penalty(circle))[:, None]
        best = line[np.isclose(costs, costs.min())]
        fill = {"fill": "toself", "fillcolor": translucent(colour, 0.25)}
        add(x=contour[:, 0], y=contour[:, 1], mode="lines", line_color=colour, **fill)
        add(x=line[:, 0], y=line[:, 1], mode="lines", line={"color": NEUTRAL, "width": 2})
        dots = {"color": method_style.PATH, "size": 12}
        add(x=best[:, 0], y=best[:, 1], mode="markers", marker=dots)
    square = {"range": [-1.3, 1.5], "showticklabels": False, "showgrid": False}
    return _finished(figure.update_xaxes(square).update_yaxes(square), 520)


def rounds() -> go.Figure:
    """The dashboard's opening problem: the ℓ1 start, and the last two rounds that change it."""
    preset = PRESETS["l1-fails"]
    problem = preset.problem_spec(seed=0).build()
    assert problem.truth is not None
    result = sl.solve(problem, "multi-level", K=preset.settings["K"], r=preset.settings["r"])
    errors = np.abs(result.iterates - problem.truth).sum(axis=1)
    last = int(np.argmax(np.isclose(errors, errors[-1])))
    shown = {"ℓ1": 0} | {f"Round {result.steps[k]}": k for k in (last - 1, last)}
    order = np.argsort(-np.abs(problem.truth), kind="stable")
    ranks, truth = np.arange(1, problem.n + 1), np.abs(problem.truth[order])
    titles = []
    for name, k in shown.items():
        false = np.count_nonzero(np.abs(result.iterates[k][order][truth == 0]) > 1e-9)
        titles.append(f"{name}: {false or 'no'} false nonzeros")
    figure = _stacked(titles)
    for row, k in enumerate(shown.values(), 1):
        add = partial(figure.add_scatter, row=row, col=1, showlegend=row == 1)
        add(x=ranks, y=truth, mode="lines", line={"color": _TRUTH, "width": 7}, name="Truth")
        sizes = np.abs(result.iterates[k][order])
        for name, colour, kept in (
            ("Found", _SORTED, (sizes > 1e-9) & (truth > 0)),
            ("False", method_style.WRONG, (sizes > 1e-9) & (truth == 0)),
        ):
            add(x=ranks[kept], y=sizes[kept], mode="markers", marker_color=colour, name=name)
    figure.update_yaxes(title="Size", dtick=1, range=[-0.3, 1.1 * truth[0]])
    figure.update_xaxes(title="Entries, in order of true size", row=3)
    return _finished(figure, 540, top=66)


def thresholding() -> go.Figure:
    """One vector, thresholded by equal weights and by two-level weights."""
    before = np.array([0.6, 3.0, -0.8, 0.4, -2.4, 0.9, 1.8, -0.5])
    n, places = len(before), np.arange(1, len(before) + 1)
    panels = {
        "ℓ1: every entry shrinks by 1": (sl.weights.l1(n), _L1),
        "Sorted ℓ1: the three largest shrink by 0.1": (sl.weights.two_level(n, 3, 0.1), _SORTED),
    }
    figure = _stacked(list(panels), spacing=0.12)
    for row, (lam, colour) in enumerate(panels.values(), 1):
        add = partial(figure.add_bar, x=places, row=row, col=1, showlegend=False)
        add(y=before, width=0.75, marker_color=_TRUTH)
        add(y=sl.prox_sorted_l1(before, lam), width=0.45, marker_color=colour)
    figure.update_yaxes(title="Value", dtick=2).update_xaxes(title="Entry", dtick=1, row=2)
    return _finished(figure.update_layout(barmode="overlay"), 420)


def recovery() -> go.Figure:
    """The stored recovery curve."""
    rates = 100 * stored_results("recovery-curve").table.pivot_table("success", "s", "method")
    figure = go.Figure(layout={"legend": {"entrywidth": 165}})
    for method in ("l1", "irl1", "multi-level", "two-level", "isd", "adaptive"):
        figure.add_scatter(
            x=rates.index,
            y=rates[method],
            name=method_style.label(method).replace("Sorted IRL1,", "Sorted,"),
            line=method_style.line(method, 2.5),
            marker=method_style.marker(method, 9),
        )
    figure.update_xaxes(title="Nonzeros, of 256").update_yaxes(title="Trials recovered (%)")
    return _finished(figure, 460, top=96)


def _draw(make: Callable[[], go.Figure], studio: Studio, path: Path) -> None:
    with studio.blank_page() as page:
        page.add_script_tag(path=PLOTLY_FILE)
        address = page.evaluate(
            """json => {
                const figure = JSON.parse(json);
                const {width, height} = figure.layout;
                return Plotly.toImage(figure, {format: "svg", width, height});
            }""",
            make().to_json(),
        )
    svg = unquote(address.partition(",")[2])
    # Plotly's identifiers are random, and would change the file at every run.
    for identifier in re.findall(r'id="defs-(\w+)"', svg):
        svg = svg.replace(identifier, "figure")
    path.write_text(svg + "\n", encoding="utf-8")


PICTURES = {
    f"{make.__name__}.svg": partial(_draw, make)
    for make in (weights, contours, rounds, thresholding, recovery)
}
