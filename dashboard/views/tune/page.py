"""Tune: the best setting of a method for Explore's problem, and whether it is worth using."""

import streamlit as st

from dashboard.kit.charts.style import with_units
from dashboard.kit.progress import progress
from dashboard.kit.text import markdown_text
from dashboard.problem.heading import described, open_problem
from dashboard.problem.scenario import Window
from dashboard.problem.sidebar import Sidebar
from dashboard.views.tune import controls
from dashboard.views.tune.board import Board


def main() -> None:
    sidebar = Sidebar()
    scenario = sidebar.scenario()
    problem = open_problem(scenario)
    if scenario is None or problem is None:
        return
    request = controls.draw(sidebar, scenario, problem)
    units = scenario.origin.info.units if isinstance(scenario.origin, Window) else ""
    stage = st.container(key="stage")
    with stage.container(key="heading"):
        st.title(markdown_text(f"Tune for {described(scenario)}"), anchor=False)
    if problem.truth is None:
        stage.info("Tuning needs the true signal. Add it to the problem's file.")
    elif not request.options["methods"]:
        stage.info("Choose a method to tune in the sidebar.", icon=":material/arrow_back:")
    else:
        with progress() as report, stage:
            Board(request, with_units("MSE", units, "²")).run(report)


main()
