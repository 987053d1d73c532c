"""K, and what goes wrong when it is too large."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import (
    HARD_SPARSITY,
    TRIALS,
    K,
    Lesson,
    Prediction,
    TableCall,
    recovery_count_chart,
)
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import M

K_VALUES = range(0, 61, 5)
FIXED: dict[str, Any] = {"omega": 0.1, "r": 3.0}
METHODS = ["l1", "irl1", "two-level", "multi-level"]


class LargeK(Lesson):
    tab, title = "K", "How many entries should pay less?"
    text = (
        "[[K]] is how many of the largest entries are favoured with a small weight. The bars show "
        "ℓ1's answer, from which sorted ℓ1 starts. The favoured ones are shaded.",
        Markup(
            "The first few are nearly all true spikes, so a small K helps too few of them. Further "
            "down come entries that should be zero, and a large K <b>favours those too</b>."
        ),
        "[[Two-level:two-level]] weights jump from small to 1 after the first K, as in the last "
        "lesson. [[Multi-level:multi-level]] weights rise to 1 gradually.",
    )
    prediction = Prediction(
        f"Raise K to {M}, so that every bar is favoured. How will two-level weights compare "
        "with ℓ1?",
        ("Better", "Exactly the same", "Worse"),
        {K.name: M},
        hides=("third",),
    )
    settings, arrangement, selection_sparsity, names = (K,), "top", HARD_SPARSITY, charts.NAMES

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(
            HARD_SPARSITY, K=self.get(K), methods=METHODS, focus="two-level", **FIXED
        )

    def tables(self) -> dict[str, TableCall]:
        given = {"s": HARD_SPARSITY, "methods": METHODS, **FIXED}
        return {
            "signal": partial(examples.recovery, seed=self.seed, K=self.get(K), **given),
            "trials": partial(trials.over_K, seeds=self.seeds, K_values=K_VALUES, **given),
        }

    def figures(self) -> Iterator[Chart]:
        figure = charts.ranking_chart(self.lesson_runs.x("l1"), self.lesson_runs.truth, self.get(K))
        yield Chart(figure, bold("ℓ1's answer, by size") + charts.RANKING_KEYS)
        yield self.lesson_runs.signal("two-level", "Two-level's answer")
        landmarks = {"spikes": HARD_SPARSITY, "sums": M}
        yield recovery_count_chart(self.counts("K"), K.label, self.get(K), landmarks=landmarks)

    def outcome(self) -> tuple[int, str]:
        counts, change = (
            self.counts("K"),
            self.lesson_runs.stage_results.comparison.against("two-level", "l1"),
        )
        two = counts["two-level"]
        return 1 + (change > 0) - (change < 0), (
            f"ℓ1's answer has at most {M} nonzeros, one for each sum. If all get one discount, "
            f"it is still the cheapest. Of {TRIALS} signals two-level recovers {two[M]}, against "
            f"{counts['l1'][M]} for ℓ1. At its best, with K = {two.idxmax()}, it recovers "
            f"{two.max()}."
        )
