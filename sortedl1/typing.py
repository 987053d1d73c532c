"""The types that the library's annotations use."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]  # measurements, unknowns and matrices may also be complex128
Indices = NDArray[np.intp]
# Called with (done, total), in what the work counts: steps, trials, bytes. It may raise to cancel.
Progress = Callable[[int, int], None]
