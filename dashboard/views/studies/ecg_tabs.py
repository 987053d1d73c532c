"""The tabs of the ECG tables page."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from dashboard.kit import address
from dashboard.kit.settings import Choice
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import show_chart
from dashboard.problem.method_style import label
from dashboard.views.studies.charts import ecg_tables as charts
from dashboard.views.studies.heading import spelt_out
from sortedl1.evaluation.solving import GAP
from sortedl1.studies import Results, against_published
from sortedl1.studies.published import UNIT_NOTE, agreement
from sortedl1.studies.statistics import pool_channels

VIEW = Choice(
    "et_view",
    "table",
    "View",
    "What to show.",
    {"table": "By lead", "sweep": "MSE against m"},
)
FIGURE = Choice(
    "et_figure",
    "error",
    "Table",
    "",
    {"error": "Errors", "time": "Times"},
    link_help="Whether it shows errors or times.",
)
SHOWN_M = Choice(
    "et_shown_m", "256", "Measurements m", "Which m to show.", {}, link_values="One of the study's"
)
_CREDIT = (
    "PTB Diagnostic ECG Database: Bousseljot, Kreiseler and Schnabel, 1995; from PhysioNet "
    "(Pollard et al., 2026), ODC-By 1.0."
)


def draw(results: Results, methods: Sequence[str]) -> None:
    """Draw the open tab."""
    view, tab = VIEW.tabs()
    with tab:
        if results.table.loc[results.table["method"].isin(methods), "mse"].isna().all():
            st.info("No window has an answer so far.")
        elif view == "sweep":
            _sweep(results, methods)
        else:
            _by_channel(results, methods)
    if gaps := int(results.table["status"].eq(GAP).sum()) // len(results.study.methods):
        st.caption(f"Left out because of gaps in their windows: {gaps:,} of the trials.")


def _by_channel(results: Results, methods: Sequence[str]) -> None:
    summary = results.summary[results.summary["method"].isin(methods)]
    options = {str(m): f"m = {m}" for m in results.study.m}
    setting = SHOWN_M.but(options=options, default=list(options)[len(options) // 2])
    if address.values().get(setting.name, setting.default) not in options:
        setting.set(None)  # it belonged to other results
    draw_m = setting.segmented if len(options) <= 6 else setting.selectbox
    summary = summary[summary["m"] == int(draw_m(label_visibility="collapsed"))]
    summary = summary[summary["method"].isin(summary.dropna(subset="mse")["method"])]
    if summary.empty:
        st.info("No window has been solved at this m.")
        return
    cells = against_published(results.study, summary)
    if cells["published"].notna().any():
        _beside_paper(cells, int(summary["trials"].max()))
    if cells["published"].isna().all() or len(cells) < len(summary):
        _on_their_own(summary)


def _beside_paper(cells: pd.DataFrame, windows: int) -> None:
    means = agreement(cells)
    st.markdown(_answer(means))
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(
            charts.mean_bars(means), "mean-errors", "Our mean errors beside the published ones"
        )
    with right:
        show_chart(
            charts.against_paper(cells), "against-paper", "Our errors against the published ones"
        )
    st.caption(
        f"Ours are in colour, over {'all' if windows == 37 else windows} of each lead's 37 "
        f"windows. A point is one lead; below the line, our error is the smaller. {UNIT_NOTE}"
    )
    errors = FIGURE.segmented(label_visibility="collapsed", help=None) == "error"
    st.table(_paper_table(cells, means, errors))
    timing = "Ours is processor time; the paper's is Matlab on a 3.4 GHz Core i7 of 2013. "
    st.caption(
        ("Our least error in each row is bold. " if errors else f"Milliseconds a window. {timing}")
        + f"The published figure is in brackets. {_CREDIT}"
    )


def _answer(means: pd.DataFrame) -> str:
    """How our mean errors compare with the paper's, and so does the gain from sorting."""
    means = means.dropna(subset="published").set_index("method")
    low, high = (f"{ratio:.2f}" for ratio in (means["ratio"].min(), means["ratio"].max()))
    span = low if low == high else f"{low} to {high}"
    answer = f"**Our errors are {span} times the paper's.**"
    if {"multi-level", "irl1"} <= set(means.index):
        ours, theirs = (
            means.at["multi-level", column] / means.at["irl1", column]
            for column in ("ours", "published")
        )
        answer += (
            f" Multi-level sorted IRL1 has {ours:.2f} times the error of IRL1 by value here, and "
            f"{theirs:.2f} times in the paper."
        )
    return answer


def _paper_table(cells: pd.DataFrame, means: pd.DataFrame, errors: bool) -> pd.DataFrame:
    columns = ["ours", "published"] if errors else ["seconds", "published_seconds"]
    factor, digits = (1, ".3f") if errors else (1000, ",.0f")

    def written(rows: pd.DataFrame) -> dict[str, str]:
        line = {}
        for method, (ours, theirs) in zip(rows["method"], rows[columns].to_numpy(), strict=True):
            stress = "**" if errors and ours == rows["ours"].min() else ""
            published = "" if pd.isna(theirs) else f" :gray[({factor * theirs:{digits}})]"
            line[label(method)] = f"{stress}{factor * ours:{digits}}{stress}{published}"
        return line

    lines = {
        f"{channel + 1} · {markdown_text(lead)}": written(rows)
        for (channel, lead), rows in cells.groupby(["channel", "lead"])
    }
    lines["**Mean**"] = written(means)
    if errors:
        for column, name in (("ratio", "Ours / published"), ("correlation", "Correlation")):
            found = means.set_index("method")[column].dropna()
            lines[name] = {label(method): f"{value:.3f}" for method, value in found.items()}
    return pd.DataFrame.from_dict(lines, "index").fillna("").rename_axis("Lead")


def _on_their_own(summary: pd.DataFrame) -> None:
    captions = summary["channel"].astype(str) + ": " + summary["lead"]
    if summary["record"].nunique() > 1:
        captions = summary["record"] + ", " + captions
    summary = summary.assign(Lead=captions, milliseconds=1000 * summary["seconds"])

    def wide(figure: str) -> pd.DataFrame:
        groups = summary.groupby(["Lead", "method"], sort=False)
        return groups[figure].mean().unstack(sort=False)

    st.caption(f"{spelt_out(['PRD'])}, a window's error against its variation about its mean.")
    show_chart(charts.by_channel(wide("prd")), "by-channel", "Each method's error on each lead")
    errors = FIGURE.segmented(label_visibility="collapsed", help=None, key="et_own") == "error"
    st.dataframe(wide("prd" if errors else "milliseconds").rename(columns=label).round(2))
    st.caption("PRD in per cent." if errors else "Milliseconds of processor time a window.")


def _sweep(results: Results, methods: Sequence[str]) -> None:
    table, n = results.table.dropna(subset="mse"), results.study.n
    units = table["units"].unique().tolist()
    unit = units[0] if len(units) == 1 else st.selectbox("Leads measured in", units)
    table = table[table["units"] == unit]
    figure = charts.against_m(pool_channels(table), methods, n, unit)
    show_chart(figure, "against-m", "Each method's MSE against the number of measurements")
    windows = len(table.drop_duplicates(["record", "channel", "window"]))
    whole = f" At m = n = {n:,} nothing is missing, and the error drops off the chart."
    st.caption(
        f"The mean over {windows:,} windows of {markdown_text(', '.join(results.study.names))}."
        f"{whole if table['m'].max() == n > table['m'].min() else ''}"
    )
