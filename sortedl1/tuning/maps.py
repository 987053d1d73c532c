"""The settings that are tried for one or two parameters, and which of them is best."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Self

import numpy as np

from sortedl1.core.parameters import Parameter
from sortedl1.evaluation.scoring import RunScore, Scores, relative_change
from sortedl1.methods.method import Method, Values

Point = tuple[Any, ...]  # a value for each axis


def pooled_scores(runs: Sequence[RunScore]) -> Scores:
    """The scores of several trials as one. What a recovered trial misses by is only rounding."""
    recovered = all(run.recovered for run in runs)
    if runs[0].held_out:
        return {"mse": 0.0 if recovered else mean_mse(runs), "recovered": recovered}
    mse = sum(0.0 if run.recovered else run.mse for run in runs) / len(runs)
    return {"mse": mse, "recovered": recovered}


def mean_mse(runs: Sequence[RunScore]) -> float:
    """The mean MSE, or NaN for no trials.

    Over folds it is geometric. A fold can lack the rows to find a signal that the whole problem
    finds, and its huge error would decide a plain mean.
    """
    if not runs:
        return math.nan
    if runs[0].held_out:
        return math.exp(sum(math.log(run.mse) for run in runs) / len(runs))
    return sum(run.mse for run in runs) / len(runs)


def axis_values(parameter: Parameter, m: int, n: int, size: int) -> tuple[Any, ...]:
    """At most `size` values across a parameter's range, on its slider's steps."""
    low, high = parameter.span_for(m, n)
    if parameter.positive and low <= 0:
        low = high / size
    return _on_steps(parameter, low, high, size)


def _on_steps(parameter: Parameter, low: float, high: float, count: int) -> tuple[Any, ...]:
    values, step = parameter.grid(low, high, count), parameter.step
    if step and parameter.kind == "float" and not parameter.log:
        values = [min(max(round(round(value / step) * step, 12), low), high) for value in values]
    return tuple(sorted(set(values)))


@dataclass(eq=False)
class ErrorMap:
    """A method's errors over one or two of its parameters.

    Attributes
    ----------
    method : Method
    axes : tuple of Parameter
    grid : tuple of tuples
        The first values tried on each axis; refining adds cells between them.
    fixed : mapping
        The values of the method's other tunable parameters.
    cells : mapping
        For each point, its scores on the seen trials; none until it is done.
    distances : ErrorMap or None
        With no truth, a map of the answers on all the rows, scored against an estimate of the
        signal. It is the one that is refined, and it decides the best cell.
    """

    method: Method
    axes: tuple[Parameter, ...]
    grid: tuple[tuple[Any, ...], ...]
    fixed: Mapping[str, Any]
    cells: dict[Point, tuple[RunScore, ...]] = field(default_factory=dict, repr=False)
    distances: "ErrorMap | None" = field(default=None, repr=False)

    def __post_init__(self) -> None:
        self.cells = self.cells or dict.fromkeys(product(*self.grid), ())

    def setting(self, point: Sequence[Any]) -> Values:
        """The parameters of a cell, in the method's order."""
        both = {**self.fixed, **{a.name: value for a, value in zip(self.axes, point, strict=True)}}
        return {name: both[name] for name in self.method.parameters if name in both}

    def failures(self) -> Iterator[tuple[Point, str]]:
        """Each cell in which the method gave no answer, with the first reason."""
        for point, runs in self.cells.items():
            if reason := next((run.failure for run in runs if run.failure), None):
                yield point, reason

    def best(self) -> Point | None:
        """The lowest cell so far; among ties, the one furthest from any worse and from the edge."""
        if self.distances:
            return self.distances.best()
        scores = {point: pooled_scores(runs) for point, runs in sorted(self.cells.items()) if runs}
        lowest = min(scores.values(), key=lambda item: item["mse"], default=None)
        if lowest is None or math.isinf(lowest["mse"]):
            return None
        points = list(scores)
        tied = np.array([relative_change(item, lowest) == 0 for item in scores.values()])
        places = np.transpose(
            [
                np.interp(values, axis_grid, np.arange(len(axis_grid)))
                for values, axis_grid in zip(np.transpose(points), self.grid, strict=True)
            ]
        )
        tied_places, worse = places[tied], places[~tied]
        edges = np.minimum(
            tied_places + 1, [len(axis_grid) for axis_grid in self.grid] - tied_places
        ).min(axis=1)
        gaps = np.linalg.norm(tied_places[:, None] - worse, axis=-1).min(axis=1, initial=np.inf)
        return points[np.flatnonzero(tied)[np.minimum(edges, gaps).argmax()]]

    def lowest_error(self) -> float:
        """The pooled error of the best cell, or infinity if there is none."""
        point = self.best()
        return math.inf if point is None else pooled_scores(self.cells[point])["mse"]

    def refine(self) -> Self:
        """Add cells that halve the spacing around the best one."""
        if (best := self.best()) is None:
            return self
        axis_grids = []
        for index, (axis, value) in enumerate(zip(self.axes, best, strict=True)):
            tried = {point[index] for point in self.cells}
            below = max((other for other in tried if other < value), default=value)
            above = min((other for other in tried if other > value), default=value)
            halves = (*_on_steps(axis, below, value, 3), *_on_steps(axis, value, above, 3))
            axis_grids.append(sorted({value, *(half for half in halves if below < half < above)}))
        self.cells = dict.fromkeys(product(*axis_grids), ()) | self.cells
        return self

    def axes_at_grid_end(self, point: Point, n: int) -> Iterator[Parameter]:
        """The axes on which a point is at the end of the grid, though valid values lie beyond."""
        for axis, axis_grid, value in zip(self.axes, self.grid, point, strict=True):
            high = min(axis.high, n) if axis.per_entry else axis.high
            if len(axis_grid) > 1 and (
                axis.low < axis_grid[0] == value or value == axis_grid[-1] < high
            ):
                yield axis


def leave_one_out_scores(maps: Sequence[ErrorMap]) -> tuple[RunScore, ...]:
    """For each seen trial, its score in the cell with the least error on the other trials.

    Only the first grids count, since every trial had a say in where they were refined.
    """
    scores = []
    for index in range(len(next(iter(maps[0].cells.values())))):
        choices = []
        for error_map in maps:
            cells = {point: error_map.cells[point] for point in product(*error_map.grid)}
            others = {point: runs[:index] + runs[index + 1 :] for point, runs in cells.items()}
            point = replace(error_map, cells=others, distances=None).best() or next(iter(cells))
            choices.append((pooled_scores(others[point])["mse"], cells[point][index]))
        scores.append(min(choices, key=lambda choice: choice[0])[1])
    return tuple(scores)
