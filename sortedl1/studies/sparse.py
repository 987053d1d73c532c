"""The studies on made-up sparse signals: the paper's second and third figures."""

from abc import abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from sortedl1._utils.checks import whole_number
from sortedl1.core.synthetic import SPARSE
from sortedl1.errors import InputError
from sortedl1.evaluation.jobs import ProblemFactory
from sortedl1.measuring import Measuring
from sortedl1.studies.grids import real_grid, whole_grid
from sortedl1.studies.study import Coordinates, Study
from sortedl1.studies.theory import donoho_tanner

# It holds the rise from 0 to 100% of each default method at n = 100, or nearly all of it.
DEFAULT_BAND = (-0.12, 0.32)
MAX_CELLS = 10**6  # a summary holds a row for each, and for each method


@dataclass(frozen=True, kw_only=True)
class SparseStudy(Study):
    """`trials` problems in each cell, with nonzeros drawn by the law `kind`."""

    MEASURES = ("success", "linf", "mse")

    kind: str = "gaussian"
    trials: int = 100

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.kind, str) or self.kind not in SPARSE:
            raise InputError(f"Unknown kind {self.kind!r}; choose from {', '.join(SPARSE)}.")
        self._set(trials=whole_number(self.trials, "trials", 1, 10**9))

    @abstractmethod
    def cells(self) -> Iterator[Coordinates]:
        """Yield the values of the `CELL` columns, for each cell."""

    @abstractmethod
    def cell_count(self) -> int:
        """How many cells there are, found without listing them."""

    def coordinates(self) -> Iterator[Coordinates]:
        for trial in range(self.trials):
            for cell in self.cells():
                # Not the noise level: a sweep then adds more and more noise to the same problems.
                seed = self.trial_seed(cell["m"], cell["s"], trial)
                yield {**cell, "trial": trial, "seed": seed}

    def check(self) -> None:
        super().check()
        if self.cell_count() > MAX_CELLS:
            raise InputError(
                f"The grid has {self.cell_count():,} cells, and a study may have {MAX_CELLS:,}; "
                "take longer steps."
            )

    def count(self) -> int:
        return self.trials * self.cell_count()

    def problem_factory(self, coordinates: Coordinates) -> ProblemFactory:
        measuring = Measuring(
            coordinates["m"], self.sensing, coordinates["seed"], coordinates.get("snr_db")
        )
        return partial(measuring.synthetic, self.kind, self.n, coordinates["s"])


@dataclass(frozen=True, kw_only=True)
class PhaseTransition(SparseStudy):
    """Success over every pair of `m` and `s` with s ≤ m.

    Parameters
    ----------
    n, m, s, band, trials, kind, sensing, methods, K, r, omega, seed
        As for `phase_transition`.
    parameters : mapping, optional
        The methods' other parameters, by name or as ``"method.name"``.

    Examples
    --------
    >>> PhaseTransition(n=40, m=[10, 20], s="2:8:2", trials=5).count()
    40
    """

    NAME = "phase-transition"
    COORDINATES: ClassVar = {"m": "int64", "s": "int64", "trial": "int64"}
    CELL = ("m", "s")

    n: int = 100
    m: Any = None
    s: Any = None
    band: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.band is not None:
            self._set(band=real_grid(self.band, "band", -1, 1))
            if len(self.band) != 2:
                raise InputError("band is two different offsets of s/m, such as -0.12,0.32.")
        tenths = [max(1, self.n * tenth // 10) for tenth in range(1, 10)]
        m = whole_grid(tenths if self.m is None else self.m, "m", 1, self.n)
        step = max(1, self.n // (100 if self.band else 20))
        default_s = range(min(max(1, step // 2), m[-1]), m[-1] + 1, step)
        self._set(m=m, s=whole_grid(default_s if self.s is None else self.s, "s", 1, self.n))
        if self.s[0] > m[-1]:
            raise InputError("Every s exceeds every m, so there is no cell; give a smaller s.")
        if not self.cell_count():
            raise InputError("No s lies in the band, so there is no cell; widen it.")

    @cached_property
    def _s_indices(self) -> list[range]:
        """For each m, the places in `s` of its cells."""
        m = np.array(self.m)
        low, high = np.zeros_like(m), m
        if self.band:
            low, high = (m * np.minimum(donoho_tanner(m / self.n) + end, 1) for end in self.band)
        ends = zip(low.tolist(), high.tolist(), strict=True)
        return [range(bisect_left(self.s, a), bisect_right(self.s, b)) for a, b in ends]

    def cells(self) -> Iterator[Coordinates]:
        spans = zip(self.m, self._s_indices, strict=True)
        return ({"m": m, "s": self.s[index]} for m, span in spans for index in span)

    def cell_count(self) -> int:
        return sum(map(len, self._s_indices))


@dataclass(frozen=True, kw_only=True)
class RecoveryCurve(SparseStudy):
    """Success and time against `s`; with `snr_db`, each s is measured at each of those levels.

    Parameters
    ----------
    n, m, s, snr_db, trials, kind, sensing, methods, K, r, omega, seed
        As for `recovery_curve`.
    parameters : mapping, optional
        The methods' other parameters, by name or as ``"method.name"``.

    Examples
    --------
    >>> study = RecoveryCurve(s=30, methods="irl1", parameters={"max_steps": 9})
    >>> study.command().partition("--method")[2]
    ' irl1 -p max_steps=9 --seed 0'
    """

    NAME = "recovery-curve"
    COORDINATES: ClassVar = {"m": "int64", "s": "int64", "snr_db": "float64", "trial": "int64"}
    CELL = ("m", "s", "snr_db")

    n: int = 256
    m: int = 100
    s: Any = None
    snr_db: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        m = whole_number(self.m, "m", 1, self.n)
        twentieths = range(4, 15) if self.snr_db is None else [6]
        default_s = [max(1, m * part // 20) for part in twentieths]
        self._set(m=m, s=whole_grid(default_s if self.s is None else self.s, "s", 1, self.n))
        if self.snr_db is not None:
            self._set(snr_db=real_grid(self.snr_db, "snr_db", -20, 200))

    def cells(self) -> Iterator[Coordinates]:
        levels = self.snr_db or [None]
        return ({"m": self.m, "s": s, "snr_db": level} for s in self.s for level in levels)

    def cell_count(self) -> int:
        return len(self.s) * len(self.snr_db or [None])
