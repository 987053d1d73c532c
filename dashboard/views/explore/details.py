"""The table of the Details view: the runs side by side, with what the cards leave out."""

import math

from dashboard.kit.html import Markup, tag
from dashboard.problem import method_style
from dashboard.runs.charts.scoreboard import Row, swatch, table
from dashboard.runs.stage_results import StageResults
from dashboard.views.explore.cards import prd_text
from sortedl1 import Status
from sortedl1.evaluation.scoring import change_text
from sortedl1.text import number_text

_TIME_NOTE = "Times include the ℓ1 start, which the methods share, and are those of the first run."


def score_table(stage_results: StageResults) -> Markup:
    comparison, problem_axes = stage_results.comparison, stage_results.state.problem_axes
    known = comparison.problem.truth is not None
    headings = ["Method", problem_axes.measure_title, "PRD" if known else "Residual"]
    headings += [f"vs {method_style.label(name)}" for name in comparison.baselines]
    rows = []
    for key, run in stage_results.runs.items():
        scores, status = comparison.scores[key], run.result.status
        if known:
            tick = " ✓" if scores["recovered"] else ""
            errors = [number_text(scores["mse"]) + tick, prd_text(scores["prd"])]
        else:
            errors = [f"{scores['nonzeros']:,}", number_text(scores["residual"], 2)]
        changes = [
            "" if key == name else change_text(comparison.against(key, name))
            for name in comparison.baselines
        ]
        at_signal = status is Status.LOCAL_MINIMISER and scores.get("recovered")
        reason = "reached the signal" if at_signal else str(status)
        cells = [
            swatch(key) + run.label,
            *errors,
            *changes,
            tag("abbr", _duration(run.result.seconds), title=_TIME_NOTE),
            tag("abbr", reason, title=status.explanation),
        ]
        rows.append(Row(cells, {"data_row": key}))
    return table([*headings, "Time", "Why it stopped"], rows)


def _duration(seconds: float) -> str:
    if math.isnan(seconds):
        return ""
    return f"{max(1000 * seconds, 1):.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
