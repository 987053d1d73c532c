"""A measurement is a weighted sum.

Computes the tables that the page draws, prints them, and saves them as CSV.
"""

from sortedl1.teaching.examples import recovery
from sortedl1.teaching.examples import weighted_sum
from sortedl1.teaching.trials import over_m

tables = {
    "sum": weighted_sum(seed=3, n=10, m=10),
    "signal": recovery(seed=3, n=10, m=10, s=10, methods=['l1']),
    "trials": over_m(seeds=range(0, 30), m_values=[9, 10], n=10, s=10),
}
for name, table in tables.items():
    print(name, table, sep="\n", end="\n\n")
    table.to_csv(f"{name}.csv", index=False)
