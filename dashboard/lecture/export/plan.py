"""Which frames a saved page holds: a grid of the varied sliders, for each screen."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product

import numpy as np

from dashboard.kit.address import encode
from dashboard.kit.live import Chart, DrawContext, Scene, Screen, Values
from dashboard.kit.live.slider_values import Changes, slider_values
from dashboard.kit.settings import PAGE_PREFIX, Integer, Real
from dashboard.lecture.export import grid
from dashboard.lecture.export.buttons import buttons_in
from dashboard.lecture.export.workers import ONE_CORE, Report, Workers
from sortedl1.errors import InputError

GRID_POINTS = 300
_BATCH_POINTS = 64


@dataclass(frozen=True)
class OpenStage:
    """A page's stage. `link` is the path and query that open it, and `hidden` names controls."""

    scene: Scene
    values: Values
    css: str
    link: str
    hidden: Sequence[str] = ()


@dataclass(frozen=True)
class Timeline:
    """The timeline's setting, and its text at the last position."""

    name: str
    end: str | None


@dataclass
class ScreenPlan:
    """One screen's frames. All settings are written as in the URL.

    `opening` has every setting. `sliders` and `choices` list the saved values of those that vary,
    and `defaults` says which of them stands for no value. `handles` can be dragged, each with the
    sliders that it moves.
    """

    screen: Screen
    opening: Changes
    sliders: dict[str, list[str | None]] = field(default_factory=dict)
    choices: dict[str, list[str | None]] = field(default_factory=dict)
    defaults: Changes = field(default_factory=dict)
    handles: dict[str, list[str]] = field(default_factory=dict)
    timeline: Timeline | None = None
    grid_points: int = GRID_POINTS

    @property
    def frame_count(self) -> int:
        """Without those of the timeline."""
        return math.prod(map(len, (self.choices | self.sliders).values()))

    @property
    def at_end(self) -> Changes:
        """The opening, with the timeline at its last position."""
        return self.opening | ({self.timeline.name: self.timeline.end} if self.timeline else {})

    def slider_points(self) -> list[Changes]:
        return _combinations(self.sliders)

    def choice_points(self) -> list[Changes]:
        return _combinations(self.choices)

    def states(self) -> list[Changes]:
        """Every point of the grid with every choice.

        Neighbours are alike, and compress well. A batch of points is finished before the next, so
        that its runs are still in the caches when the last choice needs them.
        """
        points, end = self.slider_points(), self.at_end
        return [
            end | choice | point
            for start in range(0, len(points), _BATCH_POINTS)
            for choice in self.choice_points()
            for point in points[start : start + _BATCH_POINTS]
        ]


def _combinations(options: Mapping[str, Sequence[str | None]]) -> list[Changes]:
    """The first setting changes fastest. Those that make a new problem come after it."""
    backwards = product(*reversed(list(options.values())))
    return [dict(zip(options, reversed(texts), strict=True)) for texts in backwards]


def _texts(values: Values) -> Changes:
    return {name: None if value is None else encode(value) for name, value in values.items()}


