"""The verdict, the charts and the table, redrawn as the search goes on."""

import math
import time
from collections.abc import Callable, Sequence
from itertools import count

import streamlit as st

from dashboard.kit.charts import style
from dashboard.kit.html import Markup
from dashboard.kit.text import markdown_text, plotly_text
from dashboard.kit.widgets import clicked_point, explain, show_chart, show_html
from dashboard.problem import method_style
from dashboard.runs.charts.scoreboard import Row, swatch, table
from dashboard.views.tune import next_steps
from dashboard.views.tune.gain_chart import error_bars, gains_chart
from dashboard.views.tune.job import TuningJob
from dashboard.views.tune.map_charts import map_chart
from sortedl1 import InputError, metrics
from sortedl1.evaluation.scoring import RunScore, change_text, relative_change
from sortedl1.tuning import Tuning
from sortedl1.tuning.decision import Candidate, gain_text
from sortedl1.tuning.maps import mean_mse, pooled_scores
from sortedl1.tuning.result import role_text

_REDRAW_SECONDS = 1.0  # seconds between drafts, at least
_VERDICT = Markup(
    '<div class="verdict" data-decision="{decision}" role="status" '
    'style="border-left:4px solid {colour};padding:0.1rem 0 0.1rem 0.8rem;min-height:4.6rem">'
    '<div style="font-size:1.3rem;font-weight:700;line-height:1.3">{headline}</div>{reason}</div>'
)


class ResultsView:
    """Lays out the page where it is made, and fills it in with `run`."""

    def __init__(self, job: TuningJob, error_title: str) -> None:
        self._job, self._error_title = job, error_title
        self._verdict, self._buttons = st.empty(), st.empty()
        with st.spinner("Reading the trials…"):
            self._search = search = job.search()
        assert search.first.truth is not None
        self._floor = metrics.negligible_mse(search.first.truth)
        charts = 1 + search.map_count
        self._gains, *self._maps = [
            column.empty() for _ in range(0, charts, 2) for column in st.columns(2)
        ]
        self._drafts, self._next_redraw = count(), 0.0
        self._drawn: dict[int, int] = {}  # how many cells each map had

    def run(self, report: Callable[[float, str], None]) -> None:
        """Do the search, drawing as it comes, and end with the verdict."""

        def progress(done: int, total: int) -> None:
            report(done / total, markdown_text(self._search.stage))
            if done < total and self._search.maps and time.monotonic() > self._next_redraw:
                self._draw_draft()

        try:
            found = self._search.finish(progress)
        except InputError:
            self._verdict.empty()  # none is coming
            raise
        verdict = found.verdict
        decided = verdict.decision not in ("unclear", "untested")
        colour = (
            method_style.style_of(verdict.choice.method.name).colour if decided else style.NEUTRAL
        )
        self._draw_verdict(verdict.decision, colour, verdict.headline, verdict.reason)
        with self._buttons.container():
            next_steps.draw(self._job, found, *self._search.first.Phi.shape)
        if verdict.gains:
            with self._gains:
                show_chart(
                    gains_chart(found), "gains", "The best setting against each other method"
                )
        else:
            self._draw_error_bars(found.contenders)
        for index in range(len(found.maps)):
            self._draw_map(index, None)
        for failure in found.failures.values():
            explain(failure)
        show_html(_table(found))
        st.caption(markdown_text(_caption(found)))

    def _draw_verdict(self, decision: str, colour: str, headline: str, reason: str) -> None:
        with self._verdict:
            show_html(
                _VERDICT.format(decision=decision, colour=colour, headline=headline, reason=reason)
            )

    def _draw_draft(self) -> None:
        search, began = self._search, time.monotonic()
        if not self._next_redraw:
            self._draw_verdict(
                "pending", style.NEUTRAL, *_interim_verdict(search.references, search.trials.noun)
            )
            self._draw_error_bars(search.references)
        # A click starts the page again, and is answered only when its map is drawn.
        for index, found in enumerate(search.maps):
            known = sum(map(bool, found.cells.values()))
            if self._drawn.get(index, 0) != known:
                self._drawn[index] = known
                self._draw_map(index, next(self._drafts))
        # Drawing competes with solving for the cores, so a busy machine draws less often.
        self._next_redraw = time.monotonic() + max(_REDRAW_SECONDS, 15 * (time.monotonic() - began))

    def _draw_error_bars(self, contenders: Sequence[Candidate]) -> None:
        count, noun = len(self._search.trials.seen), self._search.trials.noun
        where = f"{count} seen {noun}s" if count > 1 else f"seen {noun}"
        with self._gains:
            show_html(error_bars(contenders, f"{self._error_title} on the {where}"))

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


def _interim_verdict(references: Sequence[Candidate], noun: str) -> tuple[str, str]:
    """What the untuned methods show, while the search goes on."""
    succeeded = sorted(
        (i for i in references if not i.failure), key=lambda i: pooled_scores(i.seen)["mse"]
    )
    waiting = f"The verdict comes once the map is full and unseen {noun}s have judged it."
    if len(succeeded) < 2:
        return "Tuning…", waiting
    leader, last = succeeded[0], succeeded[-1]
    apart = relative_change(pooled_scores(leader.seen), pooled_scores(last.seen))
    if apart == 0:
        return "Tuning… So far every method does the same", waiting
    lead = f"On the seen {noun}s, its MSE against {last.name} is {change_text(apart)}."
    return f"Tuning… The one to beat is {leader.name}", f"{lead} {waiting}"


def _table(found: Tuning) -> str:
    unseen, gains = len(found.trials.unseen), found.verdict.gains
    by_recovery = found.verdict.measure == "recovered"
    headings = ["Method", "Setting", "MSE, seen"]
    if unseen:
        headings += [
            "MSE, unseen",
            *(["Recovered"] if by_recovery else []),
            "Tuned vs it (95%)",
            "Won–tied–lost",
        ]
    rows = []
    for item in found.contenders:
        name, gain = item.method.name, gains.get(item)
        errors = [mean_mse(scores) for scores in (item.seen, item.unseen)]
        cells = [
            swatch(name) + item.method.label,
            role_text(item),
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


def _error(scores: Sequence[RunScore]) -> str:
    return (
        "recovered" if all(score.recovered for score in scores) else style.number(mean_mse(scores))
    )


def _caption(found: Tuning) -> str:
    measure = (
        "Points are the difference in the percentage of trials recovered."
        if found.verdict.measure == "recovered"
        else "A change is the geometric mean of the trials' ratios; an MSE is a plain mean."
    )
    clicks = "Click a map to open that setting in Explore, on the first trial."
    judged = [measure] if found.verdict.gains else []
    return " ".join([found.trials.description, *found.notes, *judged, clicks])
