"""`reconstruct_sequence`, and the run that takes it pass by pass."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from sortedl1._utils.checks import check_progress
from sortedl1.core.system import wall_and_cpu_time
from sortedl1.errors import InputError
from sortedl1.linalg.operators import Operator
from sortedl1.runtime.threads import serial_blas
from sortedl1.sequence import pilot
from sortedl1.sequence.learning import Learner
from sortedl1.sequence.measurements import Measurements
from sortedl1.sequence.options import SequenceOptions
from sortedl1.typing import Array, Progress

_DEFAULT_OPTIONS = SequenceOptions()
_LEARNT = "The signal repeats, so each stretch was recovered with the help of those like it."
_NO_GAIN = "In a trial, learning predicted hidden measurements less well than adaptive did."


@dataclass(frozen=True, eq=False)
class Pass:
    """The whole estimate `x` after pass `number`. Pass 0 uses no neighbours."""

    number: int
    x: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class SequenceResult:
    """A finished run.

    Attributes
    ----------
    x : array
        The windows, end to end; NaN in gaps and lost windows.
    learnt : bool
        False if every window was left to `adaptive`. `explanation` says why in a sentence.
    passes : int
    time_scale, noise : float or None
        If `learnt`: the width in samples of the signal's sharpest large events, and the standard
        deviation of the measurements' noise, to within a factor of two or so.
    seconds, cpu_seconds : float
    """

    x: Array = field(repr=False)
    learnt: bool
    explanation: str
    passes: int
    time_scale: float | None = None
    noise: float | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0


class SequenceRun(Iterator[Pass]):
    """Iterate over it for each `Pass`; stop iterating to cancel. `result` takes any that remain.

    `done` of `total` counts the work: each window once in each pass.
    """

    def __init__(
        self, data: Measurements, length: int, options: SequenceOptions = _DEFAULT_OPTIONS
    ) -> None:
        self._data, self._length, self._options = data, length, options
        self.done, self.total = 0, len(data) * (options.passes + 1)
        self._windows, self._unit = np.zeros((0, data.n)), 1.0
        self._work, self._time = self._steps(), np.zeros(2)
        self._result: SequenceResult | None = None

    def __next__(self) -> Pass:
        if (ended := self.next_pass()) is None:
            raise StopIteration
        return ended

    def next_pass(self, progress: Progress | None = None) -> Pass | None:
        """Work to the end of a pass, and return it; None if there are no more."""
        while self._result is None:
            if (number := self._advance(progress)) is not None:
                return Pass(number, self._signal(self._windows.copy()))
        return None

    @property
    def result(self) -> SequenceResult:
        return self.finish()

    def finish(self, progress: Progress | None = None) -> SequenceResult:
        """Take the remaining passes. If `progress` raises, the run can be finished later."""
        check_progress(progress)
        while self._result is None:
            self._advance(progress)
        return self._result

    def _advance(self, progress: Progress | None) -> int | None:
        """Do a fraction of a second's work; return the number of the pass, if that ends one."""
        start, number = wall_and_cpu_time(), None
        try:
            with serial_blas():
                number = next(self._work)
            self._time += wall_and_cpu_time() - start
        except StopIteration as stop:
            if stop.value is None:
                raise InputError("This run ended with an error; start a new one.") from None
            seconds, cpu_seconds = self._time.tolist()
            self._result = replace(stop.value, seconds=seconds, cpu_seconds=cpu_seconds)
        if progress is not None:
            progress(self.done, self.total)
        return number

    def _steps(self) -> Generator[int | None, None, SequenceResult]:
        if reason := pilot.reason_not_to_learn(self._data):
            return (yield from self._one_by_one(reason))
        gain, size = _rms(self._data.Phi), _rms(self._data.B)
        data = replace(self._data, Phi=self._data.Phi / gain, B=self._data.B / size)
        sample = pilot.excerpt(data)
        scale = yield from pilot.time_scale(sample)
        if not (yield from pilot.learning_predicts_better(sample, scale)):
            return (yield from self._one_by_one(_NO_GAIN))

        learner = Learner(data, scale, self._options)
        self._data, self._windows, self._unit = data, learner.x, size / gain
        passes = self._options.passes + 1
        for number in range(passes):
            for block in learner.blocks:
                learner.improve(block, number)
                self.done = number * len(data) + int(block.stop)
                yield None
            yield number
        x = self._signal(learner.x)
        return SequenceResult(x, True, _LEARNT, passes, scale, learner.noise * size)

    def _one_by_one(self, reason: str) -> Generator[int | None, None, SequenceResult]:
        self._windows = np.empty((len(self._data), self._data.n))
        for window in range(len(self._data)):
            self._windows[window] = pilot.recover_alone(self._data, window)
            self.done += self._options.passes + 1
            yield None
        yield 0
        explanation = f"{reason} Each window was recovered alone, by adaptive."
        return SequenceResult(self._signal(self._windows), False, explanation, 1)

    def _signal(self, windows: Array) -> Array:
        """Turn `windows` into the caller's signal, in place."""
        windows *= self._unit
        windows[~self._data.present] = np.nan
        return windows.ravel()[: self._length]


