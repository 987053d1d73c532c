"""Weights by rank against weights by value."""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

from dashboard.kit.charts.stacked import log_axis
from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.kit.settings import Flag, Real
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import (
    HARD_SPARSITY,
    TRIALS,
    Lesson,
    Prediction,
    TableCall,
    formula,
    recovery_count_chart,
)
from sortedl1.teaching import examples, trials
from sortedl1.text import number_text

POWER = Real(
    "l_scale",
    0.0,
    "Multiply by 10ˣ",
    "Multiplies the signal by this power of ten, as a change of units would.",
    -3,
    3,
    0.1,
)
MATCHED = Flag("l_matched", False, "Scale ε too", "Multiply ε by the same number as the signal.")
SCALES = [10.0**power for power in range(-3, 4)]
METHODS = ["l1", "irl1", "two-level"]


class RankOrValue(Lesson):
    tab, title = "Units", "Weights by rank, or by value?"
    text = (
        Markup(
            "Sorted ℓ1 gives weights by <b>rank</b>: first, second, third. An older method, "
            "[[IRL1 by value]], also solves again with small weights on the large entries, but it "
            "goes by each one's <b>value</b>:"
        ),
        formula("weight = ε / (size + ε)"),
        "The number ε (epsilon) says what counts as large. It starts at 1, and on these "
        "signals the two methods then do about equally well. So this is the rival, or "
        "[[baseline]], that sorting has to beat.",
    )
    prediction = Prediction(
        "Write the same signals in volts, not millivolts: multiply them by 0.001. Which method "
        "will recover fewer?",
        ("Neither", "By value", "By rank", "Both"),
        {POWER.name: -3.0, MATCHED.name: None},
        hides=("third",),
    )
    settings, arrangement, selection_sparsity = (POWER, MATCHED), "top", HARD_SPARSITY
    selection_condition = " in the original units"
    names: ClassVar = {"two-level": "Two-level, by rank"}

    def _units(self) -> dict[str, Any]:
        scale = 10.0 ** self.get(POWER)
        return {"scale": scale, "epsilon": scale if self.get(MATCHED) else 1.0}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(HARD_SPARSITY, methods=METHODS, focus="irl1", **self._units())

    def tables(self) -> dict[str, TableCall]:
        given: dict[str, Any] = {"s": HARD_SPARSITY, "methods": METHODS}
        matched = self.get(MATCHED)
        return {
            "signal": partial(examples.recovery, seed=self.seed, **given, **self._units()),
            "trials": partial(
                trials.over_scale, seeds=self.seeds, **given, scales=SCALES, matched=matched
            ),
        }

    def figures(self) -> Iterator[Chart]:
        weights = {method: self.lesson_runs.result(method).weights[-1] for method in METHODS[1:]}
        title = bold("The weights in the last round") + charts.method_keys(weights)
        yield Chart(charts.weight_chart(weights), title)
        yield self.lesson_runs.signal("irl1", "IRL1 by value's answer")
        across = log_axis("The signal multiplied by", (-3.25, 3.25))
        across |= {"tickvals": SCALES, "ticktext": [number_text(x, padded=False) for x in SCALES]}
        yield recovery_count_chart(self.counts("scale"), across, self._units()["scale"])

    def outcome(self) -> tuple[int, str]:
        counts = self.counts("scale")
        usual, tiny = counts.loc[1.0], counts.loc[SCALES[0]]
        fewer = tiny < usual
        return int(fewer["irl1"]) + 2 * int(fewer["two-level"]), (
            Markup(
                "It falls from {} of {} signals to {}; by rank, {} stays {}. Every size is now far "
                "below ε, so all weights are near 1, as in ℓ1. <b>Scale ε too</b> mends that, if "
                "you know the signal's size. Ranks need no ε, but they need K."
            ).format(usual["irl1"], TRIALS, tiny["irl1"], usual["two-level"], tiny["two-level"])
        )
