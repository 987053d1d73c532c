"""ω and r set the size of the discount.

Computes the tables that the page draws, prints them, and saves them as CSV.
"""

from sortedl1.teaching.examples import recovery
from sortedl1.teaching.trials import over_parameter

tables = {
    "signal": recovery(seed=2, s=21, methods=['l1', 'irl1', 'two-level', 'multi-level'], K=15, omega=0.4, r=2.0),
    "omega_trials": over_parameter(seeds=range(0, 30), s=21, K=15, parameter='omega', values=[0.0, 0.1, 0.3, 0.5, 0.7, 0.85, 1.0], methods=['l1', 'irl1', 'two-level']),
    "r_trials": over_parameter(seeds=range(0, 30), s=21, K=15, parameter='r', values=[0.0, 0.5, 1.0, 2.0, 3.0, 4.5, 6.0], methods=['l1', 'irl1', 'multi-level']),
}
for name, table in tables.items():
    print(name, table, sep="\n", end="\n\n")
    table.to_csv(f"{name}.csv", index=False)
