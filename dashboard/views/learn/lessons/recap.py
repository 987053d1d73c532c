"""What was learnt, what did not hold, and the way to one's own signal."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from dashboard.glossary import with_term_buttons
from dashboard.kit.html import Markup, tag
from dashboard.kit.live import Chart
from dashboard.problem import parameters as explore
from dashboard.views.learn.lesson import (
    HARD_SPARSITY,
    TRIALS,
    Lesson,
    Prediction,
    TableCall,
    recovery_count_chart,
)
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import M, N

SUMS = replace(explore.M, name="l_recap_m", default=M, low=35, high=70, step=5)
M_VALUES = range(SUMS.low, SUMS.high + 1, SUMS.step)
METHOD = "two-level"
METHODS = ["l1", "irl1", METHOD, "scad"]
# The evidence is in the lessons' own trials, and in the manual's page of results.
_LIMITS = (
    Markup(
        "<b>Sorting is not always ahead.</b> The research [[paper]] that proposed it finds it "
        "better than the older [[IRL1 by value]]. In our runs the two are about level."
    ),
    Markup(
        "<b>Other methods can do better.</b> [[SCAD]] (smoothly clipped absolute deviation) "
        "recovers more spikes, and [[Adaptive]] rebuilds an ECG more closely."
    ),
    Markup("<b>Some spikes must stand out.</b> If all have one size, sorting gains little."),
    Markup(
        "<b>Knowing the signal matters more.</b> On an ECG, favouring wide wavelets gains more "
        "than sorting does."
    ),
)
_OTHER_LESSONS = (
    "The 20-minute path leaves out nine lessons: those with no dot. To open one, press its number "
    "at the top of the page."
)


class Recap(Lesson):
    tab, title = "Recap", "What you have learnt"
    text = (
        Markup(
            "<b>Few sums can be enough.</b> Many signals fit them, but usually only one of those "
            "is [[sparse]]. Adding up sizes, as [[ℓ1]] does, finds it."
        ),
        Markup(
            "<b>Sorting goes further.</b> [[Sorted ℓ1:sorted ℓ1]] charges the largest entries "
            "less, and solves again. With just two weights, low and high, it is called "
            "[[two-level]]. It often succeeds where ℓ1 fails."
        ),
        Markup(
            "<b>A heartbeat is nearly sparse</b> in [[wavelets:wavelet]]. To bring it back from a "
            "quarter of the numbers, lesson 1 also favoured the wide ones."
        ),
        "With [[noise]], fit the sums only loosely. With no truth, set a few sums aside "
        "([[held out]]), and choose the settings that predict them best.",
    )
    prediction = Prediction(
        f"To recover {HARD_SPARSITY} spikes half of the time, how many fewer sums does sorted ℓ1 "
        "need than ℓ1?",
        ("About 20%", "About 50%", "About 80%"),
        {SUMS.name: M},
        hides=("second",),
    )
    settings, arrangement, selection_sparsity = (SUMS,), "column", HARD_SPARSITY
    selection_condition = f" and {M} sums"
    names: ClassVar = {METHOD: "Sorted, two-level"}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(HARD_SPARSITY, m=self.get(SUMS), methods=METHODS, focus=METHOD)

    def tables(self) -> dict[str, TableCall]:
        given: dict[str, Any] = {"s": HARD_SPARSITY, "methods": METHODS}
        return {
            "signal": partial(examples.recovery, seed=self.seed, m=self.get(SUMS), **given),
            "trials": partial(trials.methods_over_m, seeds=self.seeds, m_values=M_VALUES, **given),
        }

    def figures(self) -> Iterator[Chart | str]:
        m = self.get(SUMS)
        yield self.lesson_runs.signal(METHOD, f"Sorted ℓ1: {N} entries from {m} sums")
        yield recovery_count_chart(self.counts("m"), SUMS.label, m)
        limits = (tag("p", with_term_buttons(limit)) for limit in _LIMITS)
        more = tag("h2", "More lessons"), tag("p", _OTHER_LESSONS)
        yield tag("div", tag("h2", "What did not hold"), *limits, *more, class_="prose")

    def outcome(self) -> tuple[int, str]:
        half = trials.halfway(self.table("trials"), "m")
        saved = 1 - half[METHOD] / half["l1"]
        return int(saved > 1 / 3) + int(saved > 2 / 3), (
            f"To recover half of {TRIALS} signals, ℓ1 needs about {half['l1']:.0f} sums, and "
            f"sorting needs {half[METHOD]:.0f}: a real saving, but a modest one. IRL1 by value "
            f"needs {half['irl1']:.0f}, and SCAD only {half['scad']:.0f}. Which is best on your "
            "own signal?"
        )
