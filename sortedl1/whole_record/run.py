"""Measure and recover each window of a signal, as a wearable sensor and its decoder would."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from sortedl1._utils.checks import check_progress, whole_number
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.core.signal import Signal
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.backends.threads import thread_count, threads
from sortedl1.evaluation.jobs import Job
from sortedl1.evaluation.planning import Task, plan
from sortedl1.evaluation.runner import run_jobs
from sortedl1.evaluation.scoring import scores_against_truth
from sortedl1.evaluation.solving import failure_status
from sortedl1.linalg.operators import without_columns
from sortedl1.linalg.sensing import add_noise
from sortedl1.linalg.sizes import solve_bytes, workers_that_fit
from sortedl1.measuring import WAVELET, WINDOW, Measuring, default_m
from sortedl1.methods.table import MethodLike
from sortedl1.runtime.threads import serial_blas
from sortedl1.sequence.api import Pass, SequenceResult, SequenceRun, iterate_sequence
from sortedl1.typing import Array, Progress
from sortedl1.whole_record.decoders import JointDecoder, find_decoder
from sortedl1.whole_record.result import LEFT_TO_ADAPTIVE, LeadResult, WindowScore

# A few samples are not sparse, so a short window needs more than its share of the measurements.
_MIN_MEASUREMENTS = 64
# Matrix entries in work at once, by default; each takes some 40 bytes with its tableau.
_MAX_ENTRIES_AT_ONCE = 2**23


def window_measurements(m: int, n: int, count: int) -> int:
    """The measurements of a window that has `count` samples, where one with all n gets m."""
    return max(-(-m * count // n), min(count, m, _MIN_MEASUREMENTS))


@dataclass(frozen=True, eq=False)
class _Estimate:
    """A window as recovered from `m` measurements; `x` is None if the method failed."""

    x: Array | None
    m: int
    status: str

    @classmethod
    def of(cls, problem: Problem, result: Result | str) -> Self:
        if isinstance(result, str):
            return cls(None, problem.m, failure_status(result))
        return cls(result.x, problem.m, str(result.status))


class LeadRun:
    """A reconstruction in progress: iterate over it for each window's score, in order.

    Stop iterating to pause, and iterate again to go on. `len(run)` is the number of windows, and
    `result` covers the `done` of them that are finished. With "sequence", no window is finished
    before the passes over all of them have ended; `passes` takes those one by one.

    Parameters
    ----------
    signal, method, n, m, sensing, seed, snr_db, wavelet, level, basis, start, workers, **parameters
        As for `reconstruct_lead`.

    Examples
    --------
    >>> run = LeadRun(Signal(np.sin(np.arange(256) / 9)), "l1", n=64)
    >>> next(iter(run)).stop, run.done, len(run)
    (64, 1, 4)
    """

    def __init__(
        self,
        signal: Signal,
        method: MethodLike = "multi-level",
        *,
        n: int = WINDOW,
        m: int | None = None,
        sensing: str = "gaussian",
        seed: int = 0,
        snr_db: float | None = None,
        wavelet: str | None = WAVELET,
        level: int | None = None,
        basis: str | None = None,
        start: int = 0,
        workers: int | None = None,
        **parameters: Any,
    ) -> None:
        if not isinstance(signal, Signal):
            raise InputError("Give a Signal: read_signal(path), or Signal(samples, fs).")
        samples = np.asarray(signal.samples)
        if samples.ndim != 1 or samples.dtype.kind not in "fiu":
            raise InputError("The signal's samples must be a vector of real numbers.")
        if not np.isfinite(samples).any():
            raise InputError(
                "The signal has no values, only a gap; choose another channel or part."
            )
        self._signal = replace(signal, samples=samples.astype(np.float64, copy=False))
        self._decoder = find_decoder(method)
        self._joint_run: SequenceRun | None = None
        self._joint_result: SequenceResult | None = None
        self._n = whole_number(n, "n", 1)
        m = default_m(self._n) if m is None else whole_number(m, "m", 1, self._n)
        # A signal shorter than one window needs only a matrix of its own size.
        longest = min(self._n, samples.size)
        max_m = window_measurements(m, self._n, longest)
        if basis is not None and wavelet == WAVELET:
            wavelet = None
        measuring = Measuring(max_m, sensing, seed, snr_db, wavelet, level, basis)
        self._measuring = replace(measuring.checked(longest), m=m)
        self._start = whole_number(start, "start")
        wanted = thread_count(workers)
        if workers is None:
            wanted = min(wanted, _MAX_ENTRIES_AT_ONCE // (m * self._n) or 1)
        self._workers = workers_that_fit(wanted, solve_bytes(max_m, longest, sensing))
        self._prior, parameters = self._decoder.split_prior(parameters)
        if self._prior:  # refuse now what every window would
            empty = replace(measuring, m=1, snr_db=None).measure(np.zeros(longest))
            if refusal := self._decoder.methods[0].refusal(self._with_prior(empty)):
                raise InputError(refusal)
        self._parameters = self._decoder.check_parameters(parameters, self._n)
        self._x = np.full(samples.size, np.nan)
        # By number, so that two iterations that overlap can only repeat each other's work.
        self._scores: dict[int, WindowScore] = {}

    def __len__(self) -> int:
        return -(-self._x.size // self._n)

    @property
    def done(self) -> int:
        """How many windows are finished."""
        return len(self._scores)

    def passes(self, progress: Progress | None = None) -> Iterator[Pass]:
        """Yield the passes of "sequence" that remain; a method has none."""
        if isinstance(self._decoder, JointDecoder) and self._joint_result is None:
            self._joint_run = self._joint_run or self._start_joint_run()
            while finished_pass := self._joint_run.next_pass(progress):
                yield finished_pass
            self._joint_result, self._joint_run = self._joint_run.result, None

    def __iter__(self) -> Iterator[WindowScore]:
        deque(self.passes(), maxlen=0)
        jobs = map(self._job, range(self.done, len(self)))
        with closing(run_jobs(jobs, threads(self._workers, join=False))) as finished:
            for job, estimates in finished:
                self._scores[job.label] = score = self._record(job.label, dict(estimates))
                yield score
        if all(score.failed for score in self._scores.values() if score.present):
            raise MethodError(self.result.failure())

    @property
    def result(self) -> LeadResult:
        """The finished windows."""
        scores = tuple(self._scores[number] for number in range(self.done))
        end = len(scores) * self._n
        signal = replace(self._signal, samples=self._signal.samples[:end])
        note = self._joint_result.explanation if self._joint_result else ""
        return LeadResult(signal, self._x[:end], self._decoder.name, scores, self._start, note)

    def _start_joint_run(self) -> SequenceRun:
        """Measure every window with the whole matrix, which sees gaps and the end as zeros."""
        samples, measuring = self._signal.samples, self._measuring
        present, n = np.isfinite(samples), min(self._n, samples.size)
        Phi = replace(measuring, m=min(measuring.m, n), snr_db=None).measure(np.zeros(n)).Phi
        B = np.empty((len(self), Phi.shape[0]))
        with serial_blas():
            for number, at in enumerate(range(0, samples.size, n)):
                window = np.where(present[at : at + n], samples[at : at + n], 0.0)
                B[number] = Phi @ np.pad(window, (0, n - window.size))
                if measuring.snr_db is not None:
                    noise_seed = (measuring.seed, self._start + at)
                    B[number], _ = add_noise(B[number], measuring.snr_db, noise_seed)
        return iterate_sequence(Phi, B, present=present)

    def _window(self, number: int) -> slice:
        return slice(number * self._n, (number + 1) * self._n)

    def _job(self, number: int) -> Job[_Estimate]:
        count = int(np.isfinite(self._signal.samples[self._window(number)]).sum())
        problem = partial(self._measure, number) if count else None
        return Job(problem, partial(self._tasks, count), _Estimate.of, label=number)

    def _tasks(self, count: int, problem: Problem) -> Iterable[tuple[str, Task]]:
        """ℓ1 and the decoder's method. A parameter that counts entries shrinks with `count`."""
        methods, values = self._decoder.methods, dict(self._parameters)
        for item in (item for method in methods for item in method.takes):
            if item.per_entry and item.name in values:
                values[item.name] = max(round(values[item.name] * (count / self._n)), item.low)
        return plan(problem, methods, values, baselines=["l1"]).items()

    def _record(self, number: int, estimates: Mapping[str, _Estimate]) -> WindowScore:
        """Put a window's estimate in its place in the lead, and score it."""
        window = self._window(number)
        truth, start = self._signal.samples[window], self._start + window.start
        present = np.isfinite(truth)
        score = WindowScore(start, start + truth.size, int(present.sum()))
        if not score.present:
            return score
        if (l1 := estimates["l1"].x) is not None:
            errors = scores_against_truth(l1[present], truth[present])
            score = replace(score, l1_prd=errors["prd"], l1_recovered=bool(errors["recovered"]))
        if self._joint_result:
            status = "learnt" if self._joint_result.learnt else LEFT_TO_ADAPTIVE
            ours = _Estimate(
                self._joint_result.x[window], min(self._measuring.m, self._x.size), status
            )
        else:
            ours = estimates[self._decoder.name]
        score = replace(score, m=ours.m, status=ours.status)
        if ours.x is None:
            return score
        self._x[window][present] = ours.x[present]
        errors = scores_against_truth(ours.x[present], truth[present])
        recovered = bool(errors["recovered"])
        return replace(score, mse=errors["mse"], prd=errors["prd"], recovered=recovered)

    def _measure(self, number: int) -> Problem:
        window = self._window(number)
        truth, start = self._signal.samples[window], self._start + window.start
        present = np.isfinite(truth)
        samples = np.where(present, truth, 0.0)
        count, measuring = int(present.sum()), self._measuring
        m = window_measurements(measuring.m, self._n, count)
        problem = replace(measuring, m=m, snr_db=None).measure(samples)
        if not present.all():
            # No measurement sees the gap, so the solver is free to bridge it sparsely. Zeros
            # in its place would be a jump that costs many coefficients.
            problem = Problem(without_columns(problem.Phi, ~present), problem.b, problem.basis)
        if measuring.snr_db is None:
            return self._with_prior(problem)
        with serial_blas():
            b, noise = add_noise(problem.b, measuring.snr_db, (measuring.seed, start))
        return self._with_prior(Problem(problem.Phi, b, problem.basis, noise=noise))

    def _with_prior(self, problem: Problem) -> Problem:
        return problem.with_prior(**self._prior) if self._prior else problem


