import sortedl1 as sl

problem = sl.Problem.synthetic("gaussian", n=128, m=50, s=20, seed=0)
print(sl.compare(problem, ["multi-level", "omp", "scad"]).table[["mse", "recovered", "seconds"]])
print(sl.solve(problem, "cosamp", K=20).status)
