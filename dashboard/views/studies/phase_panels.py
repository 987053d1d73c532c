"""The charts of the Phase transition page."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import pandas as pd
import streamlit as st

from dashboard.kit import address
from dashboard.kit.settings import Choice
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import clicked_point, show_chart
from dashboard.problem.method_picker import in_groups
from dashboard.problem.method_style import label
from dashboard.problem.parameters import METHOD_LABELS
from dashboard.views.studies import parameters as shared
from dashboard.views.studies.charts import phase as charts
from sortedl1.errors import InputError
from sortedl1.studies import Results, half_success
from sortedl1.studies.boundary import Boundary, fit_boundaries

MAPPED = Choice("pt_method", "multi-level", "Map of", "Whose success the map shows.", METHOD_LABELS)
OPENS = Choice(
    "pt_opens",
    "typical",
    "A click opens",
    "Which of the cell's trials to open in Explore, if it has both kinds.",
    {"typical": "a typical trial", "success": "a success", "failure": "a failure"},
)
AXES = Choice(
    "pt_axes",
    "ratios",
    "Axes of the 50% lines",
    "The paper draws counts; Donoho and Tanner draw ratios, which do not depend on n.",
    {"ratios": "s/m against m/n", "counts": "s against m"},
)
_MOST_CELLS = 40_000  # each is sent to the browser with its own hover text


def draw(results: Results, methods: Sequence[str], near: Results | None = None) -> None:
    """Draw a map and the 50% curves. `near` has further trials, close to the boundary."""
    summary, n = results.summary, results.study.n
    if summary["m"].nunique() * summary["s"].nunique() > _MOST_CELLS:
        raise InputError(f"This page draws up to {_MOST_CELLS:,} cells; use Python for these.")
    lines = half_success(summary)
    fits, pooled = (
        _fit_with_boundary_trials(results, near) if near else (fit_boundaries(summary, n), results)
    )
    left, right = st.columns(2, gap="medium")
    with left, st.container(key="maps"):
        _maps(results, methods, lines, fits, pooled)
    with right:
        ratios = AXES.segmented(label_visibility="collapsed") == "ratios"
        # With a few trials in each of many cells, one m's own crossing is mostly noise.
        figure = charts.half_lines(lines, fits, methods, n, ratios, not results.study.band)
        show_chart(figure, "half-lines", "Each method's 50% curve, and the Donoho–Tanner curve")
        fitted = f" to {near.done:,} trials near the boundary" if near else ""
        grid = "the coarser grid" if near else "the grid"
        marks = "" if results.study.band else f"; the marks are read off {grid}"
        st.caption(
            f"Higher is better. The curves are logistic fits{fitted}, with 95% bands{marks}. The "
            "grey Donoho–Tanner curve is where ℓ1 stops working as n grows."
        )


@lru_cache(maxsize=1)
def _fit_with_boundary_trials(grid: Results, near: Results) -> tuple[dict[str, Boundary], Results]:
    """Fit the trials near the boundary alone, so that the grid's counts can check the fit."""
    fits = fit_boundaries(grid.summary, grid.study.n) | fit_boundaries(near.summary, near.study.n)
    table = pd.concat([grid.table, near.table], ignore_index=True)
    return fits, replace(grid, table=table.drop_duplicates(["m", "s", "trial", "method"]))


def _maps(
    results: Results,
    methods: Sequence[str],
    lines: pd.DataFrame,
    fits: dict[str, Boundary],
    pooled: Results,
) -> None:
    method = _choose_mapped_method(results, methods)
    if method not in results.study.methods:
        st.space("medium")  # under the choice of method
        name = markdown_text(label(method))
        st.info(f"These results have no map of {name}. Add it to **Methods**, and run your own.")
        return
    fitted, counted = st.tabs(["Fitted", "Counted"])
    alt = f"success of {label(method)} over s and m"
    with fitted:
        figure = charts.fitted_map(pooled.summary, fits[method], method)
        point = clicked_point(figure, "fitted-map", f"Fitted {alt}")
    with counted:
        figure = charts.success_map(results.summary, lines, method)
        point = clicked_point(figure, "success-map", f"Counted {alt}") or point
    st.caption(
        f"n = {results.study.n:,}. A trial is recovered if no entry is off by 0.001. The line "
        "marks 50%. **Click the map** to open a trial of the nearest cell in Explore."
    )
    outcome = {"success": True, "failure": False}.get(OPENS.selectbox(width=230))
    if point and "customdata" in point:
        shared.open_trial(pooled, method, outcome, m=point["x"], s=point["y"])


def _choose_mapped_method(results: Results, methods: Sequence[str]) -> str:
    studied = {name: label(name) for name in results.study.methods}
    followed = "pt_methods" not in address.values()  # the choice came with a link from Explore
    among = methods if followed else list(studied)
    usual = MAPPED.default if MAPPED.default in among else among[-1]
    setting = MAPPED.but(default=usual, options=in_groups({**METHOD_LABELS, **studied}))
    if st.session_state.get("pt_method.unloaded") not in (None, *studied):
        setting.set(None)  # it belonged to a file that is no longer shown
    method = setting.get()
    st.session_state["pt_method.unloaded"] = None if method in METHOD_LABELS else method
    return setting.draw_selectbox(
        method, studied | {method: label(method)}, label_visibility="collapsed"
    )
