"""Explore as a live scene: what is solved in which order, and which piece goes in which slot."""

import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

from dashboard.kit import html
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import STALE, Chart, DrawContext, Frame, Scene, Screen, Values
from dashboard.kit.live.controls import button, buttons
from dashboard.kit.live.scene import SlotContent
from dashboard.kit.settings import Setting
from dashboard.problem import overview
from dashboard.problem.problem_spec import Window
from dashboard.problem.title import title
from dashboard.runs import panels, run_cache
from dashboard.runs.charts.problem_axes import PlottedRun
from dashboard.runs.focused_iterate import FocusedIterate
from dashboard.runs.parameters import TIMELINE_POSITION, VIEW
from dashboard.runs.run_cache import ScoredRun
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import ComparisonRow, PageSettings, StageState
from dashboard.views.explore import presets, saved, sliders, sweeps
from dashboard.views.explore.adaptive_line import adaptive_line, adaptive_problem, adaptive_task
from dashboard.views.explore.cards import abbreviations, cards, method_menu
from dashboard.views.explore.details import score_table
from dashboard.views.explore.headline import headline, name_in_sentence
from dashboard.views.explore.job_times import JobTimes
from dashboard.views.explore.remarks import remarks, suggestion
from sortedl1 import Result
from sortedl1.evaluation.planning import BASELINES
from sortedl1.evaluation.verdict import verdict
from sortedl1.runtime.threads import serial_blas
from sortedl1.signals.windows import GapError

_HERE = Path(__file__).parent
CSS = (_HERE / "stage.css").read_text(encoding="utf-8")
_CHARTS = ("signal", "map", "wide", "table", "spectrum", "ranks", "landscape", "error")
_TABS = {"spectrum": "Spectrum", "ranks": "Weights", "landscape": "Contours"}
_FULL_WIDTH_VIEWS: dict[str, Callable[[StageResults], Chart | str]] = {
    "rows": panels.rows_panel,
    "coefficients": panels.bands_panel,
}
_SIZES = ("s", "m", "seed", "start")
_PATH, _CONTOURS = "the path", "the contours"  # jobs besides the entries' own
_MAX_DELAY_SECONDS = 0.002  # seconds: what is ready is sent before any longer work than this
_IDLE_FRAME_SECONDS = 0.15  # seconds between frames of idle work


@dataclass
class _LastDrawn:
    """What one browser tab was last sent. It is shown, dimmed, while new answers are solved."""

    runs: dict[str, PlottedRun] = field(default_factory=dict)
    card_numbers: dict[str, str] = field(default_factory=dict)
    overview_was_loading: bool = False
    has_unsent_results: bool = False


class _FocusCharts:
    """The last charts of the run in focus, which a slider of another method leaves as they are."""

    def __init__(self) -> None:
        self._last: tuple[object, dict[object, Chart | str]] = (None, {})

    def drawn_for(self, inputs: object) -> dict[object, Chart | str]:
        """Return them by the function that drew each; none, unless `inputs` are the same."""
        last = self._last  # read once, as frames are drawn ahead on other threads
        if last[0] != inputs:
            last = self._last = inputs, {}
        return last[1]


