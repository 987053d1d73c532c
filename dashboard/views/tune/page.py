"""Tune: the best setting of a method for Explore's problem, and whether it is worth using."""

import streamlit as st

from dashboard.kit.charts.style import with_units
from dashboard.kit.progress import progress
from dashboard.kit.text import markdown_text
from dashboard.problem import signal_row
from dashboard.problem.heading import open_problem, problem_description
from dashboard.problem.problem_spec import Window
from dashboard.problem.sidebar import Sidebar
from dashboard.views.tune import controls
from dashboard.views.tune.results_view import ResultsView


def main() -> None:
    signal = signal_row.draw()
    sidebar = Sidebar()
    problem_spec = sidebar.problem_spec(signal)
    problem = open_problem(problem_spec)
    if problem_spec is None or problem is None:
        return
    job = controls.draw(sidebar, problem_spec, problem)
    units = problem_spec.origin.info.units if isinstance(problem_spec.origin, Window) else ""
    stage = st.container(key="stage")
    with stage.container(key="heading"):
        st.title(markdown_text(f"Tune for {problem_description(problem_spec)}"), anchor=False)
    if problem.truth is None:
        stage.info("Tuning needs the true signal. Add it to the problem's file.")
    elif not job.options["methods"]:
        stage.info("Choose a method to tune in the sidebar.", icon=":material/arrow_back:")
    else:
        with progress() as report, stage:
            ResultsView(job, with_units("MSE", units, "²")).run(report)


main()
