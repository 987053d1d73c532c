"""How Explore and Tune begin: the problem, or the reason why there is none yet."""

import streamlit as st

from dashboard.kit.widgets import explain
from dashboard.problem.parameters import START
from dashboard.problem.problem_spec import ProblemSpec
from dashboard.problem.solving import problem_of
from sortedl1 import Problem
from sortedl1.signals.windows import GapError


def open_problem(problem_spec: ProblemSpec | None) -> Problem | None:
    """Return the problem, or say on the page what is in the way."""
    if problem_spec is None:
        return None
    try:
        return problem_of(problem_spec)
    except GapError as gap:
        explain(gap)
        if gap.nearest is not None:
            st.button("Go to the nearest whole window", on_click=START.set, args=(gap.nearest,))
        return None
