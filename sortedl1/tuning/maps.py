"""The settings that are tried for one or two parameters, and which of them is best."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Self

import numpy as np

from sortedl1.core.parameters import Parameter
from sortedl1.evaluation.scoring import RunScore, Scores, relative_change
from sortedl1.methods.method import Method, Values

Point = tuple[Any, ...]  # a value for each axis


def pooled_scores(marks: Sequence[RunScore]) -> Scores:
    """The scores of several trials as one. What a recovered trial misses by is only rounding."""
    mse = sum(0.0 if mark.recovered else mark.mse for mark in marks) / len(marks)
    return {"mse": mse, "recovered": all(mark.recovered for mark in marks)}


def mean_mse(marks: Sequence[RunScore]) -> float:
    """The mean MSE, or NaN for no trials."""
    return sum(mark.mse for mark in marks) / len(marks) if marks else math.nan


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
        For each point, its marks on the seen trials; none until it is done.
    """

    method: Method
    axes: tuple[Parameter, ...]
    grid: tuple[tuple[Any, ...], ...]
    fixed: Mapping[str, Any]
    cells: dict[Point, tuple[RunScore, ...]] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        self.cells = self.cells or dict.fromkeys(product(*self.grid), ())

    def setting(self, point: Sequence[Any]) -> Values:
        """The parameters of a cell, in the method's order."""
        both = {**self.fixed, **{a.name: value for a, value in zip(self.axes, point, strict=True)}}
        return {name: both[name] for name in self.method.parameters if name in both}

    def failures(self) -> Iterator[tuple[Point, str]]:
        """Each cell in which the method gave no answer, with the first reason."""
        for point, marks in self.cells.items():
            if reason := next((mark.failure for mark in marks if mark.failure), None):
                yield point, reason

    def best(self) -> Point | None:
        """The lowest cell so far; among ties, the one furthest from any worse and from the edge."""
        scores = {
            point: pooled_scores(marks) for point, marks in sorted(self.cells.items()) if marks
        }
        lowest = min(scores.values(), key=lambda item: item["mse"], default=None)
        if lowest is None or math.isinf(lowest["mse"]):
            return None
        points = list(scores)
        tied = np.array([relative_change(item, lowest) == 0 for item in scores.values()])
        places = np.transpose(
            [
                np.interp(values, line, np.arange(len(line)))
                for values, line in zip(np.transpose(points), self.grid, strict=True)
            ]
        )
        ours, worse = places[tied], places[~tied]
        edges = np.minimum(ours + 1, [len(line) for line in self.grid] - ours).min(axis=1)
        gaps = np.linalg.norm(ours[:, None] - worse, axis=-1).min(axis=1, initial=np.inf)
        return points[np.flatnonzero(tied)[np.minimum(edges, gaps).argmax()]]

    def refine(self) -> Self:
        """Add cells that halve the spacing around the best one."""
        if (best := self.best()) is None:
            return self
        lines = []
        for index, (axis, value) in enumerate(zip(self.axes, best, strict=True)):
            tried = {point[index] for point in self.cells}
            below = max((other for other in tried if other < value), default=value)
            above = min((other for other in tried if other > value), default=value)
            halves = (*_on_steps(axis, below, value, 3), *_on_steps(axis, value, above, 3))
            lines.append(sorted({value, *(half for half in halves if below < half < above)}))
        self.cells = dict.fromkeys(product(*lines), ()) | self.cells
        return self

    def open_ends(self, point: Point, n: int) -> Iterator[Parameter]:
        """The axes on which a point is at the end of the grid, though valid values lie beyond."""
        for axis, line, value in zip(self.axes, self.grid, point, strict=True):
            high = min(axis.high, n) if axis.per_entry else axis.high
            if len(line) > 1 and (axis.low < line[0] == value or value == line[-1] < high):
                yield axis
