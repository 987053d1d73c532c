"""Sort, weigh, solve again.

Computes the tables that the page draws, prints them, and saves them as CSV.
"""

from sortedl1.teaching.examples import recovery
from sortedl1.teaching.trials import over_K

tables = {
    "signal": recovery(seed=2, K=15, s=21, methods=['l1', 'irl1', 'two-level'], omega=0.1),
    "trials": over_K(seeds=range(0, 30), K_values=[15], s=21, methods=['l1', 'irl1', 'two-level'], omega=0.1),
}
for name, table in tables.items():
    print(name, table, sep="\n", end="\n\n")
    table.to_csv(f"{name}.csv", index=False)