class Explore(Scene):
    """`settings` are the live ones, with this problem's defaults and limits."""

    layout = html.read(_HERE / "stage.html")
    transient = (TIMELINE_POSITION.name,)
    # Each value is a new problem, with its baselines and its slice.
    on_demand = ("s", "m", "snr", "gamma", "off_grid")

    def __init__(self, setup: PageSettings, settings: Sequence[Setting[Any]]) -> None:
        self.setup, self.settings = setup, settings
        self._settings_by_name = {setting.name: setting for setting in settings}

    def state(self, values: Values) -> StageState:
        sizes = {
            k: item.default
            for k, item in self._settings_by_name.items()
            if k in _SIZES and values[k] is None
        }
        return StageState(self.setup, {**values, **sizes})

    def draw(self, values: Values, context: DrawContext) -> Frame:
        state = self.state(values)
        try:
            entries = state.entries
        except GapError as gap:
            return self._gap_frame(state, gap)
        found = {
            key: item for key in entries if (item := _cached_row(state, entries[key])) is not None
        }
        job_times = context.memory.get_or_create(JobTimes)
        task = entries[state.focus].task
        jobs = [key for key in entries if key not in found]
        first = [*BASELINES] if job_times.is_slow(state.focus) else [*BASELINES, state.focus]
        if (
            task is not None
            and run_cache.cached_path(state.problem_spec, task, state.alpha) is None
        ):
            jobs.append(_PATH)
        if not _has_landscape(state):
            jobs.append(_CONTOURS)
        jobs = sorted(
            jobs,
            key=lambda job: (
                first.index(job) - 3
                if job in first
                else _job_order(state, job, jobs, first, job_times)
            ),
        )
        waited, max_delay = 0.0, _MAX_DELAY_SECONDS
        if context.show and state.lead_alone and jobs:  # even the baselines take a while
            context.show(self._frame(state, found, context))
        with serial_blas():
            for job in jobs:
                waited += 0 if job in first else job_times.cost(job)
                if context.show and waited > max_delay:
                    context.show(self._frame(state, found, context))
                    waited, max_delay = 0.0, 10 * _MAX_DELAY_SECONDS  # each frame has a cost too
                context.check(len(found), len(entries))
                with job_times.timing(job):
                    self._run_job(job, state, found, context)
            frame = self._frame(state, found, context, last=True)
            if frame["adaptive"] is STALE and not (context.is_first_frame or context.postpones()):
                if context.show:
                    context.show(frame)
                context.check(len(found), len(entries))
                line = _adaptive(StageResults(state, found, {}), context, solve=True)
                return frame | {"adaptive": line}
            return frame

    def _run_job(
        self, job: str, state: StageState, found: dict[str, ScoredRun | str], context: DrawContext
    ) -> None:
        def check(*_: int) -> None:
            context.check(len(found), len(state.entries))

        task = state.entries[job if job in state.entries else state.focus].task
        if job == _CONTOURS:
            run_cache.prepare_landscape(state.problem_spec, state.alpha, check)
        elif task is not None and job == _PATH:
            run_cache.path_of(state.problem_spec, task, state.alpha, check)
        elif task is not None:
            if (alone := state.lead_alone) and (task_alone := alone.entries[job].task):
                run_cache.scored_run(alone.problem_spec, task_alone, check)
            found[job] = run_cache.scored_run(state.problem_spec, task, check)

    def _stage_results(
        self, state: StageState, found: Mapping[str, ScoredRun | str], context: DrawContext
    ) -> StageResults:
        last_drawn = context.memory.get_or_create(_LastDrawn)
        stage_results = StageResults(state, dict(found), dict(last_drawn.runs))
        last_drawn.runs = {
            k: v for k, v in stage_results.earlier.items() if k in state.entries
        } | stage_results.runs
        return stage_results

    def _frame(
        self,
        state: StageState,
        found: Mapping[str, ScoredRun | str],
        context: DrawContext,
        last: bool = False,
    ) -> Frame:
        stage_results = self._stage_results(state, found, context)
        last_drawn = context.memory.get_or_create(_LastDrawn)
        frame: Frame = {
            **self._slots_without_runs(state),
            "views": _view_buttons(state.view, state.has_bands),
            "weights": sliders.method_sliders(stage_results, self._settings_by_name),
            "actions": self._actions(state),
            "cards": cards(stage_results, last_drawn.card_numbers),
            "tabs": _tabs(state.problem.truth is not None, state.has_spectrum),
            "add": method_menu(state),
            "abbreviations": abbreviations(state),
            "suggestion": suggestion(state),
            "frequency": join(presets.outcome_frequency(state)) or None,
            "verdict": STALE,
            "adaptive": STALE,
            "notes": STALE,
        }
        if found.keys() >= {*BASELINES, state.subject}:
            labels = {key: name_in_sentence(entry) for key, entry in state.entries.items()}
            sentence = verdict(
                state.problem, stage_results.comparison.scores, state.subject, labels
            )
            frame["verdict"] = headline(sentence, state.shows_earlier_iterate)
            frame["adaptive"] = _adaptive(stage_results, context, solve=False)
        if stage_results.complete:
            frame["notes"] = join((tag("p", note) for note in remarks(stage_results)), " ")
        return frame | self._charts(stage_results, context, last)

    def _slots_without_runs(self, state: StageState) -> Frame:
        """What can be shown even when there is no problem to solve."""
        changed = ", ".join(self.setup.changed_advanced)
        return {
            "heading": tag("h1", title(state.problem_spec)),
            "problem": sliders.problem_sliders(state, self._settings_by_name),
            "advanced": bold("Advanced:") + f" {changed}" if changed else None,
            **overview.strip(state.problem_spec.origin),
        }

    def _actions(self, state: StageState) -> str:
        again = ""
        if "seed" in self._settings_by_name:
            why = "Draw another matrix, noise and synthetic signal: the next seed."
            again = button("Another draw", {"seed": (state.values["seed"] + 1) % 2**32}, why)
        return again + sliders.pin_button(state)

    def _gap_frame(self, state: StageState, gap: GapError) -> Frame:
        way = (
            ""
            if gap.nearest is None
            else button("Go to the nearest whole window", {"start": gap.nearest})
        )
        hidden = (
            *_CHARTS,
            "cards",
            "add",
            "abbreviations",
            "adaptive",
            "suggestion",
            "frequency",
            "timeline",
            "narration",
            "weights",
            "views",
            "notes",
            "actions",
        )
        return {
            **dict.fromkeys(hidden),
            **self._slots_without_runs(state),
            "verdict": join([str(gap), way], " "),
        }

    def _charts(self, stage_results: StageResults, context: DrawContext, last: bool) -> Frame:
        state, view = stage_results.state, stage_results.state.view
        frame: Frame = dict.fromkeys((*_CHARTS, "timeline", "narration"))
        if not stage_results.runs:
            return frame if stage_results.complete else dict.fromkeys(frame, STALE)
        now, timeline_slots = self._timeline(stage_results, context)
        waits = STALE if state.focus not in stage_results.answers else None
        if whole := _FULL_WIDTH_VIEWS.get(view):
            return frame | {"wide": whole(stage_results) if stage_results.complete else STALE}
        frame |= timeline_slots
        if view == "table":
            frame["table"] = score_table(stage_results) if stage_results.complete else STALE
            return frame | {"wide": panels.error_panel(stage_results, now, large=True)}
        beats = overview.beats(state.problem_spec.origin)
        inputs = now and _focus_inputs(stage_results, now, beats)
        drawn = context.memory.get_or_create(_FocusCharts).drawn_for(inputs)

        def of_focus(panel: Callable[..., Chart | str], *more: object) -> SlotContent:
            if now is not None and panel not in drawn:
                drawn[panel] = panel(stage_results, now, *more)
            return drawn.get(panel, waits)

        frame["signal"] = of_focus(panels.signal_panel, beats)
        if view == "map":
            return frame | {"map": _map(stage_results)}
        frame["error"] = panels.error_panel(stage_results, now)
        if state.has_spectrum:
            frame["spectrum"] = of_focus(panels.spectrum_panel)
        if now is None:
            return frame | dict.fromkeys(("ranks", "landscape"), waits)
        task = state.entries[state.focus].task
        placed = (
            task is None or run_cache.cached_path(state.problem_spec, task, state.alpha) is not None
        )
        ready = last or (placed and _has_landscape(state))
        return frame | {
            "ranks": of_focus(panels.rank_panel),
            "landscape": of_focus(panels.landscape_panel) if ready else STALE,
        }

    def _timeline(
        self, stage_results: StageResults, context: DrawContext
    ) -> tuple[FocusedIterate | None, Frame]:
        """The run in focus at the timeline's position, and the timeline itself."""
        state = stage_results.state
        run = stage_results.runs.get(state.focus)
        if run is None:
            waits = STALE if state.focus not in stage_results.answers else None
            return None, {"timeline": waits, "narration": waits}
        now = FocusedIterate.at(
            state, run.result, state.values[TIMELINE_POSITION.name], context.check
        )
        play = state.view == "player"
        return now, {
            "timeline": now.controls(
                TIMELINE_POSITION.name, "Iteration", now.step.iterate, play=play
            ),
            "narration": now.narration(),
        }

    def idle(self, values: Values, context: DrawContext) -> bool:
        state, show = self.state(values), context.show
        assert show is not None
        waiting = overview.is_loading(state.problem_spec.origin)
        last_drawn = context.memory.get_or_create(_LastDrawn)
        if last_drawn.overview_was_loading and not waiting:
            show(self.draw(values, DrawContext(context.check, None, context.memory)))
        last_drawn.overview_was_loading = waiting
        try:
            found = {key: _cached_row(state, entry) for key, entry in state.entries.items()}
        except GapError:
            return waiting
        stage_results = StageResults(state, {k: v for k, v in found.items() if v is not None}, {})

        def filled() -> Frame:
            frame: Frame = {
                "weights": sliders.method_sliders(stage_results, self._settings_by_name)
            }
            return frame | ({"map": _map(stage_results)} if state.view == "map" else {})

        due = time.monotonic() + _IDLE_FRAME_SECONDS
        with serial_blas():
            for _ in _idle_work(state, context):
                last_drawn.has_unsent_results = True
                if time.monotonic() < due:
                    context.check()
                else:
                    due = time.monotonic() + _IDLE_FRAME_SECONDS
                    show(filled())
                    if waiting and not overview.is_loading(state.problem_spec.origin):
                        return True
        if last_drawn.has_unsent_results:
            last_drawn.has_unsent_results = False
            show(filled())
        return waiting

    def screens(self, values: Values, whole: bool) -> Sequence[Screen]:
        return [saved.screen(self.state(values))]

    def prepare(self, values: Values, sliders: Collection[str], context: DrawContext) -> None:
        saved.prepare(self.state(values), sliders, context)

    def page_inputs(self) -> object:
        # The page's problem has the sizes that were last released, which every frame replaces.
        any_sizes = StageState(self.setup, dict.fromkeys((*_SIZES, "snr", "gamma"), 1))
        return vars(self.setup) | {"problem_spec": any_sizes.problem_spec.key}, self.settings

    def is_final(self, values: Values) -> bool:
        state = self.state(values)
        if overview.is_loading(state.problem_spec.origin):
            return False
        try:
            error_map = sweeps.ErrorMap.of(state) if state.view == "map" else None
        except GapError:
            return False
        return error_map is None or error_map.is_complete()

    def dragged(self, handle: str, x: float, y: float, values: Values) -> Mapping[str, object]:
        window = self.setup.problem_spec.origin
        if handle == overview.HANDLE and isinstance(window, Window):
            return {"start": overview.start_at(window, x)}
        error_map = sweeps.ErrorMap.of(self.state(values)) if handle == "map" else None
        return error_map.setting(x, y) if error_map else {}


