"""The answer, the maps and the table, redrawn as the search goes on."""

import math
import time
from collections.abc import Callable, Sequence
from itertools import count

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit.text import markdown_text, plotly_text
from dashboard.kit.widgets import clicked_point, explain, show_html
from dashboard.runs.charts.scoreboard import Row, swatch, table
from dashboard.views.tune import next_steps
from dashboard.views.tune.answer import answer, waiting
from dashboard.views.tune.job import TuningJob
from dashboard.views.tune.map_charts import map_chart
from sortedl1 import InputError, metrics
from sortedl1.evaluation.scoring import RunScore
from sortedl1.text import number_text
from sortedl1.tuning import Tuning
from sortedl1.tuning.decision import Candidate, gain_text, setting_text
from sortedl1.tuning.maps import mean_mse
from sortedl1.tuning.result import role_text

_REDRAW_SECONDS = 1.0  # seconds between drafts, at least
_PROVISIONAL_AFTER_SECONDS = 0.5  # a search that is all in the cache has ended by then


class ResultsView:
    """Lays out the maps where it is made, and the answer in its column; `run` fills them in."""

    def __init__(self, job: TuningJob, error_title: str, answer_column: DeltaGenerator) -> None:
        self._job, self._error_title = job, error_title
        self._answer, self._buttons = answer_column.empty(), answer_column.empty()
        with st.spinner("Reading the trials…"):
            self._search = search = job.search()
        if fold := search.trials.seen[0].fold:
            self._floor = fold.negligible_mse
        else:
            assert search.first.truth is not None
            self._floor = metrics.negligible_mse(search.first.truth)
        self._maps = [
            column.empty() for _ in range(0, search.map_count, 2) for column in st.columns(2)
        ]
        self._drafts, self._next_redraw = count(), 0.0
        self._drawn: dict[int, int] = {}  # how many cells each map had
        self._shows_provisional = False

    def run(self, report: Callable[[float, str], None]) -> None:
        """Do the search, drawing as it comes, and end with the answer."""
        search, due = self._search, time.monotonic() + _PROVISIONAL_AFTER_SECONDS

        def progress(done: int, total: int) -> None:
            report(done / total, markdown_text(search.stage))
            if done == total or time.monotonic() < due:
                return
            if search.provisional and not self._shows_provisional:
                self._draw_provisional(search.provisional)
            if search.maps and time.monotonic() > self._next_redraw:
                self._draw_drafts()

        with self._answer:
            show_html(waiting())
        try:
            found = search.finish(progress, provisional=True)
        except InputError:
            self._answer.empty()  # none is coming
            self._buttons.empty()
            raise
        with self._answer:
            show_html(answer(found))
        with self._buttons.container():
            next_steps.draw(self._job, found, *search.first.Phi.shape)
        for index in range(len(found.maps)):
            self._draw_map(index, None)
        for failure in found.failures.values():
            explain(failure)
        st.caption(markdown_text(_caption(found)))
        with st.expander("The errors of every method"):
            show_html(_table(found))
            st.caption(_table_caption(found))
        next_steps.offer_downloads(self._job, found)

    def _draw_provisional(self, found: Tuning) -> None:
        self._shows_provisional = True
        with self._answer:
            show_html(answer(found, provisional=True))
        with self._buttons.container():
            next_steps.apply_button(found, "open-provisional")

    def _draw_drafts(self) -> None:
        began = time.monotonic()
        # A click starts the page again, and is answered only when its map is drawn.
        for index, found in enumerate(self._search.maps):
            known = sum(map(bool, found.cells.values()))
            if self._drawn.get(index, 0) != known:
                self._drawn[index] = known
                self._draw_map(index, next(self._drafts))
        # Drawing competes with solving for the cores, so a busy machine draws less often.
        self._next_redraw = time.monotonic() + max(_REDRAW_SECONDS, 15 * (time.monotonic() - began))

    def _draw_map(self, index: int, draft: int | None) -> None:
        maps, references = self._search.maps, self._search.references
        found = maps[index]
        figure = map_chart(found, references, self._floor, plotly_text(self._error_title))
        alt = f"MSE over {' and '.join(axis.name for axis in found.axes)}"
        name = found.axes[-1].name
        same_axis_count = sum(other.axes[-1].name == name for other in maps[:index])
        with self._maps[index]:
            point = clicked_point(figure, f"map-{name}{'-' * same_axis_count}", alt, draft=draft)
        if point and (values := point.get("customdata")):
            # The browser may send a list back as an object, with the positions as its keys.
            values = list(values.values() if isinstance(values, dict) else values)
            if cell := next((cell for cell in found.cells if list(cell) == values), None):
                next_steps.open_setting(found.method, found.setting(cell))


def _table(found: Tuning) -> str:
    unseen, gains = len(found.trials.unseen), found.verdict.gains
    by_recovery = found.verdict.measure == "recovered"
    error = "Held-out MSE" if found.trials.are_folds else "MSE"
    headings = ["Method", "Setting", f"{error}, seen"]
    if unseen:
        headings += [
            f"{error}, unseen",
            *(["Recovered"] if by_recovery else []),
            "Best setting against it (95%)",
            "Won–tied–lost",
        ]
    rows = []
    for item in found.contenders:
        name, gain = item.method.name, gains.get(item)
        errors = [mean_mse(scores) for scores in (item.seen, item.unseen)]
        cells = [
            swatch(name) + item.method.label,
            _setting(item),
            *(
                "no answer" if item.failure else _error(scores)
                for scores in (item.seen, item.unseen)
            ),
            *(
                [f"{sum(score.recovered for score in item.unseen)} of {unseen}"]
                if by_recovery
                else []
            ),
            gain_text(gain) if gain else "",
            f"{gain.wins}–{gain.ties}–{gain.losses}" if gain else "",
        ]
        last = "" if math.isnan(errors[1]) else repr(errors[1])
        attributes = {
            "data_method": name,
            "data_role": item.role,
            "data_score": repr(errors[0]),
            "data_unseen": last,
        }
        rows.append(Row(cells[: len(headings)], attributes))
    return table(headings, rows)


def _setting(item: Candidate) -> str:
    if item.role == "yours":  # it may be partly an example's, or an earlier search's
        return f"on the stage: {setting_text(item.method, item.values)}"
    return role_text(item)


def _error(scores: Sequence[RunScore]) -> str:
    return (
        "recovered" if all(score.recovered for score in scores) else number_text(mean_mse(scores))
    )


def _caption(found: Tuning) -> str:
    maps = "A line marks where a map's error equals that method's. Click a cell to apply it."
    return " ".join([maps, found.trials.description, *found.notes])


def _table_caption(found: Tuning) -> str:
    mean = f"An MSE is the {'geometric' if found.trials.are_folds else 'plain'} mean of the trials."
    if not found.verdict.gains:
        return mean
    if found.verdict.measure == "recovered":
        return f"{mean} Points are the difference in the percentage of trials recovered."
    return f"{mean} A change is the geometric mean of their ratios."
