"""A method in progress: it numbers, times and thins the steps, and builds the result."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Self

import numpy as np

from sortedl1.core.prior import Prior
from sortedl1.core.result import Outcome, Result, Step, Steps
from sortedl1.core.status_check import checked_outcome
from sortedl1.core.system import System, wall_and_cpu_time
from sortedl1.errors import InputError
from sortedl1.linalg.bases import Basis, synthesised
from sortedl1.runtime.threads import serial_blas
from sortedl1.typing import Array, Progress

_MOST_STEPS = 64
_MOST_NUMBERS = 2**22  # in the kept iterates together, so that long signals keep fewer


@dataclass(frozen=True, eq=False, kw_only=True)
class StepBatch(Step):
    """The last of several steps that an algorithm took at once, with a row for each of them.

    Steps of a few microseconds would otherwise cost more to report than to take.
    """

    all_coefficients: Array
    all_weights: Array
    objectives: Array

    @classmethod
    def of(cls, coefficients: Array, weights: Array, objectives: Array) -> Self:
        last = coefficients[-1], weights[-1], float(objectives[-1])
        return cls(*last, all_coefficients=coefficients, all_weights=weights, objectives=objectives)


def _rows(step: Step) -> tuple[Array, Array, Array]:
    """The coefficients, weights and objectives of the one or more steps that `step` stands for."""
    if isinstance(step, StepBatch):
        return step.all_coefficients, step.all_weights, step.objectives
    return step.coefficients[None], step.weights[None], np.array([step.objective])


class Run(Iterator[Step]):
    """Iterate over it to take the steps one by one; stop iterating to cancel.

    `result` takes any steps that remain. `expected_steps` is the usual number of the last step,
    for a progress bar; a run may end before it or after.
    """

    def __init__(
        self,
        method: str,
        steps: Steps,
        expected_steps: int,
        system: System | None = None,
        basis: Basis | None = None,
    ) -> None:
        self.method, self.expected_steps = method, expected_steps
        self._steps, self._system, self._basis = steps, system, basis
        self._prior = Prior() if system is None else system.prior
        self._kept: list[tuple[int, Array, Array, float]] = []  # number, then a row of `_rows`
        self._latest: tuple[Array, Array, Array]  # `_rows` of what the algorithm yielded last
        self._count, self._yielded, self._stride = 0, 0, 1  # steps taken, and handed to the caller
        self._time = np.zeros(2)
        self._result: Result | None = None

    def __next__(self) -> Step:
        if self._yielded == self._count:
            with self._threads():
                self._advance()
        if self._result is not None:
            raise StopIteration
        number, self._yielded = self._yielded, self._yielded + 1
        u, weights, objective = (part[number - self._count] for part in self._latest)
        # The algorithm goes on from its own arrays, whatever the caller does with these.
        u, weights = self._prior.unscaled(u.copy()), self._prior.where_penalised(weights.copy())
        return Step(u, weights, float(objective), number, self._basis)

    @property
    def result(self) -> Result:
        return self.finish()

    def finish(self, progress: Progress | None = None) -> Result:
        """Take the remaining steps at full speed.

        Parameters
        ----------
        progress
            Called as ``progress(done, total)``, counting steps, after about every millisecond of
            work, or every step if steps take longer. An exception that it raises stops the run,
            which can be finished later.

        Examples
        --------
        >>> import sortedl1 as sl
        >>> problem = sl.Problem([[1.0, 2.0]], [2.0])
        >>> sl.iterate(problem, "l1").finish(lambda done, total: None).x
        array([0., 1.])
        """
        with self._threads():
            while self._result is None:
                self._advance()
                self._yielded = self._count
                if progress is not None:
                    total = self.expected_steps + 1
                    progress(min(self._count, total) if self._result is None else total, total)
        return self._result

    def _threads(self) -> AbstractContextManager[None]:
        return serial_blas() if self._system is None or self._system.small else nullcontext()

    def _advance(self) -> None:
        if self._result is not None:
            return
        start = wall_and_cpu_time()
        try:
            self._latest = _rows(next(self._steps))
        except StopIteration as stop:
            if stop.value is None:
                raise InputError("This run ended with an error; start a new one.") from None
            self._time += wall_and_cpu_time() - start
            self._result = self._finish(stop.value)
            del self._latest
            return
        self._time += wall_and_cpu_time() - start
        self._keep(*self._latest)

    def _keep(self, coefficients: Array, weights: Array, objectives: Array) -> None:
        """Keep every `_stride`-th step and the latest, doubling the stride when they overflow."""
        first, last = self._count, self._count + objectives.size - 1
        self._count = last + 1
        if self._kept and self._kept[-1][0] % self._stride:
            self._kept.pop()
        most = min(_MOST_STEPS, max(4, _MOST_NUMBERS // coefficients[0].size))
        while last > (most - 1) * self._stride:
            self._stride *= 2
            del self._kept[1::2]
        numbers = [*range(first + -first % self._stride, last, self._stride), last]
        rows = np.array(numbers) - first
        # These are copies: a generator may go on to change the arrays that it has yielded.
        self._kept += zip(numbers, coefficients[rows], weights[rows], objectives[rows], strict=True)

    def _finish(self, outcome: Outcome) -> Result:
        numbers, coefficients, weights, objective = map(np.array, zip(*self._kept, strict=True))
        self._kept = []
        if self._system is not None:
            outcome = checked_outcome(outcome, coefficients[-1], weights[-1], self._system)
        if self._prior.scales is not None:
            coefficients = np.array([self._prior.unscaled(v) for v in coefficients])
        iterates = synthesised(self._basis, coefficients, axis=1)
        seconds = self._time if self._system is None else self._time + self._system.reused_seconds
        invertible = self._basis is None or self._basis.orthonormal
        return Result(
            method=self.method,
            x=iterates[-1].copy(),
            coefficients=coefficients[-1].copy(),
            steps=numbers,
            iterates=iterates,
            weights=self._prior.where_penalised(weights),
            objective=objective,
            status=outcome.status,
            seconds=float(seconds[0]),
            cpu_seconds=float(seconds[1]),
            parameters=outcome.parameters,
            gap=outcome.gap,
            coefficient_iterates=None if invertible else coefficients,
        )
