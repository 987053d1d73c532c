"""A whole multi-level run on ECG windows, beside the same eleven solves by other libraries."""

import argparse
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import timed, verdict
from benchmarks.peers import PEERS
from tests.support.ecg_records import PTB, window


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windows", type=int, default=2)
    windows = parser.parse_args().windows
    sl.warm_up()
    against_fastest = []
    for m in (128, 256, 512):
        seconds = dict.fromkeys(["sortedl1", *PEERS], 0.0)
        off = dict.fromkeys(PEERS, 0.0)
        for k in range(windows):
            samples = window(PTB, (7 * k + 1) % 15, k)
            problem = sl.Problem.measure(samples, m, seed=k, wavelet="db10")
            A, b = problem.A, problem.b
            spent, result = timed(partial(sl.recover, A, b, "multi-level"), 5)
            seconds["sortedl1"] += spent / windows
            w = result.weights[-1]
            for name, peer in PEERS.items():
                job = partial(peer, A, b, result.weights)
                spent, u = timed(job)
                if spent < 1:  # a short run is repeated as ours is; a long one averages by itself
                    spent = min(spent, timed(job, 4)[0])
                seconds[name] += spent / windows
                off[name] = max(off[name], abs(w @ np.abs(u) / (w @ np.abs(result.x)) - 1))
        ours = seconds.pop("sortedl1")
        print(f"m = {m}: sortedl1 {1000 * ours:.1f} ms")
        for name, spent in seconds.items():
            print(
                f"  {name:10}{1000 * spent:8.0f} ms {spent / ours:6.0f} times ours; "
                f"last objective off by {off[name]:.0e}"
            )
        exact = min(seconds["lars_path"], seconds["highspy"])
        verdict("  against the faster exact peer", exact / ours, at_least=10)
        against_fastest.append(min(seconds.values()) / ours)
    mean = float(np.exp(np.mean(np.log(against_fastest))))
    verdict("Geometric mean against the fastest peer", mean, at_least=25)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
