"""Work for idle time: the error along each slider and over the map."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.kit.html import bold
from dashboard.kit.live import Chart, DrawContext, Handle
from dashboard.kit.settings import Integer, Real
from dashboard.problem.method_settings import settings_of
from dashboard.runs import run_cache
from dashboard.runs.charts.error_map import COLOUR_KEY, cell_map, pin_marker
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import StageState
from dashboard.views.explore.sliders import span_of
from sortedl1 import METHODS, Parameter
from sortedl1.evaluation.planning import Task

CURVE_POINTS, _MAP_SIDES = 21, (16, 11)
# Seconds of work for one position of the controls, so that a large problem leaves the processor be.
_CURVES_SECONDS = 30.0


def _coarse_first(values: Sequence[Any]) -> list[Any]:
    """Every eighth value, then every fourth, and so on, so that a shape shows early."""
    return [values[i] for i in sorted(range(len(values)), key=lambda i: -((i | 8) & -(i | 8)))]


def _with_values(task: Task, **values: Any) -> Task:
    return Task(task.method, task.values | values)


@dataclass
class _TimeSpent:
    """Seconds of idle work at one position of the controls."""

    position: object = None
    seconds: float = 0.0


def _time_budget(state: StageState, context: DrawContext) -> Iterator[None]:
    """Yield until `_CURVES_SECONDS` have passed between the yields, over all interruptions."""
    position, spent = (
        (state.problem_spec.key, repr(state.values)),
        context.memory.get_or_create(_TimeSpent),
    )
    if spent.position != position:
        spent.position, spent.seconds = position, 0.0
    while spent.seconds < _CURVES_SECONDS:
        start = time.perf_counter()
        yield
        spent.seconds += time.perf_counter() - start


def missing_curve_points(state: StageState, sliders: Iterable[str]) -> list[Task]:
    """The runs that the curves under these sliders lack, the coarsest points first."""
    rounds: list[tuple[int, Task]] = []
    for method, keyword in filter(None, map(state.method_for_slider, sliders)):
        task, parameter = state.entries[method].task, METHODS[method].parameter(keyword)
        if task is not None and parameter.tunable:
            known = run_cache.curve_of(state.problem_spec, task, keyword)
            values = _coarse_first(parameter.grid(*span_of(state, parameter), CURVE_POINTS))
            rounds += [
                (i, _with_values(task, **{keyword: value}))
                for i, value in enumerate(values)
                if value not in known
            ]
    return [task for _, task in sorted(rounds, key=lambda item: item[0])]


def fill_curves(state: StageState, context: DrawContext) -> Iterator[None]:
    """Solve along each slider, yielding after each new point."""
    names = (item.name for method in state.methods for item in settings_of(method).values())
    budget = _time_budget(state, context)
    for _, task in zip(budget, missing_curve_points(state, dict.fromkeys(names)), strict=False):
        run_cache.scored_run(state.problem_spec, task, context.check)
        yield


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """The first two axes of a method, with all its other parameters as they are."""

    state: StageState
    task: Task
    axes: Sequence[Parameter]
    grids: Sequence[Sequence[float]]

    @classmethod
    def of(cls, state: StageState) -> "ErrorMap | None":
        """The map of the method in focus, or else of the first shown that has two axes."""
        for name in sorted(state.methods, key=lambda name: name != state.focus):
            task = state.entries[name].task
            if task is not None and len(task.method.axes) >= 2:
                axes = [task.method.parameter(axis) for axis in task.method.axes[:2]]
                sides = zip(axes, _MAP_SIDES, strict=True)
                return cls(state, task, axes, [a.grid(*span_of(state, a), n) for a, n in sides])
        return None

    def _row(self, value: float) -> tuple[Task, dict[float, float]]:
        task = _with_values(self.task, **{self.axes[1].name: value})
        return task, run_cache.curve_of(self.state.problem_spec, task, self.axes[0].name)

    def is_complete(self) -> bool:
        rows = (self._row(value)[1] for value in self.grids[1])
        return all(value in row for row in rows for value in self.grids[0])

    def fill(self, context: DrawContext) -> Iterator[None]:
        for task, known in map(self._row, _coarse_first(self.grids[1])):
            for value in self.grids[0]:
                if value not in known:
                    cell = _with_values(task, **{self.axes[0].name: value})
                    run_cache.scored_run(self.state.problem_spec, cell, context.check)
                    yield

    def chart(self, stage_results: StageResults) -> Chart:
        state, method = self.state, self.task.method
        rows = [self._row(value)[1] for value in self.grids[1]]
        errors = np.array([[row.get(value, np.nan) for value in self.grids[0]] for row in rows])
        floor, levels = (
            state.problem_axes.floor,
            list(stage_results.baseline_errors.values()) or [state.problem_axes.floor],
        )
        beats = np.maximum(errors, floor) < 0.999 * min(levels)
        figure = cell_map(self.axes, self.grids, errors, beats, floor, 2 * max(levels))
        for key, entry in state.entries.items():
            if entry.pin and entry.pin.method == method.name and key in stage_results.runs:
                parameters = stage_results.runs[key].result.parameters
                figure["data"].append(
                    pin_marker(key, *(parameters.get(axis.name) for axis in self.axes))
                )
        run = stage_results.runs.get(method.name) or stage_results.earlier.get(method.name)
        used = (run.result.parameters if run else {}) | self.task.values
        x, y = (
            used.get(axis.name, grid[0]) for axis, grid in zip(self.axes, self.grids, strict=True)
        )
        names = " × ".join(axis.label for axis in self.axes)
        title = bold(f"{state.problem_axes.measure_title} over {names}")
        title += f", {method.label}"
        caption = f"{COLOUR_KEY}; a dot beats both baselines. Drag the ring."
        if np.isnan(errors).any():
            caption += " Blank cells have no answer yet."
        unused = state.settings_unused_by([method.name, *stage_results.baseline_errors])
        ring = Handle("map", names, x, y)
        return Chart(figure, title, caption, handles=(ring,), unused_settings=unused)

    def setting(self, *place: float) -> Mapping[str, object]:
        """The sliders' values at a place on the map."""
        changes: dict[str, object] = {"focus": self.task.method.name}
        for axis, grid, value in zip(self.axes, self.grids, place, strict=True):
            setting = settings_of(self.task.method.name)[axis.name]
            assert isinstance(setting, Integer | Real)
            value = min(max(value, grid[0]), grid[-1])
            value = (
                float(f"{value:.3g}")
                if axis.log
                else round(round(value / setting.step) * setting.step, 9)
            )
            value = min(max(value, grid[0]), grid[-1])
            changes[setting.name] = round(value) if isinstance(setting, Integer) else float(value)
        return changes
