"""Where each of the five penalties meets one measurement of two unknowns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dashboard.kit.html import bold, join, tag
from dashboard.kit.live import Chart
from dashboard.kit.memory import scaled_to_memory
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.geometry import parameters as p
from dashboard.views.geometry.charts import plane as charts
from dashboard.views.geometry.charts.plane import point_text
from dashboard.views.geometry.charts.shapes import PENALTIES
from sortedl1.teaching import plane as maths
from sortedl1.teaching.outlines import level_sets
from sortedl1.teaching.plane import Plane
from sortedl1.teaching.shapes import plane_penalties

_SIGNS = {"l1": "✕", "scad": "□", "lp": "◇", "sorted": "☆", "l1-l2": "○"}


@dataclass(frozen=True)
class Minimisers:
    """The chart of each penalty's minimiser, and notes for the sliders that do not change it."""

    chart: Chart
    notes: Mapping[str, str]


@lru_cache(maxsize=scaled_to_memory(64))
def minimisers_of(plane: Plane, chosen: str, **other_penalties: float) -> Minimisers:
    """Only the `chosen` penalty has its contour. `other_penalties` are their parameters."""
    table = maths.penalty_minimisers(plane, **other_penalties)
    # A window that changed with every frame would hide the very movement that it is to show.
    needed = charts.minimiser_reach(table)
    reach = 3 * 2.0 ** np.ceil(np.log2(needed / 3))
    names, places = table.penalty.to_numpy(), np.c_[table.u1, table.u2]
    points = {name: places[names == name] for name in PENALTIES}
    outlines = {
        name: level_sets(penalty, [value], 1.05 * reach)[0]
        for name, penalty in plane_penalties(omega=plane.omega, **other_penalties).items()
        if name == chosen and (value := penalty(points[name][0])) > 1e-9
    }
    keys = join(
        legend_entry(
            _SIGNS[name], look.colour, f"{label} {' or '.join(point_text(*u) for u in at)}"
        )
        for (name, (label, look)), at in zip(PENALTIES.items(), points.values(), strict=True)
    )
    notes = {}
    if not plane.b:
        lesson = "With b = 0, zero fits exactly and costs nothing."
        notes = {item.name: "No effect while b is 0." for item in p.OTHER_PENALTY_SETTINGS.values()}
    elif plane.exact:
        lesson = "On the line, every penalty here is least on an axis, at its pin's tip."
    else:
        lesson = "Each pin's tip is on an axis, short of the line by any shrinkage."
    if plane.b and np.abs(points["scad"]).max() <= other_penalties["a1"]:
        notes[p.SCAD_A2.name] = "No effect until SCAD's answer passes knot 1."
    chart = Chart(
        charts.minimiser_chart(plane, points, outlines, reach),
        bold("Each penalty's minimiser")
        + (f", and the contour of {PENALTIES[chosen][0]}" if outlines else ""),
        tag("span", keys, class_="legend") + lesson,
    )
    return Minimisers(chart, notes)
