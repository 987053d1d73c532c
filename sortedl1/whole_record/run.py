"""Measure and recover each window of a signal, as a wearable sensor and its decoder would."""

import logging
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import loky
import numpy as np
from numpy.typing import NDArray

from sortedl1._utils.checks import check_progress, whole_number
from sortedl1.core.problem import Problem
from sortedl1.core.signal import Signal
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.planning import plan
from sortedl1.evaluation.scoring import accuracy
from sortedl1.evaluation.solving import FAILED, try_solve
from sortedl1.linalg.operators import without_columns
from sortedl1.linalg.sensing import add_noise
from sortedl1.linalg.sizes import solve_bytes, workers_that_fit
from sortedl1.measuring import WAVELET, WINDOW, Measuring, default_m
from sortedl1.methods.method import check_parameters
from sortedl1.methods.table import MethodLike, find_method
from sortedl1.runtime.threads import serial_blas
from sortedl1.sequence.api import Pass, SequenceResult, SequenceRun, iterate_sequence
from sortedl1.typing import Array, Progress
from sortedl1.whole_record.result import LEFT_TO_ADAPTIVE, SEQUENCE, LeadResult, WindowScore

# A few samples are not sparse, so a remnant cannot do with its share of the measurements.
_LEAST_M = 64
_USUAL_WORKERS = 8
# Matrix entries in work at once, by default; each takes some 40 bytes with its tableau.
_ENTRIES = 2**23


