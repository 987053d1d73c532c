"""The matrix and the measurements of consecutive windows, with whatever is missing from them."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sortedl1._utils.checks import real_array, whole_number
from sortedl1.errors import InputError
from sortedl1.linalg.operators import EXACT_ENTRIES, check_operator, to_dense
from sortedl1.typing import Array, Indices

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Measurements:
    """Row k of `B` is Phi @ (window k, with zeros where it is not `present`); NaN if lost."""

    Phi: Array
    B: Array
    present: Flags  # a row for each window; false throughout one that has no measurement

    @classmethod
    def checked(
        cls, Phi: Any, B: ArrayLike, length: int | None, present: ArrayLike | None
    ) -> tuple[Self, int]:
        """Check a caller's arguments; also return the number of samples that they cover."""
        Phi = check_operator(Phi, "The matrix")
        m, n = Phi.shape
        if m * n > EXACT_ENTRIES:
            raise InputError(
                f"A sequence needs a matrix of at most {EXACT_ENTRIES:,} entries, not {m:,} × "
                f"{n:,}. Take shorter windows."
            )
        Phi = np.array(to_dense(Phi))
        B = _rows(B, m)
        most = len(B) * n
        flags = None if present is None else np.asarray(present).ravel()
        if flags is not None and flags.dtype != bool:
            raise InputError("present must hold True or False for each sample.")
        if length is None:
            length = most if flags is None else flags.size
        length = whole_number(length, "length")
        if not most - n < length <= most:
            raise InputError(
                f"{len(B):,} windows of {n:,} hold from {most - n + 1:,} to {most:,} samples, "
                f"not {length:,}."
            )
        if flags is not None and flags.size != length:
            raise InputError(f"present has {flags.size:,} entries, but length is {length:,}.")
        seen = np.zeros((len(B), n), bool)
        seen.ravel()[:length] = True if flags is None else flags
        seen[np.isnan(B).all(axis=1)] = False
        B[~seen.any(axis=1)] = np.nan
        if not seen.any():
            raise InputError("Every window is missing, so there is nothing to recover.")
        return cls(Phi, B, seen), length

    def __len__(self) -> int:
        return len(self.B)

    @property
    def m(self) -> int:
        return self.Phi.shape[0]

    @property
    def n(self) -> int:
        return self.Phi.shape[1]

    @property
    def measured(self) -> Indices:
        """The windows that have any measurement."""
        return np.flatnonzero(self.present.any(axis=1))

    def take(self, windows: slice | Indices) -> Self:
        return replace(self, B=self.B[windows], present=self.present[windows])

    def matrices(self) -> Array:
        """Each window's own matrix, zero where a sample or a measurement is missing.

        If nothing is missing there is one for all, which broadcasts.
        """
        received = ~np.isnan(self.B)
        if received.all() and self.present.all():
            return self.Phi[None]
        return self.Phi * received[:, :, None] * self.present[:, None, :]

    def residual(self, x: Array) -> Array:
        """The measurements less those of the windows x; zero where one is lost."""
        return np.nan_to_num(self.B - (x * self.present) @ self.Phi.T)


def _rows(B: Any, m: int) -> Array:
    """A copy of B with m columns. A short last row has lost its later measurements."""
    if (
        isinstance(B, list | tuple)
        and B
        and np.ndim(B[-1]) == 1
        and len(B[-1]) < m == np.size(B[0])
    ):
        B = [*B[:-1], [*B[-1], *[np.nan] * (m - len(B[-1]))]]
    try:
        lost = np.ma.getmaskarray(B) | np.isnan(np.ma.getdata(B))
        B = np.where(lost, 0.0, np.ma.getdata(B))
    except (TypeError, ValueError):
        lost = np.False_  # not numbers, which the next line reports
    rows = np.where(lost, np.nan, real_array(B, "B"))
    if rows.ndim != 2 or rows.shape[1] != m or not len(rows):
        hint = " Pass its transpose." if rows.ndim == 2 and rows.size and len(rows) == m else ""
        raise InputError(
            f"B needs a row of {m} measurements for each window, but has shape {rows.shape}.{hint}"
        )
    return rows
