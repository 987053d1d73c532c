"""The contour maps of five penalties."""

from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.kit.html import Markup
from dashboard.kit.live import Chart, Frame
from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.tables import Tables
from dashboard.views.geometry import parameters as p
from dashboard.views.geometry.charts.shapes import PENALTIES, contour_map
from dashboard.views.geometry.view import View, chart_title, paragraphs, sequence_text, short_number
from sortedl1.teaching.outlines import level_sets
from sortedl1.teaching.shapes import contour_maps, plane_penalties

_REACH, _BANDS = 5.0, 9


class Contours(View):
    title = "The shape of a penalty"
    subtitle = "Each line joins points of equal penalty, and strong colour is cheap."
    slots = tuple(PENALTIES)

    def draw(self) -> Frame:
        omega, shape = self[p.OMEGA], self.other_penalties
        a1, a2, power, weight = (shape[name] for name in ("a1", "a2", "p", "weight"))
        maps = {
            "l1": (_map("l1"), "convex"),
            "scad": (_map("scad", a1=a1, a2=a2), f"knots {short_number(a1)}, {short_number(a2)}"),
            "lp": (_map("lp", p=power), f"p = {short_number(power)}"),
            "sorted": (_map("sorted", omega=omega), sequence_text([omega, 1])),
            "l1-l2": (_map("l1-l2", weight=weight), f"ℓ2 weighted by {short_number(weight)}"),
        }
        # Each title states its own penalty's parameters, whichever penalty has the sliders.
        owned = (item.name for items in p.SETTINGS_OF_PENALTY.values() for item in items)
        unused = (p.PENALTY.name, *owned)
        frame: Frame = {
            name: Chart(figure, chart_title(PENALTIES[name][0], words), unused_settings=unused)
            for name, (figure, words) in maps.items()
        }
        chosen = self[p.PENALTY]
        return frame | {
            "sliders": self.penalty_buttons() + self.sliders(*p.SETTINGS_OF_PENALTY[chosen]),
            "more": paragraphs(
                self._description(chosen),
                Markup(
                    "<b>Corners on the axes</b> make answers sparse. <b>Sides that cave in</b> "
                    "favour the axes even more, but allow [[local minimisers:local minimiser]]."
                ),
            ),
        }

    def _description(self, penalty: str) -> str:
        if penalty == "scad":
            return (
                "[[SCAD]], the smoothly clipped absolute deviation, grows as ℓ1 does up to its "
                "first [[knot]], and is flat past its second."
            )
        if penalty == "lp":
            return "[[ℓp]] curves in." if self[p.P] < 1 else "[[ℓp]] is ℓ1 itself at p = 1."
        if penalty == "l1-l2":
            if self[p.L2_WEIGHT] == 0:
                return "With no weight on ℓ2, ℓ1 − ℓ2 is ℓ1 itself."
            cost = "nothing" if self[p.L2_WEIGHT] == 1 else "least for its length"
            return f"ℓ1 − ℓ2 curves in: a vector on an axis costs {cost}."
        if penalty == "l1":
            return "ℓ1 adds up the entries' sizes. It is convex, and has no parameter."
        if self[p.OMEGA] == 1:
            return "Sorted ℓ1 is ℓ1 itself at ω = 1."
        return "Sorted ℓ1 caves in with straight pieces, and has the same shape at every scale."

    def offer(self, tables: Tables) -> None:
        tables.later("penalties", contour_maps, omega=self[p.OMEGA], **self.other_penalties)


@lru_cache(maxsize=scaled_to_memory(64))
def _map(name: str, **shape: float) -> dict[str, Any]:
    penalty = plane_penalties(**shape)[name]
    levels = penalty([_REACH, _REACH]) * np.arange(1, _BANDS) / _BANDS
    # Where a contour leaves the window, its outline closes out of sight.
    return contour_map(name, levels, level_sets(penalty, levels, 1.05 * _REACH), _REACH)
