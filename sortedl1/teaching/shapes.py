"""What the penalties look like: their values on a plane, their unit balls, and their thresholds."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import permutations, product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sortedl1 import penalties, weights
from sortedl1._utils.checks import positive_number, vector, whole_number
from sortedl1.errors import InputError
from sortedl1.typing import Array

Penalty = Callable[[ArrayLike], Array]


def plane_penalties(
    *, omega: float = 1 / 3, a1: float = 1.1, a2: float = 3.7, p: float = 2 / 3, weight: float = 1
) -> dict[str, Penalty]:
    """The five penalties of two variables; the defaults are those of the paper's figure."""
    return {
        "l1": penalties.l1,
        "scad": partial(penalties.scad, a1=a1, a2=a2),
        "lp": partial(penalties.lp, p=p),
        "sorted": partial(penalties.sorted_l1_many, lam=weights.two_level(2, 1, omega)),
        "l1-l2": partial(penalties.l1_minus_l2, weight=weight),
    }


def square_grid(reach: float, points: int) -> pd.DataFrame:
    """Columns `u1` and `u2` over [−reach, reach]², with `u1` changing fastest."""
    half = (whole_number(points, "points", 2) - 1) / 2
    # Built from whole numbers, so that zero and the ties |u1| = |u2| are exact.
    ticks = (np.arange(points) - half) * positive_number(reach, "reach") / half
    return pd.DataFrame({"u1": np.tile(ticks, points), "u2": np.repeat(ticks, points)})


def contour_maps(reach: float = 5.0, points: int = 101, **shape: float) -> pd.DataFrame:
    """Each of `plane_penalties(**shape)` as a column beside `square_grid`."""
    grid = square_grid(reach, points)
    u = grid.to_numpy()
    return grid.assign(**{name: penalty(u) for name, penalty in plane_penalties(**shape).items()})


def unit_ball(lam: Sequence[float]) -> pd.DataFrame:
    """The surface R(u) = 1 in three dimensions, exactly: three rows for each of 48 triangles.

    R is linear wherever the signs and the ranking stay the same. Each such cone is spanned by
    vectors with one, two and three entries of ±1, so it holds one flat face.
    """
    sequence = weights.check_sequence(lam, 3)
    if sequence[0] < 1e-12:
        raise InputError(
            "With a first weight of 0 the largest entry costs nothing, so the ball reaches to "
            "infinity along every axis. Raise that weight to see it."
        )
    corners = np.tril(np.ones((3, 3))) / np.cumsum(sequence)[:, None]
    faces = [
        corners[:, order] * signs
        for order in permutations(range(3))
        for signs in product((1, -1), repeat=3)
    ]
    table = pd.DataFrame(np.concatenate(faces) + 0.0, columns=["u1", "u2", "u3"])
    return table.assign(face=table.index // 3)


def threshold_curves(
    lam: Sequence[float], others: Sequence[float], threshold: float = 1.0, reach: float = 4.0
) -> pd.DataFrame:
    """What soft, hard and sorted thresholding make of an entry `x`, while `others` stand still.

    `weight` is the one that its rank earns; the sorted curve jumps where that changes.
    """
    rest = vector(others, "others")
    sequence = weights.check_sequence(lam, rest.size + 1)
    threshold = positive_number(threshold, "threshold")
    x = np.arange(-400, 401) * positive_number(reach, "reach") / 400
    # Ties go by index, and this entry is the first.
    weight = sequence[(np.abs(rest) > np.abs(x)[:, None]).sum(axis=1)]
    return pd.DataFrame(
        {
            "x": x,
            "soft": np.sign(x) * np.maximum(np.abs(x) - threshold, 0),
            "hard": np.where(np.abs(x) > threshold, x, 0.0),
            "sorted": np.sign(x) * np.maximum(np.abs(x) - threshold * weight, 0),
            "weight": weight,
        }
    )
