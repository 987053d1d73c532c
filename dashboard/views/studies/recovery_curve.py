"""Recovery curve: the paper's third figure, for other signals and matrices too, and with noise."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.kit.widgets import clicked_point, show_chart
from dashboard.problem.method_style import label
from dashboard.views.studies import parameters as shared
from dashboard.views.studies import url_settings as url
from dashboard.views.studies.charts.curves import curves
from dashboard.views.studies.results_panel import Limit, StudyPage
from sortedl1.studies import RecoveryCurve, Results, half_success
from sortedl1.studies.stored import stored_curve

LIMIT = Limit(solves=10_000, n=512)


def draw(results: Results, methods: Sequence[str]) -> None:
    study, summary = results.study, results.summary
    cell = {}
    against, figure = ("s", "success") if study.snr_db is None else ("snr_db", "mse")
    sizes = f"n = {study.n:,}, m = {study.m:,}"
    if study.snr_db is not None:
        done = summary["s"].unique().tolist()
        cell["s"] = done[0] if len(done) == 1 else st.selectbox("Nonzeros s", done)
        summary, sizes = summary[summary["s"] == cell["s"]], f"{sizes}, s = {cell['s']:,}"
    left, right = st.columns(2, gap="medium")
    with left:
        chart = curves(summary, methods, against, figure)
        point = clicked_point(chart, "recovery", "Each method's result, with its confidence band")
    with right:
        show_chart(curves(summary, methods, against, "seconds"), "times", "Each method's mean time")
    least, most = summary["trials"].agg(["min", "max"])
    trials = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    st.caption(
        f"{sizes}; trials at each point: {trials}. The bands are 95% confidence "
        "intervals. **Click a point** of the first chart to open one of its trials in Explore."
    )
    if study.snr_db is None:
        half = half_success(summary)[list(methods)].rename(columns=label)
        half.index = ["s at 50% success"]
        st.table(half.style.format("{:.1f}", na_rep="outside the grid"))
    if point and point.get("customdata"):
        shared.open_trial(results, point["customdata"][0], **cell, **{against: point["x"]})


choices = (url.RC_AGAINST, url.RC_KIND, url.RC_SENSING)
against, kind, sensing = topic = tuple(choice.get() for choice in choices)
noisy = against == "noise"
page = StudyPage(
    RecoveryCurve.NAME,
    LIMIT,
    draw,
    url.RC_METHODS,
    topic,
    ("MSE", "SNR") if noisy else (),
)
methods = page.heading("Error and time by noise" if noisy else "Success and time by nonzeros")
with st.container(horizontal=True):
    url.RC_AGAINST.segmented()
    for choice in choices[1:]:
        choice.selectbox(width=230)
with st.sidebar:
    st.subheader("Run your own")
    run = st.container()
    n, m = url.RC_N.number_input(), url.RC_M.number_input()
    if noisy:
        levels = url.RC_SNR.text_input(placeholder="10:60:10")
        sweep = {"s": url.RC_NOISY_S.number_input(), "snr_db": levels or "10:60:10"}
    else:
        sweep = {"s": url.RC_S.text_input(placeholder="0.2m to 0.7m")}
    trials, seed = shared.side_by_side(url.RC_TRIALS, url.RC_SEED)
    settings: dict[str, Any] = {name: value for name, value in sweep.items() if value}
    settings.update(n=n, m=m, trials=trials, seed=seed, kind=kind, sensing=sensing)
    settings["parameters"] = shared.parameters(methods, m, n)
    with run:
        page.run_button(lambda: RecoveryCurve(methods=methods, **settings))
    page.uploader()

page.draw_results(stored_curve(kind, sensing, noisy))
