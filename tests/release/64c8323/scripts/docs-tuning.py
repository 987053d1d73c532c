import sortedl1 as sl
from sortedl1.measuring import Measuring
from sortedl1.signals import bundled_ecg
from sortedl1.tuning import Trials

trials = Trials.windows(bundled_ecg(), Measuring(m=48, wavelet="db4"), n=128, seen=2, unseen=8)
tuning = sl.tune(trials, "two-level", size=5, yours={"K": 10})
print(tuning)
print(tuning.best.setting, tuning.verdict.decision, tuning.verdict.choice.method.name)

from sortedl1.studies.tuning import tuning_map

cells = tuning_map([trials.seen[0].problem()], "multi-level", K_values=[8, 16], values=[1.0, 2.0])
print(min(cells, key=lambda cell: cell.errors[0]))