class OpeningFrame:
    """A screen as it opens, and the controls that it then has."""

    def __init__(self, stage: OpenStage, screen: Screen, report: Report) -> None:
        self.screen, self._scene = screen, stage.scene
        self.values = {**stage.values, **screen.selected_by}
        frame = self._scene.draw(self.values, DrawContext(lambda *_: report(0.0, "Solving")))
        self._tracks, self._buttons = slider_values(frame), buttons_in(frame)
        self._hidden = stage.hidden
        self._dragged = {
            handle.name: list(self._scene.dragged(handle.name, handle.x, handle.y, self.values))
            for piece in frame.values()
            if isinstance(piece, Chart)
            for handle in piece.handles
        }

    @property
    def sliders(self) -> dict[str, Integer | Real]:
        """Those that can be varied. One that the screen suggests may have a handle and no track."""
        dragged = {name for moved in self._dragged.values() for name in moved}
        # One that must change something else to have an effect, as by adding a method, is fixed.
        savable = {*self.screen.choices, self.screen.timeline, *dragged}
        names = [
            name
            for name, track in self._tracks.items()
            if not track.is_timeline and track.changes[0].keys() <= {name, *savable}
        ]
        names += [name for name in self.screen.sliders or () if name in dragged]
        numeric = {s.name: s for s in self._scene.settings if isinstance(s, Integer | Real)}
        names.sort(key=lambda name: name not in (self.screen.sliders or ()))
        return {name: numeric[name] for name in names if name not in self._hidden}

    @property
    def default_sliders(self) -> list[str]:
        suggested = self.sliders if self.screen.sliders is None else self.screen.sliders
        return [name for name in suggested if name in self.sliders]

    def named(self, names: Collection[str]) -> dict[str, str]:
        """Return the sliders that these names mean; `omega` also means a page's `g_omega`."""
        short = {PAGE_PREFIX.sub("", name): name for name in self.sliders}
        known = short | {name: name for name in self.sliders}
        return {name: known[name] for name in names if name in known}

    def plan(self, varied: Sequence[str], grid_points: int | None) -> ScreenPlan:
        """With no `grid_points`, a single slider keeps every value."""
        plan = ScreenPlan(self.screen, _texts(self.values), grid_points=grid_points or GRID_POINTS)
        self._plan_sliders(plan, varied, every_value=len(varied) == 1 and grid_points is None)
        self._plan_choices(plan)
        self._plan_timeline(plan)
        plan.opening |= {k: text for k, text in plan.defaults.items() if plan.opening[k] is None}
        moved = {key: [n for n in names if n in varied] for key, names in self._dragged.items()}
        plan.handles = {key: names for key, names in moved.items() if names}
        return plan

    def _numbers(self, setting: Integer | Real) -> list[float]:
        if track := self._tracks.get(setting.name):
            return [float(changes[setting.name] or 0) for changes in track.changes]
        steps = round((setting.high - setting.low) / setting.step)
        return np.linspace(setting.low, setting.high, steps + 1).tolist()

    def _plan_sliders(self, plan: ScreenPlan, varied: Sequence[str], every_value: bool) -> None:
        numbers, required, automatic = {}, {}, set()
        for name in varied:
            setting, given = self.sliders[name], self.values[name]
            # Beside a button such as "paper", no value is a state of its own.
            if not any(button.changes.keys() == {name} for button in self._buttons):
                given = setting.default if given is None else given
                plan.defaults[name] = encode(setting.default)
            elif given is None or every_value:
                automatic.add(name)
            wanted = (given, self.screen.required.get(name))
            required[name] = {float(value) for value in wanted if value is not None}
            numbers[name] = {*self._numbers(setting), *required[name]}
        counts = {name: len(numbers[name]) + (name in automatic) for name in varied}
        if not every_value:
            least = {name: max(len(required[name]) + (name in automatic), 2) for name in varied}
            counts = grid.counts(counts, least, self.screen.sliders or {}, plan.grid_points)
        for name in varied:
            count = counts[name] - (name in automatic)
            kept = grid.thinned(sorted(numbers[name]), required[name], count)
            plan.sliders[name] = [encode(float(number)) for number in kept]
            if name in automatic:
                plan.sliders[name].append(None)

    def _plan_choices(self, plan: ScreenPlan) -> None:
        for name in self.screen.choices:
            buttons = [button for button in self._buttons if button.changes.keys() == {name}]
            pressed = [button.changes[name] for button in buttons if button.is_pressed]
            # A switch that is on has no value to give: pressing it turns it off.
            if len(buttons) > 1 and pressed:
                plan.opening[name] = plan.defaults[name] = pressed[0]
            texts = [plan.opening[name], *(button.changes[name] for button in buttons)]
            if buttons and name not in self._hidden:
                plan.choices[name] = list(dict.fromkeys(texts))

    def _plan_timeline(self, plan: ScreenPlan) -> None:
        if (name := self.screen.timeline) is None:
            return
        # A run with one iterate has no track, though another choice's run may have one.
        track = self._tracks.get(name)
        if track is None and not plan.choices:
            return
        plan.timeline = Timeline(name, track.changes[-1][name] if track else None)
        plan.opening[name] = track.changes[track.position][name] if track else None
        if track and plan.timeline.end is not None:
            plan.defaults[name] = track.changes[0][name]


def opening_frames(
    stage: OpenStage, whole: bool, report: Report, workers: Workers = ONE_CORE
) -> list[OpeningFrame]:
    """Draw the open screen, or with `whole` all of the scene's."""
    screens = stage.scene.screens(stage.values, whole)
    return workers.map_screens(partial(OpeningFrame, stage), screens, report)


def plan_screens(
    frames: Sequence[OpeningFrame], vary: Sequence[str] | None, grid_points: int | None
) -> list[ScreenPlan]:
    """Vary the sliders named in `vary`. A screen with none of them varies its usual ones."""
    named = [frame.named(vary or ()) for frame in frames]
    if unknown := [name for name in vary or () if not any(name in found for found in named)]:
        known = dict.fromkeys(name for frame in frames for name in frame.sliders)
        raise InputError(
            f"This page has no slider {unknown[0][:30]!r} to vary. "
            f"Its sliders are: {', '.join(known) or 'none'}."
        )
    plans = []
    for frame, found in zip(frames, named, strict=True):
        varied = list(dict.fromkeys(found.values()))
        if not varied and (vary is None or len(vary) > 0):
            varied = frame.default_sliders
        plans.append(frame.plan(varied, grid_points))
    return plans
