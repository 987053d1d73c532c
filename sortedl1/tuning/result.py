"""What `tune` returns, as records, tables and text."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from sortedl1.evaluation.trials import Trials
from sortedl1.text import Report
from sortedl1.tuning.decision import Candidate, Verdict, gain_text, setting_text
from sortedl1.tuning.maps import ErrorMap, mean_mse

if TYPE_CHECKING:
    import pandas as pd

_GAIN_COLUMNS = ("estimate", "low", "high", "wins", "ties", "losses", "outcome")


@dataclass(frozen=True, eq=False, repr=False)
class Tuning:
    """What `tune` returns; `print` it for the verdict and the table.

    Attributes
    ----------
    best : Candidate
        The lowest error on the seen trials, or with no truth, the answer nearest to an estimate
        of the signal. `best.method.name` and `best.setting` go to `solve`, with `alpha` if the
        problem is noisy: the search used ``problem.suggested_alpha()``, unless given another.
    verdict : Verdict
        Whether to use it, judged on the unseen trials.
    contenders : tuple of Candidate
        All that were scored, `best` first.
    maps : tuple of ErrorMap
    trials : Trials
    failures : mapping of str to str
        For each method that gave no answer somewhere, where and why.
    notes : tuple of str
        What else limits the verdict.
    """

    best: Candidate
    verdict: Verdict
    contenders: tuple[Candidate, ...]
    maps: tuple[ErrorMap, ...]
    trials: Trials
    failures: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def rows(self) -> list[dict[str, Any]]:
        """`table` as plain values."""
        rows = []
        for item in self.contenders:
            gain = self.verdict.gains.get(item)
            rows.append(
                {
                    "method": item.method.name,
                    "role": item.role,
                    "setting": dict(item.setting),
                    "mse_seen": mean_mse(item.seen),
                    "mse_unseen": mean_mse(item.unseen),
                    "recovered_unseen": sum(score.recovered for score in item.unseen),
                    **{name: getattr(gain, name, None) for name in _GAIN_COLUMNS},
                }
            )
        return rows

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each candidate: its errors, and the best setting's `Gain` over it."""
        import pandas as pd  # slow, and the solvers do without it

        return pd.DataFrame(self.rows).set_index(["method", "role"])

    @property
    def cells(self) -> "pd.DataFrame":
        """A row for each setting tried: its mean MSE on the seen trials, and its recoveries."""
        import pandas as pd

        rows = [
            (error_map.method.name, error_map.setting(point), scores)
            for error_map in self.maps
            for point, scores in sorted(error_map.cells.items())
        ]
        parts = [
            pd.DataFrame({"method": [name for name, _, _ in rows]}),
            pd.DataFrame([setting for _, setting, _ in rows]),
            pd.DataFrame(
                [
                    (mean_mse(scores), sum(score.recovered for score in scores))
                    for *_, scores in rows
                ],
                columns=["mse", "recovered"],
            ),
        ]
        return pd.concat(parts, axis=1)

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()

    def _report(self) -> Report:
        verdict, count = self.verdict, len(self.trials.unseen)
        counts_recoveries = verdict.measure == "recovered"
        error = "Held-out MSE" if self.trials.are_folds else "MSE"
        heading = ["Method", "Setting", f"{error}, seen", f"{error}, unseen"]
        if counts_recoveries:
            heading.append("Recovered")
        rows = [[*heading, "Best setting against it (95%)", ""]]
        for item in self.contenders:
            errors = (mean_mse(scores) for scores in (item.seen, item.unseen))
            gain = verdict.gains.get(item)
            row = [item.method.label, role_text(item)]
            row += [
                "–" if math.isnan(x) else "no answer" if item.failure else f"{x:.3e}"
                for x in errors
            ]
            if counts_recoveries:
                row.append(f"{sum(score.recovered for score in item.unseen)} of {count}")
            row += [gain_text(gain), gain.outcome] if gain else ["", ""]
            rows.append(row)
        notes = [self.trials.description, *self.notes, *self.failures.values()]
        return Report(verdict.headline, [verdict.reason], rows, notes)


def role_text(item: Candidate) -> str:
    """Say which of a tuned method's rows this is: "best: K = 40, r = 2.5"."""
    if item.role in ("baseline", "rival"):
        return ""
    if item.role == "paper":
        return "the paper's schedule"
    values = setting_text(item.method, item.values)
    return f"{item.role}: {values}" if values else item.role
