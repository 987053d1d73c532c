"""The runs behind the Whole record page: one for each chosen method."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from dashboard.kit.charts.style import compact
from dashboard.kit.memory import scaled_to_memory
from dashboard.views.studies.whole_record.choice import LeadChoice
from sortedl1 import Signal
from sortedl1.errors import MethodError
from sortedl1.whole_record import LeadResult, LeadRun

MOST_REPLAYED = scaled_to_memory(2**21)  # samples up to which every pass is kept, in 56 MiB


class ProgressCallback(Protocol):
    """Takes a method's progress through its "passes" or its "windows". It may raise to pause."""

    def __call__(self, method: str, stage: str, done: int, total: int) -> None: ...


class LeadRuns:
    """A run for each chosen method, taken in turn, and the estimate after each of the `passes`."""

    def __init__(self, choice: LeadChoice, signal: Signal) -> None:
        self.choice, self.signal = choice, signal
        self.runs = {
            name: LeadRun(signal, name, **choice.settings(name)) for name in choice.methods
        }
        self.passes: list[NDArray[np.floating]] = []

    @property
    def first(self) -> LeadRun:
        return self.runs[self.choice.method]

    @property
    def finished(self) -> bool:
        return all(run.done == len(run) for run in self.runs.values())

    @property
    def result(self) -> LeadResult:
        """The first method's, as far as it has come."""
        return self.first.result

    @property
    def results(self) -> list[LeadResult]:
        """The first method's, then those of the others that have finished."""
        others = [run for run in self.runs.values() if run is not self.first]
        return [self.result, *(run.result for run in others if run.done == len(run))]

    def advance(self, report: ProgressCallback) -> Iterator[str]:
        """Do what remains, and yield the stage after each pass and each window."""
        for name, run in self.runs.items():
            for ended in run.passes(partial(report, name, "passes")):
                if ended.x.size <= MOST_REPLAYED:
                    self.passes.append(compact(ended.x))
                    yield "passes"
            with suppress(MethodError):  # its result says why, and the others still run
                for _ in run:
                    report(name, "windows", run.done, len(run))
                    yield "windows"
