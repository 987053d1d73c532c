"""r and ω: how large the discount is."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dashboard.kit.html import Markup
from dashboard.kit.live import Chart
from dashboard.problem import parameters as explore
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import (
    HARD_SPARSITY,
    TRIALS,
    Lesson,
    Prediction,
    TableCall,
    recovery_count_chart,
)
from sortedl1.teaching import examples, trials

K = 15
OMEGA = replace(explore.OMEGA, name="l_omega", default=0.1, help="The weight of the K largest.")
R = replace(explore.R, name="l_r", default=3.0, high=6.0, help="How steeply weights rise.")
SWEEPS = {"omega": [0.0, 0.1, 0.3, 0.5, 0.7, 0.85, 1.0], "r": [0.0, 0.5, 1.0, 2.0, 3.0, 4.5, 6.0]}
FAMILIES = {"omega": "two-level", "r": "multi-level"}
METHODS = ["l1", "irl1", *FAMILIES.values()]


class Weights(Lesson):
    tab, title = "ω and r", "How large should the discount be?"
    text = (
        f"K says how many entries pay less; here it is {K}. One more number says how much less.",
        Markup(
            "[[Two-level:two-level]] weights give all K <b>the same weight</b>, [[ω]] (omega), and "
            "every other entry the weight 1."
        ),
        Markup(
            "[[Multi-level:multi-level]] weights <b>rise step by step</b>, from their least at the "
            "largest entry to 1 at rank K. The rate [[r]] says how steeply."
        ),
        "A small ω or a large r is a deep discount. The purple lines show the weights.",
    )
    prediction = Prediction(
        "Set ω to 1 and r to 0. What will the two methods return?",
        ("The truth", "All zeros", "ℓ1's answer"),
        {OMEGA.name: 1.0, R.name: 0.0},
        hides=("third", "fourth"),
    )
    settings, arrangement, selection_sparsity, names = (
        (OMEGA, R),
        "four",
        HARD_SPARSITY,
        charts.NAMES,
    )

    def _parameters(self) -> dict[str, Any]:
        return {"K": K, "omega": self.get(OMEGA), "r": self.get(R)}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(HARD_SPARSITY, methods=METHODS, **self._parameters())

    def tables(self) -> dict[str, TableCall]:
        many = partial(trials.over_parameter, seeds=self.seeds, s=HARD_SPARSITY, K=K)
        one = partial(
            examples.recovery,
            seed=self.seed,
            s=HARD_SPARSITY,
            methods=METHODS,
            **self._parameters(),
        )
        return {"signal": one} | {
            f"{name}_trials": partial(
                many, parameter=name, values=SWEEPS[name], methods=["l1", "irl1", method]
            )
            for name, method in FAMILIES.items()
        }

    def figures(self) -> Iterator[Chart]:
        unused = {"omega": (R.name,), "r": (OMEGA.name,)}
        for name, method in FAMILIES.items():
            ranks = self.lesson_runs.ranks(method, f"{charts.NAMES[method]}'s answer")
            yield replace(ranks, unused_settings=unused[name])
        for name, setting in (("omega", OMEGA), ("r", R)):
            counts = self.counts(name, f"{name}_trials")
            recovered = recovery_count_chart(counts, setting.label, self.get(setting))
            yield replace(recovered, unused_settings=unused[name])

    def outcome(self) -> tuple[int, str]:
        two, multi = (self.counts(name, f"{name}_trials")[m] for name, m in FAMILIES.items())
        same = all(
            np.allclose(self.lesson_runs.x(m), self.lesson_runs.x("l1")) for m in FAMILIES.values()
        )
        return 2 if same else 0, (
            f"Every weight is then 1, as in ℓ1, which recovers {two[1.0]} of {TRIALS} signals. "
            f"Setting ω = {OMEGA.default:g} recovers {two[OMEGA.default]}, and r = {R.default:g} "
            f"recovers {multi[R.default]}. Once the discount is deep, its size matters little."
        )