def _cached_row(state: StageState, entry: ComparisonRow) -> ScoredRun | str | None:
    if isinstance(entry.work, Result):
        return ScoredRun.of(state.problem, entry.work)
    if (alone := state.lead_alone) and _cached_row(alone, alone.entries[entry.key]) is None:
        return None
    return (
        entry.work
        if isinstance(entry.work, str)
        else run_cache.cached_run(state.problem_spec, entry.work)
    )


def _adaptive(stage_results: StageResults, context: DrawContext, *, solve: bool) -> SlotContent:
    """Adaptive's line. It is solved after all else is sent, and never holds up the page."""
    problem_spec, task = adaptive_problem(stage_results.state), adaptive_task(stage_results.state)
    if task is None:
        return None
    if solve:
        return adaptive_line(stage_results, run_cache.scored_run(problem_spec, task, context.check))
    run = None if context.is_first_frame else run_cache.cached_run(problem_spec, task)
    return STALE if run is None else adaptive_line(stage_results, run)


def _focus_inputs(stage_results: StageResults, now: FocusedIterate, beats: object) -> object:
    """All that the focus's own charts depend on. A run is equal only to itself."""
    state = stage_results.state
    runs = [stage_results.answers.get(key) for key in (state.focus, *BASELINES)]
    # Without a baseline, the axes would follow whichever run comes first.
    first = stage_results.answers[next(iter(stage_results.runs))]
    return state.problem_spec.key, state.focus, now.position, runs, first, beats is None


