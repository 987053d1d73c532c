"""Adaptive's result, told under the verdict where it has no card.

It often beats every method on the cards, so a comparison that left it out would mislead.
"""

from dashboard.kit.html import Markup, tag
from dashboard.kit.live.controls import button
from dashboard.problem.parameters import GAMMA
from dashboard.problem.problem_spec import ProblemSpec
from dashboard.runs.run_cache import ScoredRun
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import StageState
from dashboard.views.explore.cards import adding, score_attributes
from sortedl1 import METHODS, Wavelet
from sortedl1.evaluation.planning import Task
from sortedl1.evaluation.verdict import mse_change
from sortedl1.text import number_text

ADAPTIVE = "adaptive"


def adaptive_task(state: StageState) -> Task | None:
    """Return the run for the line, or None if Adaptive has a card. K, r and ω do not affect it."""
    return None if ADAPTIVE in state.entries else state.tasks([ADAPTIVE], state.values)[ADAPTIVE]


def adaptive_problem(state: StageState) -> ProblemSpec:
    """Adaptive refuses γ, so its line is about the problem without it, and says so."""
    return state.problem_spec.with_gamma(0.0)


def adaptive_line(stage_results: StageResults, run: ScoredRun | str) -> Markup:
    """Compare Adaptive's `run` with the method that the verdict is about."""
    if isinstance(run, str):
        refusal = METHODS[ADAPTIVE].refusal(stage_results.state.problem)
        return tag("div", refusal or "Adaptive gave no answer.")
    state, scores = stage_results.state, run.scores
    theirs = stage_results.comparison.scores.get(state.subject)
    if "mse" not in scores:
        outcome = f"gives {scores['nonzeros']:,} nonzeros"
    elif scores["recovered"]:
        outcome = "recovers it too" if theirs and theirs["recovered"] else "recovers the signal"
    elif theirs is None:
        outcome = f"has an MSE of {number_text(scores['mse'])}"
    else:
        change = mse_change(scores, theirs)
        how = "better" if change < 0 else "worse" if change > 0 else "as well"
        outcome = f"does {how}: MSE {number_text(scores['mse'])}"
    # With wavelets its gain comes from a Bayesian estimate, and is none of sorted ℓ1's.
    kind = "a Bayesian method" if isinstance(state.problem.basis, Wavelet) else "a method"
    who, changes = f"Adaptive, {kind} with nothing to tune,", adding(state, ADAPTIVE)
    if state.problem.gamma:
        who, changes = "Adaptive takes no γ; without it, it", changes | {GAMMA.name: 0}
    show = button("Show it", changes, class_="link", data_control="methods")
    return tag(
        "div",
        f"{who} {outcome}. ",
        show,
        data_method=ADAPTIVE,
        **score_attributes(scores),
    )
