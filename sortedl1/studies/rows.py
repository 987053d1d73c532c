"""What a study keeps of one method's answer to one trial."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.evaluation.scoring import score
from sortedl1.evaluation.solving import GAP, failure_status

_MAX_REASON_LENGTH = 300


@dataclass(frozen=True, slots=True)
class Row:
    """A value for each of the study's `MEASURES`, or None; the seconds; and how the run ended."""

    measures: tuple[float | None, ...]
    seconds: float | None
    status: str
    failed: bool = False

    @classmethod
    def of(cls, names: Sequence[str], problem: Problem, result: Result | str) -> Self:
        """Score a result by the measures with these `names`."""
        if isinstance(result, str):
            status = failure_status(result[:_MAX_REASON_LENGTH])
            return cls(tuple(map({"success": 0.0}.get, names)), None, status, failed=True)
        scores = score(problem, result)
        scores["success"] = float(scores.get("recovered", False))
        # Processor time, because other workers and other programs share the machine.
        return cls(tuple(map(scores.get, names)), result.cpu_seconds, str(result.status))

    @classmethod
    def for_gap(cls, names: Sequence[str]) -> Self:
        """The row of a window that has missing samples."""
        return cls((None,) * len(names), None, GAP)
