"""The specification of a problem: small enough to be a cache key, and able to write its code."""

from dataclasses import dataclass, replace
from functools import cached_property

from dashboard.kit.scripts import keyword_code
from dashboard.problem.sources.contract import OpenedRecording, Synthetic, UploadedProblem
from sortedl1 import Problem
from sortedl1.measuring import Measuring
from sortedl1.signals.recording import Channel
from sortedl1.signals.windows import take_window


@dataclass(frozen=True)
class Window:
    """`n` samples of one channel of a recording."""

    opened: OpenedRecording
    channel: int
    start: int
    n: int

    @property
    def info(self) -> Channel:
        return self.opened.recording.channels[self.channel]


@dataclass(frozen=True)
class ProblemSpec:
    """A signal and how it is measured; a given problem comes measured already.

    `scale` multiplies the signal and its measurements, as a change of units would.
    """

    origin: Synthetic | Window | UploadedProblem
    measuring: Measuring
    scale: float = 1.0

    @cached_property
    def key(self) -> str:
        """Text that identifies the problem, in caches that all visitors share."""
        return repr(self)

    @property
    def n(self) -> int:
        return self.origin.problem.n if isinstance(self.origin, UploadedProblem) else self.origin.n

    @property
    def coefficients(self) -> int:
        """How many coefficients the methods seek."""
        return self.origin.problem.p if isinstance(self.origin, UploadedProblem) else self.origin.n

    def build(self) -> Problem:
        """Make the problem."""
        problem = self._unscaled()
        return problem if self.scale == 1 else problem.scaled(self.scale)

    def _unscaled(self) -> Problem:
        origin = self.origin
        if isinstance(origin, UploadedProblem):
            return origin.problem
        if isinstance(origin, Synthetic):
            return self.measuring.synthetic(origin.kind, origin.n, origin.s)
        signal = take_window(origin.opened.recording, origin.channel, origin.start, origin.n)
        return self.measuring.measure(signal.samples)

    def code(self) -> str:
        """Return Python that does what `build` does, given `import sortedl1 as sl`."""
        scaling = "" if self.scale == 1 else f"\nproblem = problem.scaled({self.scale!r})"
        return self._unscaled_code() + scaling

    def _unscaled_code(self) -> str:
        origin = self.origin
        arguments = ", ".join(keyword_code(self.measuring.arguments()))
        if isinstance(origin, UploadedProblem):
            return origin.code
        if isinstance(origin, Synthetic):
            signal = f"{origin.kind!r}, n={origin.n}, s={origin.s}"
            return f"problem = sl.Problem.synthetic({signal}, {arguments})"
        window = f"channel={origin.channel}, start={origin.start}, n={origin.n}"
        return (
            f"from sortedl1.signals.windows import take_window\n{origin.opened.code}\n"
            f"signal = take_window(recording, {window})\n"
            f"problem = sl.Problem.measure(signal.samples, {arguments})"
        )

    def with_seed_offset(self, offset: int) -> "ProblemSpec":
        """Return the same specification with a later seed."""
        seed = (self.measuring.seed + offset) % 2**32
        return replace(self, measuring=replace(self.measuring, seed=seed))
