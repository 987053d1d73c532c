"""Tune: the best setting of a method for Explore's problem, and whether it is worth using."""

from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from dashboard.kit.charts.style import with_units
from dashboard.kit.progress import progress
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import add_style_sheet
from dashboard.problem import signal_row
from dashboard.problem.heading import open_problem
from dashboard.problem.problem_spec import Window
from dashboard.problem.sidebar import Sidebar
from dashboard.problem.title import title
from dashboard.views.tune import controls, next_steps
from dashboard.views.tune.results_view import ResultsView
from sortedl1 import METHODS


def main() -> None:
    next_steps.apply_if_pressed()
    add_style_sheet(Path(__file__).with_suffix(".css"))
    controls.upgrade_released_link()
    signal = signal_row.draw()
    sidebar = Sidebar()
    problem_spec = sidebar.problem_spec(signal)
    problem = open_problem(problem_spec)
    if problem_spec is None or problem is None:
        return
    stage = st.container(key="stage")
    heading = stage.container(key="heading")
    gamma = f", with γ = {problem.gamma:g}" if problem.gamma else ""  # its slider is out of sight
    heading.title(markdown_text(title(problem_spec) + gamma), anchor=False)
    answer_column, methods_column = stage.container(key="tune-answer").columns([7, 3])
    with methods_column:
        job = controls.draw(sidebar, problem_spec, problem)
    heading.caption(_terms([*job.options["methods"], *job.options["against"]]))
    if not job.options["methods"]:
        answer_column.info("None of these methods has a setting to tune. Add a sorted one.")
        return
    units = problem_spec.origin.info.units if isinstance(problem_spec.origin, Window) else ""
    error_title = "Held-out MSE" if problem.truth is None else with_units("MSE", units, "²")
    with progress() as report, stage:
        ResultsView(job, error_title, answer_column).run(report)


def _terms(methods: Sequence[str]) -> str:
    """Spell out the abbreviations that the page will use."""
    has_ist = any("IST" in METHODS[name].label for name in methods)
    ist = " IST is iterative sorted thresholding," if has_ist else ""
    return (
        "Sorted ℓ1 favours the K largest entries; r and ω set how strongly. "
        f"IRL1 is iteratively reweighted ℓ1,{ist} and MSE is the mean squared error."
    )


main()
