"""Where sorting does not help: ±1 amplitudes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import (
    TRIALS,
    Lesson,
    Prediction,
    S,
    TableCall,
    recovery_count_chart,
)
from dashboard.views.learn.lesson_runs import LessonRuns
from sortedl1.teaching import examples, trials

HARD_SPARSITY = 22
NONZEROS = replace(S, name="l_spikes", default=HARD_SPARSITY, low=10, high=31)
SPARSITIES = range(10, 32, 3)
KINDS = {"gaussian": "Gaussian", "sign": "±1"}
METHODS = ["l1", "irl1", "two-level", "multi-level"]


class Signs(Lesson):
    tab, title = "±1 spikes", "Reweighting needs some spikes to stand out"
    text = (
        Markup(
            "Reweighting trusts the top of ℓ1's answer. So far the spikes had <b>Gaussian</b> "
            "sizes: a few large, many small. The large ones stand clear of ℓ1's errors."
        ),
        Markup(
            "Now keep their places and signs, but make every spike <b>+1 or −1</b>. ℓ1 does just "
            "as well as before, since whether it succeeds depends only on places and signs."
        ),
        "But look at where the red bars fall when it fails.",
    )
    prediction = Prediction(
        f"At s = {HARD_SPARSITY}, sorting rescues many Gaussian signals that ℓ1 loses. "
        "How many ±1 signals will it rescue?",
        ("Far fewer", "About as many", "More"),
        {NONZEROS.name: HARD_SPARSITY},
    )
    settings, arrangement, selection_sparsity = (NONZEROS,), "four", HARD_SPARSITY
    selection_condition = " with Gaussian spikes"
    names = charts.NAMES | {"l1": "On ±1 spikes: ℓ1"}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(self.get(NONZEROS), kind="sign", methods=METHODS)

    def tables(self) -> dict[str, TableCall]:
        one = partial(examples.recovery, seed=self.seed, s=self.get(NONZEROS), methods=METHODS)
        many = partial(
            trials.over_sparsity, seeds=self.seeds, sparsities=SPARSITIES, methods=METHODS
        )
        return {
            f"{kind}_{name}": partial(call, kind=kind)
            for name, call in (("signal", one), ("trials", many))
            for kind in KINDS
        }

    def figures(self) -> Iterator[Chart]:
        for kind, name in KINDS.items():
            lesson_runs = LessonRuns(self.link() | {"kind": kind}, self.check)
            figure = charts.ranking_chart(lesson_runs.result("l1").x, lesson_runs.truth)
            yield Chart(figure, bold(f"ℓ1's answer, {name} spikes") + charts.RANKING_KEYS)
        for kind, name in KINDS.items():
            counts = self.counts("s", f"{kind}_trials")
            yield recovery_count_chart(counts, "Nonzeros s", self.get(NONZEROS), f", {name}")

    def outcome(self) -> tuple[int, str]:
        at = {kind: self.counts("s", f"{kind}_trials").loc[HARD_SPARSITY] for kind in KINDS}
        gaussian, sign = (row[METHODS[2:]].max() - row["l1"] for row in at.values())
        by_value = [row["irl1"] - row["l1"] for row in at.values()]
        return 0 if sign < gaussian / 2 else 2 if sign > gaussian else 1, (
            f"Of {TRIALS}, the better sorted method recovers {gaussian} more than ℓ1 with Gaussian "
            f"spikes, and {sign} more with ±1. When no spike stands out, false entries rank among "
            f"the true, and get the discount too. IRL1 by value fares alike: it recovers "
            f"{by_value[0]} more signals than ℓ1 with Gaussian spikes, and "
            f"{by_value[1]} more with ±1."
        )
