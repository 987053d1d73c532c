"""Algorithm 2, a step at a time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.charts.stacked import log_axis
from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.kit.live.controls import slider
from dashboard.problem import method_style
from dashboard.problem import parameters as explore
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.runs.panels import error_panel
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import TRIALS, Lesson, Prediction, TableCall
from dashboard.views.learn.lesson_runs import MOMENT
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import IST_METHOD

NONZEROS = 10
OMEGA = replace(explore.OMEGA, name="l_shrink", default=0.2, help="How much the largest shrink.")
# A small α, so that what each step takes off is large enough to see.
FIXED: dict[str, Any] = {"K": NONZEROS, "alpha": 2.0}


class Ist(Lesson):
    tab, title = "Shrink", "Another way: step, sort, shrink"
    text = (
        Markup(
            "Each round so far solved a whole problem. <b>Iterative sorted thresholding</b>, or "
            "[[IST]], takes many cheap steps instead, starting from all zeros."
        ),
        Markup(
            "First it <b>steps</b> towards a better fit, which makes every entry nonzero. Then it "
            "<b>sorts</b> the entries, and <b>shrinks</b> each by a set amount, its [[threshold]]. "
            "The grey top of each bar is taken off, and the purple part is kept. A bar whose top "
            "is below the threshold line becomes zero."
        ),
        f"The {NONZEROS} largest are favoured: they shrink only ω times as much as the rest. "
        "Press Play.",
    )
    prediction = Prediction(
        "Set ω to 1, so that all entries shrink alike. How will the large spikes end up?",
        ("Too short", "Just right", "Too tall"),
        {OMEGA.name: 1.0, MOMENT.name: MOMENT.high},
        about="second",
    )
    settings, arrangement, exact = (OMEGA,), "top", False
    names: ClassVar = {IST_METHOD: "IST, at this step"}

    def link(self) -> dict[str, Any]:
        parameters = {"omega": self.get(OMEGA), "moment": self.get(MOMENT), "plain": True, **FIXED}
        return self.sparse_problem(NONZEROS, methods=["l1", IST_METHOD], **parameters)

    def tables(self) -> dict[str, TableCall]:
        given, omegas = {"s": NONZEROS, **FIXED}, [OMEGA.default, 1.0]
        one = partial(examples.recovery, seed=self.seed, methods=["l1", IST_METHOD], **given)
        return {
            "signal": partial(one, omega=self.get(OMEGA), accelerated=False),
            "trials": partial(trials.over_shrinkage, seeds=self.seeds, omegas=omegas, **given),
        }

    def note(self) -> str:
        loose = "The thresholds are large enough to see, so no answer here is exact"
        return f"{super().note()} {loose} ([[α]] = {FIXED['alpha']:g})."

    def controls(self) -> str:
        omega = slider(OMEGA, self.get(OMEGA), also={MOMENT.name: MOMENT.high})
        return self.lesson_runs.timeline("Step") + omega

    def figures(self) -> Iterator[Chart]:
        lesson_runs, now = self.lesson_runs, self.lesson_runs.now
        lam, beta = np.sort(now.weights), now.result.parameters["beta"]
        u = lesson_runs.x(IST_METHOD)
        step = examples.ist_step(lesson_runs.state.problem, u, lam, FIXED["alpha"], beta)
        keys = legend_entry("▮", method_style.style_of(IST_METHOD).colour, "kept")
        keys += legend_entry("▮", method_style.TRUTH, "taken off") + legend_entry(
            "━", method_style.PATH, "threshold"
        )
        figure = charts.shrinking_chart(step, IST_METHOD, np.abs(lesson_runs.truth).max())
        yield Chart(figure, bold("The next step, sorted by size") + keys)
        yield lesson_runs.signal(IST_METHOD, "The answer so far")
        errors = error_panel(lesson_runs.stage_results, now)
        # With so small an α nothing comes near recovery, where Explore's axis ends.
        up = log_axis(charts.ERROR_IN_PERCENT, (0.1, 2.1), most=4)
        layout = {**errors.figure["layout"], "yaxis": up}
        layout["xaxis"] = layout["xaxis"] | style.axis("Steps taken")
        mean_square = np.mean(lesson_runs.truth**2)
        in_percent = [
            trace | {"y": 100 * np.sqrt(np.divide(trace["y"], mean_square))}
            for trace in errors.figure["data"]
        ]
        figure = {"data": in_percent, "layout": layout}
        yield replace(errors, figure=figure, title=bold("The error at each step"))

    def outcome(self) -> tuple[int, str]:
        short = self.table("trials").pivot_table("short", "seed", "omega")
        alike, favoured = short[1.0], short[OMEGA.default]
        return 0 if alike[self.seed] > 0 else 2, (
            "Shrinking all alike is what ℓ1 does, and it cuts even the entries that it keeps. The "
            f"large spikes fell short in {(alike > 0).sum()} of {TRIALS} signals, by "
            f"{alike.mean():.2f} on average; with ω = {OMEGA.default:g}, by {favoured.mean():.2f}."
        )
