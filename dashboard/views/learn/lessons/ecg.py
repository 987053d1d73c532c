"""Why an ECG is sparse in db10, and its recovery."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import Chart
from dashboard.kit.settings import Integer
from dashboard.problem import parameters as explore
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import ECG_CREDIT, Lesson, Prediction, TableCall
from dashboard.views.learn.lesson_runs import TRUTH_KEY
from sortedl1 import metrics
from sortedl1.measuring import WINDOW
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import SAMPLES

WINDOWS = len(examples.ecg_windows()[0])
KEPT = Integer(
    "l_kept", 100, "Coefficients kept, K", "The largest stay; all others become zero.", 4, 400, 4
)
SUMS = replace(explore.M, name="l_ecg_m", default=400, low=100, high=600, step=10)
PLACE = Integer("l_window", 0, "Window", "Which piece of the recording is shown.", 0, WINDOWS - 1)
BASES = {SAMPLES: "no wavelet", "haar": "Haar", "db4": "db4", "db10": "db10"}
EIGHTH = WINDOW // 8
COUNTS = [4, 16, 32, 48, 64, 96, EIGHTH, 192, 256, 320, 400]
METHOD, R = "multi-level", 3.0
METHODS = ["l1", "irl1", METHOD]


class Ecg(Lesson):
    tab, title = "ECG", "A heartbeat is nearly sparse, in wavelets"
    text = (
        Markup(
            "An [[ECG]] has hardly any zeros. But it can be built by adding up "
            "[[wavelets:wavelet]], short wiggles of many widths. The amount of each is its "
            "<b>coefficient</b>, and most of those are tiny. So we measure the ECG, but <b>solve "
            "for the coefficients</b>."
        ),
        "The first chart keeps the K largest coefficients (dots) of one piece, or [[window]], of "
        "the truth, in [[db10]] (Daubechies 10) wavelets. The second must find them from m sums.",
        Markup(
            "Lesson 1 needed fewer sums because it <b>also favoured wide wavelets</b>, which hold "
            "most of an ECG. Here all widths pay alike, so 256 sums do far worse."
        ),
    )
    prediction = Prediction(
        f"Skip the wavelets: keep the {EIGHTH} largest of the {WINDOW:,} readings themselves. How "
        "large is the typical error?",
        ("Under 10%", "About 30%", "Over 50%"),
        {KEPT.name: EIGHTH},
        hides=("third",),
    )
    settings, arrangement, exact = (KEPT, SUMS, PLACE), "column", False
    names: ClassVar = {METHOD: "Sorted ℓ1"}

    def link(self) -> dict[str, Any]:
        solved = {"methods": METHODS, "K": self.get(KEPT), "r": R}
        return self.ecg_problem(self.get(PLACE) * WINDOW, WINDOW, self.get(SUMS), **solved)

    def tables(self) -> dict[str, TableCall]:
        window, kept = self.get(PLACE), self.get(KEPT)
        given: dict[str, Any] = {"window": window, "wavelet": "db10", "kept": kept}
        solved: dict[str, Any] = {"m": self.get(SUMS), "methods": METHODS, "K": kept, "r": R}
        return {
            "trials": partial(trials.over_kept, wavelets=list(BASES), counts=COUNTS),
            "signal": partial(examples.ecg_approximation, **given),
            "coefficients": partial(examples.ecg_coefficients, **given),
            "recovery": partial(examples.ecg_recovery, seed=self.seed, window=window, **solved),
        }

    def note(self) -> str:
        return ECG_CREDIT

    def figures(self) -> Iterator[Chart]:
        kept, calls = self.get(KEPT), self.tables()
        example = calls["signal"]()
        error = metrics.prd(example.approximation, example.truth)
        keys = TRUTH_KEY + legend_entry("●", charts.BASIS_COLOURS[-1], "kept coefficient")
        figure = charts.approximation_chart(example, calls["coefficients"]())
        yield Chart(
            figure, bold(f"From its {kept} largest coefficients") + f": {error:.1f}% error" + keys
        )
        self.before_waiting()
        error = metrics.prd(self.lesson_runs.x(METHOD), self.lesson_runs.truth)
        yield self.lesson_runs.signal(
            METHOD, f"From {self.get(SUMS)} sums, by sorted ℓ1: {error:.1f}% error"
        )
        names = zip(BASES.values(), charts.BASIS_COLOURS, strict=True)
        keys = join(legend_entry("━", colour, name) for name, colour in names)
        figure = charts.compression_chart(self._medians(), BASES, kept)
        yield Chart(figure, bold(f"The median of all {WINDOWS} windows") + tag("br") + keys)

    def _medians(self) -> Any:
        return self.medians("prd", "kept", "wavelet")

    def outcome(self) -> tuple[int, str]:
        at = self._medians().loc[EIGHTH]
        return int(at[SAMPLES] >= 10) + int(at[SAMPLES] > 50), (
            f"The [[median]] error is {at[SAMPLES]:.0f}%. With as many db10 coefficients it is "
            f"just {at['db10']:.1f}%. Other wavelets work too: "
            f"[[db4]] leaves {at['db4']:.1f}%, and [[Haar]] {at['haar']:.1f}%."
        )
