"""Whole records by `reconstruct_sequence`, beside CSNet's recorded errors and beside `adaptive`.

    python -m benchmarks.sequence records [100 119 ...] [-m 26 64]
    python -m benchmarks.sequence ptb | short | scale

csnet_ecg.csv holds the PRD of CSNet, a network trained on 38 MIT-BIH records, as published in
shailesh1729/ecg-codec (Apache 2.0). Its protocol: channel 0 in mV, windows of 256, a 0/1 matrix
with four ones a column, and a PRD over the record with the mean left in. Its measurements were
quantised; Gaussian noise of 1.2% of their RMS stands in for that here. Times are processor times.
"""

import argparse
import os
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import sortedl1 as sl
from benchmarks.common import verdict
from sortedl1.core.system import SubproblemOptions
from sortedl1.methods.algorithms.adaptive import pipeline
from sortedl1.methods.algorithms.adaptive.options import AdaptiveOptions
from sortedl1.sequence.api import SequenceRun
from sortedl1.sequence.measurements import Measurements
from sortedl1.sequence.options import SequenceOptions
from sortedl1.signals.beats import Beats
from sortedl1.signals.wfdb.records import WfdbRecording, open_wfdb
from sortedl1.typing import Array
from sortedl1.whole_record import LeadResult, beats_found, errors_by_beat
from sortedl1.whole_record.by_beat import beat_spans
from tests.support.ecg_records import PTB, record

N, NOISE = 256, 0.012
DEVELOPMENT = ("106", "201", "208", "228")
_OVER_CSNET = {26: 0.45, 64: 0.7}
_SAMPLED = 120  # windows, and ventricular beats, on which the slower `adaptive` is run


def mitdb(name: str) -> WfdbRecording:
    """A MIT-BIH record, which the test data may keep in a folder `more`."""
    more = Path(os.environ.get("SORTEDL1_TEST_DATA", "."), "more", f"{name}.hea")
    found = open_wfdb(more.with_suffix("")) if more.exists() else record(name)
    assert isinstance(found, WfdbRecording)
    return found


