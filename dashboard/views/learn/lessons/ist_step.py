"""IST and its step size."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from dashboard.kit.charts import style
from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.problem import method_style
from dashboard.problem import parameters as explore
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import TRIALS, Lesson, Prediction, TableCall
from sortedl1 import Status
from sortedl1.methods.algorithms.thresholding import SAFE_STEP
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import IST_METHOD

STEP = replace(
    explore.STEP,
    name="l_step",
    default=0.3,
    low=0.05,
    high=2.5,
    label="Step length",
    help="As a multiple of the safe limit, 1/L.",
)
NONZEROS = 10
FIXED: dict[str, Any] = {"K": NONZEROS, "omega": 0.2}
LONG_STEP, TOO_LONG = 1.9, 2.5
STEPS = [0.1, 0.5, SAFE_STEP, 1.5, LONG_STEP, 2.0, 2.1, TOO_LONG]
BUDGET = 100


class IstStep(Lesson):
    tab, title = "Step", "How long should a step be?"
    text = (
        "[[IST]] walks downhill. The height is its [[objective]]: the penalty, plus a charge for "
        "missing the sums. But the ground curves, so the way down changes as it goes.",
        Markup(
            "From how sharply it curves, a number called [[L]], we get a <b>safe limit</b> for a "
            "step: 1/L. It is proved that with shorter steps the objective never rises."
        ),
        "The slider gives the step as a multiple of that limit.",
    )
    prediction = Prediction(
        f"Take steps {LONG_STEP:g} times as long as the safe limit. What will the objective do?",
        ("Explode", "Fall more slowly", "Fall faster"),
        {STEP.name: LONG_STEP},
        hides=("second",),
    )
    settings, arrangement, exact = (STEP,), "even", False

    def link(self) -> dict[str, Any]:
        parameters = {"step": self.get(STEP), "plain": True, **FIXED}
        return self.sparse_problem(NONZEROS, methods=[IST_METHOD], view="convergence", **parameters)

    def tables(self) -> dict[str, TableCall]:
        given = {"s": NONZEROS, **FIXED}
        return {
            "safe_descent": partial(examples.descent, seed=self.seed, step=SAFE_STEP, **given),
            "descent": partial(examples.descent, seed=self.seed, step=self.get(STEP), **given),
            "trials": partial(
                trials.over_step, seeds=self.seeds, steps=STEPS, max_steps=BUDGET, **given
            ),
        }

    def figures(self) -> Iterator[Chart]:
        step, own = self.get(STEP), self.table("descent")
        colour = method_style.style_of(IST_METHOD).colour
        keys = legend_entry("━", colour, f"your step, {step:g}")
        keys += legend_entry("━", method_style.TRUTH, f"the default, {SAFE_STEP:g}")
        figure = charts.descent_chart(self.table("safe_descent"), own, IST_METHOD)
        yield Chart(figure, bold("One signal") + f": {_how_it_ended(own)}" + keys)
        keys = legend_entry("━", colour, "median")
        keys += legend_entry("▮", style.translucent(colour, 0.3), "best to worst")
        figure = charts.step_chart(self.table("trials"), IST_METHOD, step)
        yield Chart(
            figure, bold(f"{TRIALS} signals") + f", after {BUDGET} steps of each length" + keys
        )

    def outcome(self) -> tuple[int, str]:
        runs = self.table("trials")
        left = runs.pivot_table("objective", "seed", "step")
        faster, by_step = left[LONG_STEP] < left[SAFE_STEP], runs.groupby("step")
        return 2 if faster[self.seed] else 1, (
            f"The limit is cautious. The objective fell faster than with the default step in "
            f"{faster.sum()} of {TRIALS} runs, and rose in "
            f"{by_step.rose.sum()[LONG_STEP] or 'none'}. But drag on: past 2, a step overshoots "
            f"by more than it corrects. At {TOO_LONG:g}, "
            f"{by_step.diverged.sum()[TOO_LONG]} of {TRIALS} runs explode."
        )


def _how_it_ended(run: pd.DataFrame) -> str:
    last = run.iloc[-1]
    if last.status == Status.DIVERGED:
        return "IST explodes"
    state = "settles" if last.status == Status.FIXED_POINT else "is still moving"
    return f"IST {state} after {last.step} steps"
