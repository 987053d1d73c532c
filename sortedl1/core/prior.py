"""What is known of the unknowns beforehand: a weight for each, and that none is negative."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sortedl1._utils.checks import real_number, vector
from sortedl1.errors import InputError
from sortedl1.linalg.bases import Basis
from sortedl1.linalg.groups import is_grouped, magnitudes, shrink_groups, times_rows
from sortedl1.linalg.ranking import soft_threshold
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.typing import Array

PRIOR_NAMES = ("weights", "gamma", "positive")  # as keywords of `Problem` and of the functions
MOST_GAMMA = 2.0
_WIDEST_RATIO = 1e12  # between weights above 0; a smaller one is lost in the larger one's rounding


@dataclass(frozen=True, eq=False)
class Prior:
    """How the penalty sees the coefficients u. With no field set, it sees each magnitude.

    Algorithms work on v = `scales` · u, for which A's columns are divided by the scales, so that
    weights above 0 need no code in them. A weight of 0 cannot divide, so those entries are marked
    `unpenalised`. The methods below take v.
    """

    scales: Array | None = None
    unpenalised: NDArray[np.bool_] | None = None
    positive: bool = False

    @classmethod
    def of(cls, weights: Array | None, gamma: float, positive: bool, basis: Basis | None) -> Self:
        """The prior of checked values; `weights` and the band weights of `gamma` multiply."""
        if gamma:
            assert isinstance(basis, Wavelet)
            weights = 2 ** (gamma * band_depths(basis)) * (1.0 if weights is None else weights)
        if weights is None:
            return cls(positive=positive)
        zero = weights == 0
        scales = np.where(zero, weights[~zero].min(), weights)
        return cls(scales, zero if zero.any() else None, positive)

    @property
    def only_scales(self) -> bool:
        """Whether an algorithm that knows nothing of priors solves the right problem."""
        return self.unpenalised is None and not self.positive

    def scaled(self, u: Array) -> Array:
        """v, from the coefficients."""
        return u if self.scales is None else times_rows(u, self.scales)

    def unscaled(self, v: Array) -> Array:
        """The coefficients, from v."""
        return v if self.scales is None else times_rows(v, 1 / self.scales)

    def magnitudes(self, v: Array) -> Array:
        """What is ranked: each entry's modulus or each row's norm, and 0 where unpenalised."""
        return self.where_penalised(magnitudes(v))

    def ranked_sizes(self, u: Array) -> Array:
        """As `magnitudes`, from the coefficients."""
        return self.magnitudes(self.scaled(u))

    def where_penalised(self, values: Array) -> Array:
        """A value for each entry, with 0 for the unpenalised ones."""
        return values if self.unpenalised is None else np.where(self.unpenalised, 0.0, values)

    def clipped(self, v: Array) -> Array:
        """The nearest point of the allowed sign."""
        return np.maximum(v, 0.0) if self.positive else v

    def soft_threshold(self, v: Array, w: Array, scale: float) -> Array:
        """Soft thresholding of each penalised entry or group, by scale · w."""
        shrink = shrink_groups if is_grouped(v) else soft_threshold
        return shrink(v, self.where_penalised(w), scale)


def band_depths(basis: Wavelet) -> Array:
    """0 for the approximation and the coarsest details, and one more for each finer band."""
    depths = np.zeros(basis.count)
    for depth, (_, band) in enumerate(basis.bands[1:]):
        depths[band] = depth
    return depths


def check_weights(weights: ArrayLike, count: int) -> Array:
    """Return a copy of valid weights for `count` coefficients."""
    w = vector(weights, "weights")
    if w.size != count:
        raise InputError(f"weights has {w.size} entries, but there are {count} unknowns to weigh.")
    if w.min() < 0:
        raise InputError(
            f"weights must be nonnegative, but holds {w.min():g} at index {int(w.argmin())}."
        )
    if not w.any():
        raise InputError("weights is all zeros, which penalises nothing; raise some above 0.")
    if w.max() > _WIDEST_RATIO * w[w > 0].min():
        raise InputError(
            f"weights runs from {w[w > 0].min():g} to {w.max():g}, a ratio of over "
            f"{_WIDEST_RATIO:g}. To leave an entry unpenalised, give it exactly 0."
        )
    return w


def check_gamma(gamma: float, basis: Basis | None) -> float:
    """Return a valid γ for this basis."""
    gamma = real_number(gamma, "gamma", 0, MOST_GAMMA)
    if gamma and not isinstance(basis, Wavelet):
        has = "none" if basis is None else f"the basis {basis.name!r}"
        raise InputError(
            f"gamma weighs wavelet bands, so it needs a wavelet basis, and this problem has {has}. "
            "Give weights instead."
        )
    return gamma


def check_positive(positive: bool) -> bool:
    """Return the flag as a bool."""
    if not isinstance(positive, bool | np.bool_):
        raise InputError(f"positive must be True or False, not {positive!r}.")
    return bool(positive)
