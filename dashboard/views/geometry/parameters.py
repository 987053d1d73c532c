"""Geometry's settings, by their names in the URL."""

from dataclasses import replace
from typing import Any

from dashboard.kit.settings import Choice, Flag, Integer, Real, Setting
from dashboard.problem.parameters import STEP as EXPLORE_STEP
from dashboard.views.geometry.charts.plane import NAMES
from dashboard.views.geometry.charts.shapes import PENALTIES
from sortedl1.core.parameters import PARAMETERS
from sortedl1.teaching.plane import IST

REACH = 3.0  # of the two-variable problem's window

VIEW = Choice(
    "g_view",
    "contours",
    "View",
    "What the page shows.",
    {
        "contours": "Contour maps",
        "paths": "Two unknowns",
        "ball": "Unit ball",
        "threshold": "Thresholding",
    },
)

OMEGA = Real(
    "g_omega",
    1 / 3,
    "ω, small weight",
    "Sorted ℓ1's weight for the largest entries; 1 gives ℓ1.",
    0,
    1,
)
P = Real(
    "g_p", 2 / 3, "p of ℓp", "The power: 1 gives ℓ1, and towards 0 it counts nonzeros.", 0.1, 1
)
SCAD_A1 = Real(
    "g_scad_a1", 1.1, "SCAD knot 1", "Up to this size SCAD is a multiple of ℓ1.", 0.1, 2, 0.1
)
SCAD_A2 = Real(
    "g_scad_a2", 3.7, "SCAD knot 2", "Past this size an entry grows for free.", 2.1, 5, 0.1
)
L2_WEIGHT = Real(
    "g_l2", 1.0, "ℓ2's weight", "How much ℓ2 is taken off in ℓ1 − ℓ2; 0 gives ℓ1.", 0, 1
)
OTHER_PENALTY_SETTINGS = {
    "p": P,
    "a1": SCAD_A1,
    "a2": SCAD_A2,
    "weight": L2_WEIGHT,
}  # by the library's keywords
PENALTY = Choice(
    "g_penalty",
    "sorted",
    "Penalty",
    "The penalty to look at, and to change.",
    {name: label for name, (label, _) in PENALTIES.items()},
)
SETTINGS_OF_PENALTY: dict[str, tuple[Real, ...]] = {
    "l1": (),
    "scad": (SCAD_A1, SCAD_A2),
    "lp": (P,),
    "sorted": (OMEGA,),
    "l1-l2": (L2_WEIGHT,),
}

A1 = Real("g_a1", 1.0, "a₁", "How strongly the measurement sees u₁.", -2, 2, 0.05)
A2 = Real("g_a2", 0.7, "a₂", "How strongly the measurement sees u₂.", -2, 2, 0.05)
B = Real("g_b", 1.6, "b", "The measured value of a₁u₁ + a₂u₂.", -3, 3, 0.05)
EXACT = Flag(
    "g_exact", False, "End on the line", "Demand A u = b instead of paying α for a misfit."
)
ALPHA = Real("g_alpha", 1.0, "α, for the fit", PARAMETERS["alpha"].help, 0.1, 10, 0.1)
STEP = replace(EXPLORE_STEP, name="g_step", default=0.3)
U1 = Real(
    "g_u1",
    -2.0,
    "Start u₁",
    "Where both algorithms start; or drag it on the chart.",
    -REACH,
    REACH,
    0.01,
)
U2 = Real("g_u2", 1.5, "Start u₂", U1.help, -REACH, REACH, 0.01)
BASINS = Choice("g_basins", IST, "Basins of", "Whose end point colours each start.", NAMES)

K = Integer("g_K", 2, "K, entries favoured", PARAMETERS["K"].help, 0, 3)
R = Real("g_r", 2.0, "r, multi-level decay", PARAMETERS["r"].help, 0, 5, 0.1)
TURN = Real("g_turn", 35.0, "Turn, degrees", "Where you stand, around the axis of u₃.", -90, 90, 1)
TILT = Real("g_tilt", 22.0, "Tilt, degrees", "How far above the ball you stand.", -90, 90, 1)
FAMILY = Choice(
    "g_family",
    "multi-level",
    "Weights",
    "One small weight ω, or weights that fall at the rate r.",
    {"two-level": "Two-level", "multi-level": "Multi-level"},
)
THRESHOLD = Real(
    "g_threshold", 1.0, "Threshold", "How far a weight of 1 shrinks an entry.", 0.1, 3, 0.1
)
OTHERS = (
    Real("g_x2", 1.5, "Second entry", "The size of an entry that stands still.", 0, 4, 0.1),
    Real("g_x3", 2.5, "Third entry", "The size of another that stands still.", 0, 4, 0.1),
)

SETTINGS: list[Setting[Any]] = [VIEW, PENALTY, OMEGA, *OTHER_PENALTY_SETTINGS.values()]
SETTINGS += [A1, A2, B, EXACT, ALPHA, STEP, U1, U2, BASINS]
SETTINGS += [K, R, TURN, TILT, FAMILY, THRESHOLD, *OTHERS]