def window_measurements(m: int, n: int, count: int) -> int:
    """The measurements of a window that has `count` samples, where one with all n gets m."""
    return max(-(-m * count // n), min(count, m, _LEAST_M))


class LeadRun:
    """A reconstruction in progress: iterate over it for each window's score, in order.

    Stop iterating to pause, and iterate again to go on. `len(run)` is the number of windows, and
    `result` covers the `done` of them that are finished. The method "sequence" finishes no window
    before its passes over all of them have ended; `passes` takes those one by one.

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
        self._together = isinstance(method, str) and method == SEQUENCE
        if self._together and parameters:
            raise InputError(
                f"The method {SEQUENCE!r} has no parameter {next(iter(parameters))!r}."
            )
        # Beside a sequence, only the baseline is solved window by window.
        self._method = find_method("l1" if self._together else method)
        self._sequence: SequenceRun | None = None
        self._learnt: SequenceResult | None = None
        self._n = whole_number(n, "n", 1)
        m = default_m(self._n) if m is None else whole_number(m, "m", 1, self._n)
        # A signal shorter than one window needs only a matrix of its own size.
        longest = min(self._n, samples.size)
        most_m = window_measurements(m, self._n, longest)
        if basis is not None and wavelet == WAVELET:
            wavelet = None
        measuring = Measuring(most_m, sensing, seed, snr_db, wavelet, level, basis)
        self._measuring = replace(measuring.checked(longest), m=m)
        self._start = whole_number(start, "start")
        usual = min(loky.cpu_count(), _USUAL_WORKERS, _ENTRIES // (m * self._n) or 1)
        wanted = usual if workers is None else whole_number(workers, "workers", 1, 1024)
        self._workers = workers_that_fit(wanted, solve_bytes(most_m, longest, sensing))
        # Vectors of length n would not fit a short last window.
        allowed = tuple(p for p in self._method.takes if p.kind not in ("vector", "sequence"))
        own = {k.removeprefix(f"{self._method.name}."): v for k, v in parameters.items()}
        owner = f"On a whole lead, the method {self._method.name!r}"
        self._parameters = check_parameters(own, allowed, owner, self._n)
        self._x = np.full(samples.size, np.nan)
        # By number, so that two iterations that overlap can only repeat each other's work.
        self._scores: dict[int, WindowScore] = {}

    def __len__(self) -> int:
        return -(-self._x.size // self._n)

    @property
    def done(self) -> int:
        return len(self._scores)

    def passes(self, progress: Progress | None = None) -> Iterator[Pass]:
        """Yield the passes of "sequence" that remain; other methods have none."""
        if self._together and self._learnt is None:
            self._sequence = self._sequence or self._begin_sequence()
            while ended := self._sequence.next_pass(progress):
                yield ended
            self._learnt, self._sequence = self._sequence.result, None

    def __iter__(self) -> Iterator[WindowScore]:
        deque(self.passes(), maxlen=0)
        pool = ThreadPoolExecutor(self._workers)
        ahead: deque[Future[WindowScore]] = deque()
        queued = self.done
        try:
            for number in range(self.done, len(self)):
                while queued < min(len(self), number + 2 * self._workers):
                    ahead.append(pool.submit(self._solve, queued * self._n))
                    queued += 1
                self._scores[number] = score = ahead.popleft().result()
                yield score
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        if all(score.failed for score in self._scores.values() if score.present):
            raise MethodError(self.result.failure())

    @property
    def result(self) -> LeadResult:
        scores = tuple(self._scores[number] for number in range(self.done))
        end = len(scores) * self._n
        signal = replace(self._signal, samples=self._signal.samples[:end])
        name = SEQUENCE if self._together else self._method.name
        note = self._learnt.explanation if self._learnt else ""
        return LeadResult(signal, self._x[:end], name, scores, self._start, note)

    def _begin_sequence(self) -> SequenceRun:
        """Measure every window with the whole matrix, which sees gaps and the end as zeros."""
        samples, whole = self._signal.samples, self._measuring
        present, n = np.isfinite(samples), min(self._n, samples.size)
        Phi = replace(whole, m=min(whole.m, n), snr_db=None).measure(np.zeros(n)).Phi
        B = np.empty((len(self), Phi.shape[0]))
        with serial_blas():
            for number, at in enumerate(range(0, samples.size, n)):
                window = np.where(present[at : at + n], samples[at : at + n], 0.0)
                B[number] = Phi @ np.pad(window, (0, n - window.size))
                if whole.snr_db is not None:
                    B[number] = add_noise(B[number], whole.snr_db, (whole.seed, self._start + at))[
                        0
                    ]
        return iterate_sequence(Phi, B, present=present)

    def _solve(self, at: int) -> WindowScore:
        truth = self._signal.samples[at : at + self._n]
        present = np.isfinite(truth)
        start = self._start + at
        score = WindowScore(start, start + truth.size, int(present.sum()))
        if not score.present:
            return score
        problem = self._measure(np.where(present, truth, 0.0), present, start)
        tasks = plan(problem, [self._method], self._held(score.present), baselines=["l1"])
        found = {name: try_solve(problem, task, logged=False) for name, task in tasks.items()}
        ours, l1 = found[self._method.name], found["l1"]
        score = replace(score, m=problem.m)
        if not isinstance(l1, str):
            score = replace(score, l1_prd=accuracy(l1.x[present], truth[present])["prd"])
        if self._learnt:
            x = self._learnt.x[at : at + self._n]
            status = "learnt" if self._learnt.learnt else LEFT_TO_ADAPTIVE
            score = replace(score, m=min(self._measuring.m, self._x.size))
        elif isinstance(ours, str):
            return replace(score, status=f"{FAILED}: {ours}")
        else:
            x, status = ours.x, str(ours.status)
        self._x[at : at + self._n][present] = x[present]
        errors = accuracy(x[present], truth[present])
        return replace(score, mse=errors["mse"], prd=errors["prd"], status=status)

    def _held(self, count: int) -> dict[str, Any]:
        """The parameters for a window with so many samples: a count of entries shrinks with it."""
        held = dict(self._parameters)
        for item in self._method.takes:
            if item.per_entry and item.name in held:
                held[item.name] = max(round(held[item.name] * (count / self._n)), item.low)
        return held

    def _measure(self, samples: Array, present: NDArray[np.bool_], start: int) -> Problem:
        count, whole = int(present.sum()), self._measuring
        m = window_measurements(whole.m, self._n, count)
        problem = replace(whole, m=m, snr_db=None).measure(samples)
        if not present.all():
            # No measurement sees the gap, so the solver is free to bridge it sparsely. Zeros
            # in its place would be a jump that costs many coefficients.
            problem = Problem(without_columns(problem.Phi, ~present), problem.b, problem.basis)
        if whole.snr_db is None:
            return problem
        with serial_blas():
            b, noise = add_noise(problem.b, whole.snr_db, (whole.seed, start))
        return Problem(problem.Phi, b, problem.basis, noise=noise)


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
