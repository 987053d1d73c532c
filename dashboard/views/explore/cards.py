"""The cards: each method's score, the buttons that remove it, and the menu that adds another."""

import math
from collections.abc import Sequence
from functools import lru_cache

from dashboard.glossary import ABBREVIATIONS
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live.controls import button, changes_json
from dashboard.problem.parameters import SHOWN
from dashboard.problem.url_parameters import to_url
from dashboard.runs.charts.scoreboard import setting_text, swatch
from dashboard.runs.parameters import FOCUS, PINS
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import ComparisonRow, StageState
from sortedl1 import METHODS, Status
from sortedl1.evaluation.planning import BASELINES
from sortedl1.evaluation.scoring import Scores, change_text
from sortedl1.methods.method import Method
from sortedl1.methods.table import grouped
from sortedl1.text import number_text

_MENU_ID = "method-menu"


def cards(stage_results: StageResults, earlier: dict[str, str]) -> Markup:
    """A press on a card puts its method in focus. One that is still solving shows, dimmed, what
    it showed `earlier`, with the setting that this was made with."""
    keys = stage_results.state.entries
    drawn = {key: _card(stage_results, key, earlier) for key in keys}
    baselines = [drawn.pop(key) for key in BASELINES]
    return tag("section", *baselines, class_="baselines") + join(drawn.values())


def _card(stage_results: StageResults, key: str, earlier: dict[str, str]) -> Markup:
    state = stage_results.state
    entry, attributes = state.entries[key], dict[str, object]()
    if key in stage_results.runs:
        earlier[key] = _numbers(stage_results, key)
        attributes = score_attributes(stage_results.comparison.scores[key])
        if alone := stage_results.scores_alone(key):
            attributes["data_alone"] = repr(alone["mse"])
        if entry.task:
            about = f"{entry.label}. {entry.task.method.summary}".strip()
            attributes |= {"data_k": entry.task.values.get("K"), "title": about}
    elif key in stage_results.answers:
        earlier[key] = tag("span", bold("No answer"))
    focus_button = tag(
        "button",
        tag("span", swatch(key), entry.label, class_="name"),
        earlier.get(key) or tag("span", "Solving…"),
        type="button",
        data_set=changes_json({FOCUS.name: key}),
        aria_pressed=str(key == state.focus).lower(),
    )
    kind = "card" if key in stage_results.answers else "card stale"
    return tag(
        "div", focus_button, _corner(state, entry), class_=kind, data_method=key, **attributes
    )


def score_attributes(scores: Scores) -> dict[str, object]:
    """The score with all its digits, for tests and for programs that read the page."""
    if "mse" not in scores:
        return {"data_score": repr(scores["nonzeros"])}
    return dict.fromkeys(("data_score", "data_mse"), repr(scores["mse"]))


def _numbers(stage_results: StageResults, key: str) -> Markup:
    state, scores = stage_results.state, stage_results.comparison.scores[key]
    if "mse" not in scores:
        main = bold(f"{scores['nonzeros']:,}") + " nonzeros"
        residual = _second_score(f"residual {number_text(scores['residual'], 2)}")
        main += tag("span", residual, class_="residual")
    else:
        main = "MSE " + bold(number_text(scores["mse"]))
        if alone := stage_results.scores_alone(key):
            main += _second_score(f"alone {number_text(alone['mse'])}")
        elif _shows_prd(state) and not scores["recovered"]:
            main += _second_score(f"PRD {prd_text(scores['prd'])}")
    if key in BASELINES:
        tick = bold(" ✓", class_="won", title="recovered") if scores.get("recovered") else ""
        return tag("span", main, tick)
    parts = filter(None, [_outcome(stage_results, key), _setting_used(stage_results, key)])
    return tag("span", main) + tag("span", join(parts, " · "), class_="detail")


def _second_score(text: str) -> Markup:
    return tag("span", f" · {text}", class_="second-score")


def _shows_prd(state: StageState) -> bool:
    """The PRD judges a waveform; for spikes it is left to the Details."""
    return state.problem.truth is not None and state.problem.basis is not None


