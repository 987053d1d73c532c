"""Too many spikes, and ℓ1 misses the truth.

Computes the tables that the page draws, prints them, and saves them as CSV.
"""

from sortedl1.teaching.examples import recovery
from sortedl1.teaching.trials import l1_norms

tables = {
    "signal": recovery(seed=2, s=22, methods=['l1']),
    "trials": l1_norms(seeds=range(0, 30), s=21),
}
for name, table in tables.items():
    print(name, table, sep="\n", end="\n\n")
    table.to_csv(f"{name}.csv", index=False)
