"""Explore as a live scene: what is solved in which order, and which piece goes in which slot."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from html import escape
from itertools import chain
from pathlib import Path
from typing import Any

from dashboard.kit.live import STALE, Chart, Frame, Scene, Turn, Values
from dashboard.kit.live.controls import button, buttons, timeline
from dashboard.kit.settings import Setting
from dashboard.problem import overview
from dashboard.problem.heading import described
from dashboard.problem.scenario import Window
from dashboard.problem.solving import result_of
from dashboard.runs import answers, panels
from dashboard.runs.answers import Answer
from dashboard.runs.outlook import Outlook
from dashboard.runs.parameters import MOMENT, VIEW
from dashboard.runs.state import Entry, Setup, State
from dashboard.runs.timeline import moments, narration, seconds
from dashboard.views.explore import presets, sliders, sweeps
from dashboard.views.explore.headline import headline, in_a_sentence, verdict
from dashboard.views.explore.pace import Pace
from dashboard.views.explore.remarks import remarks
from dashboard.views.explore.scores import cards, score_table
from sortedl1 import Result
from sortedl1._utils.runtime import serial_blas
from sortedl1.evaluation.compare import BASELINES
from sortedl1.signals.windows import GapError

_HERE = Path(__file__).parent
CSS = (_HERE / "stage.css").read_text(encoding="utf-8")
_CHARTS = ("signal", *BASELINES, "map", "wide", "ranks", "landscape", "error")
_WIDE: dict[str, Callable[[Outlook], Chart | str]] = {
    "rows": panels.rows_panel,
    "coefficients": panels.bands_panel,
    "table": score_table,
}
_SIZES = ("s", "m", "seed", "start")
_PATH, _CONTOURS = "the path", "the contours"  # jobs besides the entries' own
_PATIENCE = 0.002  # seconds: what is ready is not held back for longer work than this
_IDLE_FRAMES = 0.15  # seconds between frames of idle work


class Explore(Scene):
    """`settings` are the live ones, with this problem's defaults and limits."""

    layout = (_HERE / "stage.html").read_text(encoding="utf-8")
    transient = (MOMENT.name,)

    def __init__(self, setup: Setup, settings: Sequence[Setting[Any]]) -> None:
        self.setup, self.settings = setup, settings
        self._named = {setting.name: setting for setting in settings}

    def state(self, values: Values) -> State:
        sizes = {
            k: item.default for k, item in self._named.items() if k in _SIZES and values[k] is None
        }
        return State(self.setup, {**values, **sizes})

    def draw(self, values: Values, turn: Turn) -> Frame:
        state = self.state(values)
        try:
            entries = state.entries
        except GapError as gap:
            return self._gap(state, gap)
        found = {
            key: item for key in entries if (item := _at_hand(state, entries[key])) is not None
        }
        pace: Pace = turn.memory.setdefault("pace", Pace())
        task = entries[state.focus].task
        jobs = [key for key in entries if key not in found]
        first = [*BASELINES, *[state.focus] * (not pace.is_slow(state.focus))]
        if task is not None and answers.known_path(state.scenario, task, state.alpha) is None:
            jobs.append(_PATH)
        if not _is_prepared(state):
            jobs.append(_CONTOURS)
        jobs = sorted(
            jobs,
            key=lambda job: (
                first.index(job) - 3 if job in first else _rank(state, job, jobs, first, pace)
            ),
        )
        waited, patience = 0.0, _PATIENCE
        with serial_blas():
            for job in jobs:
                waited += 0 if job in first else pace.cost(job)
                if turn.show and waited > patience:
                    turn.show(self._frame(state, found, turn))
                    waited, patience = 0.0, 10 * _PATIENCE  # each frame has a cost too
                turn.check(len(found), len(entries))
                with pace.timing(job):
                    self._do(job, state, found, turn)
            return self._frame(state, found, turn, last=True)

    def _do(self, job: str, state: State, found: dict[str, Answer | str], turn: Turn) -> None:
        def check(*_: int) -> None:
            turn.check(len(found), len(state.entries))

        task = state.entries[job if job in state.entries else state.focus].task
        if job == _CONTOURS:
            answers.prepare_landscape(state.scenario, state.alpha, check)
        elif task is not None and job == _PATH:
            answers.path_of(state.scenario, task, state.alpha, check)
        elif task is not None:
            found[job] = answers.answer_of(state.scenario, task, check)

    def _outlook(self, state: State, found: Mapping[str, Answer | str], turn: Turn) -> Outlook:
        outlook = Outlook(state, dict(found), dict(turn.memory.get("runs", {})))
        turn.memory["runs"] = {
            k: v for k, v in outlook.earlier.items() if k in state.entries
        } | outlook.runs
        return outlook

    def _frame(
        self, state: State, found: Mapping[str, Answer | str], turn: Turn, last: bool = False
    ) -> Frame:
        outlook = self._outlook(state, found, turn)
        options = dict(VIEW.options)
        del options["player"]
        if not state.has_bands:
            del options["coefficients"]
        frame: Frame = {
            **self._common(state),
            "views": buttons(VIEW, options, "signal" if state.view == "player" else state.view),
            "weights": sliders.method_sliders(
                outlook, self._named, turn.memory.setdefault("curves", {})
            ),
            "actions": self._actions(state),
            "cards": cards(outlook, turn.memory.setdefault("cards", {})),
            "verdict": STALE,
            "notes": STALE,
        }
        if outlook.complete:
            labels = {key: in_a_sentence(entry.label) for key, entry in state.entries.items()}
            sentence = verdict(outlook.comparison, labels)
            frame["verdict"] = headline(sentence, state.rewound)
            notes = [*remarks(outlook), *presets.odds(state)]
            frame["notes"] = "".join(f"<p>{escape(note)}</p>" for note in notes)
        return frame | self._charts(outlook, turn, last)

    def _common(self, state: State) -> Frame:
        """What can be shown even when there is no problem to solve."""
        changed = ", ".join(self.setup.changed)
        return {
            "heading": f"<h1>Recover {escape(described(state.scenario))}</h1>",
            "problem": sliders.problem_sliders(state, self._named),
            "advanced": f"<b>Advanced:</b> {escape(changed)}" if changed else None,
            **overview.strip(state.scenario.origin),
        }

    def _actions(self, state: State) -> str:
        again = ""
        if "seed" in self._named:
            why = "Draw another matrix, noise and synthetic signal: the next seed."
            again = button("Another draw", {"seed": (state.values["seed"] + 1) % 2**32}, why)
        return again + sliders.pin_button(state)

    def _gap(self, state: State, gap: GapError) -> Frame:
        way = (
            ""
            if gap.nearest is None
            else button("Go to the nearest whole window", {"start": gap.nearest})
        )
        hidden = (
            *_CHARTS,
            "cards",
            "timeline",
            "narration",
            "weights",
            "views",
            "notes",
            "actions",
        )
        return {
            **dict.fromkeys(hidden),
            **self._common(state),
            "verdict": f"{escape(str(gap))} {way}",
        }

    def _charts(self, outlook: Outlook, turn: Turn, last: bool) -> Frame:
        state, view = outlook.state, outlook.state.view
        frame: Frame = dict.fromkeys((*_CHARTS, "timeline", "narration"))
        if not outlook.runs:
            return frame if outlook.complete else dict.fromkeys(frame, STALE)
        now, transport = self._instant(outlook, turn)
        waits = STALE if state.focus not in outlook.answers else None
        if view == "convergence":
            return frame | transport | {"wide": panels.error_panel(outlook, now, large=True)}
        if whole := _WIDE.get(view):
            return frame | {"wide": whole(outlook) if outlook.complete else STALE}
        if view == "map":
            frame["map"] = _map(outlook)
        else:
            frame |= {key: _baseline(outlook, key, turn) for key in outlook.levels}
        frame |= transport | {"error": panels.error_panel(outlook, now)}
        if now is None:
            return frame | dict.fromkeys(("signal", "ranks", "landscape"), waits)
        task = state.entries[state.focus].task
        placed = task is None or answers.known_path(state.scenario, task, state.alpha) is not None
        ready = last or (placed and _is_prepared(state))
        return frame | {
            "signal": panels.signal_panel(outlook, now, overview.beats(state.scenario.origin)),
            "ranks": panels.rank_panel(outlook, now),
            "landscape": panels.landscape_panel(outlook, now) if ready else STALE,
        }

    def _instant(self, outlook: Outlook, turn: Turn) -> tuple[panels.Instant | None, Frame]:
        """The focus at the timeline's place, and the timeline itself."""
        state = outlook.state
        run, task = outlook.runs.get(state.focus), state.entries[state.focus].task
        if run is None:
            waits = STALE if state.focus not in outlook.answers else None
            return None, {"timeline": waits, "narration": waits}
        method, result = task.method if task else None, run.result
        line = moments(method, result.steps)
        asked = state.values[MOMENT.name]
        place = len(line) - 1 if asked is None else min(asked, len(line) - 1)
        last = place == len(line) - 1
        if not last and task is not None:
            whole = result_of(state.scenario, task, turn.check)
            result = whole if isinstance(whole, Result) else result
        now = panels.Instant(state, result, line[place], last)
        label = f"Iteration {result.steps[now.moment.iterate]:,} of {result.steps[-1]:,}"
        stay, play = seconds(now.moment, len(line)), state.view == "player"
        return now, {
            "timeline": timeline(MOMENT.name, place, len(line), label, stay, play=play),
            "narration": escape(narration(method, result, now.moment, now.weights, last)),
        }

    def idle(self, values: Values, turn: Turn) -> bool:
        state, show = self.state(values), turn.show
        assert show is not None
        waiting = overview.is_loading(state.scenario.origin)
        if turn.memory.get("strip waited") and not waiting:
            show(self.draw(values, Turn(turn.check, None, turn.memory)))
        turn.memory["strip waited"] = waiting
        try:
            found = {key: _at_hand(state, entry) for key, entry in state.entries.items()}
        except GapError:
            return waiting
        outlook = Outlook(state, {k: v for k, v in found.items() if v is not None}, {})

        def filled() -> Frame:
            curves = turn.memory.setdefault("curves", {})
            frame: Frame = {"weights": sliders.method_sliders(outlook, self._named, curves)}
            return frame | ({"map": _map(outlook)} if state.view == "map" else {})

        due = time.monotonic() + _IDLE_FRAMES
        with serial_blas():
            for _ in _idle_work(state, turn):
                turn.memory["unsent"] = True
                if time.monotonic() < due:
                    turn.check()
                else:
                    due = time.monotonic() + _IDLE_FRAMES
                    show(filled())
                    if waiting and not overview.is_loading(state.scenario.origin):
                        return True
        if turn.memory.pop("unsent", False):
            show(filled())
        return waiting

    def dragged(self, handle: str, x: float, y: float, values: Values) -> Mapping[str, object]:
        window = self.setup.scenario.origin
        if handle == overview.HANDLE and isinstance(window, Window):
            return {"start": overview.start_at(window, x)}
        error_map = sweeps.ErrorMap.of(self.state(values)) if handle == "map" else None
        return error_map.setting(x, y) if error_map else {}


