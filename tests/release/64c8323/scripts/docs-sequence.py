import sortedl1 as sl
from sortedl1.signals import bundled_ecg

x = bundled_ecg().read("MLII", 0, 256 * 40).samples
Phi = sl.sensing_matrix("gaussian", 32, 256)
B = x.reshape(-1, 256) @ Phi.T  # a row for each window

result = sl.reconstruct_sequence(Phi, B)
print(sl.metrics.prd(result.x, x), result.explanation)
