"""Check the status that each method reports against HiGHS and the known truth."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import linprog

import sortedl1 as sl
from sortedl1.methods.table import DEFAULT_METHODS
from sortedl1.typing import Array
from tests.support.families import Case, case_of

RUNS = {name: (name, {}) for name in DEFAULT_METHODS} | {
    "first-order": ("l1", {"solver": "first-order"})
}


def least_cost(case: Case, w: Array) -> float:
    """The least Σ w|u| that is known to explain b: HiGHS's on clean rows, or the truth's."""
    truths = float(w @ np.abs(case.x))
    if case.clean is None:
        return truths
    A = case.clean
    found = linprog(np.r_[w, w], A_eq=np.c_[A, -A], b_eq=A @ case.x, options={"presolve": False})
    return min(found.fun, truths) if found.status == 0 else truths


def fault(case: Case, result: sl.Result, loose: bool) -> str | None:
    """What is untrue in a converged status, if anything."""
    u, x, b = result.x, case.x, case.b.astype(float)
    misfit = np.linalg.norm(case.A.astype(float) @ u - b) / np.linalg.norm(b)
    tolerance = 2e-3 if loose else max(1e-6, 1e3 * case.error)
    if result.status is sl.Status.FIXED_POINT:
        return f"misfit {misfit:.1g}" if misfit > 2e-3 + 10 * case.error else None
    if misfit > min(tolerance, 2e-3):
        return f"misfit {misfit:.1g}"
    if np.abs(u - x).max() <= tolerance * np.abs(x).max():
        return None
    if result.status is sl.Status.SPARSE:
        # No method can know that the truth has more nonzeros than it needs.
        count = np.count_nonzero(u)
        return f"{count} wrong nonzeros" if count >= np.count_nonzero(x) else None
    if case.error > 1e-6:  # the truth does not solve A u = b, so it bounds nothing
        return None
    w = result.weights[-1]
    cost, least, unit = w @ np.abs(u), least_cost(case, w), w.max() * np.abs(x).sum()
    if cost > least + tolerance * unit or (
        case.clean is not None and cost < least - 5 * tolerance * unit
    ):
        return f"cost {cost:.6g}, not {least:.6g}"
    return None


def judged(family: str, seed: int) -> Iterator[tuple[str, str, bool, str | None]]:
    """For each run on one problem: its name, its status, whether it found x, and any fault."""
    case = case_of(family, seed)
    problem = sl.Problem(case.A, case.b)
    for name, (method, given) in RUNS.items():
        try:
            result = sl.solve(problem, method, **given)
        except sl.InputError as error:
            asks = case.error > 1e-6 and "give alpha" in str(error) and method != "adaptive"
            yield name, "refused", False, None if asks else str(error)
            continue
        found = bool(
            np.abs(result.x - case.x).max() < 1e-3 * np.median(np.abs(case.x[case.x != 0]))
        )
        untrue = fault(case, result, bool(given)) if result.converged else None
        yield name, "converged" if result.converged else str(result.status), found, untrue
