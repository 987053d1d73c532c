"""The run in focus at one position of its timeline, as Explore and the lessons both show it."""

from dataclasses import dataclass
from typing import Any

from dashboard.kit.html import Markup
from dashboard.kit.live.controls import timeline
from dashboard.problem.solving import result_of
from dashboard.runs.state import StageState
from dashboard.runs.timeline import TimelineStep, ending, narration, seconds_shown, timeline_steps
from sortedl1 import Result, metrics
from sortedl1.linalg.bases import analysed
from sortedl1.typing import Array, Progress


@dataclass(frozen=True, eq=False)
class FocusedIterate:
    """The run in focus at one `position` of its timeline, which has `length` steps.

    Unless that is the last position, `result` has every kept iterate.
    """

    state: StageState
    result: Result
    step: TimelineStep
    position: int
    length: int

    @classmethod
    def at(
        cls, state: StageState, result: Result, position: int | None, check: Progress
    ) -> "FocusedIterate":
        """Go to a position, or with None to the end; `result` need hold only its last iterate."""
        task = state.entries[state.focus].task
        steps = timeline_steps(task.method if task else None, result.steps)
        end = len(steps) - 1
        position = end if position is None else min(position, end)
        if position < end and task is not None:
            whole = result_of(state.problem_spec, task, check)
            result = whole if isinstance(whole, Result) else result
        return cls(state, result, steps[position], position, len(steps))

    @property
    def last(self) -> bool:
        return self.position == self.length - 1

    def signal(self, row: int) -> Array:
        return self.result.x if self.last else self.result.iterates[row]

    def coefficients(self, row: int) -> Array:
        basis = self.state.problem.basis
        if self.last:
            return self.result.coefficients
        if self.result.coefficient_iterates is not None:
            return self.result.coefficient_iterates[row]
        return analysed(basis, self.signal(row))

    @property
    def weights(self) -> Array:
        return self.result.weights[-1 if self.last else self.step.weights]

    def controls(self, name: str, unit: str, row: int, **options: Any) -> Markup:
        """Return Play and the slider for the setting `name`, labelled with the iteration of `row`.

        `unit` is the word for one iteration, and `options` are those of `timeline`.
        """
        label = f"{unit} {self.result.steps[row]:,} of {self.result.steps[-1]:,}"
        seconds = seconds_shown(self.step, self.length)
        return timeline(name, self.position, self.length, label, seconds, **options)

    def narration(self) -> str:
        """Say, in plain text, what is on the screen."""
        if self.last:
            truth, x = self.state.problem.truth, self.result.x
            recovered = truth is not None and bool(metrics.recovered(x.ravel(), truth.ravel()))
            return ending(self.result, recovered)
        task = self.state.entries[self.state.focus].task
        method = task.method if task else None
        return narration(method, self.result, self.step, self.weights)
