"""The sorted ℓ1 penalty, and Algorithm 1."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from dashboard.kit.html import Markup, bold, tag
from dashboard.kit.live import Chart
from dashboard.problem import method_style
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.runs.panels import landscape_panel
from dashboard.views.learn.lesson import (
    HARD_SPARSITY,
    TRIALS,
    Lesson,
    Prediction,
    TableCall,
    formula,
)
from dashboard.views.learn.lesson_runs import MOMENT
from sortedl1 import metrics
from sortedl1.teaching import examples, trials

K, OMEGA = 15, 0.1
METHOD = "two-level"
METHODS = ["l1", "irl1", METHOD]


class Reweight(Lesson):
    tab, title = "Sort", "Sort, weigh, solve again"
    text = (
        "With this many spikes, ℓ1's answer is wrong. But its largest entries are nearly all true, "
        "so let us charge those less. The [[sorted ℓ1]] penalty multiplies each size by a "
        "[[weight]], λ (lambda), that depends on its [[rank]]:",
        formula(Markup("λ<sub>1</sub> × largest + λ<sub>2</sub> × second largest + …")),
        Markup(
            "Here the {} largest get the weight {:g}, and the rest 1. Sort the entries, hand out "
            "the weights, solve again, and repeat. This is <b>iteratively reweighted ℓ1</b>, or "
            "[[IRL1]]. Predict first; after Check, Play shows each round."
        ).format(K, OMEGA),
    )
    prediction = Prediction(
        "The red bars are false entries. How many will be left after the last round?",
        ("None", "Fewer, but some", "Just as many"),
        {MOMENT.name: MOMENT.high},
        hides=("controls",),
    )
    settings, arrangement, selection_sparsity = (), "top", HARD_SPARSITY
    names: ClassVar = {METHOD: "Sorted IRL1, at this round"}

    def link(self) -> dict[str, Any]:
        parameters = {"K": K, "omega": OMEGA, "moment": self.get(MOMENT)}
        return self.sparse_problem(
            HARD_SPARSITY, methods=["l1", METHOD], focus=METHOD, **parameters
        )

    def tables(self) -> dict[str, TableCall]:
        given: dict[str, Any] = {"s": HARD_SPARSITY, "methods": METHODS, "omega": OMEGA}
        return {
            "signal": partial(examples.recovery, seed=self.seed, K=K, **given),
            "trials": partial(trials.over_K, seeds=self.seeds, K_values=[K], **given),
        }

    def controls(self) -> str:
        narration = tag("p", self.lesson_runs.narration(), class_="narration")
        return self.lesson_runs.timeline("Round") + narration

    def figures(self) -> Iterator[Chart | str]:
        lesson_runs = self.lesson_runs
        solved = lesson_runs.now.step.phase == "solve"
        yield lesson_runs.ranks(
            METHOD, "Sizes, in the old order" if solved else "The entries by size"
        )
        landscape = landscape_panel(lesson_runs.stage_results, lesson_runs.now)
        assert isinstance(landscape, Chart)  # there are many more unknowns than measurements
        title = bold("A map of signals that fit") + legend_entry("●", method_style.PATH, "answers")
        yield replace(
            landscape, title=title, caption="Deeper blue is cheaper, under these weights."
        )
        yield lesson_runs.signal(METHOD, "The answer so far")

    def outcome(self) -> tuple[int, str]:
        before, after = (
            metrics.spikes(self.lesson_runs.x(method), self.lesson_runs.truth)[1].size
            for method in ("l1", METHOD)
        )
        counts = self.counts("K").loc[K]
        return 0 if not after else 1 if after < before else 2, (
            f"They go from {before} to {after}. Of {TRIALS} signals it recovers {counts[METHOD]}, "
            f"against {counts['l1']} for ℓ1 and {counts['irl1']} for an older method, "
            "[[IRL1 by value]]. On the rest it gets [[stuck:local minimiser]] at a wrong answer."
        )
