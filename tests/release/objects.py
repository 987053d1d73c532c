"""An object of each kind that the library hands out, reached by documented calls alone."""

import tempfile

import numpy as np
import wfdb

import sortedl1 as sl
from sortedl1 import signals, studies
from sortedl1.measuring import Measuring
from sortedl1.signals import physionet
from sortedl1.sklearn import SortedL1Regressor
from sortedl1.studies.tuning import tuning_map
from sortedl1.teaching import plane
from sortedl1.whole_record import LeadRun, reconstruct_lead

_STUDY = "NAME cells columns digest held notes revisions rows"
# Private in all but spelling: the manual has these words, but for other things.
UNDOCUMENTED = {
    "Problem": "scaled system",
    "iterate": "expected_steps",
    "METHODS[name]": "family overrides parameter run takes",
    "RemoteError": "absent",
    "Address": "exact page",
    "RecoveryCurve": _STUDY,
    "PhaseTransition": _STUDY,
    "EcgTable": _STUDY,
}


def _beats():
    with tempfile.TemporaryDirectory() as place:
        samples = np.sin(np.arange(500.0))[:, None]
        wfdb.wrsamp("a", 250, ["mV"], ["II"], samples, fmt=["16"], write_dir=place)
        wfdb.wrann("a", "atr", np.array([100, 300]), ["N", "V"], write_dir=place)
        return sl.open_recording(f"{place}/a.hea").beats()


def objects():
    problem = sl.Problem.synthetic("gaussian", 32, 16, 7, seed=1)
    run, result = sl.iterate(problem, "two-level"), sl.solve(problem, "two-level")
    steps = list(run)
    recording = signals.bundled_ecg()
    signal = recording.read("MLII", 0, 64)
    Phi = sl.sensing_matrix("gaussian", 12, 32)
    B = signal.samples.reshape(-1, 32) @ Phi.T
    sequence_run = sl.iterate_sequence(Phi, B)
    passes = list(sequence_run)
    lead = reconstruct_lead(signal, "l1", n=32, m=12)
    problems = [sl.Problem.synthetic("gaussian", 32, 16, 7, seed=seed) for seed in range(8)]
    tuning = sl.tune(problems, "two-level", against=["isd"], size=3, refine=0, workers=1)
    results = studies.recovery_curve(n=20, m=10, s=2, trials=1, methods="l1", workers=1)
    return {
        "Problem": problem,
        "Result": result,
        "Status": result.status,
        "iterate": run,
        "Step": steps[0],
        "Outcome": sl.Outcome(result.status),
        "METHODS[name]": sl.METHODS["two-level"],
        "Parameter": sl.Parameter(low=1, high=10),
        "Comparison": sl.compare(problem, "isd"),
        "Wavelet": sl.Wavelet(32, "haar"),
        "PartialDCT": sl.PartialDCT(8, 32),
        "Measuring": Measuring(12),
        "Recording": recording,
        "Recording.beats()": _beats(),
        "Channel": recording.channels[0],
        "Signal": signal,
        "Upload": signals.Upload("a.csv", b"1\n2\n"),
        "AmbiguousFileError": signals.AmbiguousFileError("Which?", "sheet", ["a", "b"]),
        "GapError": signals.GapError("A gap.", 0),
        "RemoteError": physionet.RemoteError("No answer."),
        "Address": physionet.parse_address("mitdb/100"),
        "Database": physionet.DATABASES["mitdb"],
        "iterate_sequence": sequence_run,
        "a pass of iterate_sequence": passes[0],
        "SequenceResult": sl.reconstruct_sequence(Phi, B),
        "LeadRun": LeadRun(signal, "l1", n=32, m=12),
        "LeadResult": lead,
        "WindowScore": lead.windows[0],
        "Tuning": tuning,
        "Tuning.best": tuning.best,
        "Tuning.verdict": tuning.verdict,
        "Trials": tuning.trials,
        "Trials.seen[0]": tuning.trials.seen[0],
        "Cell": next(iter(tuning_map([problem], "two-level", K_values=[4], values=[0.5]))),
        "Results": results,
        "RecoveryCurve": results.study,
        "PhaseTransition": studies.PhaseTransition(),
        "EcgTable": studies.EcgTable(records="bundled"),
        "Plane": plane.Plane(a=(1.0, 0.7), b=1.6, omega=0.3, alpha=1.0),
        "SortedL1Regressor": SortedL1Regressor(K=3, alpha=10.0).fit(problem.A, problem.b),
    }
