"""Explore's charts, each with the words that go above and below it."""

import numpy as np

from dashboard.kit.html import bold, tag
from dashboard.kit.live import Chart
from dashboard.problem import method_style
from dashboard.runs import run_cache
from dashboard.runs.charts.bands import band_chart, spectrum_chart
from dashboard.runs.charts.convergence import convergence_chart
from dashboard.runs.charts.landscape import landscape_chart
from dashboard.runs.charts.ranks import rank_chart
from dashboard.runs.charts.scoreboard import legend_entry, swatch
from dashboard.runs.charts.signal import separate_chart, signal_chart, signal_range
from dashboard.runs.focused_iterate import FocusedIterate
from dashboard.runs.stage_results import StageResults
from dashboard.runs.state import StageState
from sortedl1 import metrics
from sortedl1.evaluation.planning import BASELINES
from sortedl1.signals.beats import Beats
from sortedl1.text import number_text
from sortedl1.typing import Array

_POINT_NAMES = {
    "l1": "ℓ1's answer",
    "irl1": "that of IRL1 by value",
    "truth": "the truth",
    "multi-level": "a sorted answer",
    "least-norm": "the least-norm solution",
}


def _signal_limits(stage_results: StageResults) -> tuple[float, float]:
    first = next(iter(stage_results.runs.values()))
    return signal_range(stage_results.state.problem_axes, first.result.x)


def _spike_counts(state: StageState, x: Array) -> str:
    known = state.problem_axes.truth
    if known is None or state.problem.basis is not None:
        return ""
    _, false, missed = metrics.spikes(state.problem_axes.drawn(x), known)
    return legend_entry("×", method_style.WRONG, f"{false.size:,} false") + legend_entry(
        "○", method_style.WRONG, f"{missed.size:,} missed"
    )


def _truth_key(state: StageState) -> str:
    return "" if state.problem.truth is None else legend_entry("▮", method_style.TRUTH, "truth")


def signal_panel(stage_results: StageResults, now: FocusedIterate, beats: Beats | None) -> Chart:
    state, key = stage_results.state, stage_results.state.focus
    x, weights = now.signal(now.step.iterate), now.weights
    favoured = (
        np.flatnonzero(weights < 0.99 * weights.max()) if state.problem.basis is None else None
    )
    title = swatch(key) + bold(state.entries[key].label)
    if not now.last:
        title += f", iteration {now.result.steps[now.step.iterate]:,}"
    title += _truth_key(state) + _spike_counts(state, x)
    if state.problem_axes.keeps_samples and state.problem.basis is not None:
        title += legend_entry("●", method_style.PATH, "kept samples")
    if favoured is not None and favoured.size:
        title += legend_entry("╵╵", method_style.style_of(key).colour, "small weight")
    figure = signal_chart(
        state.problem_axes, key, x, _signal_limits(stage_results), favoured=favoured, beats=beats
    )
    unused = state.settings_unused_by([key])
    return Chart(figure, title, glide=state.problem.basis is not None, unused_settings=unused)


def spectrum_panel(stage_results: StageResults, now: FocusedIterate) -> Chart:
    state, start = stage_results.state, next(iter(stage_results.runs.values())).result.coefficients
    u = now.coefficients(now.step.iterate)
    answer = legend_entry("●", method_style.style_of(state.focus).colour, "answer")
    return Chart(
        spectrum_chart(state.problem_axes, state.focus, u, start),
        bold("Spectrum") + _truth_key(state) + answer,
        unused_settings=state.settings_unused_by([state.focus]),
    )


def rank_panel(stage_results: StageResults, now: FocusedIterate) -> Chart:
    state, step = stage_results.state, now.step
    known = state.problem.true_coefficients
    scale = next(iter(stage_results.runs.values())).result.coefficients if known is None else known
    u, order = now.coefficients(step.iterate), now.coefficients(step.order)
    figure = rank_chart(
        state.problem_axes,
        state.focus,
        u,
        np.sort(now.weights),
        ranked_by=None if now.last else order,
        peak=state.problem.prior.ranked_sizes(scale).max(),
    )
    sizes = "norms" if state.problem.leads > 1 else "sizes"
    if state.problem.prior.scales is not None:
        sizes = f"weighted {sizes}"
    what = f"{sizes.capitalize()}, in the old order" if step.phase == "solve" else f"Sorted {sizes}"
    title = bold(what) + legend_entry("━", method_style.WEIGHT, "λ")
    if known is not None:
        title += legend_entry("━", method_style.TRUTH, "truth")
    if known is not None and state.problem.basis is None:
        title += legend_entry("▮", method_style.WRONG, "false")
    unused = state.settings_unused_by([state.focus])
    # Bars that are on their way to new ranks are out of order, so they glide only where the
    # timeline pauses on the sorting.
    return Chart(figure, title, glide=step.phase != "step", unused_settings=unused)


