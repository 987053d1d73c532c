"""Why an ECG is sparse in db10, and its recovery."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import Chart
from dashboard.kit.settings import Integer
from dashboard.problem import parameters as explore
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import Lesson, Prediction, TableCall
from dashboard.views.learn.lesson_runs import TRUTH_KEY
from sortedl1 import metrics
from sortedl1.measuring import WINDOW
from sortedl1.signals.bundled import BUNDLED_CREDIT, BUNDLED_TITLE
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import LEVEL, SAMPLES

WINDOWS = len(examples.ecg_windows()[0])
KEPT = Integer(
    "l_kept", 100, "Coefficients kept, K", "The largest stay; all others become zero.", 4, 400, 4
)
SUMS = replace(explore.M, name="l_ecg_m", default=400, low=100, high=600, step=10)
PLACE = Integer("l_window", 0, "Window", "Which stretch of the recording is shown.", 0, WINDOWS - 1)
BASES = {SAMPLES: "largest samples", "haar": "Haar", "db4": "db4", "db10": "db10"}
EIGHTH = WINDOW // 8
COUNTS = [4, 16, 32, 48, 64, 96, EIGHTH, 192, 256, 320, 400]
METHOD, R = "multi-level", 3.0
METHODS = ["l1", "irl1", METHOD]


class Ecg(Lesson):
    tab, title = "ECG", "An ECG is not sparse, but its wavelet coefficients nearly are"
    text = (
        Markup(
            "A heartbeat's trace has hardly any zeros. But it can be written as a sum of "
            "[[wavelets:wavelet]], short wiggles of many widths. The wavelet [[db10]] is blind to "
            "smooth stretches, so only the wide ones and those <b>near a beat</b> have large "
            "amounts, or coefficients."
        ),
        Markup(
            "So we measure the trace, but <b>recover the coefficients</b>. The upper chart keeps "
            "the K largest, knowing the truth: each is a <b>dot</b>, at its wavelet's time and "
            "width. The lower one has only m sums, and favours K entries."
        ),
        "Both show one [[window]], or stretch, of the recording. The third chart takes them all, "
        "and adds two shorter wavelets, [[Haar]] and [[db4]].",
    )
    prediction = Prediction(
        f"Keep just {EIGHTH} of the {WINDOW:,} coefficients. How large is the error in a typical "
        "window?",
        ("Under 10%", "About 40%", "Over 80%"),
        {KEPT.name: EIGHTH},
    )
    settings, arrangement, exact, names = (KEPT, SUMS, PLACE), "column", False, charts.NAMES

    def link(self) -> dict[str, Any]:
        window = {"signal": "ecg", "start": self.get(PLACE) * WINDOW, "n": WINDOW}
        measured = {"m": self.get(SUMS), "seed": self.seed, "wavelet": "db10", "level": LEVEL}
        return {**window, **measured, "methods": METHODS, "K": self.get(KEPT), "r": R}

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
        return f"{BUNDLED_TITLE}. {BUNDLED_CREDIT}"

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
        return self.table("trials").pivot_table("prd", "kept", "wavelet", aggfunc="median")

    def outcome(self) -> tuple[int, str]:
        at = self._medians().loc[EIGHTH]
        return int(at["db10"] >= 10) + int(at["db10"] > 80), (
            Markup(
                "The median [[PRD]] is {:.1f}%, against {:.0f}% for the largest samples, with no "
                "wavelet. db10 is the paper's choice, not the only one: db4 leaves {:.1f}%. That "
                "ends the course. <b>Open in Explore</b> to go on from here."
            ).format(at["db10"], at[SAMPLES], at["db4"])
        )
