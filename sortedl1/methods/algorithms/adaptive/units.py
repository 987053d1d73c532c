"""Columns in different units: search with columns of one length, and answer in the caller's."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sortedl1.core.result import Steps
from sortedl1.core.system import System
from sortedl1.linalg.column_lengths import column_units, scaled_columns
from sortedl1.linalg.operators import to_dense


def with_equal_columns(method: Callable[[System], Steps], system: System) -> Steps:
    """Run a method whose answer should not depend on each column's unit."""
    units = column_units(to_dense(system.A) if system.small else system.A)
    if units is None:
        return (yield from method(system))
    if system.accuracy.single:  # float32 is recognised by its digits, which powers of two keep
        units = np.exp2(np.log2(units).round(), dtype=np.float64)
    steps = method(System(scaled_columns(system.A, 1 / units), system.b))
    while True:
        try:
            step = next(steps)
        except StopIteration as stop:
            return stop.value
        yield replace(step, coefficients=step.coefficients / units, weights=step.weights * units)
