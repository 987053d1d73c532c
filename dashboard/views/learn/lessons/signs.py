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
KINDS = {"gaussian": "mixed", "sign": "±1"}
METHODS = ["l1", "irl1", "two-level", "multi-level"]


class Signs(Lesson):
    tab, title = "±1 spikes", "What if all spikes are the same size?"
    text = (
        Markup(
            "Sorting trusts the largest entries of ℓ1's answer. So far the spikes had <b>mixed "
            "sizes</b>, drawn from a bell curve: a few large, many small."
        ),
        Markup(
            "Now keep their places and signs, but make every spike <b>+1 or −1</b>. ℓ1 does just "
            "as well as before, since whether it succeeds depends only on places and signs."
        ),
        "The bars show ℓ1's answer to each, from the largest entry down. Compare where the red, "
        "[[false]] entries fall.",
    )
    prediction = Prediction(
        f"With {HARD_SPARSITY} spikes of mixed sizes, sorting rescues many signals that ℓ1 misses. "
        "How many will it rescue with ±1 spikes?",
        ("Far fewer", "About as many", "More"),
        {NONZEROS.name: HARD_SPARSITY},
        hides=("fourth", "scores"),
    )
    settings, arrangement, selection_sparsity = (NONZEROS,), "four", HARD_SPARSITY
    selection_condition = " of mixed sizes"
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
            f"Of {TRIALS} signals, sorting at its best recovers {gaussian} more than ℓ1 with mixed "
            f"sizes, and {sign} more with ±1. When no spike stands out, false entries rank among "
            f"the true, and get the discount too. For IRL1 by value the gains are {by_value[0]} "
            f"and {by_value[1]}."
        )
