"""A unit ball in three dimensions, projected here so that it needs no WebGL."""

from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.problem import method_style
from dashboard.views.geometry.charts.shapes import curve, equal_axes
from sortedl1.typing import Array

_LIGHT = np.array([-0.45, 0.6, 0.66])  # rightwards, upwards, and towards the viewer
_SHADOW, _GLARE = np.array([14, 44, 74]), np.array([225, 240, 252])
_AXIS, _WINDOW = 1.12, 1.25  # against the ball's tips


def camera(turn: float, tilt: float) -> Array:
    """Rows for the screen's right, its up, and the way to the viewer; the angles are in degrees."""
    around, above = np.radians([turn, tilt])
    level = np.array([np.cos(around), np.sin(around), 0])
    viewer = np.cos(above) * level + [0, 0, np.sin(above)]
    right = np.array([-level[1], level[0], 0])
    return np.array([right, np.cross(viewer, right), viewer])


def ball_chart(faces: Array, method: str, turn: float, tilt: float) -> dict[str, Any]:
    """The triangles of `unit_ball` as a lit solid, scaled so that its tips are at ±1."""
    view = camera(turn, tilt)
    seen = faces / faces.max() @ view.T
    normals = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
    outwards = np.sign((normals * seen[:, 0]).sum(axis=1))
    normals *= (outwards / np.linalg.norm(normals, axis=1))[:, None]
    # Each face has a cone to itself, and the cones are mirror images of each other. So one can
    # hide another only if its cone points more nearly at the viewer, whatever the weights.
    order = np.argsort(np.sign(faces).sum(axis=1) @ view[2])
    order = order[normals[order, 2] > 1e-9]
    colour = np.array(list(bytes.fromhex(method_style.style_of(method).colour[1:])))
    lit = normals[order] @ _LIGHT
    shades = np.transpose(
        [np.interp(lit, [-0.3, 0.7, 1.3], mix) for mix in zip(_SHADOW, colour, _GLARE, strict=True)]
    )
    edge = {"color": "rgba(14,30,50,0.7)", "width": 0.8}
    solid = [
        curve([face[[0, 1, 2, 0], :2]], edge, fill="toself", fillcolor=f"#{bytes(shade).hex()}")
        for face, shade in zip(seen[order], shades.astype(np.uint8), strict=True)
    ]
    tips = np.concatenate([view.T, -view.T])
    behind, before = (
        curve(
            [np.outer([1, _AXIS], tip[:2]) for tip in tips[side]],
            {"color": style.NEUTRAL, "width": 1.5},
        )
        for side in (tips[:, 2] < 0, tips[:, 2] >= 0)
    )
    x, y, _ = (_AXIS + 0.06) * view
    names = {"x": x, "y": y, "mode": "text", "text": ["u₁", "u₂", "u₃"], "textfont": {"size": 16}}
    names |= {"hoverinfo": "skip", "showlegend": False}
    return equal_axes([behind, *solid, before, names], (-_WINDOW, _WINDOW), visible=False)
