"""How Explore and Tune begin: the problem, or the reason why there is none yet."""

import streamlit as st

from dashboard.kit.widgets import explain
from dashboard.problem.parameters import START
from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.solving import problem_of
from dashboard.problem.sources import Synthetic, UploadedProblem
from sortedl1 import Problem
from sortedl1.core.synthetic import PIECEWISE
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


def problem_description(problem_spec: ProblemSpec) -> str:
    """Say what is to be recovered from what, in plain text."""
    origin, measuring = problem_spec.origin, problem_spec.measuring
    if isinstance(origin, UploadedProblem):
        return f"{origin.problem.n:,} unknowns from {measuring.m:,} measurements ({origin.name})"
    if isinstance(origin, Window):
        what = f"{origin.n:,} samples of {origin.info.name or origin.opened.recording.name}"
    elif isinstance(origin, Synthetic) and origin.s is not None:
        what = f"{origin.n:,} numbers, {origin.s:,} of them nonzero,"
    else:
        what = f"{origin.n:,} samples of {PIECEWISE[origin.kind]}"
    kind = "random" if measuring.snr_db is None else "noisy"
    noun = "measurements" if measuring.m > 1 else "measurement"
    return f"{what} from {measuring.m:,} {kind} {noun}"
