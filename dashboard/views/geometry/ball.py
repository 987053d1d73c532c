"""The unit balls of two-level and multi-level sorted ℓ1 in three dimensions."""

from collections.abc import Mapping

from dashboard.kit.html import Markup
from dashboard.kit.live import Chart, Frame, Handle
from dashboard.kit.settings import Real
from dashboard.kit.tables import Tables
from dashboard.views.geometry import parameters as p
from dashboard.views.geometry.charts.ball import ball_chart
from dashboard.views.geometry.view import (
    View,
    chart_title,
    error_message,
    paragraphs,
    sequence_text,
    short_number,
)
from sortedl1.errors import InputError
from sortedl1.teaching.shapes import unit_ball

_DEGREES_PER_UNIT = -80.0  # negative, so that the near side follows the pointer


class Ball(View):
    title = "What K, r and ω do to the unit ball"
    slots = tuple(p.FAMILY.options)

    def draw(self) -> Frame:
        notes = self.weight_notes(*self.slots)
        if self[p.K] == 3:
            notes[p.OMEGA.name] = "With K = 3 it changes only the ball's size."
        return {
            **{family: self._chart(family) for family in self.slots},
            "sliders": self.sliders(p.K, p.OMEGA, p.R, notes=notes),
            "more": self.sliders(p.TURN, p.TILT),
            "reading": paragraphs(
                Markup(
                    "A ball holds every u of penalty ≤ 1; drag to turn both. Equal weights give "
                    "ℓ1's octahedron. Unequal ones leave <b>spikes</b> at the vectors with one "
                    "nonzero, and <b>fins</b> at those with two if the second weight is below the "
                    "third. Each is scaled to fill its frame."
                )
            ),
        }

    def _chart(self, family: str) -> Chart | str:
        lam, turn, tilt = self.weight_sequence(family), self[p.TURN], self[p.TILT]
        try:
            faces = unit_ball(lam).to_numpy()[:, :3].reshape(-1, 3, 3)
        except InputError as error:
            return error_message(error)
        nudge = 5 / abs(_DEGREES_PER_UNIT)
        place = turn / _DEGREES_PER_UNIT, tilt / _DEGREES_PER_UNIT
        shape = "An octahedron, with" if lam[0] == lam[-1] else "It has"
        return Chart(
            ball_chart(faces, family, turn, tilt),
            chart_title(p.FAMILY.options[family], sequence_text(lam)),
            f"{shape} tips at ±{short_number(faces.max())}.",
            handles=(Handle("view", "Turn the ball", *place, nudge=(nudge, nudge), relative=True),),
        )

    def dragged(self, handle: str, x: float, y: float) -> Mapping[Real, float]:
        if handle != "view":
            return {}
        return {p.TURN: round(x * _DEGREES_PER_UNIT), p.TILT: round(y * _DEGREES_PER_UNIT)}

    def offer(self, tables: Tables) -> None:
        for family in self.slots:
            if not isinstance(self._chart(family), str):
                tables.later(f"{family}_ball", unit_ball, lam=self.weight_sequence(family))
