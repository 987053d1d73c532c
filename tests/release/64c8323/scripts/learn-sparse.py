"""A sparse signal needs fewer sums.

Computes the tables that the page draws, prints them, and saves them as CSV.
"""

from sortedl1.teaching.examples import recovery
from sortedl1.teaching.trials import over_m

tables = {
    "signal": recovery(seed=0, s=8, m=24, methods=['l1']),
    "trials": over_m(seeds=range(0, 30), n=128, s=8, m_values=[16, 50]),
}
for name, table in tables.items():
    print(name, table, sep="\n", end="\n\n")
    table.to_csv(f"{name}.csv", index=False)
