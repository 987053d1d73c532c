"""Every status on structured matrices, judged by HiGHS and the known truth. Exits 1 on a fault.

The families are Fourier, Toeplitz, 0/1, counts, coherent, tall, rank-deficient, offset, badly
scaled, float32 and noisy. The library's tolerances were set with the default seeds in view;
`--first-seed` draws other problems.
"""

import argparse
from collections import Counter

from threadpoolctl import threadpool_limits

from tests.support.families import FAMILIES
from tests.support.status_faults import RUNS, judged


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--family", choices=FAMILIES, action="append")
    arguments = parser.parse_args()
    families, faults = arguments.family or list(FAMILIES), 0
    totals: Counter[str] = Counter()
    for place, family in enumerate(families):
        seeds = range(len(range(place, arguments.problems, len(families))))
        endings: Counter[str] = Counter()
        recovered = dict.fromkeys(RUNS, 0)
        for seed in (arguments.first_seed + k for k in seeds):
            for name, ending, found, untrue in judged(family, seed):
                endings[ending] += 1
                recovered[name] += found
                if untrue:
                    faults += 1
                    print(f"FAULT: {family} {seed}, {name}, {ending}: {untrue}")
        print(f"{family}, {len(seeds)} problems: {dict(endings)}\n  recovered: {recovered}")
        totals += endings
    print(f"{totals.total():,} runs, {totals['converged']:,} converged, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    with threadpool_limits(1):
        raise SystemExit(main())
