import numpy as np
import sortedl1 as sl


def ridge(A, b, damping: float = 0.1):
    """The least-energy answer, which is not sparse."""
    return A.T @ np.linalg.solve(A @ A.T + damping * np.eye(len(b)), b)


problem = sl.Problem.synthetic("gaussian", n=128, m=50, s=10, seed=0)
comparison = sl.compare(problem, [ridge, "multi-level"], damping=0.01)
print(comparison.table[["mse", "recovered", "change_vs_l1"]])

def stepwise(A, b, K: int | None = None, batch: int = 1):
    """Add the columns that would most improve the least-squares fit."""
    u, support = np.zeros(A.shape[1]), []
    while len(support) < (len(b) // 2 if K is None else K):
        Q = np.linalg.qr(A[:, support]).Q
        outside = A - Q @ (Q.T @ A)
        gain = np.abs(b @ outside) / (np.linalg.norm(outside, axis=0) + 1e-12)
        gain[support] = -1
        support += list(np.argsort(-gain)[:batch])
        u[support] = np.linalg.lstsq(A[:, support], b)[0]
        yield u


batch = sl.Parameter(low=1, high=10, help="How many columns each step takes.")
sl.register_method(stepwise, group="Greedy", label="Stepwise", parameters={"batch": batch})
assert sl.compare(problem, "stepwise", batch=2).table.loc["stepwise", "recovered"]

from sortedl1.studies import recovery_curve

results = recovery_curve(n=64, m=32, s=[4, 16], trials=4, methods="l1,stepwise", batch=2, workers=2)
sl.unregister_method("stepwise")
print(results.summary[["s", "method", "success"]])

def capped(A, b, *, weighted_l1, cap: float = 0.5):
    """Capped ℓ1: entries above the cap go unpenalised."""
    w = np.ones(A.shape[1])
    for _ in range(5):
        u = weighted_l1(w)
        yield sl.Step(u, w, objective=np.minimum(np.abs(u), cap).sum())
        w = np.where(np.abs(u) > cap, 0.0, 1.0)


assert sl.compare(problem, capped).table.loc["capped", "recovered"]
