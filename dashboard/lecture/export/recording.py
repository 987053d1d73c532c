"""Draws the frames of a plan into one compressed table."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from dashboard.kit.address import encode
from dashboard.kit.live import DrawContext, Frame, Scene
from dashboard.kit.live.frame_encoding import TableEncoder
from dashboard.kit.live.slider_values import Changes, slider_values
from dashboard.lecture.export import grid
from dashboard.lecture.export.buttons import buttons_in
from dashboard.lecture.export.plan import ScreenPlan
from sortedl1.errors import InputError
from sortedl1.runtime.threads import serial_blas

# A browser holds the whole table in memory, at several times its size in the file.
MAX_FRAMES, MAX_BYTES = 20_000, 100 * 10**6
_GZIP = 16 + zlib.MAX_WBITS
_ADVICE = "Vary fewer sliders, or ask for a smaller grid."

Report = Callable[[float, str], None]  # the fraction done, and what is being done; it may raise


@dataclass(frozen=True)
class Recording:
    """The gzipped `table`, and for each screen the `SavedScreen` of `browser/types.js`."""

    table: bytes
    screens: list[dict[str, Any]]


def refuse_if_too_large(scene: Scene, plans: Sequence[ScreenPlan], report: Report) -> None:
    """Count the frames, and estimate their size from what a few of each screen's add to a table."""
    if (count := sum(plan.frame_count for plan in plans)) > MAX_FRAMES:
        raise InputError(
            f"That would be {count:,} frames, and a page holds at most {MAX_FRAMES:,}. {_ADVICE}"
        )
    size = 0.0
    for plan in plans:
        recorder = _Recorder(scene, lambda *_: report(0.0, "Estimating the size"))
        recorder.add(plan.opening, recorder.draw(plan.opening))
        before, sample = recorder.size(), grid.evenly_spaced(plan.states(), 3)
        for state in sample:
            recorder.add(state, recorder.draw(state))
        size += (recorder.size() - before) / len(sample) * plan.frame_count
    if size > MAX_BYTES:
        raise InputError(
            f"Those {count:,} frames would take about {size / 1e6:,.0f} MB, and a page holds at "
            f"most {MAX_BYTES / 1e6:,.0f} MB. {_ADVICE}"
        )


def record(scene: Scene, plans: Sequence[ScreenPlan], report: Report) -> Recording:
    """Draw every frame, reporting often."""
    done, doing = 0.0, ""
    total = sum(plan.frame_count for plan in plans)
    recorder, screens = _Recorder(scene, lambda *_: report(min(done / total, 1.0), doing)), []
    with serial_blas():
        for plan in plans:
            states = plan.states()
            # A curve under a slider shows every answer, so all are found before any is drawn.
            doing = "Solving"
            for state in states:
                recorder.prepare(state, plan)
                done += 0.5
            doing = "Drawing"
            for state in states:
                recorder.prepare(state, plan)
                recorder.add(state, recorder.draw(state))
                done += 0.5
            doing = "Drawing the timeline"
            states += recorder.add_timelines(plan)
            screens.append(_description(plan, states, recorder.add_independent_slots(plan)))
    return Recording(recorder.finish(), screens)


def _description(
    plan: ScreenPlan, states: Sequence[Changes], independent: dict[str, list[str | None]]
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
    def __init__(self, scene: Scene, check: Callable[..., None]) -> None:
        self._scene, self._context = scene, DrawContext(check)
        self._encoder, self._compressor = TableEncoder(), zlib.compressobj(wbits=_GZIP)
        self._table = bytearray()

    def prepare(self, state: Changes, plan: ScreenPlan) -> None:
        self._context.check()
        self._scene.prepare(self._scene.parse(state), plan.sliders, self._context)

    def draw(self, state: Changes) -> Frame:
        self._context.check()
        try:
            return self._scene.draw(self._scene.parse(state), self._context)
        except InputError as error:
            given = ", ".join(f"{name} = {text}" for name, text in state.items() if text)
            raise InputError(f"The page cannot be drawn at {given}. {error}") from None

    def add(self, state: Changes, frame: Frame) -> None:
        self._table += self._compressor.compress(self._encoder.encode(state, frame))
        if len(self._table) > 2 * MAX_BYTES:
            raise InputError(f"The page has grown to twice the size that is allowed. {_ADVICE}")

    def size(self) -> int:
        self._table += self._compressor.flush(zlib.Z_SYNC_FLUSH)
        return len(self._table)

    def finish(self) -> bytes:
        return bytes(self._table + self._compressor.flush())

    def add_timelines(self, plan: ScreenPlan) -> list[Changes]:
        """Add the opening's timelines, then others' up to as many frames as a grid has points."""
        opening = {name: plan.opening[name] for name in plan.sliders}
        added = self._add_timelines_at(opening, plan)
        others = [point for point in plan.slider_points() if point != opening]
        for point in grid.evenly_spaced(others, plan.grid_points // len(added) - 1 if added else 0):
            added += self._add_timelines_at(point, plan)
        return added

    def _add_timelines_at(self, point: Changes, plan: ScreenPlan) -> list[Changes]:
        if plan.timeline is None:
            return []
        added = []
        for choice in plan.choice_points():
            end = plan.at_end | point | choice
            if track := slider_values(self.draw(end)).get(plan.timeline.name):
                added += [end | changes for changes in track.changes[:-1]]
        for state in added:
            self.add(state, self.draw(state))
        return added

    def add_independent_slots(self, plan: ScreenPlan) -> dict[str, list[str | None]]:
        """Add each such slot at every value that its buttons lead to, under that setting alone."""
        found = {}
        selected = {name: plan.opening[name] for name in plan.screen.selected_by}
        for name, slot in plan.screen.independent.items():
            texts = found[name] = list(dict.fromkeys([None, plan.opening[name]]))
            for text in texts:  # it grows as buttons are found
                frame = {slot: self.draw(plan.opening | {name: text})[slot]}
                self.add(selected | {f"only {name}": text or ""}, frame)
                reached = dict.fromkeys(button.changes.get(name) for button in buttons_in(frame))
                texts += [other for other in reached if other not in texts]
        return found