def _rms(values: Array) -> float:
    """The root mean square, without NaN, and safe from overflow."""
    peak = np.nanmax(np.abs(values))
    return float(peak * np.sqrt(np.nanmean((values / peak) ** 2)))


def iterate_sequence(
    Phi: Operator, B: ArrayLike, *, length: int | None = None, present: ArrayLike | None = None
) -> SequenceRun:
    """Start `reconstruct_sequence`, which takes the same arguments, and yield each pass.

    Returns
    -------
    SequenceRun
        An iterator of passes, each with its `number` and `x`. Stop iterating to cancel; its
        `result` takes any passes that remain.

    Examples
    --------
    >>> import numpy as np, sortedl1 as sl
    >>> pulses = np.exp(-((np.arange(64 * 60) % 75 - 30) ** 2) / 18)
    >>> Phi = sl.sensing_matrix("gaussian", 10, 64)
    >>> [each.number for each in sl.iterate_sequence(Phi, pulses.reshape(-1, 64) @ Phi.T)]
    [0, 1, 2, 3, 4, 5, 6]
    """
    return SequenceRun(*Measurements.checked(Phi, B, length, present))


def reconstruct_sequence(
    Phi: Operator,
    B: ArrayLike,
    *,
    length: int | None = None,
    present: ArrayLike | None = None,
    progress: Progress | None = None,
) -> SequenceResult:
    """Recover consecutive windows of a signal that repeats, learning its shapes as it goes.

    Beats fall at different places in their windows, so one matrix measures each differently.
    Each pass finds, for every segment of the estimate, the segments most like it, takes their
    mean and covariance as a Gaussian prior, and solves for the posterior mean. Lengths and noise
    are learnt, and nothing is random. With too few windows, or if a trial on hidden measurements
    shows no gain, each window is recovered by the method "adaptive" instead.

    Parameters
    ----------
    Phi : array, sparse matrix or linear operator, m × n
    B : array, windows × m
        B[k] = Phi @ (window k). NaN marks a lost measurement, and a row of NaN a lost window.
    length : int, optional
        The number of samples, if the last window is short. It was measured padded with zeros.
    present : array of bool, optional
        A flag for each sample; False in gaps, which were measured as zeros.
    progress : callable, optional
        Called with (done, total) several times a second. It may raise to cancel.

    Returns
    -------
    SequenceResult
        Its `x` holds the windows end to end, with NaN in gaps and lost windows.

    Examples
    --------
    >>> import numpy as np, sortedl1 as sl
    >>> pulses = np.exp(-((np.arange(64 * 60) % 75 - 30) ** 2) / 18)
    >>> Phi = sl.sensing_matrix("gaussian", 10, 64)
    >>> result = sl.reconstruct_sequence(Phi, pulses.reshape(-1, 64) @ Phi.T)
    >>> bool(sl.metrics.prd(result.x, pulses) < 5)
    True
    """
    return iterate_sequence(Phi, B, length=length, present=present).finish(progress)
