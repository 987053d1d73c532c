"""How often the adaptive method recovers Gaussian nonzeros at n = 256, m = 100."""

import argparse

import sortedl1 as sl
from benchmarks.common import verdict

METHODS = ("l1", "irl1", "isd", "two-level", "multi-level", "adaptive")


def recovered(result: sl.Result, problem: sl.Problem) -> bool:
    return bool(sl.metrics.recovered(result.x, problem.truth))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-s", type=int, nargs="+", default=[56])
    parser.add_argument("--trials", type=int, default=200)
    arguments = parser.parse_args()
    for s in arguments.s:
        wins = dict.fromkeys(METHODS, 0)
        for trial in range(arguments.trials):
            problem = sl.Problem.synthetic("gaussian", 256, 100, s, seed=(s, trial))
            for method in METHODS:
                wins[method] += recovered(sl.solve(problem, method), problem)
        print(f"s = {s}, of {arguments.trials}:", ", ".join(f"{k} {v}" for k, v in wins.items()))
        if s == 56:
            verdict("  adaptive's share", wins["adaptive"] / arguments.trials, at_least=0.5)


if __name__ == "__main__":
    main()
