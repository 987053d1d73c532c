"""Dragging the line a · u = b: one handle slides it, and another turns it."""

from collections.abc import Mapping

import numpy as np

from dashboard.kit.live import Handle
from dashboard.kit.settings import Real
from dashboard.views.geometry import parameters as p
from sortedl1.teaching.plane import Plane

SLIDE, TURN = "slide", "turn"
_CIRCLE = 0.9 * p.REACH  # on which the turning handle lies, unless the line passes too far out
_MIN_SEPARATION = 0.7


def _handle_separation(distance: float) -> float:
    """How far the turning handle lies from the sliding one, the line's nearest point to zero."""
    return float(np.sqrt(max(_CIRCLE**2 - distance**2, _MIN_SEPARATION**2)))


def handles(plane: Plane) -> tuple[Handle, Handle]:
    """Return both handles."""
    size = float(np.hypot(*plane.a))
    c, s, distance = plane.a[0] / size, plane.a[1] / size, plane.b / size
    x, y, arm = c * distance, s * distance, _handle_separation(distance)
    return (
        Handle(SLIDE, "Slide the line", x, y),
        Handle(TURN, "Turn the line", x + arm * s, y - arm * c),
    )


def dragged(plane: Plane, handle: str, x: float, y: float) -> Mapping[Real, float]:
    """Sliding changes b alone. Turning keeps the line's distance from the origin, and ‖a‖."""
    if handle == SLIDE:
        return {p.B: round(plane.a[0] * x + plane.a[1] * y, 3)}
    size = float(np.hypot(*plane.a))
    angle = np.arctan2(y, x) + np.arctan2(_handle_separation(plane.b / size), plane.b / size)
    a = size * np.array([np.cos(angle), np.sin(angle)])
    # A multiple of the equation is the same line, and brings a within the sliders' range.
    scale = min(1.0, p.A1.high / np.abs(a).max())
    digits = int(np.clip(3 - np.floor(np.log10(size)), 3, 6))
    turned = {p.A1: round(a[0] * scale, digits), p.A2: round(a[1] * scale, digits)}
    return turned if scale == 1 else turned | {p.B: round(plane.b * scale, 3)}
