"""Where ℓ1 fails, on the landscape."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart, Handle
from dashboard.kit.live.controls import slider
from dashboard.kit.settings import Real
from dashboard.runs import run_cache
from dashboard.views.learn import charts
from dashboard.views.learn.lesson import (
    HARD_SPARSITY,
    TRIALS,
    Lesson,
    Prediction,
    S,
    TableCall,
)
from sortedl1.teaching import examples, trials
from sortedl1.teaching.landscape import ACROSS, UP

NONZEROS = replace(S, name="l_nonzeros", default=HARD_SPARSITY, low=5)
X = Real("l_x", 0.0, "Across", "Where the ring stands.", float(ACROSS[0]), float(ACROSS[-1]))
Y = Real("l_y", 0.0, "Up", "Where the ring stands.", float(UP[0]), float(UP[-1]))
_SNAP_DISTANCE = 0.04  # this near to ℓ1's answer or the truth, the ring lands on it


class WhereL1Fails(Lesson):
    tab, title = "ℓ1 fails", "Too many spikes, and ℓ1 misses the truth"
    text = (
        Markup(
            "Imagine a map on which each point is a whole signal, and <b>all of them fit the "
            "sums</b> exactly. Two are marked: the truth, and the answer that ℓ1 gives."
        ),
        "Think of it as a [[landscape]] whose height is the ℓ1 cost. Predict first; Check "
        "uncovers the map. Then drag its ring to see any signal, and what it costs.",
        "With few spikes, ℓ1's answer is the truth. With more of them, it moves away and "
        "fills with small [[false]] entries. Drag s, the number of spikes, to see this.",
    )
    prediction = Prediction(
        f"At s = {HARD_SPARSITY}, walk from ℓ1's wrong answer to the truth. "
        "What will the ℓ1 cost do?",
        ("Fall", "Stay the same", "Rise"),
        {NONZEROS.name: HARD_SPARSITY, X.name: 1.0, Y.name: 0.0},
        hides=("first",),
    )
    settings, arrangement, selection_sparsity = (NONZEROS, X, Y), "side", HARD_SPARSITY
    names: ClassVar = {"l1": "ℓ1's answer"}

    def link(self) -> dict[str, Any]:
        return self.sparse_problem(self.get(NONZEROS), methods=["l1"])

    def tables(self) -> dict[str, TableCall]:
        s = self.get(NONZEROS)
        return {
            "signal": partial(examples.recovery, seed=self.seed, s=s, methods=["l1"]),
            "trials": partial(trials.l1_norms, seeds=self.seeds, s=HARD_SPARSITY),
        }

    def controls(self) -> str:
        return slider(NONZEROS, self.get(NONZEROS), also={X.name: None, Y.name: None})

    def dragged(self, x: float, y: float) -> Mapping[str, object]:
        if abs(y) < _SNAP_DISTANCE and min(abs(x), abs(x - 1)) < _SNAP_DISTANCE:
            x, y = round(x), 0
        return {
            item.name: float(np.clip(round(value, 3), item.low, item.high))
            for item, value in ((X, x), (Y, y))
        }

    def figures(self) -> Iterator[Chart | str]:
        lesson_runs, x, y = self.lesson_runs, self.get(X), self.get(Y)
        plane = run_cache.landscape_of(lesson_runs.state.problem_spec, None, self.check)
        assert plane is not None  # there are many more unknowns than measurements
        points = {"l1": lesson_runs.x("l1"), "truth": lesson_runs.truth}
        if lesson_runs.recovers("l1"):
            del points["l1"]
        marks = {name: plane.project(u)[0] for name, u in points.items()}
        figure = charts.ring_chart(plane.heights(np.ones(lesson_runs.truth.size)), marks)
        ring = Handle("ring", "A signal that fits", x, y, nudge=(0.1, 0.1))
        # Which way is downhill is the prediction's answer, so it waits until the ring has moved.
        has_moved = bool(x or y)
        key = ": deeper blue is cheaper" if has_moved else ""
        yield Chart(figure, bold("The ℓ1 cost of signals that fit") + key, handles=(ring,))
        u = plane.origin + x * plane.across + y * plane.up
        yield lesson_runs.signal("l1", "The signal at the ring", u)
        along = plane.origin + np.outer(ACROSS, plane.across) + y * plane.up
        here = float(np.abs(u).sum())
        norms = np.abs(along).sum(axis=1) if has_moved else None
        figure = charts.walk_chart(ACROSS, norms, (x, here), marks)
        yield Chart(figure, bold(f"Its ℓ1 cost is {here:.2f}"))

    def outcome(self) -> tuple[int, str]:
        runs = self.table("trials").set_index("seed")
        one, lost = runs.loc[self.seed], runs[~runs.recovered]
        return 1 if one.recovered else 2, (
            Markup(
                "It goes from {:.2f} to {:.2f}. ℓ1 did find the cheapest answer, but <b>the "
                "cheapest is wrong</b>. ℓ1 missed {} of {} signals, and in {} of those the "
                "truth cost more. We need a better penalty."
            ).format(one.answer, one.truth, len(lost), TRIALS, (lost.answer < lost.truth).sum())
        )
