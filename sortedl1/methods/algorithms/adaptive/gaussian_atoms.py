"""A dictionary of Gaussian pulses at every width and place, with their variances pooled."""

import numpy as np
import scipy.sparse

from sortedl1.typing import Array

_SPACING = 0.8  # between atoms, in widths
_OCTAVES = 1.0  # the standard deviation over which variances are pooled across widths
_NEGLIGIBLE = 1e-4


class GaussianAtoms:
    """Widths double from `finest` to a quarter of the n samples.

    A sharp event, such as a heartbeat, shows at several widths in one place. Pooling what is
    learnt across widths, and over `pooling_width` samples or more, finds it from few measurements.
    A variance v on all the atoms of one width gives the signal the variance v.
    """

    def __init__(self, n: int, finest: float, pooling_width: float) -> None:
        count = max(int(np.log2(n / 4 / finest)), 0) + 1
        self.widths = finest * 2.0 ** np.arange(count)
        sizes = np.clip(np.ceil(n / (_SPACING * self.widths)), 1, n).astype(int)
        self.centres = [np.linspace(0, n - 1, size) for size in sizes]
        self.octave = np.repeat(np.arange(count), sizes)
        self.pooling_width = pooling_width
        rows = []
        for width, centres in zip(self.widths, self.centres, strict=True):
            shapes = _gaussians(centres, np.arange(float(n)), width / np.sqrt(2))
            rows.append(shapes * np.sqrt(n / (shapes * shapes).sum()))
        self._shapes = scipy.sparse.vstack(rows, format="csr")
        self._pooling = scipy.sparse.block_array(
            [[self._pooling_weights(i, j) for j in range(count)] for i in range(count)],
            format="csr",
        )

    def analyse(self, x: Array) -> Array:
        """Inner products with the atoms, along the last axis."""
        products = (self._shapes @ x.reshape(-1, x.shape[-1]).T).T
        return np.ascontiguousarray(products).reshape(*x.shape[:-1], -1)

    def synthesise(self, heights: Array) -> Array:
        """The sum of the atoms with these heights: the transpose of `analyse`."""
        return np.asarray(heights @ self._shapes)

    def pool(self, values: Array) -> Array:
        """Weighted sums over the atoms that are near in place and in width."""
        return np.asarray(values @ self._pooling)

    def _pooling_weights(self, i: int, j: int) -> scipy.sparse.csr_array | None:
        share = np.exp(-0.5 * ((i - j) / _OCTAVES) ** 2)
        if share < 0.01:
            return None
        spread = max(self.pooling_width, self.widths[min(i, j)])
        return share * _gaussians(self.centres[i], self.centres[j], spread)


def _gaussians(centres: Array, places: Array, spread: float) -> scipy.sparse.csr_array:
    values = np.exp(-0.5 * np.minimum((centres[:, None] - places) / spread, 9).clip(-9) ** 2)
    return scipy.sparse.csr_array(np.where(values > _NEGLIGIBLE, values, 0.0))
