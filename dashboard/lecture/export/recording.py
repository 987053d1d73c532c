"""Draws the frames of a plan into a compressed table."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from dashboard.kit.address import encode
from dashboard.kit.live import DrawContext, Frame, Scene
from dashboard.kit.live.slider_values import Changes, slider_values
from dashboard.lecture.export import grid
from dashboard.lecture.export.buttons import buttons_in
from dashboard.lecture.export.plan import ScreenPlan
from dashboard.lecture.export.table import Table
from dashboard.lecture.export.workers import Report, solve_on_threads
from sortedl1.errors import InputError
from sortedl1.runtime.threads import serial_blas

# A browser holds the whole table in memory, at several times its size in the file.
MAX_FRAMES, MAX_BYTES = 20_000, 100 * 10**6
_MAX_UNPACKED_BYTES = 10**9
_ADVICE = "Vary fewer sliders, or ask for a smaller grid."


@dataclass(frozen=True)
class Recording:
    """One screen: its gzipped `table`, and the `SavedScreen` of `browser/types.js`."""

    table: bytes
    description: dict[str, Any]


def refuse_if_too_large(scene: Scene, plans: Sequence[ScreenPlan], report: Report) -> None:
    """Count the frames, and estimate their size from what a few of them add to a table."""
    if (count := sum(plan.frame_count for plan in plans)) > MAX_FRAMES:
        raise InputError(
            f"That would be {count:,} frames, and a page holds at most {MAX_FRAMES:,}. {_ADVICE}"
        )
    if len(plans) > 1:  # lessons or views, whose frames are small whatever the link says
        return
    recorder = _Recorder(scene, plans[0], lambda *_: report(0.0, "Estimating the size"))
    recorder.add(plans[0].opening)
    before, sample = len(recorder.table.compressed()), grid.evenly_spaced(plans[0].states(), 3)
    for state in sample:
        recorder.add(state)
    size = (len(recorder.table.compressed()) - before) / len(sample) * count
    if size > MAX_BYTES:
        raise InputError(
            f"Those {count:,} frames would take about {size / 1e6:,.0f} MB, and a page holds at "
            f"most {MAX_BYTES / 1e6:,.0f} MB. {_ADVICE}"
        )


def record(scene: Scene, plan: ScreenPlan, report: Report, threads: int = 1) -> Recording:
    """Draw every frame of a screen, reporting often."""
    done, doing = 0.5, "Drawing"
    recorder, states = _Recorder(scene, plan, lambda *_: report(done, doing)), plan.states()
    # A curve under a slider shows every answer, so all are found before any is drawn.
    prepare = partial(_prepare, scene, plan)
    solve_on_threads(threads, prepare, plan.slider_points(), lambda x, text: report(x / 2, text))
    # One method's slider has one curve. Any others have so many that the first may be gone.
    fills_caches = len(plan.sliders) > 1 or not plan.sliders.keys().isdisjoint(scene.on_demand)
    with serial_blas():
        for number, state in enumerate(states):
            done = 0.5 + 0.4 * number / len(states)
            if fills_caches:
                recorder.prepare(state)
            recorder.add(state)
        doing = "Drawing the timeline"
        states += recorder.add_timelines()
        independent = recorder.add_independent_slots()
    return Recording(recorder.table.compressed(), _description(plan, states, independent))


def _prepare(scene: Scene, plan: ScreenPlan, point: Changes, check: Callable[..., None]) -> None:
    with serial_blas():
        for choice in plan.choice_points():
            values = scene.parse(plan.at_end | point | choice)
            scene.prepare(values, plan.sliders, DrawContext(check))


def _description(
    plan: ScreenPlan, states: Sequence[Changes], independent: dict[str, dict[str, int]]
) -> dict[str, Any]:
    varied = [*plan.choices, *plan.sliders, *([plan.timeline.name] if plan.timeline else [])]
    return {
        "selectedBy": {name: encode(value) for name, value in plan.screen.selected_by.items()},
        "opening": plan.opening,
        "sliders": plan.sliders,
        "choices": plan.choices,
        "independent": independent,
        "defaults": plan.defaults,
        "handles": plan.handles,
        "timeline": asdict(plan.timeline) if plan.timeline else None,
        "states": [{name: state[name] for name in varied} for state in states],
    }


class _Recorder:
    def __init__(self, scene: Scene, plan: ScreenPlan, check: Callable[..., None]) -> None:
        self._scene, self._plan, self._context = scene, plan, DrawContext(check)
        self.table = Table()

    def prepare(self, state: Changes) -> None:
        self._scene.prepare(self._scene.parse(state), self._plan.sliders, self._context)

    def draw(self, state: Changes) -> Frame:
        self._context.check()
        try:
            return self._scene.draw(self._scene.parse(state), self._context)
        except InputError as error:
            given = ", ".join(f"{name} = {text}" for name, text in state.items() if text)
            raise InputError(f"The page cannot be drawn at {given}. {error}") from None

    def add(self, state: Changes) -> None:
        self.table.add(self.draw(state))
        if self.table.array_bytes > _MAX_UNPACKED_BYTES:
            raise InputError(f"The page has grown too large for a browser's memory. {_ADVICE}")

    def add_timelines(self) -> list[Changes]:
        """Add the opening's timelines, then others' up to as many frames as a grid has points."""
        plan = self._plan
        opening = {name: plan.opening[name] for name in plan.sliders}
        added = self._add_timelines_at(opening)
        others = [point for point in plan.slider_points() if point != opening]
        for point in grid.evenly_spaced(others, plan.grid_points // len(added) - 1 if added else 0):
            added += self._add_timelines_at(point)
        return added

    def _add_timelines_at(self, point: Changes) -> list[Changes]:
        if (timeline := self._plan.timeline) is None:
            return []
        added = []
        for choice in self._plan.choice_points():
            end = self._plan.at_end | point | choice
            if track := slider_values(self.draw(end)).get(timeline.name):
                added += [end | changes for changes in track.changes[:-1]]
        for state in added:
            self.add(state)
        return added

    def add_independent_slots(self) -> dict[str, dict[str, int]]:
        """Add each such slot alone, at every value that its buttons lead to.

        Return the frames' numbers by setting and value, where "" stands for no value.
        """
        found: dict[str, dict[str, int]] = {}
        for name, slot in self._plan.screen.independent.items():
            texts, found[name] = list(dict.fromkeys([None, self._plan.opening[name]])), {}
            for text in texts:  # it grows as buttons are found
                frame = {slot: self.draw(self._plan.opening | {name: text})[slot]}
                found[name][text or ""] = self.table.add(frame)
                reached = dict.fromkeys(button.changes.get(name) for button in buttons_in(frame))
                texts += [other for other in reached if other not in texts]
        return found
