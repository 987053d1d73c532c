"""What every solver of the weighted ℓ1 subproblem offers and returns."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from sortedl1.errors import InputError
from sortedl1.linalg.groups import inner, magnitudes
from sortedl1.linalg.ranking import weighted_sum
from sortedl1.typing import Array

EXACT_GAP = 1e-7  # the largest gap at which a pivoting solver's answer is called solved


class InconsistentError(InputError):
    """No u satisfies A u = b."""


@dataclass(frozen=True, eq=False)
class Solution:
    """A minimiser `u`, with `dual` = Aᵀy: at the optimum |dual| ≤ w, with equality on nonzeros.

    `loss` is α‖A u − b‖², or 0 under the constraint A u = b. If u ≥ 0 is demanded, negative
    entries of Aᵀy have no bound, and `dual` has 0 for them. `gap` is its `optimality_gap`.
    """

    u: Array
    dual: Array
    loss: float
    gap: float
    solved: bool

    @property
    def checked(self) -> bool:
        """False for an answer of `Simplex.solve_unchecked`, whose gap is not known."""
        return not np.isnan(self.gap)


class Solver(Protocol):
    """Holds A and b, and starts each solve from where the last one ended."""

    def solve(self, w: Array) -> Solution: ...

    def copy(self) -> Self: ...


def most_nonzeros(rank: int) -> int:
    """The most nonzeros at which an exact fit counts as sparse; any b can be fitted by `rank`."""
    return max(rank - max(2, rank // 20), 0)


def optimality_gap(u: Array, dual: Array, w: Array, residual: float = 0.0) -> float:
    """The worst of: relative residual, excess of |dual| over w, and relative duality gap."""
    sizes, correlations = magnitudes(u), magnitudes(dual)
    unit = float(w.max(where=np.isfinite(w), initial=0.0)) or max(correlations.max(), 1.0)
    excess = float((correlations - w).max()) / unit
    value = weighted_sum(w, sizes)
    # Zero weights can make the optimal value 0, which no gap is small against.
    size = max(value, 1e-4 * unit * float(sizes.sum()))
    return max(residual, excess, abs(value - inner(dual, u)) / size if size else 0.0)


def inconsistent(m: int, rank: int, outside: float) -> InconsistentError:
    """The error for m equations of this rank, when that share of b is outside their range."""
    return InconsistentError(
        f"A u = b is inconsistent: {m} measurements hold at most {rank} independent equations, "
        f"and {outside:.2g} of b lies outside their range. If b is noisy, give alpha to minimise "
        "the noisy objective instead."
    )


def no_nonnegative_solution() -> InconsistentError:
    """The error for equations that only a u with a negative entry satisfies."""
    return InconsistentError(
        "positive is infeasible: no u ≥ 0 satisfies A u = b. If b is noisy, give alpha to minimise "
        "the noisy objective; otherwise leave positive out."
    )
