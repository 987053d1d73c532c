"""One measurement of two unknowns: minimisers, the algorithms' paths, and their basins."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.kit.cache import SharedCache
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import Chart, DrawContext, Frame, Handle
from dashboard.kit.live.controls import buttons
from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.settings import Real
from dashboard.kit.tables import Tables
from dashboard.runs.charts.scoreboard import method_legend_entry
from dashboard.views.geometry import line
from dashboard.views.geometry import parameters as p
from dashboard.views.geometry.charts import plane as charts
from dashboard.views.geometry.charts.plane import LETTERS, NAMES, SHADES, point_text
from dashboard.views.geometry.minimisers import minimisers_of
from dashboard.views.geometry.view import (
    View,
    error_message,
    paragraphs,
    sequence_text,
    short_number,
)
from sortedl1 import Status, penalties
from sortedl1.errors import InputError
from sortedl1.teaching import plane as maths
from sortedl1.teaching.outlines import area, level_sets, regions
from sortedl1.teaching.plane import ALGORITHM_1, IST, NOWHERE, Plane, Route
from sortedl1.teaching.shapes import contour_maps, plane_penalties
from sortedl1.text import number_text
from sortedl1.typing import Array

Basins = dict[int, list[Array]]
START = "start"
_COARSE, _FINE = 31, 201  # starts along a side: during a drag, and once it pauses
_COARSEST, _LONG_RUN = 11, 600  # during a drag, where a run takes this many steps
_STARTS_PER_BATCH = 1024  # starts between two chances to be interrupted
_fine_basins: SharedCache[Basins] = SharedCache(2**24)
_FIT_LABELS = {False: "Pay α for a misfit", True: "End on the line"}


class Paths(View):
    title = "Where you start can decide where you end"
    subtitle = "IRL1 is iteratively reweighted ℓ1, and IST is iterative sorted thresholding."
    slots = ("plane", "minimisers")

    @property
    def plane(self) -> Plane:
        a, rest = (self[p.A1], self[p.A2]), (self[p.ALPHA], self[p.EXACT], self[p.STEP])
        return Plane(a, self[p.B], self[p.OMEGA], *rest)

    @property
    def start(self) -> tuple[float, float]:
        return self[p.U1], self[p.U2]

    def draw(self) -> Frame:
        try:
            plane = self.plane
        except InputError as error:
            return {**self._controls({}), "plane": error_message(error)}
        best = minimisers_of(replace(plane, step=1.0), self[p.PENALTY], **self.other_penalties)
        return {**self._controls(best.notes), **self._paths(plane), "minimisers": best.chart}

    def refine(self, context: DrawContext) -> Frame:
        try:
            key = self.plane, self[p.BASINS]
        except InputError:
            return {}
        if _fine_basins.peek(key) is None:
            _fine_basins.get(key, lambda: _basins(*key, _FINE, context.check))
        return self._paths(self.plane)

    def _controls(self, notes: Mapping[str, str]) -> Frame:
        exact, notes = self[p.EXACT], dict(notes)
        if exact:
            notes[p.ALPHA.name] = "Only IST uses it, for its first run."
        if self[p.OMEGA] == 1:
            notes[p.OMEGA.name] = "This is ℓ1, which has no false minimisers."
        # The paths are always those of sorted ℓ1, so its ω stands with their sliders.
        compared = [item for item in p.SETTINGS_OF_PENALTY[self[p.PENALTY]] if item is not p.OMEGA]
        return {
            "sliders": Markup('<p class="wide">One measurement: <b>a₁u₁ + a₂u₂ = b</b></p>')
            + self.sliders(p.A1, p.A2, p.B, p.OMEGA, notes=notes)
            + buttons(p.EXACT, _FIT_LABELS, exact)
            + self.sliders(p.ALPHA, p.STEP, p.U1, p.U2, notes=notes)
            + buttons(p.BASINS, NAMES, self[p.BASINS], labelled=True),
            "more": self.penalty_buttons() + self.sliders(*compared, notes=notes),
        }

    def _paths(self, plane: Plane) -> Frame:
        shaded, (minimisers, values, contours) = (
            self[p.BASINS],
            _minimisers_and_contours(replace(plane, step=1.0)),
        )
        routes = {method: maths.route(plane, method, self.start) for method in NAMES}
        points = _COARSE if routes[shaded].steps < _LONG_RUN else _COARSEST
        basins = _fine_basins.peek((plane, shaded)) or _coarse_basins(plane, shaded, points)
        start = Handle(START, "The start", *self.start, nudge=(0.1, 0.1))
        keys = join(method_legend_entry(method, name) for method, name in NAMES.items())
        return {
            "plane": Chart(
                charts.path_chart(plane, basins, contours, minimisers, routes, p.REACH),
                bold("Drag the start, or the line") + keys,
                handles=(start, *line.handles(plane)),
            ),
            "endings": join(
                _ending_text(plane, method, routes[method], minimisers) for method in NAMES
            ),
            "reading": _basins_text(plane, shaded, minimisers, values, basins),
        }

    def dragged(self, handle: str, x: float, y: float) -> Mapping[Real, float]:
        if handle == START:
            return {p.U1: round(x, 2), p.U2: round(y, 2)}
        return line.dragged(self.plane, handle, x, y) if handle in (line.SLIDE, line.TURN) else {}

    def offer(self, tables: Tables) -> None:
        with suppress(InputError):  # the stage explains it
            plane, shaded, shape = self.plane, self[p.BASINS], self.other_penalties
            tables.later("local_minimisers", maths.local_minimisers, plane=plane, method=shaded)
            tables.later("basins", maths.basins, plane=plane, method=shaded, reach=p.REACH)
            tables.later("paths", maths.paths, plane=plane, start=self.start)
            if plane.exact:
                tables.later("onto_line", maths.onto_line, plane=plane, start=self.start)
            best = tables.quick(
                "penalty_minimisers", maths.penalty_minimisers, plane=plane, **shape
            )
            reach = charts.minimiser_reach(best)
            tables.later("penalties", contour_maps, reach=reach, omega=plane.omega, **shape)


def _basins(plane: Plane, method: str, points: int, check: Callable[[], None]) -> Basins:
    destination = maths.destinations(plane, method)

    def classify(starts: Array) -> np.ndarray:
        found = []
        for first in range(0, len(starts), _STARTS_PER_BATCH):
            check()
            found.append(destination(starts[first : first + _STARTS_PER_BATCH]))
        return np.concatenate(found)

    return regions(classify, p.REACH, points)


@lru_cache(maxsize=scaled_to_memory(64))
def _coarse_basins(plane: Plane, method: str, points: int) -> Basins:
    return _basins(plane, method, points, lambda: None)


@lru_cache(maxsize=scaled_to_memory(64))
def _minimisers_and_contours(plane: Plane) -> tuple[Array, Array, dict[str, Any]]:
    """The local minimisers, the objective at each, and its contours."""
    local = maths.local_minimisers(plane).to_numpy()
    if plane.exact:
        penalty = plane_penalties(omega=plane.omega)["sorted"]
        levels = penalty([p.REACH, p.REACH]) * np.linspace(0.2, 0.9, 8) ** 2
        contours = charts.penalty_contours(level_sets(penalty, levels, 1.05 * p.REACH))
    else:
        ticks = np.linspace(-p.REACH, p.REACH, 121)
        grid = np.stack(np.meshgrid(ticks, ticks), axis=-1)
        heights = penalties.sorted_l1_many(grid, plane.lam) + plane.misfit(grid)
        contours = charts.objective_contours(ticks, heights)
    return local[:, :2], local[:, 2], contours


def _ending_text(plane: Plane, method: str, route: Route, minimisers: Array) -> str:
    steps = f"{route.steps:,} step{'' if route.steps == 1 else 's'}"
    place = point_text(*(route.end if route.basin == NOWHERE else minimisers[route.basin]))
    place = tag("span", place, class_="unbroken")
    if route.status == Status.DIVERGED:
        outcome = "diverges: its step is too long"
    elif route.basin != NOWHERE:
        kind = "a global" if route.is_global else "a local"
        outcome = f"reaches {LETTERS[route.basin]}, {kind} minimiser " + place + f", in {steps}"
    elif route.status == Status.STEP_LIMIT:
        outcome = f"has not settled after {steps}"
    else:
        off = plane.exact and abs(route.end @ plane.a - plane.b) > 1e-3
        outcome = "stops at " + place + (", off the line," if off else "") + f" after {steps}"
    if route.raised.size:
        outcome += (
            f", with α raised from {short_number(plane.alpha)} to {short_number(route.alpha)}"
        )
    return tag(
        "p",
        bold(NAMES[method]),
        " ",
        outcome,
        ".",
        data_method=method,
        data_u1=route.end[0],
        data_u2=route.end[1],
    )


def _basins_text(
    plane: Plane, shaded: str, minimisers: Array, values: Array, basins: Basins
) -> str:
    shares: list[str] = []
    for k, (point, value) in enumerate(zip(minimisers, values, strict=True)):
        share = area(basins.get(k, [])) / (2 * p.REACH) ** 2
        where = ", out of view" if np.abs(point).max() > p.REACH else ""
        shares.append(
            tag("i", "■", style=f"color:{SHADES[k]}")
            + f" {share:.0%} to {LETTERS[k]} = {point_text(*point)}"
            f"{where}, objective {number_text(value, padded=False)}"
        )
    if NOWHERE in basins:
        shares.append("unshaded ones to no marked point")
    sentences: list[str] = [
        f"Of the starts in view, {NAMES[shaded]} takes " + join(shares, "; ") + "."
    ]
    if plane.flat:
        sentences.append(
            "The line is parallel to an edge of the ball: a whole segment can be as good."
        )
    if plane.exact:
        sentences.append(
            f"Grey contours: R(u), {sequence_text(plane.lam)}. IST cannot hold a constraint, so "
            "whenever it settles off the line, it goes on with α ten times larger."
        )
    else:
        sentences.append(
            f"Grey contours: R(u) + α (A u − b)², {sequence_text(plane.lam)}. {NAMES[ALGORITHM_1]} "
            f"uses only the ranking of its start; {NAMES[IST]} takes gradient steps, which "
            "can make a [[basin]]'s edge wavy."
        )
    return paragraphs(*sentences)