@cache
def _view_buttons(view: str, has_bands: bool) -> Markup:
    left_out = ("player", "convergence") if has_bands else ("player", "convergence", "coefficients")
    options = {name: label for name, label in VIEW.options.items() if name not in left_out}
    return buttons(VIEW, options, "signal" if view == "player" else view)


@cache
def _tabs(has_truth: bool, has_spectrum: bool) -> Markup:
    """The choice among the small charts, with the first one chosen."""
    labels = _TABS | {"error": "MSE" if has_truth else "Nonzeros"}
    names = [name for name in labels if has_spectrum or name != "spectrum"]
    radio = partial(tag, "input", type="radio", name="second-chart")
    return join(tag("label", radio(value=k, checked=k == names[0]), labels[k]) for k in names)


def _has_landscape(state: StageState) -> bool:
    return run_cache.has_landscape(state.problem_spec, state.alpha)


def _job_order(
    state: StageState, job: str, jobs: Sequence[str], first: Sequence[str], job_times: JobTimes
) -> float:
    """Cheap jobs first; but a path needs its run, and the slice."""
    if job != _PATH:
        return job_times.cost(job)
    needs = [other for other in jobs if other in (state.focus, _CONTOURS) and other not in first]
    return max(map(job_times.cost, needs), default=0.0) + 1e-9


def _map(stage_results: StageResults) -> Any:
    error_map = sweeps.ErrorMap.of(stage_results.state)
    if error_map is None:
        return Markup(
            '<p class="empty"><b>No map.</b> None of the methods shown has two sliders.</p>'
        )
    return error_map.chart(stage_results)


def _idle_work(state: StageState, context: DrawContext) -> Iterator[None]:
    error_map = sweeps.ErrorMap.of(state) if state.view == "map" else None
    cells = error_map.fill(context) if error_map else ()
    return chain(cells, sweeps.fill_curves(state, context))
