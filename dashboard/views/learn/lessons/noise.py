"""What noise does, and the trade between fit and penalty."""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.kit.settings import Integer, Real
from dashboard.problem import method_style
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.learn import charts, real_signal_charts
from dashboard.views.learn.lesson import TRIALS, Lesson, Prediction, TableCall, formula
from sortedl1.teaching import examples, trials
from sortedl1.text import number_text

NONZEROS = 8
NOISE = Integer(
    "l_noise", 10, "Noise (%)", "The size of the noise, as a share of that of the sums.", 0, 30, 10
)
POWER = Real(
    "l_fit", 1.0, "α, as a power of ten", "0 means α = 1, 1 means 10, 2 means 100.", -0.5, 3, 0.5
)
ALPHAS = [10 ** (half / 2) for half in range(-1, 7)]
METHOD = "two-level"
METHODS = ["l1", "irl1", METHOD]


def snr_db(percent: float) -> float | None:
    """Explore's setting for this much noise."""
    return float(-20 * np.log10(percent / 100)) if percent else None


class Noise(Lesson):
    tab, title = "Noise", "With noise, how closely should we fit?"
    text = (
        "Real measurements are all a little off. That is [[noise]], and it means that even the "
        "truth does not give exactly the sums that we measured.",
        "So we allow a [[misfit]], and charge for it. The answer is now the signal with the least",
        formula("penalty + α × misfit"),
        Markup(
            "The number α (alpha) sets the <b>trade</b>. With a small α, misfit is cheap: the "
            "answer saves on its [[penalty]] by shrinking or dropping true spikes. Raise α, and "
            "it must follow the sums more closely."
        ),
    )
    prediction = Prediction(
        f"With {NOISE.default}% noise, raise α from 10 to {ALPHAS[-1]:,.0f}, for an almost perfect "
        "fit. What will the error do?",
        ("Vanish", "Fall a little", "Grow"),
        {POWER.name: POWER.high, NOISE.name: NOISE.default},
        hides=("third",),
    )
    settings, arrangement, exact = (POWER, NOISE), "top", False
    names: ClassVar = {METHOD: "Sorted ℓ1, two-level"}

    @property
    def _alpha(self) -> float:
        return float(10 ** self.get(POWER))

    def link(self) -> dict[str, Any]:
        noisy = {"snr": snr_db(self.get(NOISE)), "alpha": self._alpha}
        return self.sparse_problem(NONZEROS, methods=METHODS, **noisy)

    def tables(self) -> dict[str, TableCall]:
        given: dict[str, Any] = {"s": NONZEROS, "methods": METHODS}
        own: dict[str, Any] = {"snr_db": snr_db(self.get(NOISE)), "alpha": self._alpha}
        usual: dict[str, Any] = {"snr_db": snr_db(NOISE.default), "alphas": ALPHAS}
        return {
            "signal": partial(examples.recovery, seed=self.seed, **given, **own),
            "trials": partial(trials.over_alpha, seeds=self.seeds, **given, **usual),
        }

    def figures(self) -> Iterator[Chart]:
        lesson_runs, alpha = self.lesson_runs, number_text(self._alpha, 2, padded=False)
        yield lesson_runs.signal(METHOD, f"Sorted ℓ1's answer at α = {alpha}")
        problem = lesson_runs.state.problem
        noise, gaps = (
            problem.b - problem.Phi @ u for u in (lesson_runs.truth, lesson_runs.x(METHOD))
        )
        keys = legend_entry("▮", method_style.TRUTH, "by the truth")
        keys += legend_entry("●", method_style.style_of(METHOD).colour, "by the answer")
        figure = real_signal_charts.misfit_chart(noise, gaps, METHOD, np.abs(problem.b).max())
        yield Chart(figure, bold("How far each sum is missed") + keys)
        medians = self.medians("error", "alpha", "method")
        title = bold(f"{TRIALS} signals, {NOISE.default}% noise") + charts.method_keys(METHODS)
        yield Chart(real_signal_charts.alpha_chart(medians[METHODS], self._alpha), title)

    def outcome(self) -> tuple[int, str]:
        runs = self.table("trials")
        errors = runs[runs.method == METHOD].pivot_table("error", "seed", "alpha")
        loose, tight = errors[10.0], errors[ALPHAS[-1]]
        return 2 if tight[self.seed] > loose[self.seed] else 1, (
            "To fit the noise too, the answer invents [[false]] spikes. The error grew in "
            f"{(tight > loose).sum()} of {TRIALS} signals, and its [[median]] from "
            f"{loose.median():.0f}% to {tight.median():.0f}%. It is best to miss the sums by about "
            "as much as the noise."
        )
