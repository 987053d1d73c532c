"""Where you start decides where you end.

Computes the tables that the page draws, prints them, and saves them as CSV.
"""

from sortedl1.teaching.plane import Plane
from sortedl1.teaching.plane import basins
from sortedl1.teaching.plane import local_minimisers
from sortedl1.teaching.plane import onto_line
from sortedl1.teaching.plane import paths
from sortedl1.teaching.plane import penalty_minimisers
from sortedl1.teaching.shapes import contour_maps

tables = {
    "local_minimisers": local_minimisers(plane=Plane(a=(1.0, 0.7), b=-1.0, omega=0.3333333333333333, alpha=1.0, exact=True, step=0.3), method='two-level-ist'),
    "basins": basins(plane=Plane(a=(1.0, 0.7), b=-1.0, omega=0.3333333333333333, alpha=1.0, exact=True, step=0.3), method='two-level-ist', reach=3.0),
    "paths": paths(plane=Plane(a=(1.0, 0.7), b=-1.0, omega=0.3333333333333333, alpha=1.0, exact=True, step=0.3), start=(-2.0, 1.5)),
    "onto_line": onto_line(plane=Plane(a=(1.0, 0.7), b=-1.0, omega=0.3333333333333333, alpha=1.0, exact=True, step=0.3), start=(-2.0, 1.5)),
    "penalty_minimisers": penalty_minimisers(plane=Plane(a=(1.0, 0.7), b=-1.0, omega=0.3333333333333333, alpha=1.0, exact=True, step=0.3), p=0.6666666666666666, a1=1.1, a2=3.7, weight=1.0),
    "penalties": contour_maps(reach=1.71, omega=0.3333333333333333, p=0.6666666666666666, a1=1.1, a2=3.7, weight=1.0),
}
for name, table in tables.items():
    print(name, table, sep="\n", end="\n\n")
    table.to_csv(f"{name}.csv", index=False)
