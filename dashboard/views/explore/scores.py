"""The scores, as HTML: a card for each method, and the whole table."""

import math

from dashboard.kit.charts import style
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live.controls import button, changes_json
from dashboard.problem import method_style
from dashboard.problem.url_parameters import to_url
from dashboard.runs.charts.scoreboard import Row, setting_text, swatch, table
from dashboard.runs.parameters import FOCUS, PINS
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import ComparisonRow
from sortedl1.evaluation.scoring import change_text


def cards(stage_results: StageResults, earlier: dict[str, str]) -> str:
    """A press on a card puts its method in focus. One that is still solving shows, dimmed, what
    it showed `earlier`, with the setting that this was made with."""
    state, parts = stage_results.state, []
    for key in state.shown:
        entry, data_attributes = state.entries[key], dict[str, object]()
        if key in stage_results.runs:
            earlier[key] = _numbers(stage_results, key)
            scores, parameters = (
                stage_results.comparison.scores[key],
                entry.task.values if entry.task else {},
            )
            measure = repr(scores[stage_results.comparison.measure])
            data_attributes = {"data_score": measure, "data_mse": "mse" in scores and measure}
            data_attributes |= {"data_k": parameters.get("K"), "title": _about(entry)}
        elif key in stage_results.answers:
            earlier[key] = Markup("<span><b>No answer</b></span><span>See the note.</span>")
        kind = "card" if key in stage_results.answers else "card stale"
        name = tag("span", swatch(key), entry.label, class_="name")
        numbers = earlier.get(key) or tag("span", "Solving…")
        focus_button = tag(
            "button",
            name,
            numbers,
            type="button",
            data_set=changes_json({FOCUS.name: key}),
            aria_pressed=str(key == state.focus).lower(),
        )
        pin_buttons = _pin_buttons(stage_results, entry)
        parts.append(
            tag("div", focus_button, pin_buttons, class_=kind, data_method=key, **data_attributes)
        )
    return join(parts)


def _about(entry: ComparisonRow) -> str:
    return f"{entry.label}. {entry.task.method.summary if entry.task else ''}".strip()


def _numbers(stage_results: StageResults, key: str) -> str:
    scores, result = stage_results.comparison.scores[key], stage_results.runs[key].result
    if "mse" in scores:
        main = "MSE " + bold(style.number(scores["mse"])) + f" · PRD {_percent(scores['prd'])}"
    else:
        residual = style.number(scores["residual"], 2)
        main = bold(f"{scores['nonzeros']:,}") + f" nonzeros · residual {residual}"
    mark = ""
    if scores.get("recovered"):
        mark = bold(
            "✓ in the end" if stage_results.state.shows_earlier_iterate else "✓ recovered",
            class_="won",
        )
    elif result.status == "diverged":
        mark = Markup('<b class="lost">diverged</b>')
    elif key != "l1" and "l1" in stage_results.runs:
        mark = f"vs ℓ1: {change_text(stage_results.comparison.against(key, 'l1'))}"
    rest = join(filter(None, [mark, _setting(stage_results, key)]), " · ")
    return tag("span", main) + tag("span", rest or Markup("&nbsp;"), class_="quiet")


def _setting(stage_results: StageResults, key: str) -> str:
    task, result = stage_results.state.entries[key].task, stage_results.runs[key].result
    if task is None or task.method.family is not None:
        return setting_text(result)
    used = {name: result.parameters[name] for name in task.method.axes if name in result.parameters}
    return ", ".join(
        f"{name} = {style.number(value, padded=False)}" for name, value in used.items()
    )


def _percent(prd: float) -> str:
    if math.isnan(prd):
        return "–"
    return f"{prd:.1f}%" if prd < 1000 else f"{style.number(prd, 2)}%"


def _pin_buttons(stage_results: StageResults, entry: ComparisonRow) -> str:
    pin = entry.pin
    if pin is None:
        return ""
    used = to_url(pin.method, dict(pin.parameters))
    rest = [other for other in stage_results.state.pins if other != pin]
    restore = button(
        "↩",
        used | {FOCUS.name: pin.method},
        "Move the sliders back to this setting.",
        aria_label=f"Use {entry.key}",
    )
    remove = button(
        "×", {PINS.name: rest or None}, "Remove this pin.", aria_label=f"Remove {entry.key}"
    )
    restorable = pin.method in stage_results.state.setup.methods
    return tag("span", restore if restorable else "", remove, class_="corner")


def score_table(stage_results: StageResults) -> str:
    """Everything that is known of each run."""
    comparison, problem_axes = stage_results.comparison, stage_results.state.problem_axes
    known = comparison.problem.truth is not None
    headings = ["Method", problem_axes.measure_title, "PRD" if known else "Residual"]
    headings += [f"vs {method_style.label(name)}" for name in comparison.baselines]
    rows = []
    for key, run in stage_results.runs.items():
        scores, status = comparison.scores[key], run.result.status
        cells = [
            swatch(key) + run.label,
            style.number(scores["mse"]) + (" ✓" if scores["recovered"] else "")
            if known
            else f"{scores['nonzeros']:,}",
            _percent(scores["prd"]) if known else style.number(scores["residual"], 2),
            *(
                "" if key == name else change_text(comparison.against(key, name))
                for name in comparison.baselines
            ),
            _duration(run.result.seconds),
            _setting(stage_results, key),
            tag("abbr", str(status), title=status.explanation),
        ]
        rows.append(Row(cells, {"data_row": key}))
    note = "Times include the ℓ1 start, which the methods share, and are those of the first run."
    return table([*headings, "Time", "Ended with", "Why it stopped"], rows) + tag(
        "p", note, class_="caption"
    )


def _duration(seconds: float) -> str:
    if math.isnan(seconds):
        return ""
    return f"{max(1000 * seconds, 1):.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
