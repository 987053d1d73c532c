"""Why do IRL1 and two-level differ from the paper's ECG tables? Change one thing at a time.

Every variant solves the same windows of the paper's record with the same matrices. Figures are
mean errors in the paper's unit, at m = 128 / 256 / 512. It takes about seven minutes of one core.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace

import loky
import numpy as np
from tqdm import tqdm

from sortedl1 import Problem, Wavelet, metrics, solve
from sortedl1.studies import EcgTable, published_tables
from sortedl1.studies.published import PAPER_UNIT_MV
from sortedl1.typing import Array
from tests.support.ecg_records import PTB, record
from tests.support.loose_admm import Loose, loosen

COLUMNS = ("l1", "irl1", "isd", "two-level", "multi-level")
SORTED = ("two-level", "multi-level")
COUNTS = 2000.0  # of the converter, in a millivolt of the paper's record


@dataclass(frozen=True)
class Variant:
    """`per_mv` is the unit that the methods see; `count(|u⁰|, m)` stands in for ‖u⁰‖₀."""

    name: str
    methods: tuple[str, ...] = COLUMNS
    level: int = 5
    per_mv: float = 1.0
    loose: Loose | None = None
    count: Callable[[Array, int], int] | None = None
    rounds: int | None = None


def above(share: float) -> Callable[[Array, int], int]:
    return lambda u, m: int(np.sum(u > share * u.max()))


def half_of_m(u: Array, m: int) -> int:
    return m // 2


VARIANTS = (
    Variant("Ours: exact, level 5, mV"),
    Variant("Level 4", level=4),
    Variant("Level 7", level=7),
    Variant("Level 10", level=10),
    Variant("Samples in 0.5 mV", ("irl1",), per_mv=2.0),
    Variant("Samples in volts", ("irl1",), per_mv=1e-3),
    Variant("Samples in ADC counts", per_mv=COUNTS),
    Variant("Two reweightings, not three", ("irl1",), rounds=2),
    Variant("30 rounds, not ten", SORTED, rounds=30),
    Variant("ADMM to 1e-3, orthonormal rows", loose=Loose(1e-3)),
    Variant("ADMM to 1e-2, orthonormal rows", loose=Loose(1e-2)),
    Variant("ADMM to 3e-2, orthonormal rows", loose=Loose(3e-2)),
    Variant("ADMM to 1e-2, orthonormal rows, warm", loose=Loose(1e-2, warm=True)),
    Variant("ADMM to 1e-2, N(0, 1/m) entries", loose=Loose(1e-2, "scaled")),
    Variant("ADMM to 1e-2, N(0, 1) entries", loose=Loose(1e-2, "unit")),
    Variant("ADMM to 1e-3, ADC counts", ("irl1",), per_mv=COUNTS, loose=Loose(1e-3)),
    Variant("ADMM to 1e-2, ADC counts", ("irl1",), per_mv=COUNTS, loose=Loose(1e-2)),
    Variant("ADMM to 1e-2, every nonzero counted", SORTED, loose=Loose(1e-2), count=above(0)),
    Variant("Count n, so K = 341", SORTED, count=lambda u, m: u.size),
    Variant("Count above 0.1% of the largest", SORTED, count=above(1e-3)),
    Variant("Count above 1% of the largest", SORTED, count=above(1e-2)),
    Variant("Count above 3% of the largest", SORTED, count=above(3e-2)),
    Variant("Count m/2, so K = m/6", SORTED, count=half_of_m),
    Variant("Count m/2, and 30 rounds", SORTED, count=half_of_m, rounds=30),
)


def errors(base: Problem, variants: tuple[Variant, ...] = VARIANTS) -> Array:
    """One window's errors, with a row for each variant and a column for each method."""
    found = np.full((len(variants), len(COLUMNS)), np.nan)
    for row, variant in enumerate(variants):
        problem = base
        if (variant.level, variant.per_mv) != (5, 1.0):
            basis = Wavelet(base.n, "db10", variant.level)
            problem = replace(base, b=base.b * variant.per_mv, basis=basis)
        if variant.loose:
            problem = loosen(problem, variant.loose)
        held = {"max_steps": variant.rounds}
        if variant.loose or variant.count:
            # An exact solution has m nonzeros; a loose one has no count of its own to go by.
            start = np.abs(solve(problem, "l1").coefficients)
            held["K"] = (variant.count(start, base.m) if variant.count else base.m) // 3
        for method in variant.methods:
            given = {k: v for k, v in held.items() if k != "K" or method in SORTED}
            x = solve(problem, method, **given).x / variant.per_mv
            found[row, COLUMNS.index(method)] = metrics.l2(x, base.truth) / PAPER_UNIT_MV
    return found


def _one_window(recipe: Callable[[], Problem]) -> Array:
    return errors(recipe())


def _row(name: str, figures: Array) -> str:
    cells = ["" if np.isnan(f).all() else " / ".join(f"{v:.2f}" for v in f) for f in figures]
    return "| " + " | ".join([f"{name:38}", *(f"{cell:18}" for cell in cells)]) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windows", type=int, default=3, help="of each channel (default: 3)")
    parser.add_argument("--workers", type=int, help="processes (default: one for each core)")
    arguments = parser.parse_args()
    study = EcgTable(records=record(PTB))
    # Each channel gives other windows, so that together they cover the record.
    places = [
        at
        for at in study.coordinates()
        if (at["window"] - 5 * at["channel"]) * 3 % 37 < arguments.windows
    ]
    with loky.ProcessPoolExecutor(arguments.workers) as pool:
        answers = pool.map(_one_window, map(study.recipe, places))
        found = np.array(list(tqdm(answers, total=len(places), mininterval=5)))
    m = np.array([at["m"] for at in places])
    means = np.stack([found[m == size].mean(axis=0) for size in study.m], axis=-1)
    theirs = published_tables().pivot_table("error", "method", "m").reindex(COLUMNS)
    print("| " + " | ".join([f"{'':38}", *(f"{name:18}" for name in COLUMNS)]) + " |")
    print("|---" * (len(COLUMNS) + 1) + "|")
    print(_row("Published", theirs.to_numpy()))
    for variant, figures in zip(VARIANTS, means, strict=True):
        print(_row(variant.name, figures))


if __name__ == "__main__":
    main()
