"""Where ℓ1 stops working, as n grows."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from sortedl1._utils.checks import real_array
from sortedl1.errors import InputError

_THRESHOLDS = np.linspace(7.0, 0.0, 7001)


def donoho_tanner(delta: ArrayLike) -> Any:
    """The s/m up to which ℓ1 recovers almost every signal as n grows.

    As z runs from ∞ to 0, with g = φ(z) − z Φ(−z), the curve is δ = 2φ(z) / (z + 2g), ρ = g / φ(z).

    Parameters
    ----------
    delta : float or array
        m/n, above 0 and at most 1.

    Returns
    -------
    float or array

    Examples
    --------
    >>> round(float(donoho_tanner(0.5)), 3)
    0.386
    """
    delta = real_array(delta, "delta")
    if np.any((delta <= 0) | (delta > 1)):
        raise InputError("delta is m/n, so it must be above 0 and at most 1.")
    z = _THRESHOLDS
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    g = density - z * ndtr(-z)
    return np.interp(delta, 2 * density / (z + 2 * g), g / density)[()]