def reconstruct_lead(
    signal: Signal,
    method: MethodLike = "multi-level",
    *,
    n: int = WINDOW,
    m: int | None = None,
    sensing: str = "gaussian",
    seed: int = 0,
    snr_db: float | None = None,
    wavelet: str | None = WAVELET,
    level: int | None = None,
    basis: str | None = None,
    start: int = 0,
    workers: int | None = None,
    progress: Progress | None = None,
    **parameters: Any,
) -> LeadResult:
    """Take `m` measurements of every `n` samples of `signal`, and recover each window.

    A window that is short or holds a gap gets m, and any fixed K, in proportion to the samples it
    has, though m falls below 64 only where the window has fewer samples than that. A window on
    which the method fails is left as NaN, with a warning; if that is every window, it is an error.

    Parameters
    ----------
    signal : Signal
    method : str or callable
        A name from `METHODS`, or a function such as `register_method` takes. "sequence" recovers
        the windows together, by `reconstruct_sequence`; each then gets all m measurements.
    n, m : int
        A window's length, and its measurements; by default n / 4.
    sensing, seed, snr_db, wavelet, level, basis
        As for `Problem.measure`. All whole windows share one matrix; each has noise of its own.
    start : int
        The signal's place in its record.
    workers : int, optional
        Threads, which do not change the answer; by default one for each core, at most 8. Fewer
        are used if the memory is short.
    progress : callable, optional
        Called as ``progress(done, total)``, counting windows. It may raise to cancel.
    **parameters
        The method's, such as K and r. Write ``"ridge.seed"`` for one that is named as above.
        Also `gamma` and `positive`, as for `Problem`.

    Returns
    -------
    LeadResult

    Examples
    --------
    >>> result = reconstruct_lead(Signal(np.sin(np.arange(200) / 9)), n=128, m=96, K=12)
    >>> [(window.stop, window.m) for window in result.windows]
    [(128, 96), (200, 64)]
    """
    check_progress(progress)
    run = LeadRun(
        signal,
        method,
        n=n,
        m=m,
        sensing=sensing,
        seed=seed,
        snr_db=snr_db,
        wavelet=wavelet,
        level=level,
        basis=basis,
        start=start,
        workers=workers,
        **parameters,
    )
    deque(run.passes(progress and (lambda *_: progress(0, len(run)))), maxlen=0)
    for _ in run:
        if progress:
            progress(run.done, len(run))
    if failure := run.result.failure():
        logging.getLogger("sortedl1").warning("%s", failure)
    return run.result
