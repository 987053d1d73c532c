"""The precision of A and b, and all the tolerances that depend on it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from sortedl1.linalg.groups import times_rows
from sortedl1.typing import Array

_SAMPLE_SIZE, _STRIDE = 512, 2**31 - 1  # a prime stride follows no row, column or diagonal
_FEWEST_BITS = 20  # values with fewer, such as 0.5 or 3.25, are exact rather than rounded


@dataclass(frozen=True, eq=False)
class Accuracy:
    """Whether the data were rounded to `single` precision, and how errors fall on the rows.

    With `by_row`, each equation is accurate to its own size, so small ones may be scaled up.
    Otherwise all have the error of the largest, and scaling would turn that into an equation.
    If rows differ hugely in size and all count as equations, `scales` normalises them.
    """

    single: bool = False
    by_row: bool = True
    scales: Array | None = None

    @property
    def rounding(self) -> float:
        """The relative error of one number."""
        return 6e-8 if self.single else 1.1e-16

    @property
    def exact_fit(self) -> float:
        """The share of b that rounding alone leaves unexplained by the true nonzeros."""
        return 5e-7 if self.single else 1e-13

    @property
    def consistent(self) -> float:
        """The share of b that may lie outside the range of A."""
        return 1e-4 if self.single else 1e-9

    @property
    def worst_condition(self) -> float:
        """Past this condition number, the rows' rank has to be computed."""
        return 1e4 if self.single else 1e6

    @property
    def row_spread(self) -> float:
        """A row this much smaller than the largest may be spoilt by that one's rounding."""
        return 30.0 if self.single else 1e4

    def rank(self, singular_values: Array, shape: tuple[int, ...]) -> int:
        """How many of these singular values are above the rounding error."""
        cut = (2e-6 if self.single else 1e-14 * max(shape)) * (1 if self.by_row else 10)
        return int(np.sum(singular_values > cut * singular_values.max(initial=0.0)))

    def scaled(self, A: Array, b: Array) -> tuple[Array, Array]:
        """The equations in units in which all rows have a similar error."""
        return (
            (A, b)
            if self.scales is None
            else (A * self.scales[:, None], times_rows(b, self.scales))
        )


DOUBLE = Accuracy()


def is_single(data: Any) -> bool:
    """Whether an array's values were rounded to float32, whatever type holds them."""
    if scipy.sparse.issparse(data):
        data = data.data
    if not isinstance(data, np.ndarray):
        return False
    values = data.flat[
        np.arange(min(data.size, _SAMPLE_SIZE), dtype=np.int64) * _STRIDE % (data.size or 1)
    ]
    values = values.view(np.float64) if values.dtype.kind == "c" else values
    bits = np.frexp(values)[0] * 2.0**24
    if np.any(bits % 1) or np.all((values % 1 == 0) & (np.abs(values) <= 2**24)):
        return False
    return bool(np.any(bits % 2 ** (24 - _FEWEST_BITS)))
