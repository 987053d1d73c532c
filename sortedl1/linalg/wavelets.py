"""Orthonormal, periodised wavelet bases for signals of any length."""

import numpy as np
import pywt
from numpy.typing import ArrayLike

from sortedl1._utils.checks import as_floats, whole_number
from sortedl1.errors import InputError
from sortedl1.typing import Array

# PyWavelets' other families (dmey, bior, rbio) are not orthonormal.
NAMES = tuple(name for family in ("haar", "db", "sym", "coif") for name in pywt.wavelist(family))


class Wavelet:
    """A square orthonormal transform of n samples; coefficients run from coarse to fine.

    Where 2^level divides n, it equals `pywt.wavedec(mode="periodization")`. Elsewhere a stage of
    odd length passes its last value through to the end of its detail band, which keeps the
    transform square and orthonormal. The default level is 5 for db10 at n = 1024.

    Parameters
    ----------
    n : int
        The signal's length.
    name : str
        One of PyWavelets' haar, db, sym or coif wavelets.
    level : int, optional
        How often the signal is halved; a short one gets as many levels as it has room for.

    Attributes
    ----------
    bands : tuple of (str, slice)
        Each band's name, and its place among the coefficients.

    Examples
    --------
    >>> basis = Wavelet(4, "haar", level=2)
    >>> basis.analyse([1, 1, 3, 3]).round(9).tolist()
    [4.0, -2.0, 0.0, 0.0]
    >>> basis.synthesise([4, -2, 0, 0]).round(9).tolist()
    [1.0, 1.0, 3.0, 3.0]
    >>> [name for name, _ in basis.bands]
    ['A2', 'D2', 'D1']
    """

    orthonormal = independent = True

    def __init__(self, n: int, name: str = "db10", level: int | None = None) -> None:
        if name not in NAMES:
            raise InputError(
                f"{name!r} is not an orthonormal wavelet; use haar, db1 to db38, sym2 to sym20 "
                "or coif1 to coif17."
            )
        self.size = self.count = whole_number(n, "n", 1)
        self.name = name
        deepest = self.size.bit_length() - 1
        if level is None:
            level = max(pywt.dwt_max_level(self.size, name), min(5, deepest - 2))
        # A short signal gets as many levels as it has room for.
        self.level = min(whole_number(level, "level"), deepest)
        edges = [0, *(self.size >> depth for depth in range(self.level, -1, -1))]
        labels = [f"A{self.level}", *(f"D{depth}" for depth in range(self.level, 0, -1))]
        self.bands = tuple((label, slice(edges[i], edges[i + 1])) for i, label in enumerate(labels))

    def __repr__(self) -> str:
        return f"Wavelet({self.size}, {self.name!r}, level={self.level})"

    def analyse(self, x: ArrayLike) -> Array:
        """Samples to coefficients, along the last axis."""
        out = self._copy(x)
        for depth in range(1, self.level + 1):
            half = self.size >> depth
            out[..., :half], out[..., half : 2 * half] = pywt.dwt(
                out[..., : 2 * half], self.name, "periodization"
            )
        return out

    def adjoint(self, x: ArrayLike) -> Array:
        """The transpose of `synthesise`, which for an orthonormal basis is `analyse`."""
        return self.analyse(x)

    def synthesise(self, coefficients: ArrayLike) -> Array:
        """Coefficients to samples, along the last axis: the inverse and transpose of `analyse`."""
        out = self._copy(coefficients)
        for depth in range(self.level, 0, -1):
            half = self.size >> depth
            out[..., : 2 * half] = pywt.idwt(
                out[..., :half], out[..., half : 2 * half], self.name, "periodization"
            )
        return out

    def _copy(self, x: ArrayLike) -> Array:
        out = np.array(as_floats(x), order="C")
        if out.shape[-1:] != (self.size,):
            raise InputError(f"This basis is for {self.size} samples, not shape {out.shape}.")
        return out
