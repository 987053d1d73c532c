"""The Tune page of sortedl1: prints its verdict and table, and saves its map as CSV."""

import sortedl1 as sl
from sortedl1.measuring import Measuring
from sortedl1.tuning import Trials
from sortedl1 import read_problem

problem = read_problem('mine.npz')
trials = Trials.of(problem)

tuning = sl.tune(
    trials,
    methods=['two-level'],
    against=['isd'],
    size=3,
    refine=0,
)
print(tuning)
tuning.cells.to_csv("tuning_map.csv", index=False)
