"""What accelerated IST aims at when it is given no α, and where it sets out from."""

from typing import NamedTuple

import numpy as np

from sortedl1.core.system import System
from sortedl1.linalg.noise_floor import magnification, spectrum
from sortedl1.linalg.operators import Rows
from sortedl1.typing import Array

_FINAL_LEVEL = 1e-6  # the last threshold, against ‖Aᵀb‖∞
_NOISE_LEVEL = 3.0  # or, in evident noise, against the deviation of its correlation with a column
_HARMLESS = 10.0  # the `magnification` up to which noise is fitted like the rest of b
_SLIGHT = 0.1  # noise, as a share of b
_FIT = 1e-3  # the share of b that aiming at A u = b may leave, beyond any noise
# A part of u dwarfs the rest if it leaves less than this share of b, but more than rounding.
_LEFT_BY_OFFSET, _LEFT_BY_FEW, _ROUNDING = 1e-2, 3e-4, 1e-12


class Aim(NamedTuple):
    """Equations, the last threshold on them (`level` · ‖Aᵀb‖∞, or `floor`), and the fit due."""

    rows: Rows
    level: float
    floor: float = 0.0
    most_misfit: float = 1.0


def aim_at_equations(system: System) -> Aim:
    """Aim at A u = b, but not along directions in which b is evidently magnified noise."""
    A, b, rows = system.A, system.b, system.rows(orthonormal=True)
    if not isinstance(A, np.ndarray) or not b.any():
        return Aim(rows, _FINAL_LEVEL)

    def build() -> Aim:
        least = rows.adjoint(rows.b)
        excess = magnification(A, b, least) / _HARMLESS
        if excess > 1 and system.accuracy.scales is None and (found := spectrum(A, b)).evident:
            share = found.noise * np.sqrt(b.size) / np.linalg.norm(b)
            # Giving up much of b takes more to justify than a smooth signal's magnification.
            if share < _SLIGHT or excess > _HARMLESS:
                damped, noise = found.damped_rows()
                return Aim(damped, _FINAL_LEVEL, _NOISE_LEVEL * noise, _FIT + 3 * share)
        due = 2 * np.linalg.norm(A @ least - b) / np.linalg.norm(b)
        return Aim(rows, _FINAL_LEVEL / max(excess, 1.0), 0.0, _FIT + float(due))

    return system.shared("aim", build)


def head_start(rows: Rows, flat: Array | None) -> tuple[Array, Array]:
    """A part of u that dwarfs the rest, or else zero; and what it leaves of b.

    Thresholds go by what is left, or they would end above the rest of u. The part is an offset,
    which is a multiple of `flat`, or a few huge entries.
    """
    start, size = np.zeros(rows.A.shape[1]), np.linalg.norm(rows.b)
    if flat is not None:
        image = rows.apply(flat)
        offset = image @ rows.b / (image @ image or 1.0)
        rest = rows.b - offset * image
        if _ROUNDING * size < np.linalg.norm(rest) < _LEFT_BY_OFFSET * size:
            return offset * flat, rest
    elif isinstance(rows.A, np.ndarray) and rows.b.size >= 8:
        few = np.argsort(-np.abs(rows.adjoint(rows.b)))[: min(rows.b.size // 8, 32)]
        values = np.linalg.lstsq(rows.A[:, few], rows.b)[0]
        rest = rows.b - rows.A[:, few] @ values
        if _ROUNDING * size < np.linalg.norm(rest) < _LEFT_BY_FEW * size:
            start[few] = values
            return start, rest
    return start, rows.b
