"""IST: step, sort, shrink.

Computes the tables that the page draws, prints them, and saves them as CSV.
"""

from sortedl1.teaching.examples import recovery
from sortedl1.teaching.trials import over_shrinkage

tables = {
    "signal": recovery(seed=0, methods=['l1', 'two-level-ist'], s=10, K=10, alpha=2.0, omega=0.5, accelerated=False),
    "trials": over_shrinkage(seeds=range(0, 30), omegas=[0.2, 1.0], s=10, K=10, alpha=2.0),
}
for name, table in tables.items():
    print(name, table, sep="\n", end="\n\n")
    table.to_csv(f"{name}.csv", index=False)
