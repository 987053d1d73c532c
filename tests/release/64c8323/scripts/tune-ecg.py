"""The Tune page of sortedl1: prints its verdict and table, and saves its map as CSV."""

import sortedl1 as sl
from sortedl1.measuring import Measuring
from sortedl1.tuning import Trials
from sortedl1.signals.bundled import bundled_ecg

recording = bundled_ecg()
measuring = Measuring(m=24, sensing='gaussian', seed=0, snr_db=None, wavelet='db10', level=4)
trials = Trials.windows(recording, measuring, channel=0, start=720, n=64, seen=1, unseen=6)

tuning = sl.tune(
    trials,
    methods=['two-level'],
    against=['irls'],
    size=3,
    refine=0,
)
print(tuning)
tuning.cells.to_csv("tuning_map.csv", index=False)
