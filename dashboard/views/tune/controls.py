"""Tune's own settings, and the request that they make."""

from typing import Any

import numpy as np
import streamlit as st

from dashboard.kit.settings import Choice, Choices, Integer
from dashboard.problem.method_picker import in_groups
from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.sidebar import Sidebar
from dashboard.problem.sources import UploadedProblem
from dashboard.problem.url_parameters import parameters_in_url, to_parameters
from dashboard.views.tune.job import TuningJob
from sortedl1 import METHODS, Problem
from sortedl1.evaluation.planning import BASELINES
from sortedl1.evaluation.trials import default_trial_counts
from sortedl1.tuning import search

TUNED = Choices(
    "t_method",
    (search.DEFAULT_METHOD,),
    "Tune",
    "Each gets a map; the verdict is on the best setting of them all.",
    {},
)
AGAINST = Choices(
    "t_against",
    search.DEFAULT_RIVALS,
    "Compare with",
    "Untuned. ℓ1 and IRL1 by value always run.",
    {},
)
SEEN = Integer("t_trials", 1, "Seen", "Windows or seeds that choose the setting.", 1, 16)
UNSEEN = Integer("t_unseen", 4, "Unseen", "Those that judge it; more narrow the intervals.", 0, 200)
SIZE = Integer(
    "t_size", search.DEFAULT_GRID_SIZE, "Cells a side", "A finer map takes longer.", 3, 24
)
REFINE = Integer(
    "t_refine",
    search.DEFAULT_REFINEMENTS,
    "Refinements",
    "Each halves the spacing around the best cell.",
    0,
    6,
)
ALGORITHM = Choice(
    "t_algorithm",
    "reweighting",
    "Algorithm",
    "Sorted IRL1 is the paper's Algorithm 1, and IST its Algorithm 2.",
    {"reweighting": "Sorted IRL1", "ist": "IST"},
)
_METHODS_BY_ALGORITHM = {
    "reweighting": ("multi-level", "two-level"),
    "ist": ("multi-level-ist", "two-level-ist"),
}


def draw(sidebar: Sidebar, problem_spec: ProblemSpec, problem: Problem) -> TuningJob:
    """Draw the controls, and return what they ask for."""
    shared = sidebar.solver(problem)
    labels = in_groups({name: row.label for name, row in METHODS.items()})
    tuned = TUNED.but(options={name: labels[name] for name in labels if METHODS[name].axes})
    against = AGAINST.but(options={k: v for k, v in labels.items() if k not in BASELINES})
    older = [item.given() for item in (ALGORITHM, SEEN, SIZE)]
    newer = [item.given() for item in (tuned, against, UNSEEN, REFINE)]
    suggested = problem.suggested_alpha()
    exact = suggested is not None and shared["alpha"] is None
    with sidebar.tuning:
        if any(older) and all(value is None for value in newer):
            counts, options = _fixed_grid_search(problem_spec, problem)
        else:
            counts, options = _search(problem_spec, problem, tuned, against)
            if shared["alpha"] == suggested:
                shared = {**shared, "alpha": None}  # each trial then gets its own
    methods, rivals = options["methods"], options["against"]
    options |= {"exact": True} if exact else {}
    if yours := parameters_in_url(methods, coefficients=problem.p, axes=True):
        options["yours"] = yours
    parameters = to_parameters([*methods, *rivals], {}, shared)
    parameters |= parameters_in_url([*methods, *rivals], coefficients=problem.p, axes=False)
    return TuningJob(problem_spec, counts, options, parameters)


def _search(
    problem_spec: ProblemSpec, problem: Problem, tuned: Choices, against: Choices
) -> tuple[dict[str, Any], dict[str, Any]]:
    methods = tuned.multiselect(placeholder="Choose a method")
    rivals = against.multiselect(placeholder="Only the baselines")

    def name_methods() -> None:  # so that the address is not taken for a plain search's
        tuned.set(methods)

    counts = {}
    if not isinstance(problem_spec.origin, UploadedProblem):
        seen, unseen = default_trial_counts(problem.m, problem.n)
        with st.container(horizontal=True, wrap=False):
            SEEN.but(default=seen).number_input(on_change=name_methods)
            UNSEEN.but(default=unseen, step=6).number_input()
        counts = {"seen": SEEN.given(), "unseen": UNSEEN.given()}
    with st.container(horizontal=True, wrap=False):
        size, refine = SIZE.number_input(on_change=name_methods), REFINE.number_input()
    return counts, {
        "methods": list(methods),
        "against": list(rivals),
        "size": size,
        "refine": refine,
    }


def _fixed_grid_search(
    problem_spec: ProblemSpec, problem: Problem
) -> tuple[dict[str, Any], dict[str, Any]]:
    """What a link with only t_algorithm, t_trials and t_size has always meant.

    It is one fixed grid, with no refinement, the next four trials unseen, and one α for all.
    """
    methods = _METHODS_BY_ALGORITHM[ALGORITHM.segmented(width="stretch")]
    counts: dict[str, Any] = {}
    if not isinstance(problem_spec.origin, UploadedProblem):
        counts = {"seen": SEEN.slider(), "unseen": UNSEEN.default}
        counts |= {"spread": False} if isinstance(problem_spec.origin, Window) else {}
    size = SIZE.but(default=12).slider()

    def upgrade() -> None:
        TUNED.set(methods)
        for item in (ALGORITHM, SEEN, SIZE):
            item.set(None)

    st.button("Refine, and judge on more trials", on_click=upgrade, type="primary", key="upgrade")
    shares = np.arange(1, size + 1) / size
    reach = min(max(problem.m, problem.p // 5), problem.p)
    grid = {
        "K": np.unique(np.ceil(shares * reach).astype(int)).tolist(),
        "r": np.round(6 * shares, 1).tolist(),
        "omega": np.round(0.96 * (shares - shares[0]), 2).tolist(),
    }
    rivals = list(search.DEFAULT_RIVALS)
    return counts, {"methods": list(methods), "against": rivals, "grid": grid, "refine": 0}
