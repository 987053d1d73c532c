"""Why it helps to know that a signal is sparse."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.kit.html import Markup
from dashboard.kit.live import Chart
from dashboard.problem import parameters as explore
from dashboard.views.learn.lesson import TRIALS, Lesson, Prediction, TableCall
from sortedl1.teaching import examples, trials
from sortedl1.teaching.examples import LEAST_SQUARES, M, N

NONZEROS = 8
SUMS = replace(explore.M, name="l_m", default=16, high=N)


class Sparse(Lesson):
    tab, title = "Sparse", "What if most entries are zero?"
    text = (
        Markup(
            "This signal has {} entries, but it is [[sparse]]: only s = {} of them are not zero. "
            "We call those nonzeros <b>spikes</b>, and we do not know where they are. Think of a "
            "few stars in a dark sky."
        ).format(N, NONZEROS),
        "Here are two guesses, and both fit every sum. The upper one, [[least squares]], is the "
        "usual choice: it keeps the squares of its entries as small as it can. That spreads small "
        "values everywhere, and most of them are [[false]].",
        Markup(
            "The lower one <b>looks for an answer with many zeros</b>. The next lesson shows how."
        ),
    )
    prediction = Prediction(
        f"Take {M} sums, far fewer than the {N} unknowns. Which guess will be exactly right?",
        ("Neither", "The sparse guess", "Both"),
        {SUMS.name: M},
        about="second",
    )
    settings, arrangement, names = (SUMS,), "even", {"l1": "The sparse guess"}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(NONZEROS, m=self.get(SUMS), methods=["l1"])

    def tables(self) -> dict[str, TableCall]:
        m, few = self.get(SUMS), [SUMS.default, M]
        return {
            "signal": partial(examples.recovery, seed=self.seed, s=NONZEROS, m=m, methods=["l1"]),
            "trials": partial(trials.over_m, seeds=self.seeds, n=N, s=NONZEROS, m_values=few),
        }

    def figures(self) -> Iterator[Chart]:
        usual = examples.least_squares(self.lesson_runs.state.problem)
        yield self.lesson_runs.signal(LEAST_SQUARES, "Least squares", usual)
        yield self.lesson_runs.signal("l1", "The sparse guess")

    def outcome(self) -> tuple[int, str]:
        counts = self.counts("m")
        return int(self.lesson_runs.recovers("l1")), (
            f"From {M} sums the sparse guess [[recovered]] {counts['l1'][M]} of {TRIALS} such "
            f"signals, and least squares {counts[LEAST_SQUARES][M] or 'none'}. Wrong answers that "
            "fit are seldom sparse. It does take a few sums for each spike: from "
            f"{SUMS.default}, it recovered {counts['l1'][SUMS.default] or 'none'}."
        )
