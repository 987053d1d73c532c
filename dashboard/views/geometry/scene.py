"""Geometry as a live scene: it hands each request to the view that is open."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from dashboard import glossary
from dashboard.kit import html
from dashboard.kit.html import join, tag
from dashboard.kit.live import DrawContext, Frame, Scene, Screen, Values
from dashboard.kit.live.controls import button, buttons
from dashboard.views.geometry.ball import Ball
from dashboard.views.geometry.contours import Contours
from dashboard.views.geometry.parameters import PENALTY, SETTINGS, SETTINGS_OF_PENALTY, VIEW
from dashboard.views.geometry.paths import Paths
from dashboard.views.geometry.threshold import Threshold
from dashboard.views.geometry.view import View

_HERE = Path(__file__).parent
CSS = glossary.CSS + (_HERE / "stage.css").read_text(encoding="utf-8")
_VIEWS: dict[str, type[View]] = {
    "contours": Contours,
    "paths": Paths,
    "ball": Ball,
    "threshold": Threshold,
}
_CHARTS = [slot for view in _VIEWS.values() for slot in view.slots]
# What moves on a saved page, unless other sliders are asked for.
_SAVED_SLIDERS = {
    "paths": ("g_u1", "g_u2", "g_b"),
    "ball": ("g_K", "g_omega", "g_turn"),
    "threshold": ("g_threshold", "g_x2", "g_x3"),
}
_MAX_COORDINATE = 1e3  # beyond every chart that has a handle


def view_of(values: Values) -> View:
    """Return the open view."""
    return _VIEWS[values.get(VIEW.name) or VIEW.default](values)


class Geometry(Scene):
    layout = (
        html.read(_HERE / "stage.html").format(
            charts=join(tag("div", data_slot=slot, hidden=True) for slot in _CHARTS),
            reset=button(
                "Reset",
                {item.name: None for item in SETTINGS if item not in (VIEW, PENALTY)},
                "Return every slider of this page to its default.",
                class_="aside",
                data_control="toolbar",
            ),
        )
        + glossary.popovers()
    )
    settings = SETTINGS
    all_screens_label = "every view of Geometry"

    def draw(self, values: Values, context: DrawContext) -> Frame:
        view = view_of(values)
        return {
            **dict.fromkeys([*_CHARTS, "more", "endings", "reading"]),
            "heading": tag("h1", view.title, data_view=view[VIEW], data_penalty=view[PENALTY])
            + tag("p", view.subtitle, class_="quiet"),
            "views": buttons(VIEW, VIEW.options, view[VIEW]),
            **view.draw(),
        }

    def idle(self, values: Values, context: DrawContext) -> bool:
        if context.show:
            context.show(view_of(values).refine(context))
        return False

    def screens(self, values: Values, whole: bool) -> Sequence[Screen]:
        names = list(_VIEWS) if whole else [values.get(VIEW.name) or VIEW.default]
        own = SETTINGS_OF_PENALTY[view_of(values)[PENALTY]]
        sliders = {"contours": tuple(item.name for item in own), **_SAVED_SLIDERS}
        return [
            Screen(
                _VIEWS[name].title,
                {VIEW.name: name},
                sliders=dict.fromkeys(sliders[name], 1),
            )
            for name in names
        ]

    def prepare(self, values: Values, sliders: Collection[str], context: DrawContext) -> None:
        view_of(values).refine(context)

    def dragged(self, handle: str, x: float, y: float, values: Values) -> Mapping[str, object]:
        x, y = (min(max(place, -_MAX_COORDINATE), _MAX_COORDINATE) for place in (x, y))
        return {
            setting.name: float(min(max(value, setting.low), setting.high)) + 0.0  # never −0
            for setting, value in view_of(values).dragged(handle, x, y).items()
        }
