"""A weighted ℓ1 problem solved by HiGHS, as a reference that shares no code with ours."""

import numpy as np
from scipy.optimize import linprog

from sortedl1.typing import Array


def linear_program(A: Array, b: Array, tilt: Array, w: Array | float = 1.0) -> Array:
    """Minimise Σ wᵢ|uᵢ| − ⟨tilt, u⟩ subject to A u = b, by HiGHS."""
    costs = np.concatenate([w - tilt, w + tilt])
    parts = linprog(costs, A_eq=np.hstack([A, -A]), b_eq=b, options={"presolve": False}).x
    return np.subtract(*np.split(parts, 2))