def landscape_panel(stage_results: StageResults, now: FocusedIterate) -> Chart | str:
    """Needs the slice and the focus's path to be cached, or it waits for them."""
    state, task = stage_results.state, stage_results.state.entries[stage_results.state.focus].task
    plane = run_cache.landscape_of(state.problem_spec, state.alpha)
    if plane is None:
        why = "The solutions of A u = b do not fill a plane here, or it is too large to draw."
        return tag("p", bold("No landscape."), " ", why, class_="empty")
    by_rank = task is not None and task.method.family is not None and now.weights.max() > 0
    lam = np.sort(now.weights) if by_rank else np.ones(state.problem.p)
    points = {
        key: stage_results.runs[key].result.coefficients for key in stage_results.baseline_errors
    }
    if (known := state.problem.true_coefficients) is not None:
        points["truth"] = known
    marks = dict(zip(points, plane.project(np.array(list(points.values()))), strict=True))
    # Where answers coincide, one name is enough.
    for key in BASELINES[::-1]:
        others = [place for name, place in marks.items() if name != key]
        if key in marks and any(np.abs(marks[key] - place)[:2].max() < 0.03 for place in others):
            del marks[key]
    if task is None:
        path = plane.project(now.result.coefficients)
    else:
        path = run_cache.path_of(state.problem_spec, task, state.alpha)[: now.step.iterate + 1]
    figure = landscape_chart(
        run_cache.contours_of(state.problem_spec, state.alpha, plane, lam), marks, state.focus, path
    )
    penalty = "ℓ1" if lam[0] == lam[-1] else "sorted ℓ1"
    what = penalty if state.alpha is None else f"{penalty} + misfit"
    names = [_POINT_NAMES.get(name, name) for name in plane.through]
    through = f"The plane through {names[0]}, {names[1]} and {names[2]}. Deeper blue is lower."
    title = bold(f"Contours of {what}", title=through) + legend_entry(
        "●", method_style.PATH, "iterates"
    )
    where = "A slice" if state.alpha is not None else "A slice of A u = b"
    off = path[-1, 2]
    away = "on it"
    if off >= 0.005:
        unit = " to ".join(method_style.SHORT_LABELS.get(name, name) for name in plane.through[:2])
        where, away = "A slice", f"{number_text(off, 2)} from it ({unit} is 1)"
    if not plane.shows(path[-1]):
        away = "out of the picture"
    how = "Its distance from the plane, against the distance between the first two points."
    caption = tag("span", where, title=through) + "; "
    caption += tag("span", f"the iterate is {away}.", title=how)
    unused = state.settings_unused_by([state.focus, *BASELINES])
    return Chart(figure, title, caption, glide=True, unused_settings=unused)


def error_panel(
    stage_results: StageResults, now: FocusedIterate | None, *, large: bool = False
) -> Chart:
    state = stage_results.state
    keys = [key for key in state.entries if key not in BASELINES or key == state.focus]
    runs = [stage_results.runs[key] for key in keys if key in stage_results.runs]
    waiting = [
        stage_results.earlier[key]
        for key in keys
        if key not in stage_results.answers and key in stage_results.earlier
    ]
    place = None if now is None else (state.focus, now.step.iterate)
    figure = convergence_chart(
        state.problem_axes,
        runs,
        stage_results.baseline_errors,
        place,
        dimmed=waiting,
        objective=large,
    )
    measure = "Nonzeros" if state.problem.truth is None else "MSE"
    unused = state.settings_unused_by(state.entries)
    if not large:
        return Chart(figure, bold(f"{measure} by iteration"), unused_settings=unused)
    caption = (
        "Each method has its own objective. With r or ω held and IST's step below 1/L it cannot "
        "rise; a schedule changes it every round."
    )
    return Chart(
        figure, bold(f"{measure} and objective by iteration"), caption, unused_settings=unused
    )


def rows_panel(stage_results: StageResults) -> Chart:
    state = stage_results.state
    runs = list(stage_results.runs.values())
    figure = separate_chart(state.problem_axes, runs, _signal_limits(stage_results))
    caption = "Drag across a row to zoom them all; double-click to return."
    title = bold("Each answer alone") + _truth_key(state)
    return Chart(figure, title, caption, unused_settings=state.settings_unused_by(state.entries))


def bands_panel(stage_results: StageResults) -> Chart:
    state = stage_results.state
    runs = list(stage_results.runs.values())
    caption = f"The dots are the coefficients of {state.entries[state.focus].label}."
    if state.problem.truth is not None:
        caption += " The lower panel splits each method's MSE among the bands."
    figure = band_chart(state.problem_axes, runs, state.focus)
    title = bold("Wavelet coefficients by band") + _truth_key(state)
    return Chart(figure, title, caption, unused_settings=state.settings_unused_by(state.entries))
