"""A measurement is a weighted sum."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.problem import method_style
from dashboard.problem import parameters as explore
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import TRIALS, Lesson, Prediction, TableCall, formula
from dashboard.views.learn.lesson_runs import TRUTH_KEY
from sortedl1.teaching import examples, trials

LENGTH = 10
SUMS = replace(explore.M, name="l_sums", default=3, high=LENGTH)


class Measure(Lesson):
    tab, title = "Sums", "A measurement is a weighted sum"
    text = (
        f"Start small. A [[signal]] is a list of numbers, u, called its entries. This one has "
        f"n = {LENGTH} of them, and they are our unknowns.",
        Markup(
            "A [[measurement]] multiplies each entry by a known, random factor, a, and adds up "
            "the results. That gives <b>one number</b>, the sum b:"
        ),
        formula(
            Markup(
                "b = a<sub>1</sub>u<sub>1</sub> + a<sub>2</sub>u<sub>2</sub> + … + "
                "a<sub>n</sub>u<sub>n</sub>"
            )
        ),
        "We take m such sums, each with new factors. From the factors and the sums alone, the "
        "computer guesses a signal that [[fits:fit]]: one that gives the same sums. Drag m to take "
        "more.",
    )
    prediction = Prediction(
        f"With {LENGTH - 1} sums for {LENGTH} unknowns, how many entries will the guess get "
        "exactly right?",
        ("Nearly all", "About half", "Hardly any"),
        {SUMS.name: LENGTH - 1},
        about="second",
    )
    settings, arrangement, names = (SUMS,), "rows", {"l1": "The guess"}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(LENGTH, n=LENGTH, m=self.get(SUMS), methods=["l1"])

    def tables(self) -> dict[str, TableCall]:
        one: dict[str, Any] = {"seed": self.seed, "n": LENGTH, "m": self.get(SUMS)}
        many: dict[str, Any] = {"seeds": self.seeds, "m_values": [LENGTH - 1, LENGTH]}
        return {
            "sum": partial(examples.weighted_sum, **one),
            "signal": partial(examples.recovery, **one, s=LENGTH, methods=["l1"]),
            "trials": partial(trials.over_m, **many, n=LENGTH, s=LENGTH),
        }

    def figures(self) -> Iterator[Chart]:
        m, terms = self.get(SUMS), self.tables()["sum"]()
        total = charts.signed(terms.term.sum())
        title = Markup("<b>Measurement {}</b>: the bottom row adds up to <b>b = {}</b>").format(
            m, total
        )
        yield Chart(charts.sum_chart(terms), title)
        sums = "sums" if m > 1 else "sum"
        keys = TRUTH_KEY + legend_entry("●", method_style.style_of("l1").colour, "guess")
        keys += legend_entry("✗", method_style.WRONG, "off by this much")
        figure = charts.guess_chart(self.lesson_runs.truth, self.lesson_runs.x("l1"))
        yield Chart(figure, bold(f"A guess that fits {m} {sums}") + keys)

    def outcome(self) -> tuple[int, str]:
        runs = self.table("trials").query("method == 'l1'")
        short, enough = (runs[runs.m == m] for m in (LENGTH - 1, LENGTH))
        right = short.right[short.seed == self.seed].item()
        return 2 - round(2 * right / LENGTH), (
            f"It may come close, but it gets {right or 'none'} right: with even one sum missing, "
            "endlessly many signals fit. "
            f"Of {TRIALS} signals, {short.recovered.sum() or 'none'} were [[recovered]] from "
            f"{LENGTH - 1} sums, and {enough.recovered.sum()} from {LENGTH}. To manage with fewer "
            "sums, we must know something more."
        )
