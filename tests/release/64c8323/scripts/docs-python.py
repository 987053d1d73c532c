import numpy as np
import sortedl1 as sl

rng = np.random.default_rng(0)
A = rng.standard_normal((100, 256)) / 10
u = np.zeros(256)
u[:38] = rng.standard_normal(38)
b = A @ u

result = sl.recover(A, b, method="multi-level")  # the paper's schedule
assert np.abs(result.x - u).max() < 1e-9

held = sl.recover(A, b, method="two-level", K=30, omega=0.2, alpha=50.0)
print(held.status, "-", held.status.explanation)

problem = sl.Problem.synthetic("gaussian", n=256, m=100, s=40)
comparison = sl.compare(problem, ["multi-level", "isd"], K=40)
print(comparison.table[["mse", "recovered", "change_vs_l1"]])
