"""The specification of a problem: small enough to be a cache key, and able to write its code."""

from dataclasses import dataclass, replace
from functools import cached_property

from dashboard.kit.scripts import keyword_code
from dashboard.problem.sources.contract import OpenedRecording, Synthetic, UploadedProblem
from sortedl1 import Problem
from sortedl1.measuring import Measuring
from sortedl1.signals.recording import Channel
from sortedl1.signals.windows import leads_like, take_leads, take_window


@dataclass(frozen=True)
class Window:
    """`n` samples of one channel of a recording; with `all_leads`, of those like it too."""

    opened: OpenedRecording
    channel: int
    start: int
    n: int
    all_leads: bool = False

    @property
    def leads(self) -> list[int]:
        """The channels that can be recovered together with this one, itself included."""
        return leads_like(self.opened.recording, self.channel)

    @property
    def info(self) -> Channel:
        return self.opened.recording.channels[self.channel]


@dataclass(frozen=True)
class ProblemSpec:
    """A signal and how it is measured; a given problem comes measured already.

    `scale` multiplies the signal and its measurements, as a change of units would. `gamma` is
    None where the problem keeps its own, which is 0 unless a file gave it another.
    """

    origin: Synthetic | Window | UploadedProblem
    measuring: Measuring
    scale: float = 1.0
    gamma: float | None = None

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

    @property
    def shown_lead(self) -> int | None:
        """Where a record's leads are recovered together, the column that is drawn and scored."""
        origin = self.origin
        if isinstance(origin, Window) and origin.all_leads:
            return origin.leads.index(origin.channel)
        return None

    @property
    def own_gamma(self) -> float:
        return self.origin.problem.gamma if isinstance(self.origin, UploadedProblem) else 0.0

    def with_gamma(self, gamma: float | None) -> "ProblemSpec":
        """Return the specification with this γ; equal problems get equal keys."""
        return replace(self, gamma=None if gamma == self.own_gamma else gamma)

    def build(self) -> Problem:
        """Make the problem."""
        problem = self._unscaled().with_prior(gamma=self.gamma)
        return problem if self.scale == 1 else problem.scaled(self.scale)

    def _unscaled(self) -> Problem:
        origin = self.origin
        if isinstance(origin, UploadedProblem):
            return origin.problem
        if isinstance(origin, Synthetic):
            return self.measuring.synthetic(origin.kind, origin.n, origin.s, origin.off_grid)
        take = take_leads if origin.all_leads else take_window
        signal = take(origin.opened.recording, origin.channel, origin.start, origin.n)
        return self.measuring.measure(signal.samples)

    def code(self) -> str:
        """Return Python that does what `build` does, given `import sortedl1 as sl`."""
        scaling = "" if self.scale == 1 else f"\nproblem = problem.scaled({self.scale!r})"
        prior = "" if self.gamma is None else f"\nproblem = problem.with_prior(gamma={self.gamma})"
        return self._unscaled_code() + prior + scaling

    def _unscaled_code(self) -> str:
        origin = self.origin
        arguments = ", ".join(keyword_code(self.measuring.arguments()))
        if isinstance(origin, UploadedProblem):
            return origin.code
        if isinstance(origin, Synthetic):
            signal = f"{origin.kind!r}, n={origin.n}, s={origin.s}"
            if origin.off_grid:
                signal += f", off_grid={origin.off_grid}"
            return f"problem = sl.Problem.synthetic({signal}, {arguments})"
        window = f"channel={origin.channel}, start={origin.start}, n={origin.n}"
        take = "take_leads" if origin.all_leads else "take_window"
        return (
            f"from sortedl1.signals.windows import {take}\n{origin.opened.code}\n"
            f"signal = {take}(recording, {window})\n"
            f"problem = sl.Problem.measure(signal.samples, {arguments})"
        )

    def with_seed_offset(self, offset: int) -> "ProblemSpec":
        """Return the same specification with a later seed."""
        seed = (self.measuring.seed + offset) % 2**32
        return replace(self, measuring=replace(self.measuring, seed=seed))
