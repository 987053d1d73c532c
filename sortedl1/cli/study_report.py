"""What `sortedl1 study` shows: a progress bar, and a few tables at the end."""

import sys
from collections.abc import Iterator
from typing import Any, Self

import pandas as pd
from tqdm import tqdm

from sortedl1.studies.boundary import success_boundary
from sortedl1.studies.ecg import EcgTable
from sortedl1.studies.published import UNIT_NOTE, against_published, agreement
from sortedl1.studies.sparse import PhaseTransition, RecoveryCurve
from sortedl1.studies.statistics import half_success
from sortedl1.studies.study import Study
from sortedl1.studies.theory import donoho_tanner


class ProgressBar:
    """Starts at the first report, so that trials saved earlier do not count towards the speed."""

    def __init__(self, out: str, quiet: bool) -> None:
        self._out, self._quiet = out, quiet
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def __call__(self, done: int, total: int) -> None:
        if self._bar is None:
            if done:
                print(f"{self._out} holds {done:,} of {total:,} trials.", file=sys.stderr)
            self._bar = tqdm(
                total=total,
                initial=done,
                unit="trial",
                smoothing=0.02,
                disable=self._quiet or done == total,
                mininterval=0.1 if sys.stderr.isatty() else 10,  # keep a batch job's log short
            )
        self._bar.update(done - self._bar.n)


def report(study: Study, summary: pd.DataFrame) -> str:
    """Return the study's main figures as text."""
    if isinstance(study, PhaseTransition):
        parts = _phase_transition_tables(study, summary)
    elif isinstance(study, RecoveryCurve):
        parts = _recovery_curve_tables(study, summary)
    else:
        assert isinstance(study, EcgTable)
        parts = _ecg_tables(study, summary)
    return "\n\n".join(parts)


def _phase_transition_tables(study: PhaseTransition, summary: pd.DataFrame) -> Iterator[str]:
    title = "The s at which half of the trials succeed"
    if study.band is None:
        lines = half_success(summary)
        lines["Donoho–Tanner"] = lines.index * donoho_tanner(lines.index / study.n)
        yield _format_table(f"{title} (– if outside the grid)", lines, ".1f")
    fitted = success_boundary(summary, study.n)
    # Of many m, those nearest to the tenths of n stand for the rest.
    tenths = {min(study.m, key=lambda m: abs(10 * m - k * study.n)) for k in range(1, 10)}
    fitted = fitted[fitted["m"].isin(tenths if len(study.m) > 12 else study.m)]
    ends = zip(fitted["s"], fitted["high"], strict=True)
    fitted["text"] = [None if pd.isna(s) else f"{s:.1f} ± {high - s:.1f}" for s, high in ends]
    table = fitted.pivot(index="m", columns="method", values="text")[list(study.methods)]
    table["Donoho–Tanner"] = [f"{m * donoho_tanner(m / study.n):.1f}" for m in table.index]
    yield _format_table(f"{title}, on a smooth fit, with 95% intervals", table, "")


def _recovery_curve_tables(study: RecoveryCurve, summary: pd.DataFrame) -> Iterator[str]:
    rows = ["s"] if study.snr_db is None else ["s", "snr_db"]
    if study.snr_db is None:
        yield _format_table("Recovered", _means_by_method(summary, rows, "success"), ".0%")
        yield _format_table(
            "The s at which half of the trials succeed", half_success(summary), ".1f"
        )
    else:
        yield _format_table("MSE", _means_by_method(summary, rows, "mse"), ".2e")
    yield _format_table(
        "Processor time (ms)", 1000 * _means_by_method(summary, rows, "seconds"), ".1f"
    )


def _ecg_tables(study: EcgTable, summary: pd.DataFrame) -> Iterator[str]:
    rows = ["record", "channel", "lead", "m"][len(study.records) == 1 :]
    yield _format_table("PRD (%), mean over windows", _means_by_method(summary, rows, "prd"), ".1f")
    yield _format_table(
        "Processor time (ms)", 1000 * _means_by_method(summary, ["m"], "seconds"), ".0f"
    )
    solved = summary.loc[summary["method"] == study.methods[0], "trials"].sum()
    if solved < study.count():
        yield f"Windows left out for their gaps: {(study.count() - solved) // len(study.m):,}."
    cells = against_published(study, summary)
    if cells["published"].notna().any():
        means = agreement(cells)
        yield _format_table(
            "Error in the paper's unit", _means_by_method(means, ["m"], "ours"), ".3f"
        )
        shared = means.dropna(subset="published")
        yield _format_table(
            "Ours over the published mean", _means_by_method(shared, ["m"], "ratio"), ".2f"
        )
        yield _format_table(
            "Correlation across channels", _means_by_method(shared, ["m"], "correlation"), ".3f"
        )
        yield UNIT_NOTE


def _means_by_method(summary: pd.DataFrame, rows: list[str], figure: str) -> pd.DataFrame:
    means = summary.groupby([*rows, "method"])[figure].mean().unstack()
    return means[list(summary["method"].unique())]


def _format_table(title: str, table: pd.DataFrame, style: str) -> str:
    cells = table.map(lambda value: "–" if pd.isna(value) else format(value, style))
    return f"{title}\n{cells.rename_axis(columns=None).reset_index().to_string(index=False)}"
