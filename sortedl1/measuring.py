"""How a signal is measured: one record for the pages, the commands, the studies and whole leads."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from numpy.typing import ArrayLike

from sortedl1._utils.checks import whole_number
from sortedl1.core.problem import Problem
from sortedl1.linalg.bases import chosen_basis
from sortedl1.linalg.sensing import MATRIX_FREE, check_kind, check_size, check_snr

WINDOW = 1024  # the usual n for a signal with a wavelet basis
WAVELET = "db10"


def default_m(n: int) -> int:
    """How many measurements a command or a function takes of n samples by default: a quarter."""
    return max(1, n // 4)


def opening_m(n: int) -> int:
    """The default m on a dashboard page: the share of n that is the paper's 100 of 256."""
    return max(1, round(n * 100 / 256))


@dataclass(frozen=True)
class Measuring:
    """The arguments that `Problem.measure` and `Problem.synthetic` share."""

    m: int
    sensing: str = "gaussian"
    seed: int = 0
    snr_db: float | None = None
    wavelet: str | None = None
    level: int | None = None
    basis: str | None = None

    def arguments(self) -> dict[str, Any]:
        """The fields that are set, as keywords."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def checked(self, n: int) -> Self:
        """Refuse, before any long work, what measuring n samples would refuse."""
        m = whole_number(self.m, "m", 1, n)
        if check_kind(self.sensing) not in MATRIX_FREE:
            check_size(m, n)
        chosen_basis(self.basis, self.wavelet, self.level, n)
        snr_db = None if self.snr_db is None else check_snr(self.snr_db)
        return replace(self, m=m, seed=whole_number(self.seed, "seed"), snr_db=snr_db)

    def measure(self, samples: ArrayLike) -> Problem:
        """The problem of recovering these samples."""
        return Problem.measure(samples, **self.arguments())

    def synthetic(self, kind: str, n: int, s: int | None, off_grid: float = 0.0) -> Problem:
        """The problem of recovering a synthetic signal."""
        return Problem.synthetic(kind, n, s=s, off_grid=off_grid, **self.arguments())
