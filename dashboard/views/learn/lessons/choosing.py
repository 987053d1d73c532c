"""How to choose K with no truth, and when something else is the better choice."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.kit.settings import Flag
from dashboard.problem import method_style
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.learn import real_signal_charts
from dashboard.views.learn.lesson import ECG_CREDIT, K, Lesson, Prediction, TableCall
from sortedl1.teaching import heartbeats
from sortedl1.teaching.heartbeats import FOLDS_USED, GAMMA, METHOD, STRAIGHT_LINES, R

LENGTH, SUMS = 512, 160
TRIED_K = replace(K, name="l_tried", default=100, high=120, step=20)
K_VALUES = range(0, TRIED_K.high + 1, TRIED_K.step)
BANDS = Flag("l_bands", False, "Favour wide wavelets", "Narrower wavelets pay a higher penalty.")
# By their columns in `over_choices`: a label, and the method whose colour it takes.
CHOICES = {
    "l1": ("ℓ1", "l1"),
    "irl1": ("IRL1 by value", "irl1"),
    "held-out K": ("Sorted, held-out K", METHOD),
    "best K": ("Sorted, best K", METHOD),
    "l1 with bands": ("ℓ1, favouring wide", "l1"),
    f"{METHOD} with bands": ("Sorted, favouring wide", METHOD),
    STRAIGHT_LINES: (f"{SUMS} readings, joined", STRAIGHT_LINES),
    "adaptive": ("Adaptive", "adaptive"),
}


class Choosing(Lesson):
    tab, title = "Choosing", "Choosing K when the truth is unknown"
    text = (
        Markup(
            "In real use there is no truth to compare with. So <b>hold out</b> a tenth of the "
            "sums, solve with the rest, and see how well the answer predicts those [[held out]]. "
            "Here that is done {} times for each [[K]]."
        ).format(FOLDS_USED),
        "Drag K to the lowest point of the held-out curve. That is usually near the best K, "
        "where the true error is lowest. In practice we could not see the grey curve.",
        "There is another way to help. In an ECG, the [[bands:band]] of wide wavelets hold most "
        "of the signal, so we can charge those less from the start.",
    )
    prediction = Prediction(
        "Which does better: sorted ℓ1 with its best K, or plain ℓ1 that favours wide wavelets?",
        ("The best K", "Much the same", "Favouring wide"),
        {BANDS.name: True},
        hides=("third",),
    )
    settings, arrangement, exact = (TRIED_K, BANDS), "top", False
    names: ClassVar = {METHOD: "Sorted ℓ1"}

    @property
    def _gamma(self) -> float:
        return GAMMA if self.get(BANDS) else 0.0

    def link(self) -> dict[str, Any]:
        solved = {"methods": ["l1", METHOD], "K": self.get(TRIED_K), "r": R, "gamma": self._gamma}
        return self.ecg_problem(heartbeats.first_sample(self.seed), LENGTH, SUMS, **solved)

    def tables(self) -> dict[str, TableCall]:
        sizes: dict[str, Any] = {"n": LENGTH, "m": SUMS}
        one: dict[str, Any] = {"seed": self.seed, **sizes, "gamma": self._gamma}
        solved: dict[str, Any] = {"methods": ["l1", METHOD], "K": self.get(TRIED_K), "r": R}
        # Every third seed, since each takes some forty solves.
        many: dict[str, Any] = {"seeds": self.seeds[::3], **sizes}
        return {
            "signal": partial(heartbeats.rebuilt, **one, **solved),
            "held_out": partial(heartbeats.held_out_errors, **one, K_values=K_VALUES),
            "trials": partial(heartbeats.over_choices, **many, K_values=K_VALUES),
        }

    def note(self) -> str:
        return ECG_CREDIT

    def figures(self) -> Iterator[Chart]:
        yield self.lesson_runs.signal(METHOD, f"{LENGTH} readings from {SUMS} sums")
        keys = legend_entry("━", method_style.style_of(METHOD).colour, "held out")
        keys += legend_entry("━", method_style.TRUTH, "true")
        figure = real_signal_charts.held_out_chart(
            self.table("held_out"), METHOD, self.get(TRIED_K)
        )
        yield Chart(figure, bold("The error at each K") + keys)
        runs = self.table("trials")
        rows = [(label, method, runs[name].median()) for name, (label, method) in CHOICES.items()]
        title = bold(f"{len(runs)} windows, each from {SUMS} numbers")
        yield Chart(real_signal_charts.choices_chart(rows), title)

    def outcome(self) -> tuple[int, str]:
        median = self.table("trials").median()
        ratio = median["l1 with bands"] / median["best K"]
        return 2 if ratio < 0.9 else 0 if ratio > 1.1 else 1, (
            f"Its [[median]] error is {median['l1 with bands']:.0f}%, against "
            f"{median['best K']:.0f}%, and sorting then adds little. Just joining {SUMS} single "
            f"readings by lines leaves {median[STRAIGHT_LINES]:.0f}%. Sums can still pay, with "
            f"a better method: [[Adaptive]] leaves {median['adaptive']:.0f}% from the same {SUMS}."
        )
