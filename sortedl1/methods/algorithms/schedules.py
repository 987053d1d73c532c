"""Which λ a sorted method uses in each round: the paper's schedule, or values held fixed."""

from collections.abc import Callable
from dataclasses import dataclass

from sortedl1 import weights
from sortedl1.typing import Array


@dataclass(frozen=True)
class WeightFamily:
    """Sequences λ(n, K, value), where `parameter` names the value and `scheduled` moves it."""

    parameter: str
    sequence: Callable[[int, int, float], Array]
    scheduled: Callable[[int], float]


TWO_LEVEL = WeightFamily("omega", weights.two_level, weights.scheduled_omega)
MULTI_LEVEL = WeightFamily("r", weights.multi_level, weights.scheduled_r)


@dataclass(frozen=True, eq=False)
class Schedule:
    """A family with what the caller holds fixed; `lam` replaces the family altogether."""

    family: WeightFamily
    K: int | None = None
    value: float | None = None
    lam: Array | None = None

    @property
    def fixed(self) -> bool:
        """Whether λ is the same in every round, as the convergence theorems need."""
        return self.lam is not None or self.value is not None

    def at(self, round_: int, n: int, default_K: int) -> tuple[Array, dict[str, float]]:
        """λ for round 1, 2, …, and the parameters that gave it."""
        if self.lam is not None:
            return self.lam, {}
        K = default_K if self.K is None else self.K
        value = self.family.scheduled(round_) if self.value is None else self.value
        return self.family.sequence(n, K, value), {"K": K, self.family.parameter: value}
