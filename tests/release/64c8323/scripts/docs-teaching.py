from sortedl1.teaching import trials

runs = trials.over_K(range(5), s=21, K_values=[0, 15, 50], methods=["l1", "two-level"], omega=0.1)
print(trials.successes(runs, "K"))