def _at_hand(state: State, entry: Entry) -> Answer | str | None:
    if isinstance(entry.work, Result):
        return Answer.of(state.problem, entry.work)
    return (
        entry.work
        if isinstance(entry.work, str)
        else answers.known_answer(state.scenario, entry.work)
    )


def _baseline(outlook: Outlook, key: str, turn: Turn) -> Chart:
    """A baseline's chart, which K, r and ω leave as it is."""
    made_of = (outlook.answers[key], key in outlook.state.shown)
    if turn.memory.get(f"chart of {key}", (None,))[0] != made_of:
        turn.memory[f"chart of {key}"] = made_of, panels.baseline_panel(outlook, key)
    chart: Chart = turn.memory[f"chart of {key}"][1]
    return chart


def _is_prepared(state: State) -> bool:
    return answers.has_landscape(state.scenario, state.alpha)


def _rank(state: State, job: str, jobs: Sequence[str], first: Sequence[str], pace: Pace) -> float:
    """Cheap jobs first; but a path needs its run, and the slice."""
    if job != _PATH:
        return pace.cost(job)
    needs = [other for other in jobs if other in (state.focus, _CONTOURS) and other not in first]
    return max(map(pace.cost, needs), default=0.0) + 1e-9


def _map(outlook: Outlook) -> Any:
    error_map = sweeps.ErrorMap.of(outlook.state)
    if error_map is None:
        return '<p class="empty"><b>No map.</b> None of the methods shown has two sliders.</p>'
    return error_map.chart(outlook)


def _idle_work(state: State, turn: Turn) -> Iterator[None]:
    error_map = sweeps.ErrorMap.of(state) if state.view == "map" else None
    cells = error_map.fill(turn) if error_map else ()
    return chain(cells, sweeps.fill_curves(state, turn), sweeps.solve_ahead(state, turn))
