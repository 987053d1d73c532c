"""Why ℓ1 finds sparse signals."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from dashboard.kit.charts import style
from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.kit.settings import Integer
from dashboard.problem import method_style
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import (
    TRIALS,
    Lesson,
    Prediction,
    S,
    TableCall,
    formula,
    recovery_count_chart,
)
from sortedl1 import metrics
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import LEAST_SQUARES, M, N

TILT = Integer("l_tilt", 30, "Tilt from vertical (°)", "Turns the line of answers that fit.", 0, 80)
SPARSITIES = range(2, 41, 2)
FLAT = 60


class WhyL1(Lesson):
    tab, title = "Why ℓ1", "Why ℓ1 finds sparse signals"
    text = (
        "Trying every set of places for the spikes would take far too long. Instead we give each "
        "answer a cost, or [[penalty]], and take the cheapest that fits. The [[ℓ1]] (“ell-one”) "
        "cost adds up the entries' sizes, ignoring signs:",
        formula(Markup("ℓ1 cost = |u<sub>1</sub>| + |u<sub>2</sub>| + … + |u<sub>n</sub>|")),
        Markup(
            "With two unknowns and one sum, the answers that fit lie on a line. Those of equal "
            "cost form a diamond. Grow it until it touches the line: here that is at a "
            "<b>corner</b>, where one entry is zero. For least squares the shape is a circle."
        ),
    )
    prediction = Prediction(
        f"Tilt the line to {FLAT}° from vertical. Where will the diamond touch it?",
        ("At the truth", "On an edge", "At another corner"),
        {TILT.name: FLAT},
    )
    settings, arrangement, names = (TILT, S), "apart", {"l1": f"ℓ1, with {N} unknowns"}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(self.get(S), methods=["l1"])

    def tables(self) -> dict[str, TableCall]:
        return {
            "two_unknowns": partial(examples.two_unknowns, tilt=self.get(TILT)),
            "signal": partial(examples.recovery, seed=self.seed, s=self.get(S), methods=["l1"]),
            "trials": partial(
                trials.over_sparsity, seeds=self.seeds, sparsities=SPARSITIES, methods=["l1"]
            ),
        }

    def _touches_the_truth(self) -> bool:
        truth, found = self.table("two_unknowns")[["u1", "u2"]].to_numpy()[:2]
        return bool(metrics.recovered(found, truth))

    def figures(self) -> Iterator[Chart]:
        said = Markup('<b class="lost">✗</b> ℓ1 picks the wrong corner')
        if self._touches_the_truth():
            said = Markup('<b class="won">✓</b> ℓ1 picks the true corner')
        keys = legend_entry("●", method_style.TRUTH, "truth") + legend_entry(
            "◆", method_style.style_of("l1").colour, "ℓ1"
        )
        keys += legend_entry("●", method_style.style_of(LEAST_SQUARES).colour, LEAST_SQUARES)
        keys += legend_entry("━", style.NEUTRAL, "answers that fit")
        figure = charts.touching_chart(self.table("two_unknowns"), self.get(TILT))
        yield Chart(figure, bold("Two unknowns") + ": " + said, keys)
        yield self.lesson_runs.signal("l1", f"{N} unknowns, {M} sums")
        yield recovery_count_chart(self.counts("s"), "Nonzeros s", self.get(S), " at each s")

    def outcome(self) -> tuple[int, str]:
        half = trials.halfway(self.table("trials"))["l1"]
        return 0 if self._touches_the_truth() else 2, (
            f"The answer is still sparse, but wrong. With {N} unknowns, too many spikes do the "
            f"same. Drag s: at about {half:.0f} spikes, ℓ1 gets half of {TRIALS} signals wrong."
        )
