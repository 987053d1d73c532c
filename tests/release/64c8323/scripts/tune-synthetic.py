"""The Tune page of sortedl1: prints its verdict and table, and saves its map as CSV."""

import sortedl1 as sl
from sortedl1.measuring import Measuring
from sortedl1.tuning import Trials

measuring = Measuring(m=26, sensing='gaussian', seed=1, snr_db=None, wavelet=None, level=None)
trials = Trials.synthetic('gaussian', 64, 15, measuring, seen=2, unseen=6)

tuning = sl.tune(
    trials,
    methods=['two-level', 'multi-level'],
    against=['isd'],
    size=3,
    refine=1,
)
print(tuning)
tuning.cells.to_csv("tuning_map.csv", index=False)