def measured(samples: Array, m: int) -> tuple[Array, Array, Array]:
    """The matrix, the measurements and the whole windows, by CSNet's protocol."""
    rng = np.random.default_rng(m)
    Phi = rng.permuted(np.repeat(np.arange(m)[:, None] < 4, N, axis=1), axis=0).astype(float)
    X = samples[: samples.size // N * N].reshape(-1, N)
    B = X @ Phi.T
    return Phi, B + NOISE * np.sqrt(np.mean(B**2)) * rng.standard_normal(B.shape), X


def prd(found: Array, truth: Array) -> float:
    """CSNet's PRD, with the mean left in."""
    return float(100 * np.linalg.norm(found.ravel() - truth.ravel()) / np.linalg.norm(truth))


def spaced(count: int) -> Array:
    return np.unique(np.linspace(0, count - 1, min(count, _SAMPLED)).astype(int))


def by_adaptive(Phi: Array, B: Array) -> tuple[Array, float]:
    """Each window alone, and the seconds that one takes."""
    start = time.thread_time()
    X = np.array([sl.reconstruct(Phi, b, "adaptive").x for b in B])
    return X, (time.thread_time() - start) / len(B)


def whole_record(name: str, m: int) -> None:
    signal, beats = mitdb(name).read(0), mitdb(name).beats()
    assert beats is not None and signal.fs
    Phi, B, X = measured(signal.samples, m)
    ours = sl.reconstruct_sequence(Phi, B)
    table = pd.read_csv(Path(__file__).with_name("csnet_ecg.csv"), dtype={"record": str})
    csnet = table.set_index(["record", "m"]).prd.get((name, m), np.nan)
    print(f"\nRecord {name}, m = {m}: time scale {ours.time_scale}")
    what = f"PRD {prd(ours.x, X):.2f} over CSNet's {csnet}"
    verdict(what, prd(ours.x, X) / csnet, at_most=_OVER_CSNET.get(m, 1.0))
    some = spaced(len(B))
    alone, seconds = by_adaptive(Phi, B[some])
    found = ours.x.reshape(X.shape)
    print(
        f"On {some.size} windows: {prd(found[some], X[some]):.2f}, "
        f"adaptive {prd(alone, X[some]):.2f}"
    )
    what = f"Time {ours.cpu_seconds:.0f} s over adaptive's {seconds * len(B):.0f} s"
    verdict(what, ours.cpu_seconds / (seconds * len(B)), at_most=1.5)

    errors = sl.metrics.prd(found, X)
    worst = np.argsort(-errors)[:5]
    print(f"Windows' PRD, mean removed: median {np.median(errors):.1f}; the worst (adaptive's):")
    for k, theirs in zip(
        worst, sl.metrics.prd(by_adaptive(Phi, B[worst])[0], X[worst]), strict=True
    ):
        print(f"  at {k * N / signal.fs:6.1f} s: {errors[k]:.1f} ({theirs:.1f})")
    result = LeadResult(sl.Signal(X.ravel(), signal.fs), ours.x, "sequence", ())
    print(errors_by_beat(result, beats).round(1).to_string())
    print(beats_found(result, beats).to_string())
    ventricular(result, beats, Phi, B)


def ventricular(result: LeadResult, beats: Beats, Phi: Array, B: Array) -> None:
    seconds = beats.seconds[beats.symbols == "V"]
    if not seconds.size:
        return
    seconds = seconds[spaced(seconds.size)]
    some = Beats(seconds, np.full(seconds.size, "V"))
    windows = np.unique(beat_spans(result, some)[1] // N)
    alone = np.full((len(B), N), np.nan)
    alone[windows] = by_adaptive(Phi, B[windows])[0]
    rival = LeadResult(result.signal, alone.ravel(), "adaptive", ())
    ours, theirs = (errors_by_beat(each, some).prd["V"] for each in (result, rival))
    what = f"{seconds.size} ventricular beats: PRD {ours:.1f} over adaptive's {theirs:.1f}"
    verdict(what, ours / theirs, at_most=1.0)


def ptb() -> None:
    for m in (128, 256):
        Phi = np.random.default_rng(m).standard_normal((m, 1024)) / np.sqrt(m)
        for channel in (0, 7, 13):
            signal = record(PTB).read(channel, 0, 37 * 1024)
            X = signal.samples.reshape(-1, 1024)
            result, (alone, seconds) = (
                sl.reconstruct_sequence(Phi, X @ Phi.T),
                by_adaptive(Phi, X @ Phi.T),
            )
            ours, theirs = (sl.metrics.prd(x.reshape(X.shape), X).mean() for x in (result.x, alone))
            what = (
                f"Lead {signal.name}, m = {m}, time scale {result.time_scale}, in "
                f"{result.cpu_seconds / seconds / len(X):.1f} times the time: mean PRD {ours:.2f} "
                f"over adaptive's {theirs:.2f}"
            )
            verdict(what, ours / theirs, at_most=0.999)


def short() -> None:
    """What the Gaussian atoms add to `adaptive` on single windows."""
    for name in ("100", "119"):
        for m in (26, 64):
            Phi, B, X = measured(mitdb(name).read(0).samples, m)
            some, before = spaced(len(B)), []
            for b in B[some]:
                problem = sl.Problem(Phi, b, sl.Wavelet(N))
                parts = (
                    problem.system,
                    SubproblemOptions(),
                    Phi,
                    sl.Wavelet(N),
                    AdaptiveOptions(gaussian_atoms=False),
                )
                before.append(
                    problem.synthesise(list(pipeline.for_signal(*parts))[-1].coefficients)
                )
            now, then = (prd(x, X[some]) for x in (by_adaptive(Phi, B[some])[0], np.array(before)))
            print(f"Record {name}, m = {m}: PRD {now:.1f}; without Gaussian atoms {then:.1f}")


def scale() -> None:
    """Record 100, and ten copies of it, at m = 26, with one pass of neighbours and not six."""
    samples, costs = mitdb("100").read(0).samples, []
    for copies in (1, 10):
        Phi, B, _ = measured(np.tile(samples, copies), 26)
        tracemalloc.start()
        result = SequenceRun(
            *Measurements.checked(Phi, B, None, None), SequenceOptions(passes=1)
        ).result
        # The answer, a flag for each of its samples, and a copy of B.
        kept = result.x.nbytes + result.x.size + B.nbytes
        costs.append((result.cpu_seconds, (tracemalloc.get_traced_memory()[1] - kept) / 2**20))
        tracemalloc.stop()
        seconds, working = costs[-1]
        print(
            f"{30 * copies} minutes: {seconds:.1f} s, {working:.0f} MiB "
            f"beside {kept / 2**20:.0f} kept"
        )
    verdict("Time for ten times the record", costs[1][0] / costs[0][0], at_most=12)
    verdict("Working memory for ten times the record", costs[1][1] / costs[0][1], at_most=1.2)


def main() -> None:
    parser = argparse.ArgumentParser(description="Whole records by reconstruct_sequence.")
    parser.add_argument(
        "part", nargs="?", default="records", choices=("records", "ptb", "short", "scale")
    )
    parser.add_argument("records", nargs="*", default=["100", "119"])
    parser.add_argument("-m", type=int, nargs="+", default=[26, 64])
    arguments = parser.parse_args()
    sl.warm_up()
    sl.reconstruct_sequence(*measured(mitdb("100").read(0, 0, 20 * N).samples, 26)[:2])  # compiles
    if arguments.part != "records":
        {"ptb": ptb, "short": short, "scale": scale}[arguments.part]()
        return
    for name in arguments.records:
        for m in arguments.m:
            whole_record(name, m)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
