"""What the page asks of `sortedl1.tune`: one record that both runs it and writes its script."""

import threading
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from cachetools import LRUCache

from dashboard.kit.memory import scaled_to_memory
from dashboard.problem.scenario import Scenario, Window
from dashboard.problem.sources.contract import UploadedProblem
from sortedl1 import METHODS
from sortedl1.evaluation.scoring import RunScore
from sortedl1.methods.plugins import plugin_file
from sortedl1.tuning import Trials
from sortedl1.tuning.search import Search

_SCRIPT = '''\
"""The Tune page of sortedl1: prints its verdict and table, and saves its map as CSV."""

import sortedl1 as sl
from sortedl1.measuring import Measuring
from sortedl1.tuning import Trials
{trials}

{plugins}tuning = sl.tune(
    trials,
{arguments})
print(tuning)
tuning.cells.to_csv("tuning_map.csv", index=False)
'''

_marks: LRUCache[Hashable, RunScore] = LRUCache(scaled_to_memory(50_000))  # under a kilobyte each
_lock = threading.Lock()


@dataclass(frozen=True)
class _Memory:
    """The marks that any visitor has computed in one context, so that a search can resume."""

    context: str

    def get(self, key: Hashable, /) -> RunScore | None:
        with _lock:
            return _marks.get((self.context, key))

    def __setitem__(self, key: Hashable, mark: RunScore, /) -> None:
        with _lock:
            _marks[self.context, key] = mark


@dataclass(frozen=True)
class TuningJob:
    """`counts` are keywords of `Trials`; `options` and `parameters` are those of `tune`."""

    scenario: Scenario
    counts: Mapping[str, Any]
    options: Mapping[str, Any]
    parameters: Mapping[str, Any]

    def trials(self) -> Trials:
        """Return the trials; the first is Explore's own problem."""
        origin, measuring = self.scenario.origin, self.scenario.measuring
        if isinstance(origin, UploadedProblem):
            return Trials.of(origin.problem)
        if isinstance(origin, Window):
            return Trials.windows(origin.opened.recording, measuring, **self._window(origin))
        return Trials.synthetic(origin.kind, origin.n, origin.s, measuring, **self.counts)

    def search(self) -> Search:
        """Return the search, ready to run."""
        shared = self.options.get("exact"), sorted(self.parameters.items())
        context = repr((self.scenario.key, shared))
        return Search(
            self.trials(), **self.options, parameters=self.parameters, memory=_Memory(context)
        )

    def script(self) -> str:
        """Return a script that computes the numbers on the screen again."""
        rows = [METHODS[name] for name in (*self.options["methods"], *self.options["against"])]
        files = dict.fromkeys(filter(None, map(plugin_file, rows)))
        lines = [f"{name}={value!r}" for name, value in self.options.items()]
        lines += [f"**{dict(self.parameters)!r}"] * bool(self.parameters)
        return _SCRIPT.format(
            trials=self._trials_code(),
            plugins="".join(f"sl.load_plugin({file.name!r})\n" for file in files),
            arguments="".join(f"    {line},\n" for line in lines),
        )

    def _trials_code(self) -> str:
        origin, measuring = self.scenario.origin, repr(self.scenario.measuring)
        if isinstance(origin, UploadedProblem):
            return f"{origin.code}\ntrials = Trials.of(problem)"
        if isinstance(origin, Window):
            call = f"windows(recording, measuring{_keywords(self._window(origin))})"
            return f"{origin.opened.code}\nmeasuring = {measuring}\ntrials = Trials.{call}"
        signal = f"{origin.kind!r}, {origin.n}, {origin.s}"
        call = f"synthetic({signal}, measuring{_keywords(self.counts)})"
        return f"\nmeasuring = {measuring}\ntrials = Trials.{call}"

    def _window(self, window: Window) -> dict[str, Any]:
        return {"channel": window.channel, "start": window.start, "n": window.n, **self.counts}


def _keywords(values: Mapping[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in values.items() if value is not None)
