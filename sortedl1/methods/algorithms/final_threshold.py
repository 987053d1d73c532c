"""Accelerated IST's final threshold and starting point, when it is given no α."""

from typing import NamedTuple

import numpy as np

from sortedl1.core.system import System
from sortedl1.linalg.groups import inner, magnitudes
from sortedl1.linalg.noise_floor import fit_noise_model, magnification
from sortedl1.linalg.operators import NormedEquations
from sortedl1.typing import Array

_FINAL_LEVEL = 1e-6  # the last threshold, against ‖Aᵀb‖∞
_NOISE_LEVEL = 3.0  # or, in evident noise, against the deviation of its correlation with a column
_HARMLESS_MAGNIFICATION = 10.0  # the `magnification` up to which noise is fitted like the rest of b
_SMALL_NOISE_SHARE = 0.1  # noise, as a share of b
_ALLOWED_MISFIT = 1e-3  # the share of b that may stay unexplained, beyond any noise
# A part of u is dominant if it leaves less than this share of b, but more than rounding.
_LEFT_BY_OFFSET, _LEFT_BY_FEW, _ROUNDING = 1e-2, 3e-4, 1e-12


class Target(NamedTuple):
    """The equations that IST works on, and its final threshold: `level` · ‖Aᵀb‖∞, or `floor`.

    `most_misfit` is as in `Outcome`.
    """

    rows: NormedEquations
    level: float
    floor: float = 0.0
    most_misfit: float = 1.0


def noiseless_target(system: System) -> Target:
    """The target for A u = b, with the directions damped in which b is mostly magnified noise."""
    rows = system.rows(orthonormal=True)
    if not isinstance(system.A, np.ndarray) or not system.b.any():
        return Target(rows, _FINAL_LEVEL)
    return system.cached(_dense_target)


def _dense_target(system: System) -> Target:
    A, b, rows = system.A, system.b, system.rows(orthonormal=True)
    least_norm = rows.adjoint(rows.b)
    excess = magnification(A, b, least_norm) / _HARMLESS_MAGNIFICATION
    if excess > 1 and system.accuracy.scales is None and (found := fit_noise_model(A, b)).evident:
        share = found.noise * np.sqrt(len(b)) / np.linalg.norm(b)
        # A smooth signal is magnified too, so much of b counts as noise only if `excess` is large.
        if share < _SMALL_NOISE_SHARE or excess > _HARMLESS_MAGNIFICATION:
            damped, noise = found.damped_rows()
            return Target(damped, _FINAL_LEVEL, _NOISE_LEVEL * noise, _ALLOWED_MISFIT + 3 * share)
    unavoidable = 2 * np.linalg.norm(A @ least_norm - b) / np.linalg.norm(b)
    return Target(rows, _FINAL_LEVEL / max(excess, 1.0), 0.0, _ALLOWED_MISFIT + float(unavoidable))


def dominant_part(rows: NormedEquations, constant: Array | None) -> tuple[Array, Array]:
    """A part of u that is far larger than the rest, or else zero; and the residual it leaves.

    Thresholds follow that residual, or they would end above the rest of u. The part is an offset,
    which is a multiple of `constant`, or a few huge entries.
    """
    start = np.zeros((rows.A.shape[1], *rows.b.shape[1:]), rows.b.dtype)
    size = np.linalg.norm(rows.b)
    if constant is not None:
        image = rows.apply(constant)
        offset = image.conj() @ rows.b / (inner(image, image) or 1.0)
        rest = rows.b - np.multiply.outer(image, offset)
        if _ROUNDING * size < np.linalg.norm(rest) < _LEFT_BY_OFFSET * size:
            return np.multiply.outer(constant, offset), rest
    elif isinstance(rows.A, np.ndarray) and len(rows.b) >= 8:
        few = np.argsort(-magnitudes(rows.adjoint(rows.b)))[: min(len(rows.b) // 8, 32)]
        values = np.linalg.lstsq(rows.A[:, few], rows.b)[0]
        rest = rows.b - rows.A[:, few] @ values
        if _ROUNDING * size < np.linalg.norm(rest) < _LEFT_BY_FEW * size:
            start[few] = values
            return start, rest
    return start, rows.b
