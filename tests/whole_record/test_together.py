"""A lead by the method "sequence", several methods side by side, and the scores by beat."""

import json

import numpy as np
import pytest
import wfdb
from numpy.testing import assert_array_equal

import sortedl1 as sl
from sortedl1.cli import main
from sortedl1.signals.beats import Beats
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.whole_record import (
    LeadResult,
    LeadRun,
    WindowScore,
    beats_found,
    errors_by_beat,
    reconstruct_lead,
    standings,
)

PULSES = np.exp(-((np.arange(3000) % 250 - 125) ** 2) / 18)
BEATS = Beats(np.arange(12) + 0.5, np.array([*"NNNVNNNNVNNN"]))


def test_sequence_sees_the_matrix_of_the_other_methods_and_keeps_gaps():
    samples = bundled_ecg().read(0, 0, 128 * 30 - 50).samples
    samples[500:700] = np.nan
    run = LeadRun(sl.Signal(samples), "sequence", n=128, m=20)
    assert next(run.passes()).number == 0 and run.done == 0
    assert len(list(run)) == 30
    Phi = sl.sensing_matrix("gaussian", 20, 128)
    B = [Phi @ window for window in np.r_[np.nan_to_num(samples), np.zeros(50)].reshape(-1, 128)]
    assert_array_equal(
        run.result.x, sl.reconstruct_sequence(Phi, B, present=np.isfinite(samples)).x
    )
    l1 = reconstruct_lead(sl.Signal(samples), "l1", n=128, m=20)
    assert_array_equal([w.l1_prd for w in run.result.windows], [w.prd for w in l1.windows])
    assert {window.status for window in run.result.windows} == {"learnt", "gap"}


@pytest.mark.parametrize("length", [1, 40, 150])
def test_a_short_lead_is_left_to_adaptive_with_the_same_noise(length):
    signal, settings = bundled_ecg().read(0, 0, length), {"n": 64, "m": 24, "snr_db": 30}
    found = reconstruct_lead(signal, "sequence", **settings)
    assert "too few" in found.note and np.isfinite(found.x).all()
    whole = length // 64 * 64
    assert found.x[:whole] == pytest.approx(
        reconstruct_lead(signal, "adaptive", **settings).x[:whole]
    )
    with pytest.raises(sl.InputError, match="no parameter 'K'"):
        LeadRun(signal, "sequence", K=3)


def scored(method, prds, l1=(9, 9, 1, np.nan, 1e-12, 9)):
    windows = [
        WindowScore(
            k, k + 1, 1, prd=prd, l1_prd=l1[k], recovered=prd < 1e-9, l1_recovered=l1[k] < 1e-9
        )
        for k, prd in enumerate(prds)
    ]
    return LeadResult(sl.Signal(np.ones(6)), np.ones(6), method, tuple(windows))


def test_a_window_is_won_only_outright():
    a, b = scored("a", [1, 2, 5, np.nan, 1e-13, np.nan]), scored("b", [3, 2, 5, np.nan, 4, 8])
    table = standings([a, b])
    assert table["wins"].to_dict() == {"l1": 1, "a": 1, "b": 1}
    assert table.loc["b", ["median_prd", "worst_prd"]].tolist() == [4, 8]
    with pytest.raises(sl.InputError, match="same windows"):
        standings([a, scored("b", [1])])


@pytest.mark.parametrize(
    ("errors", "wins"),
    [
        ((2e-4, 5e-4), [0, 0]),  # both are recovered, though their PRDs are 0.02% and 0.05%
        ((2e-4, 2e-3), [1, 0]),
        ((3e-3, 2e-3), [0, 1]),
    ],
)
def test_standings_mean_by_recovered_what_metrics_does(errors, wins):
    truth = np.tile([1.0, -1.0], 16)
    settings = {"n": 32, "m": 8, "wavelet": None}

    def first(A, b):
        return truth + errors[0]

    def second(A, b):
        return truth + errors[1]

    results = [reconstruct_lead(sl.Signal(truth), each, **settings) for each in (first, second)]
    assert [each.windows[0].recovered for each in results] == [error < 1e-3 for error in errors]
    assert standings(results)["wins"].tolist() == [0, *wins]


def test_a_lost_beat_shows_under_its_type_and_to_the_detector():
    x, truth = PULSES.copy(), PULSES.copy()
    x[750:1000] = 0
    x[1500:1750] = truth[1500:1750] = np.nan
    result = LeadResult(sl.Signal(truth[250:], 250), x[250:], "l1", (), start=250)
    table = errors_by_beat(result, BEATS)
    assert table["count"].to_dict() == {"N": 8, "V": 2}
    lost = sl.metrics.prd(np.zeros(101), PULSES[100:201])
    assert table["prd"].tolist() == pytest.approx([0, lost / 2**0.5])
    assert table.loc["V", "worst_prd"] == pytest.approx(lost)
    assert beats_found(result, BEATS).to_numpy().tolist() == [[10, 10, 0], [10, 9, 0]]


def test_the_command_learns_and_scores_the_beats(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    wfdb.wrsamp("in", 250, ["mV"], ["II"], PULSES[:, None], fmt=["16"])
    command = ["reconstruct", "in.hea", "-n", "128", "-m", "16", "--method", "sequence", "--beats"]
    assert main(command) == 2
    assert "beat annotations" in capsys.readouterr().err
    wfdb.wrann("in", "atr", (BEATS.seconds * 250).astype(int), BEATS.symbols.tolist())
    assert main([*command, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["method"] == "sequence" and report["beats"]["V"]["count"] == 2
    assert report["beats"]["N"]["prd"] < 10
    assert report["detector"]["reconstruction"] == {"annotated": 12, "found": 12, "false": 0}
    assert main([*command, "--stop", "400"]) == 0
    out, err = capsys.readouterr()
    assert "too few" in out and "Normal beat" in out and "needs 2 s" in err
