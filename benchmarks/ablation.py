"""What each ingredient of the adaptive method adds, by leaving it out. Prints Markdown tables."""

import argparse

import numpy as np

import sortedl1 as sl
from benchmarks.adaptive_sparse import recovered
from sortedl1.core.run import Run
from sortedl1.core.system import SubproblemOptions
from sortedl1.methods.algorithms.adaptive.options import AdaptiveOptions
from sortedl1.methods.algorithms.adaptive.pipeline import for_signal, for_vector
from tests.support.bsbl_reference import bsbl_table, problems_of

FOR_VECTORS = {
    "The whole method": AdaptiveOptions(),
    "Plain ℓ1 in place of sorted ℓ1": AdaptiveOptions(sorted_weights=False),
    "No random factors": AdaptiveOptions(jitter=0.0),
    "One sweep": AdaptiveOptions(most_sweeps=1),
    "No posterior mean": AdaptiveOptions(posterior_mean=False),
}
FOR_SIGNALS = {
    "The whole method": AdaptiveOptions(),
    "Plain ℓ1 in place of sorted ℓ1": AdaptiveOptions(sorted_weights=False),
    "No band scales": AdaptiveOptions(band_scales=False),
    "No shifts": AdaptiveOptions(shifts=1),
    "No cosines": AdaptiveOptions(cosines=False),
    "Variances not relearnt": AdaptiveOptions(relearn=False),
    "No posterior mean": AdaptiveOptions(posterior_mean=False),
    "No posterior mean, plain ℓ1": AdaptiveOptions(posterior_mean=False, sorted_weights=False),
}


def run(problem: sl.Problem, options: AdaptiveOptions) -> sl.Result:
    system, subproblem, basis = problem.system, SubproblemOptions(), problem.basis
    if basis is None:
        return Run("adaptive", for_vector(system, subproblem, options), 0, system).result
    steps = for_signal(system, subproblem, problem.Phi, basis, options)
    return Run("adaptive", steps, 0, system, basis).result


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def vectors(trials: int) -> None:
    exact = [sl.Problem.synthetic("gaussian", 256, 100, 55, seed=(55, k)) for k in range(trials)]
    noisy = [
        sl.Problem.synthetic("gaussian", 256, 100, 35, seed=(35, k), snr_db=30) for k in range(20)
    ]
    print_row("", f"Recovered of {trials}, s = 55", "Mean SNR in dB, s = 35, 30 dB noise")
    for name, options in FOR_VECTORS.items():
        wins = sum(recovered(run(p, options), p) for p in exact)
        snr = np.mean([sl.metrics.snr_db(run(p, options).x, p.truth) for p in noisy])
        print_row(name, wins, f"{snr:.1f}")


def signals() -> None:
    table = bsbl_table()
    groups = {key: problems_of(rows) for key, rows in table.groupby(["database", "m"])}
    print_row("Mean PRD", *(f"{database} {m}" for database, m in groups))
    for name, options in FOR_SIGNALS.items():
        means = [
            np.mean([sl.metrics.prd(run(p, options).x, p.truth) for p in problems])
            for problems in groups.values()
        ]
        print_row(name, *(f"{mean:.2f}" for mean in means))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=50)
    vectors(parser.parse_args().trials)
    print()
    signals()
