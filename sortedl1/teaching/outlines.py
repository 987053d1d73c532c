"""Curves in the plane, found by bisection, so that they show no trace of a grid."""

from collections.abc import Callable
from typing import Any

import contourpy
import numpy as np
from numpy.typing import ArrayLike

from sortedl1.teaching.shapes import Penalty
from sortedl1.typing import Array

# Rays between an axis and the diagonal, crowded towards the axis, where the cusps are.
_RAYS = np.stack([np.ones(49), np.linspace(0, 1, 49) ** 2], axis=1)
_HALVINGS_OF_A_RAY, _HALVINGS_OF_A_CELL = 14, 6


def level_sets(penalty: Penalty, levels: ArrayLike, half_width: float) -> Array:
    """For each level, the closed outline of {u : penalty(u) ≤ level} within [−reach, reach]².

    The penalty must ignore signs and order, and never fall along a ray from the origin.
    """
    wanted = np.asarray(levels, dtype=float)[:, None]
    inside, step = np.zeros((len(wanted), len(_RAYS))), half_width
    for _ in range(_HALVINGS_OF_A_RAY):
        step /= 2
        inside += step * (penalty((inside + step)[..., None] * _RAYS) <= wanted)
    eighth = inside[..., None] * _RAYS
    quarter = np.concatenate([eighth, eighth[:, -2::-1, ::-1]], axis=1)
    half = np.concatenate([quarter, quarter[:, -2::-1] * [-1, 1]], axis=1)
    return np.concatenate([half, -half[:, 1:]], axis=1)


def regions(
    classify: Callable[[Array], np.ndarray], half_width: float, points: int
) -> dict[int, list[Array]]:
    """The closed outlines of each class that `classify` gives to points of [−reach, reach]².

    A grid of `points` × `points` finds the edges, and each is then followed into its cell. Outer
    outlines run anticlockwise, and holes clockwise. A region narrower than a cell may be missed.
    """
    half = (points - 1) / 2

    def to_coordinates(indices: Array) -> Array:
        return (indices - half) * half_width / half

    up, across = np.indices((points, points))
    classes = classify(to_coordinates(np.stack([across.ravel(), up.ravel()], axis=1))).reshape(
        up.shape
    )
    found = {}
    for label in map(int, np.unique(classes)):
        in_class = classes == label
        squares = contourpy.contour_generator(z=in_class, fill_type="ChunkCombinedOffset")
        filled: Any = squares.filled(0.5, 2)
        (corners,), (offsets,) = filled
        # A corner lies halfway between a node of the class and one outside it, or on the border.
        low, high = np.floor(corners), np.ceil(corners)
        is_low = in_class[low[:, 1].astype(int), low[:, 0].astype(int), None]
        inside, to_outside = np.where(is_low, low, high), np.where(is_low, high - low, low - high)
        off_border = to_outside.any(axis=1)
        for _ in range(_HALVINGS_OF_A_CELL if off_border.any() else 0):
            to_outside /= 2
            midpoints = to_coordinates(inside[off_border] + to_outside[off_border])
            inside[off_border] += to_outside[off_border] * (classify(midpoints) == label)[:, None]
        found[label] = np.split(to_coordinates(inside + to_outside / 2), offsets[1:-1])
    return found


def area(outlines: list[Array]) -> float:
    """The area within one class's outlines from `regions`."""
    return float(sum(x[:-1] @ y[1:] - x[1:] @ y[:-1] for x, y in map(np.transpose, outlines))) / 2
