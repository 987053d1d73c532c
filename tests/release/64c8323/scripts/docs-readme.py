import sortedl1 as sl

problem = sl.Problem.synthetic("gaussian", n=256, m=100, s=40)
result = sl.recover(problem.A, problem.b, method="multi-level", K=40)
print(result.x, result.status)
print(sl.compare(problem, ["multi-level", "omp", "adaptive"]).table)
