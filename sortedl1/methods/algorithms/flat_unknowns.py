"""Complex entries, rows and priors for IST, whose steps work on one flat vector of real numbers."""

from dataclasses import dataclass

import numpy as np

from sortedl1.core.prior import Prior
from sortedl1.linalg.ranking import by_rank, weighted_sum
from sortedl1.typing import Array


def flattened(u: Array) -> Array:
    """All the real numbers in u, as a vector."""
    return np.ascontiguousarray(u).view(np.float64).ravel()


@dataclass(frozen=True, eq=False)
class FlatUnknowns:
    """How `flattened` unknowns of this `shape` and `dtype` are ranked and thresholded."""

    shape: tuple[int, ...]
    dtype: np.dtype
    prior: Prior

    def shaped(self, flat: Array) -> Array:
        """Undo `flattened`, along the last axis."""
        return flat.view(self.dtype).reshape(*flat.shape[:-1], *self.shape)

    def magnitudes(self, flat: Array) -> Array:
        return self.prior.magnitudes(self.shaped(flat))

    def prox(self, flat: Array, lam: Array, scale: float) -> tuple[Array, Array, float]:
        """The prox of scale · R, the weights that it hands out, and R at its result."""
        v = self.prior.clipped(self.shaped(flat))
        w = by_rank(self.prior.magnitudes(v), lam)
        v = self.prior.soft_threshold(v, w, scale)
        return flattened(v), w, weighted_sum(w, self.prior.magnitudes(v))
