"""Plain words for the settings whose results would otherwise puzzle, and what to try next."""

from collections.abc import Iterator

import numpy as np

from dashboard.kit.html import Markup, tag
from dashboard.problem.problem_spec import Window
from dashboard.problem.sources import Synthetic
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import OWN_ANSWER, StageState
from dashboard.runs.timeline import is_thresholding
from dashboard.views.explore.cards import prd_text
from sortedl1 import METHODS, Status
from sortedl1.evaluation.planning import BASELINES
from sortedl1.evaluation.solving import InconsistentReason

WHOLE_RECORD = "whole_record"  # the name of the hidden link that the page draws


def remarks(stage_results: StageResults) -> Iterator[str]:
    """Yield a sentence or two for each that applies."""
    state, problem = stage_results.state, stage_results.state.problem
    m, n, truth = problem.m, problem.n, state.problem_axes.truth
    if state.entries.keys() == set(BASELINES):
        yield "Only the baselines run: add at least one method."
    for failure in dict.fromkeys(stage_results.comparison.failures.values()):
        if isinstance(failure, InconsistentReason):
            failure += " Here, α is under More, in Advanced."
        yield failure
    if alone := stage_results.scores_alone(state.subject):
        together = stage_results.comparison.scores.get(state.subject)
        if together and not np.isnan(alone["prd"]):
            yield (
                f"This lead's PRD is {prd_text(together['prd'])} with the others, and "
                f"{prd_text(alone['prd'])} alone."
            )
    origin = state.problem_spec.origin
    if isinstance(origin, Synthetic) and origin.s and origin.off_grid % 1:
        yield "A tone between two of the DCT's frequencies spreads over all: it is not sparse."
    if state.setup.uploaded_answers and OWN_ANSWER not in state.entries:
        yield "Your answer is for another problem, so it is not scored here."
    results = [run.result for run in stage_results.runs.values()]
    diverged = [item.method for item in results if item.status is Status.DIVERGED]
    if any(is_thresholding(METHODS.get(name)) for name in diverged):
        yield "IST diverged: its step is too long. Bring “IST step” below 1, under More."
    sorted_results = [
        item for item in results if item.method in METHODS and METHODS[item.method].family
    ]
    k_values = [item.parameters["K"] for item in sorted_results]
    if k_values and state.values["K"] == 0:
        yield "With K = 0 no entry is favoured, so the sorted penalty is ℓ1 itself."
    if max(k_values, default=0) > m:
        yield (
            f"K = {max(k_values):.0f} exceeds m = {m}: almost any {m} entries fit the "
            "measurements, so K cannot single out the right ones."
        )
    if m >= n:
        yield "With m ≥ n the measurements alone can fix the signal; sparsity helps only in noise."
    if truth is None:
        yield "With no true signal, the methods are compared by sparsity and residual."
    elif np.ptp(truth) == 0:
        yield "The signal is flat, so there is no shape to recover."
    elif problem.basis is None and (s := np.count_nonzero(truth)) >= m and m < n:
        yield (
            f"The signal has {s} nonzeros, and there are only {m} measurements. Other vectors as "
            "sparse fit them too, so no method can single this one out."
        )


def suggestion(state: StageState) -> Markup | None:
    """Where to go from this signal. A saved page leaves it out, as it has no other signal."""
    origin = state.problem_spec.origin
    if isinstance(origin, Window):
        link = tag(
            "button", "Whole record", type="button", class_="link", data_open_page=WHOLE_RECORD
        )
        return tag(
            "p", "This is one window. For all of them, open ", link, ".", data_about="signal"
        )
    if isinstance(origin, Synthetic) and state.problem.basis is None:
        text = "Next, try ECG: a real one is nearly sparse in db10 wavelets."
        return tag("p", text, data_about="signal")
    return None
