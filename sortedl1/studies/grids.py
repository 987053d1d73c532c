"""Lists of values to sweep, and their short form in text: `10:90:10` or `128,256,512`."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np

from sortedl1._utils.checks import real_number, whole_number
from sortedl1.errors import InputError

GridValues = float | str | Iterable[float]
MAX_GRID_VALUES = 10_000


def whole_grid(value: Any, name: str, low: int, high: float = math.inf) -> tuple[int, ...]:
    """Return a number, a list or its text as whole numbers, ascending and without repeats."""
    return tuple(
        sorted({whole_number(item, name, low, high) for item in _grid_values(value, name)})
    )


def real_grid(value: Any, name: str, low: float, high: float) -> tuple[float, ...]:
    """As `whole_grid`, for any real numbers."""
    return tuple(sorted({real_number(item, name, low, high) for item in _grid_values(value, name)}))


def number_text(value: float) -> str:
    """The shortest text that reads back as this very number."""
    return str(value).removesuffix(".0")


def grid_text(values: Sequence[float]) -> str:
    """The text that reads back as these ascending values."""
    steps = {after - before for before, after in pairwise(values)}
    if len(values) > 3 and len(steps) == 1 and all(value % 1 == 0 for value in values):
        return ":".join(map(number_text, (values[0], values[-1], *steps)))
    return ",".join(map(number_text, values))


def _grid_values(value: Any, name: str) -> list[Any]:
    found: Iterable[Any]
    if isinstance(value, str):
        found = (
            item for part in value.replace(",", " ").split() for item in _parse_range(part, name)
        )
    else:
        single = not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
        found = [np.asarray(value).item()] if single else value
    # The values come one by one, so that a grid of any size is refused without being built.
    items = list(islice(found, MAX_GRID_VALUES + 1))
    if len(items) > MAX_GRID_VALUES:
        raise InputError(f"{name} has more than {MAX_GRID_VALUES:,} values; take a longer step.")
    if not items:
        raise InputError(f"{name} is empty; give at least one value.")
    return items


def _parse_range(text: str, name: str) -> Iterable[float]:
    try:
        numbers = [float(part) for part in text.split(":")]
        first, last, step = {1: [*numbers, *numbers, 1], 2: [*numbers, 1]}.get(
            len(numbers), numbers
        )
        if step <= 0 or last < first or not all(map(math.isfinite, numbers)):
            raise InputError
        count = int((last - first) / step + 1e-9) + 1
    except (ValueError, OverflowError):
        raise InputError(
            f"{name} cannot be read at {text[:30]!r}. List numbers, as in 10,20,50, or give "
            "FIRST:LAST:STEP in ascending order, as in 10:90:10."
        ) from None
    return numbers if len(numbers) == 1 else (round(first + i * step, 10) for i in range(count))