def _outcome(stage_results: StageResults, key: str) -> str:
    if stage_results.comparison.scores[key].get("recovered"):
        earlier = stage_results.state.shows_earlier_iterate
        return bold("✓ in the end" if earlier else "✓ recovered", class_="won")
    if stage_results.runs[key].result.status is Status.DIVERGED:
        return bold("diverged", class_="lost")
    if "l1" not in stage_results.runs:
        return ""
    return f"vs ℓ1: {change_text(stage_results.comparison.against(key, 'l1'))}"


def _setting_used(stage_results: StageResults, key: str) -> str:
    """Write the values that a run's sliders had at its end."""
    task, result = stage_results.state.entries[key].task, stage_results.runs[key].result
    if task is None or task.method.family is not None:
        return setting_text(result)
    used = {name: result.parameters[name] for name in task.method.axes if name in result.parameters}
    return ", ".join(f"{name} = {number_text(value, padded=False)}" for name, value in used.items())


def prd_text(prd: float) -> str:
    if math.isnan(prd):
        return "–"
    return f"{prd:.1f}%" if prd < 1000 else f"{number_text(prd, 2)}%"


def _corner(state: StageState, entry: ComparisonRow) -> str:
    """The buttons that remove a method or a pin, and that return to a pin's setting."""
    if pin := entry.pin:
        used = to_url(pin.method, dict(pin.parameters)) | adding(state, pin.method)
        why = "Move the sliders back to this setting."
        restore = button("↩", used, why, aria_label=f"Use {entry.key}")
        rest = [other for other in state.pins if other != pin]
        label = f"Remove {entry.key}"
        remove = button("×", {PINS.name: rest or None}, label, aria_label=label)
        return tag("span", restore, remove, class_="corner")
    if entry.key in BASELINES or entry.key not in state.methods:
        return ""
    return _remove_button(entry.key, entry.label, tuple(state.methods))


@lru_cache(maxsize=64)
def _remove_button(method: str, method_label: str, chosen: tuple[str, ...]) -> Markup:
    changes = _choosing([name for name in chosen if name != method])
    label = f"Remove {method_label}"
    remove = button("×", changes, label, aria_label=label)
    return tag("span", remove, class_="corner", data_control=SHOWN.name)


def _choosing(methods: Sequence[str]) -> dict[str, object]:
    ordered = tuple(name for name in METHODS if name in methods)
    return {SHOWN.name: None if ordered == tuple(SHOWN.default) else ordered}


def adding(state: StageState, method: str) -> dict[str, object]:
    """Return the changes that give a method a card, and the focus."""
    return _choosing([*state.methods, method]) | {FOCUS.name: method}


def method_menu(state: StageState) -> Markup | None:
    """Return "+ method" and its list of those that have no card, or None if all have one."""
    absent = (row for name, row in METHODS.items() if name not in state.entries)
    return _method_menu(tuple(state.methods), tuple(absent))


@lru_cache(maxsize=64)  # it is the same in every frame of a drag
def _method_menu(chosen: tuple[str, ...], absent: tuple[Method, ...]) -> Markup | None:
    if not absent:
        return None
    items = []
    for group, names in grouped(row.name for row in absent).items():
        items.append(tag("p", group, class_="quiet"))
        for name in names:
            row = METHODS[name]
            items.append(
                button(
                    bold(row.label) + " " + tag("span", row.summary),
                    _choosing([*chosen, name]) | {FOCUS.name: name},
                    popovertarget=_MENU_ID,
                    popovertargetaction="hide",
                    data_add=name,
                )
            )
    opener = tag("button", "+ method", type="button", popovertarget=_MENU_ID)
    return opener + tag("div", *items, popover=True, id=_MENU_ID)


def abbreviations(state: StageState) -> str:
    """Spell out those that the verdict, the cards and the Details use."""
    is_used = {
        "IRL1": True,
        "IST": any("IST" in entry.label for entry in state.entries.values()),
        "MSE": state.problem.truth is not None,
        "PRD": _shows_prd(state) or (state.view == "table" and state.problem.truth is not None),
    }
    return " · ".join(f"{name}: {ABBREVIATIONS[name]}" for name in is_used if is_used[name])
