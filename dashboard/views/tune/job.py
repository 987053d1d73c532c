"""What the page asks of `sortedl1.tune`: one record that both runs it and writes its script."""

import threading
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from cachetools import LRUCache

from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.scripts import call_code, keyword_code, multiline_code, python_script
from dashboard.problem.plugin_code import plugin_code
from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.sources.contract import UploadedProblem
from sortedl1.evaluation.scoring import RunScore
from sortedl1.tuning import Trials
from sortedl1.tuning.search import Search

_IMPORTS = (
    "import sortedl1 as sl",
    "from sortedl1.measuring import Measuring",
    "from sortedl1.tuning import Trials",
)

_CACHE_KILOBYTES = scaled_to_memory(50_000)


def _kilobytes(score: RunScore) -> int:
    """A score's size, but no more than the cache's, which would refuse it."""
    arrays = sum(array.nbytes for array in (score.residual, score.x) if array is not None)
    return min(1 + arrays // 1000, _CACHE_KILOBYTES)


_scores: LRUCache[Hashable, RunScore] = LRUCache(_CACHE_KILOBYTES, _kilobytes)
_lock = threading.Lock()


@dataclass(frozen=True)
class _ScoreCache:
    """The scores that any visitor has computed in one context, so that a search can resume."""

    context: str

    def get(self, key: Hashable, /) -> RunScore | None:
        with _lock:
            return _scores.get((self.context, key))

    def __setitem__(self, key: Hashable, score: RunScore, /) -> None:
        with _lock:
            _scores[self.context, key] = score


@dataclass(frozen=True)
class TuningJob:
    """`counts` are keywords of `Trials`; `options` and `parameters` are those of `tune`."""

    problem_spec: ProblemSpec
    counts: Mapping[str, Any]
    options: Mapping[str, Any]
    parameters: Mapping[str, Any]

    def trials(self) -> Trials:
        """Return the trials; the first is Explore's own problem."""
        trials, gamma = self._plain_trials(), self.problem_spec.gamma
        return trials if gamma is None else trials.with_prior(gamma=gamma)

    def _plain_trials(self) -> Trials:
        origin, measuring = self.problem_spec.origin, self.problem_spec.measuring
        if isinstance(origin, UploadedProblem):
            return Trials.of(origin.problem)
        if isinstance(origin, Window):
            return Trials.windows(origin.opened.recording, measuring, **self._window(origin))
        return Trials.synthetic(
            origin.kind, origin.n, origin.s, measuring, off_grid=origin.off_grid, **self.counts
        )

    def search(self) -> Search:
        """Return the search, ready to run."""
        shared = self.options.get("exact"), sorted(self.parameters.items())
        context = repr((self.problem_spec.key, shared))
        return Search(
            self.trials(),
            **self.options,
            parameters=self.parameters,
            score_cache=_ScoreCache(context),
        )

    def script(self) -> str:
        """Return a script that computes the numbers on the screen again."""
        arguments = ["trials", *keyword_code(self.options)]
        if self.parameters:
            arguments.append(f"**{dict(self.parameters)!r}")
        gamma = self.problem_spec.gamma
        prior = "" if gamma is None else f"\ntrials = trials.with_prior(gamma={gamma})"
        return python_script(
            "The Tune page of sortedl1: prints its verdict and table, and saves its map as CSV.",
            _IMPORTS,
            self._trials_code() + prior,
            plugin_code([*self.options["methods"], *self.options["against"]]),
            multiline_code("tuning = sl.tune(", arguments, ")"),
            'print(tuning)\ntuning.cells.to_csv("tuning_map.csv", index=False)',
        )

    def _trials_code(self) -> str:
        origin, measuring = self.problem_spec.origin, f"measuring = {self.problem_spec.measuring!r}"
        if isinstance(origin, UploadedProblem):
            return f"{origin.code}\ntrials = Trials.of(problem)"
        if isinstance(origin, Window):
            keywords = _without_none(self._window(origin))
            call = call_code("Trials.windows", "recording", "measuring", keywords=keywords)
            return f"{origin.opened.code}\n{measuring}\ntrials = {call}"
        signal = map(repr, (origin.kind, origin.n, origin.s))
        keywords = _without_none({**self.counts, "off_grid": origin.off_grid or None})
        call = call_code("Trials.synthetic", *signal, "measuring", keywords=keywords)
        return f"{measuring}\ntrials = {call}"

    def _window(self, window: Window) -> dict[str, Any]:
        place = {"channel": window.channel, "start": window.start, "n": window.n}
        return {**place, **self.counts, **({"all_leads": True} if window.all_leads else {})}


def _without_none(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
