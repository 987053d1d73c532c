"""Soft, hard and sorted thresholding of one entry among three."""

from collections.abc import Mapping
from typing import Any

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart, Frame, Handle
from dashboard.kit.live.controls import buttons
from dashboard.kit.settings import Real
from dashboard.kit.tables import Tables
from dashboard.problem import method_style
from dashboard.runs.charts.scoreboard import legend_entry
from dashboard.views.geometry import parameters as p
from dashboard.views.geometry.charts.shapes import threshold_chart, weight_by_size_chart
from dashboard.views.geometry.view import View, paragraphs, sequence_text, short_number
from sortedl1.teaching.shapes import threshold_curves

_HANDLES = {p.THRESHOLD: 0.0, p.OTHERS[0]: -1.7, p.OTHERS[1]: -3.0}  # and the height of each


class Threshold(View):
    title = "Sorted thresholding shrinks by rank"
    slots = ("curves", "earned")

    def _arguments(self) -> dict[str, Any]:
        lam, others = self.weight_sequence(self[p.FAMILY]), [self[item] for item in p.OTHERS]
        return {"lam": lam, "others": others, "threshold": self[p.THRESHOLD]}

    def draw(self) -> Frame:
        family, given = self[p.FAMILY], self._arguments()
        curves, lam, others = threshold_curves(**given), given["lam"], given["others"]
        notes = self.weight_notes(family)
        for own, other in (p.OTHERS, p.OTHERS[::-1]):
            # Passing the larger of the two takes the entry from the second weight to the first.
            rank = int(self[own] < self[other])
            if lam[0] == lam[-1]:
                notes[own.name] = "No effect while the weights are equal."
            elif lam[rank] == lam[rank + 1] and self[own] != self[other]:
                notes[own.name] = "No jump here: passing it earns the same weight."
        keys = (
            legend_entry("━", method_style.style_of(family).colour, "sorted")
            + legend_entry("┅", method_style.style_of("l1").colour, "soft")
            + legend_entry("▬", method_style.TRUTH, "hard")
        )
        handles = tuple(
            Handle(item.name, item.label, self[item], height, anywhere=False, nudge=(item.step, 0))
            for item, height in _HANDLES.items()
        )
        rings = {handle.label: (handle.x, handle.y) for handle in handles}
        own = p.OMEGA if family == "two-level" else p.R
        return {
            "curves": Chart(
                threshold_chart(curves, family, others, rings),
                bold("Thresholding") + keys,
                handles=handles,
            ),
            "earned": Chart(
                weight_by_size_chart(curves, others),
                bold("The weight it earns") + f" of {sequence_text(lam)}",
            ),
            "sliders": buttons(p.FAMILY, p.FAMILY.options, family, labelled=True)
            + self.sliders(p.K, own, *_HANDLES, notes=notes),
            "reading": paragraphs(
                "One entry of three moves along the horizontal axis. The other two stand still, "
                "at the dotted lines. Drag the rings to move them, and the threshold.",
                Markup(
                    "<b>Soft</b> thresholding, ℓ1's, takes {} off every entry, down to zero, so "
                    "large ones end too small. <b>Hard</b> thresholding keeps an entry whole or "
                    "drops it."
                ).format(short_number(given["threshold"])),
                Markup(
                    "<b>Sorted</b> thresholding takes off the threshold times the weight that the "
                    "entry's rank earns. {}"
                ).format(_outcome(lam)),
            ),
        }

    def dragged(self, handle: str, x: float, y: float) -> Mapping[Real, float]:
        return {item: round(x, 2) for item in _HANDLES if item.name == handle}

    def offer(self, tables: Tables) -> None:
        tables.later("curves", threshold_curves, **self._arguments())


def _outcome(lam: list[float]) -> str:
    if lam[0] == 1:
        return "Here every weight is 1, so it is soft thresholding."
    if lam[0] == lam[-1]:
        return "Here the weights are equal, so it is soft thresholding with a lower threshold."
    return "An entry that overtakes another may earn a smaller one, and is then shrunk less."
