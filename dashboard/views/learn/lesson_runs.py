"""A lesson's one problem, solved by Explore's own parts from the link that opens it there."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.glossary import with_term_buttons
from dashboard.kit.charts import style
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import Chart
from dashboard.kit.settings import Integer
from dashboard.problem import method_style
from dashboard.problem.problem_spec import Measuring, ProblemSpec, Window
from dashboard.problem.sources import Synthetic, bundled
from dashboard.problem.url_parameters import shared_parameters
from dashboard.runs import run_cache
from dashboard.runs.charts.ranks import rank_chart
from dashboard.runs.charts.scoreboard import legend_entry, swatch
from dashboard.runs.charts.signal import signal_chart, signal_range
from dashboard.runs.focused_iterate import FocusedIterate
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import PageSettings, StageState
from sortedl1 import InputError, Result, metrics
from sortedl1.evaluation.scoring import scores_against_truth
from sortedl1.text import number_text
from sortedl1.typing import Array, Progress

MOMENT = Integer("l_moment", 0, "Timeline", "The place in the run.", 0, 1000)
TRUTH_KEY = legend_entry("▮", method_style.TRUTH, "truth")


def _state(link: Mapping[str, Any]) -> StageState:
    measuring = Measuring(
        link["m"], seed=link["seed"], wavelet=link.get("wavelet"), level=link.get("level")
    )
    origin: Window | Synthetic
    if link["signal"] == "ecg":
        origin = Window(bundled.opened(), 0, link["start"], link["n"])
    else:
        origin = Synthetic(link["kind"], link["n"], link["s"])
    shared = shared_parameters(link)
    setup = PageSettings(
        ProblemSpec(origin, measuring, link.get("scale", 1.0)), link["methods"], shared
    )
    return StageState(setup, defaultdict(lambda: None, link))


class LessonRuns:
    """`link` holds Explore's settings, by their names in its URL."""

    def __init__(self, link: Mapping[str, Any], check: Progress) -> None:
        self.state, self._check = _state(link), check
        self._moment: int | None = link.get("moment")

    @property
    def truth(self) -> Array:
        return np.asarray(self.state.problem.truth)

    def _answer(self, method: str) -> run_cache.ScoredRun:
        task = self.state.entries[method].task
        assert task is not None
        found = run_cache.scored_run(self.state.problem_spec, task, self._check)
        if isinstance(found, str):
            raise InputError(found)
        return found

    def result(self, method: str) -> Result:
        """A method's run, cut down to its last iterate and weights."""
        return self._answer(method).result

    def recovers(self, method: str) -> bool:
        return bool(metrics.recovered(self.result(method).x, self.truth))

    @cached_property
    def stage_results(self) -> StageResults:
        return StageResults(self.state, {key: self._answer(key) for key in self.state.entries}, {})

    @cached_property
    def now(self) -> FocusedIterate:
        """The method in focus at the timeline's place; with no timeline, at its end."""
        result = self.result(self.state.focus)
        return FocusedIterate.at(self.state, result, self._moment, self._check)

    def x(self, method: str) -> Array:
        """What the screen shows of a method."""
        if method == self.state.focus:
            return self.now.signal(self.now.step.iterate)
        return self.result(method).x

    def timeline(self, unit: str) -> str:
        """Play and scrub; `unit` is the word for one iteration."""
        return self.now.controls(MOMENT.name, unit, self.now.step.row, end=MOMENT.high)

    def narration(self) -> str:
        now = self.now
        if now.last:
            return "Another round would change nothing, so it stops."
        return now.narration()

    def signal(self, key: str, title: str, x: Array | None = None) -> Chart:
        """The method `key`, or else `x` in its colour, against the truth."""
        problem_axes, x = self.state.problem_axes, self.x(key) if x is None else x
        keys = TRUTH_KEY
        if problem_axes.problem.basis is None:
            _, false, missed = metrics.spikes(x, self.truth)
            keys += legend_entry("×", method_style.WRONG, f"{false.size} false")
            keys += legend_entry("○", method_style.WRONG, f"{missed.size} missed")
        else:
            keys += legend_entry("━", method_style.style_of(key).colour, "rebuilt")
        figure = signal_chart(problem_axes, key, x, signal_range(problem_axes, x))
        if problem_axes.problem.basis is None:
            figure["layout"]["xaxis"] |= style.axis("Entry")  # the lessons' word for it
        return Chart(figure, bold(title) + keys)

    def ranks(self, method: str, title: str) -> Chart:
        """A method's entries, sorted by size, under their weights."""
        u = order = self.x(method)
        weights = self.result(method).weights[-1]
        if method == self.state.focus:
            order, weights = self.now.signal(self.now.step.order), self.now.weights
        peak = np.abs(self.truth).max()
        figure = rank_chart(
            self.state.problem_axes, method, u, np.sort(weights), ranked_by=order, peak=peak
        )
        keys = legend_entry("━", method_style.WEIGHT, "weight λ") + legend_entry(
            "━", method_style.TRUTH, "truth"
        )
        keys += legend_entry(
            "▮", method_style.style_of(method).colour, "true spike"
        ) + legend_entry("▮", method_style.WRONG, "false")
        return Chart(figure, bold(title) + keys, glide=True)

    def scores(self, names: Mapping[str, str], exact: bool) -> str:
        """Each method's error in per cent. Where the aim is an `exact` answer, mark a miss."""
        parts = []
        for method in self.state.shown:
            found = scores_against_truth(self.x(method), self.truth)
            if self.state.problem.basis is not None:
                error = f"[[error]] {found['prd']:.1f}%"
            else:
                share = metrics.l2(self.x(method), self.truth) / np.linalg.norm(self.truth)
                error = f"[[error]] {number_text(100 * share, 2)}%"
            mark = bold("✗", class_="lost") + f" {error}" if exact else error
            if found["recovered"]:
                mark = Markup('<b class="won">✓ recovered</b>')
            measure = repr(found["mse"])
            name = bold(names.get(method) or method_style.label(method))
            parts.append(
                tag(
                    "div",
                    swatch(method),
                    name,
                    " ",
                    with_term_buttons(mark),
                    data_method=method,
                    data_score=measure,
                    data_mse=measure,
                )
            )
        return join(parts)
