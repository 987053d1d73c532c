"""A `StageState` with the answers that have come so far: all that one frame is made from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from dashboard.runs.charts.problem_axes import PlottedRun
from dashboard.runs.run_cache import ScoredRun, cached_run
from dashboard.runs.state import StageState
from sortedl1 import Comparison
from sortedl1.evaluation.scoring import Scores


@dataclass(frozen=True, eq=False)
class StageResults:
    """`answers` lacks the entries that are still being solved; `earlier` has their last runs."""

    state: StageState
    answers: Mapping[str, ScoredRun | str]
    earlier: Mapping[str, PlottedRun]

    @property
    def complete(self) -> bool:
        return len(self.answers) == len(self.state.entries)

    @cached_property
    def runs(self) -> dict[str, PlottedRun]:
        """Those that gave an answer, in the order of the entries."""
        return {
            key: PlottedRun(key, entry.label, answer.result, answer.history)
            for key, entry in self.state.entries.items()
            if isinstance(answer := self.answers.get(key), ScoredRun)
        }

    @cached_property
    def comparison(self) -> Comparison:
        failures = {key: item for key, item in self.answers.items() if isinstance(item, str)}
        results = {key: run.result for key, run in self.runs.items()}
        scores = {k: item.scores for k, item in self.answers.items() if isinstance(item, ScoredRun)}
        return Comparison(self.state.problem, results, failures, scores)

    def scores_alone(self, key: str) -> Scores | None:
        """Where leads are recovered together, a row's scores on the shown lead alone."""
        alone = self.state.lead_alone
        if alone is None or (task := alone.entries[key].task) is None:
            return None
        run = cached_run(alone.problem_spec, task)
        return run.scores if isinstance(run, ScoredRun) else None

    @cached_property
    def baseline_errors(self) -> dict[str, float]:
        """The baselines' measures."""
        return {key: float(self.runs[key].history[-1]) for key in self.comparison.baselines}
