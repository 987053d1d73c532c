"""A chart's arrays as whole numbers, no finer than a screen shows. `browser/table.js` undoes it.

A tooltip never shows a wrong digit: the numbers that it reads are kept in single precision or, in
a long array, rounded to a decimal place. Scores are text, and are never rounded.
"""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sortedl1.typing import Array

Words = NDArray[np.int32]

_STEPS = 1000  # at least, from one end of an axis to the other
_LOG_STEPS = 300  # where significant digits are furthest apart; most steps are far finer
_LONG_ARRAY = 100
_NAN, _LARGEST = -(2**31), 2**30


class Rounding(NamedTuple):
    """To multiples of `size`, to `size` significant digits, or to a float of `size` bytes."""

    kind: Literal["step", "digits", "float"]
    size: float


def rounding_for(trace: Mapping[str, Any], key: str, layout: Mapping[str, Any]) -> Rounding | None:
    """Return how coarse a trace's "x" or "y" may be, or None if it should stay as it is."""
    tooltip = "" if trace.get("hoverinfo") == "skip" else trace.get("hovertemplate", "%{x} %{y}")
    in_tooltip = "%{" + key in tooltip
    if in_tooltip and trace[key].size <= _LONG_ARRAY:
        return None
    name = f"{key}axis"
    axis = layout.get(name + trace.get(name, key).removeprefix(key), {})
    low, high = axis.get("range", (0, 0))
    if not 1e-290 < (span := abs(float(high - low))) < 1e290:
        return None
    if axis.get("type") == "log":
        digits = 1 + math.ceil(math.log10(_LOG_STEPS / (span * math.log(10))))
        return Rounding("digits", max(digits, 3))
    step = span / _STEPS
    return Rounding("step", 10.0 ** math.floor(math.log10(step)) if in_tooltip else step)


def as_words(values: Array, rounding: Rounding | None) -> tuple[Rounding, Words]:
    """Return the rounding that could be used, and the flattened values under it."""
    values = values.ravel()
    if rounding is not None and values.size:
        counts = _counts(values.astype(float), rounding)
        sizes = np.abs(counts)
        if np.maximum.reduce(sizes) < _LARGEST:
            return rounding, counts.astype(np.int32)
        if ((gaps := np.isnan(values)) | (sizes < _LARGEST)).all():
            return rounding, np.where(gaps, _NAN, counts).astype(np.int32)
    width = 4 if values.dtype == np.float32 or _fits_float32(values) else 8
    return Rounding("float", width), values.astype(f"<f{width}").view("<i4")


def _counts(values: Array, rounding: Rounding) -> Array:
    """Count steps from 0, or the numbers that have so many digits from 1."""
    with np.errstate(all="ignore"):
        if rounding.kind == "step":
            return np.rint(values / rounding.size)
        exponents, least = np.floor(np.log10(values)), 10 ** (rounding.size - 1)
        return 9 * least * exponents + np.rint(values / 10**exponents * least) - least


def _fits_float32(values: Array) -> bool:
    """Whether rounding would move no point visibly, on a linear axis or a logarithmic one."""
    finite = [value for value in values.tolist() if math.isfinite(value)]
    sizes = [abs(value) for value in finite if value]
    return not sizes or (
        min(sizes) > 1e-37 and max(sizes) < min(1e37, 100 * (max(finite) - min(finite)))
    )
