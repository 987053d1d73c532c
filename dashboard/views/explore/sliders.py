"""The sliders beside the stage. Each shows the value really used, and what it affects."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from dashboard.kit.html import join, tag
from dashboard.kit.live.controls import button, buttons, slider
from dashboard.kit.settings import Choice, Flag, Integer, Real, Setting
from dashboard.problem.method_settings import settings_of
from dashboard.problem.parameters import ALL_LEADS, GAMMA, OFF_GRID
from dashboard.problem.url_parameters import method_parameters
from dashboard.runs.charts.sparkline import sparkline
from dashboard.runs.parameters import FOCUS, PINS
from dashboard.runs.pins import MAX_PINS, Pin
from dashboard.runs.run_cache import curve_of
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import StageState
from dashboard.runs.timeline import is_thresholding
from dashboard.views.explore.cards import adding
from sortedl1 import METHODS, Parameter
from sortedl1.core.parameters import PARAMETERS
from sortedl1.text import number_text

SORTED = ("K", "r", "omega")  # these have sliders whichever methods are shown
_NOISE_SPAN = (0, 60)
_MIN_CURVE_POINTS = 6  # points for a curve that is worth replacing the last one with
_PAPER_HELP = "Follow the paper's schedule. Move the slider to hold a value instead."
_problem_slider = lru_cache(maxsize=64)(slider)  # a drag of any other leaves it the same


def method_sliders(stage_results: StageResults, settings: Mapping[str, Setting[Any]]) -> str:
    """K, r and ω, then the own parameters of any other method that is shown."""
    state = stage_results.state
    names = [item.name for method in state.methods for item in settings_of(method).values()]
    parts = []
    for name in dict.fromkeys([*SORTED, *names]):
        setting = settings[name]
        if isinstance(setting, Integer | Real):
            parts.append(_slider(stage_results, setting))
        else:
            options = setting.options if isinstance(setting, Choice) else {False: "off", True: "on"}
            assert isinstance(setting, Choice | Flag)
            value = setting.default if state.values[name] is None else state.values[name]
            parts.append(tag("div", buttons(setting, options, value, labelled=True)))
    return join(parts)


def span_of(state: StageState, parameter: Parameter) -> tuple[float, float]:
    return parameter.span_for(state.problem.m, state.problem.p)


def _slider(stage_results: StageResults, setting: Integer | Real) -> str:
    state, name = stage_results.state, setting.name
    given, method_for_slider = state.values[name], state.method_for_slider(name)
    if method_for_slider is None:
        absent = "two-level" if name == "omega" else "multi-level"
        rest = setting.default if given is None else given
        return slider(
            setting,
            rest,
            span=span_of(state, PARAMETERS[name]),
            automatic=("paper", _PAPER_HELP, given is None),
            typed=given is not None,
            note=f"Moving it adds “{METHODS[absent].label}”.",
            also=adding(state, absent),
        )
    method, keyword = method_for_slider
    row, run = METHODS[method], stage_results.runs.get(method) or stage_results.earlier.get(method)
    parameter, task = row.parameter(keyword), state.entries[method].task
    used = given if given is not None or run is None else run.result.parameters.get(keyword)
    if given is None and isinstance(used, float):
        used = float(f"{used:.3g}")
    value = min(max(setting.default if used is None else used, setting.low), setting.high)
    span, log = span_of(state, parameter), bool(parameter.log)
    span = min(span[0], value), max(span[1], value)
    under = ""
    if task is not None:
        errors = curve_of(state.problem_spec, task, keyword).copy()
        positions = span[1] - span[0] + 1 if parameter.kind == "int" else math.inf
        others = sorted(item for item in task.values.items() if item[0] != keyword)
        levels, floor = stage_results.baseline_errors, state.problem_axes.floor
        under = sparkline(
            errors if len(errors) >= min(_MIN_CURVE_POINTS, positions) else {},
            span,
            value,
            method,
            levels,
            floor,
            log=log,
            identity=(state.problem_spec.key, method, keyword, others),
        )
    word, why = ("paper", _PAPER_HELP) if row.family else ("default", "Leave it to the method.")
    return slider(
        setting,
        value,
        span=span,
        log=log,
        automatic=(word, why, given is None),
        typed=used is not None,
        under=under,
        note="" if given is not None else _schedule(stage_results, name, method),
        # What a slider moves should be what the large charts show.
        also=None if method == state.focus else {FOCUS.name: method},
    )


def _schedule(stage_results: StageResults, name: str, method: str) -> str:
    """Say what the paper's schedule did, where one number cannot."""
    family, run = METHODS[method].family, stage_results.runs.get(method)
    if family is None or run is None:
        return ""
    if name == family.parameter:
        first, last = family.scheduled(1), run.result.parameters[name]
        ends = (number_text(value, 2, padded=False) for value in (first, last))
        return "Paper: {} in the first round, {} in the last.".format(*ends)
    used = {
        "IST" if is_thresholding(METHODS[key]) else "sorted IRL1": other.result.parameters["K"]
        for key, other in stage_results.runs.items()
        if key in METHODS and METHODS[key].family
    }
    return "Paper: " + ", ".join(f"{K:.0f} in {who}" for who, K in used.items()) + "."


def problem_sliders(state: StageState, settings: Mapping[str, Setting[Any]]) -> str:
    """The problem's own controls, where the source leaves them open."""
    parts, values = [], state.values
    if ALL_LEADS.name in settings:
        parts.append(_leads_switch(bool(values[ALL_LEADS.name])))
    for name in (GAMMA.name, OFF_GRID.name):
        if isinstance(setting := settings.get(name), Real):
            parts.append(
                _problem_slider(setting, setting.default if values[name] is None else values[name])
            )
    if isinstance(setting := settings.get("s"), Integer):
        most = setting.high // (8 if OFF_GRID.name in settings else 2)
        parts.append(_problem_slider(setting, values["s"], span=(0, max(most, 1))))
    if isinstance(setting := settings.get("m"), Integer):
        parts.append(_problem_slider(setting, values["m"]))
    if isinstance(setting := settings.get("snr"), Real):
        noiseless = values["snr"] is None
        level = _NOISE_SPAN[1] if noiseless else values["snr"]
        automatic = ("none", "Measure without noise.", noiseless)
        parts.append(
            _problem_slider(
                setting, level, span=_NOISE_SPAN, automatic=automatic, typed=not noiseless
            )
        )
    return join(parts)


def _leads_switch(is_on: bool) -> str:
    changes = {ALL_LEADS.name: None if is_on else True}
    about = {"role": "switch", "aria_checked": str(is_on).lower(), "data_control": ALL_LEADS.name}
    return button(ALL_LEADS.label, changes, ALL_LEADS.help, pressed=None, **about)


def pin_button(state: StageState) -> str:
    """Pins the method in focus as it is now; the oldest pin makes room."""
    method = state.focus
    if method not in METHODS or not settings_of(method):
        return button("Pin", {}, "The method in focus has no setting to pin.", disabled=True)
    pin = Pin(method, tuple(method_parameters(method, state.values).items()))
    pins = [*(other for other in state.pins if other != pin), pin][-MAX_PINS:]
    why = "Keep this setting as a card of its own, to compare with the next."
    return button("Pin", {PINS.name: pins}, why)
