"""Tune's own settings, and the request that they make."""

from typing import Any

import numpy as np
import streamlit as st

from dashboard.kit import address
from dashboard.kit.settings import Choice, Choices, Flag, Integer
from dashboard.problem.method_picker import in_groups, pick_methods
from dashboard.problem.parameters import METHOD_LABELS, SHOWN
from dashboard.problem.presets import is_preset_setting
from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.sidebar import Sidebar
from dashboard.problem.sources import UploadedProblem
from dashboard.problem.url_parameters import parameters_in_url, to_parameters
from dashboard.views.tune.job import TuningJob
from sortedl1 import METHODS, Problem
from sortedl1.evaluation.planning import BASELINES
from sortedl1.evaluation.trials import default_trial_counts
from sortedl1.tuning import search

_DEFAULT_METHODS = ("multi-level", "two-level", *search.DEFAULT_RIVALS)

# A link's own choice of methods, which holds until the visitor makes another.
TUNED = Choices(
    "t_method",
    (search.DEFAULT_METHOD,),
    "Tune",
    "",
    METHOD_LABELS,
    link_help="The methods to tune, in place of `methods`.",
    link_default="From `methods`; with `t_against`, `multi-level`",
)
AGAINST = Choices(
    "t_against",
    search.DEFAULT_RIVALS,
    "Compare with",
    "",
    METHOD_LABELS,
    link_help="The untuned methods, in place of `methods`.",
    link_default="From `methods`; with `t_method`, `adaptive`",
)
# It tells this page's addresses from released links, where the other settings imply the methods.
FULL = Flag(
    "t_full",
    False,
    "",
    "",
    link_help="The page writes 1. Without it, a link with `t_unseen` or `t_refine` tunes "
    "`multi-level` beside `adaptive`, and a link with `methods` gets those two "
    "added.",
)
SEEN = Integer(
    "t_trials",
    1,
    "Trials seen",
    "Windows or seeds that choose the setting.",
    1,
    16,
    link_default="4, or 8 where m n ≤ 2¹⁶",
)
UNSEEN = Integer(
    "t_unseen",
    4,
    "Trials unseen",
    "They judge it; more narrow the intervals.",
    0,
    200,
    link_default="24, or 48 where m n ≤ 2¹⁶",
)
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
    link_help="It is for the plain search.",
)
_METHODS_BY_ALGORITHM = {
    "reweighting": ("multi-level", "two-level"),
    "ist": ("multi-level-ist", "two-level-ist"),
}


def upgrade_released_link() -> None:
    """Write out the methods that a released link implies, so that it keeps its numbers."""
    if FULL.get() or _is_plain_search():
        return
    if any(item.name in address.values() for item in (TUNED, AGAINST, UNSEEN, REFINE)):
        TUNED.set(TUNED.get())
    elif SHOWN.given() is not None and not address.had_no_query():
        SHOWN.set(tuple(dict.fromkeys((*SHOWN.get(), *TUNED.default, *AGAINST.default))))
    FULL.set(True)


def _is_plain_search() -> bool:
    given = address.values()
    has_older = any(item.name in given for item in (ALGORITHM, SEEN, SIZE))
    return has_older and not any(
        item.name in given for item in (TUNED, AGAINST, UNSEEN, REFINE, FULL)
    )


def draw(sidebar: Sidebar, problem_spec: ProblemSpec, problem: Problem) -> TuningJob:
    """Draw the choice of methods here and the rest in the sidebar; return what they ask for."""
    shared = sidebar.solver(problem)
    suggested = problem.suggested_alpha()
    exact = suggested is not None and shared["alpha"] is None
    if _is_plain_search():
        with sidebar.tuning:
            counts, options = _fixed_grid_search(problem_spec, problem)
        st.button("Refine, and judge on more trials", on_click=_leave_plain_search, key="upgrade")
    else:
        with st.container(key="tune-methods"):
            chosen = _methods()
        with sidebar.tuning:
            counts, sizes = _search_sizes(problem_spec, problem)
        options = chosen | sizes
        if shared["alpha"] == suggested:
            shared = {**shared, "alpha": None}  # each trial then gets its own
    methods, rivals = options["methods"], options["against"]
    options |= {"exact": True} if exact else {}
    yours = parameters_in_url(methods, coefficients=problem.p, axes=True)
    if yours and not is_preset_setting():
        options["yours"] = yours
    parameters = to_parameters([*methods, *rivals], {}, shared)
    parameters |= parameters_in_url([*methods, *rivals], coefficients=problem.p, axes=False)
    return TuningJob(problem_spec, counts, options, parameters)


def _methods() -> dict[str, Any]:
    """Those of the chosen methods that have a setting are tuned, and the rest are compared."""
    labels = in_groups({k: v for k, v in METHOD_LABELS.items() if k not in BASELINES})
    tuned = TUNED.but(options={name: labels[name] for name in labels if METHODS[name].axes})
    against = AGAINST.but(options=labels)
    chosen = pick_methods(_DEFAULT_METHODS, released=[tuned, against], options=labels)
    if tuned.given() is not None or against.given() is not None:
        return {"methods": list(tuned.get()), "against": list(against.get())}
    # The first one gives the provisional answer.
    ordered = sorted(chosen, key=lambda name: name != search.DEFAULT_METHOD)
    return {
        "methods": [name for name in ordered if name in tuned.options],
        "against": [name for name in ordered if name not in tuned.options],
    }


def _search_sizes(
    problem_spec: ProblemSpec, problem: Problem
) -> tuple[dict[str, Any], dict[str, Any]]:
    counts = {}
    if not isinstance(problem_spec.origin, UploadedProblem):
        seen, unseen = default_trial_counts(problem.m, problem.n)
        with st.container(horizontal=True, wrap=False):
            SEEN.but(default=seen).number_input()
            UNSEEN.but(default=unseen, step=6).number_input()
        counts = {"seen": SEEN.given(), "unseen": UNSEEN.given()}
    with st.container(horizontal=True, wrap=False):
        return counts, {"size": SIZE.number_input(), "refine": REFINE.number_input()}


def _leave_plain_search() -> None:
    TUNED.set(_METHODS_BY_ALGORITHM[ALGORITHM.get()])
    FULL.set(True)
    for item in (ALGORITHM, SEEN, SIZE):
        item.set(None)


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
    shares = np.arange(1, size + 1) / size
    reach = min(max(problem.m, problem.p // 5), problem.p)
    grid = {
        "K": np.unique(np.ceil(shares * reach).astype(int)).tolist(),
        "r": np.round(6 * shares, 1).tolist(),
        "omega": np.round(0.96 * (shares - shares[0]), 2).tolist(),
    }
    rivals = list(search.DEFAULT_RIVALS)
    return counts, {"methods": list(methods), "against": rivals, "grid": grid, "refine": 0}
