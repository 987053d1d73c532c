import json
from itertools import islice

import numpy as np
import pandas as pd
import pytest
import pywt
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

import sortedl1 as sl
from sortedl1.cli import main
from sortedl1.linalg.sensing import SENSING
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.whole_record import LeadResult, LeadRun, reconstruct_lead, run, save_lead


@pytest.fixture(scope="module")
def ecg():
    """Five windows of 128 and a short one, with a dropped sample and a gap over a whole window."""
    samples = bundled_ecg().read(0, 0, 700).samples
    samples[[50, *range(240, 400)]] = np.nan
    return sl.Signal(samples, 360.0, "mV", "MLII")


@pytest.fixture(scope="module")
def result(ecg):
    return reconstruct_lead(ecg, n=128, m=64)


def test_a_lead_that_is_sparse_by_window_comes_back_exactly_around_its_gaps():
    rng = np.random.default_rng(0)
    windows = []
    for n in (256, 256, 256, 128):
        bands = pywt.wavedec(np.zeros(n), "db4", "periodization", 3)
        bands[0][rng.choice(n // 8, 5, replace=False)] = rng.normal(size=5)
        windows.append(pywt.waverec(bands, "db4", "periodization"))
    samples = np.concatenate(windows)
    samples[300:320] = np.nan
    found = reconstruct_lead(sl.Signal(samples), n=256, m=100, wavelet="db4", level=3)
    assert_allclose(found.x, samples, atol=1e-8)
    assert [window.m for window in found.windows] == [100, 93, 100, 64]


def test_gaps_stay_and_the_short_last_window_is_included(ecg, result):
    assert_array_equal(np.isnan(result.x), np.isnan(ecg.samples))
    assert [window.present for window in result.windows] == [127, 112, 0, 112, 128, 60]
    assert (result.windows[2].status, result.windows[-1].stop) == ("gap", 700)
    summary = result.summary()
    assert summary["missing"] == 161
    assert summary["mse"] == pytest.approx(np.nanmean((result.x - ecg.samples) ** 2))


def test_a_whole_window_equals_the_single_problem(ecg, result):
    truth = ecg.samples[512:640]
    problem = sl.Problem.measure(truth, 64, wavelet="db10")
    assert_array_equal(result.x[512:640], sl.solve(problem, "multi-level").x)
    error = np.linalg.norm(sl.solve(problem, "l1").x - truth)
    assert result.windows[4].l1_prd == pytest.approx(100 * error / (truth.std() * 128**0.5))


def test_pausing_and_threads_do_not_change_the_answer(ecg):
    settings = {"n": 128, "m": 64, "snr_db": 30}
    lead = LeadRun(ecg, workers=3, **settings)
    assert len(list(islice(lead, 2))) == lead.done == 2
    assert lead.result.x.size == 256
    assert [window.start for window in lead] == [256, 384, 512, 640]
    assert_array_equal(lead.result.x, reconstruct_lead(ecg, workers=1, **settings).x)


@pytest.mark.parametrize("method", sl.METHODS)
def test_any_length_gaps_and_sensing_give_a_finite_answer(method):
    rng = np.random.default_rng(1)
    for length, sensing in zip((1, 33, 34, 67), SENSING, strict=False):
        samples = np.where(rng.random(length) < 0.3, np.nan, rng.normal(size=length))
        samples[-1] = 1.0
        held = sl.METHODS[method].select({"K": 20, "max_steps": 20})
        found = reconstruct_lead(sl.Signal(samples), method, n=32, sensing=sensing, **held)
        assert_array_equal(np.isfinite(found.x), np.isfinite(samples))


def test_a_remnant_of_a_few_samples_is_measured_in_full():
    signal = bundled_ecg().read(0, 0, 264)
    found = reconstruct_lead(signal, n=256, m=64)
    assert found.windows[-1].m == 8
    assert_allclose(found.x[256:], signal.samples[256:], atol=1e-8)


def test_a_function_runs_with_its_parameter_and_a_window_where_it_fails_is_named(caplog):
    def scaled(A, b, factor: float = 1.0):
        if not b.any():
            raise ZeroDivisionError("silence")
        return factor * np.linalg.solve(A, b)

    samples, counts = np.r_[np.arange(16.0), np.zeros(16), np.arange(16.0)], []
    settings = {"n": 16, "m": 16, "factor": 2, "progress": lambda *both: counts.append(both)}
    found = reconstruct_lead(sl.Signal(samples), scaled, **settings)
    assert_allclose(found.x, np.where(np.arange(48) // 16 == 1, np.nan, 2 * samples), atol=1e-8)
    assert counts == [(1, 3), (2, 3), (3, 3)]
    summary = found.summary()
    assert (summary["failed"], summary["mse"]) == (1, pytest.approx(np.mean(samples[:16] ** 2)))
    assert "1 of 3 windows, first from sample 16" in caplog.text and "silence" in caplog.text
    with pytest.raises(sl.MethodError, match=r"'scaled' failed.*silence"):
        reconstruct_lead(sl.Signal(np.zeros(32)), scaled, n=16)


def test_with_noise_the_baseline_is_the_same_beside_any_method(ecg):
    signal = sl.Signal(ecg.samples[512:576])
    found = [reconstruct_lead(signal, name, n=64, m=32, snr_db=10) for name in ("l1", "adaptive")]
    assert found[1].windows[0].l1_prd == found[0].windows[0].prd


def test_a_flat_window_has_no_prd():
    found = reconstruct_lead(sl.Signal(np.r_[np.ones(32), np.sin(np.arange(32) / 5)]), n=32, m=16)
    assert np.isnan(found.windows[0].prd)
    assert found.summary()["worst_prd"] == found.windows[1].prd


@pytest.mark.parametrize(
    ("signal", "settings", "message"),
    [
        (np.ones(9), {}, "Give a Signal"),
        (sl.Signal(np.full(9, np.nan)), {}, "only a gap"),
        (sl.Signal(np.ones(9)), {"n": 8, "m": 9}, "m must be from 1 to 8"),
        (sl.Signal(np.ones(9)), {"n": 8, "lam": np.ones(8)}, "lam"),
        (sl.Signal(np.ones(9)), {"wavelet": "dmey"}, "orthonormal"),
        (sl.Signal(np.ones(9)), {"snr_db": "high"}, "snr_db must be"),
        (sl.Signal(np.ones(9)), {"sensing": ["dct"]}, "Unknown sensing"),
        (sl.Signal(np.ones(9)), {"progress": 1}, "a function"),
    ],
)
def test_bad_settings_are_named(signal, settings, message):
    with pytest.raises(sl.InputError, match=message):
        reconstruct_lead(signal, **settings)


@pytest.mark.parametrize(("name", "tolerance"), [("out.csv", 1e-10), ("out.hea", 1e-4)])
def test_an_export_reads_back_with_its_gaps(result, tmp_path, name, tolerance):
    save_lead(result, tmp_path / name)
    signal = sl.read_signal(tmp_path / name)
    assert (signal.fs, signal.units) == (pytest.approx(360), "mV")
    assert_allclose(signal.samples, result.x, atol=tolerance)
    with pytest.raises(ValueError, match="exists"):
        save_lead(result, tmp_path / name)


@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e4), (0, 5), (0, 0)])
def test_wfdb_keeps_fifteen_bits_at_any_scale(tmp_path, scale, offset):
    x = np.r_[offset + scale * np.sin(np.arange(99)), np.nan]
    save_lead(LeadResult(sl.Signal(x, 128.5, "°C", "é\n#"), x, "l1", ()), tmp_path / "out.hea")
    record = wfdb.rdrecord(str(tmp_path / "out"))
    assert_allclose(record.p_signal[:, 0], x, atol=2 * scale / 2**15)
    assert (record.fs, record.units, record.sig_name) == (128.5, ["degC"], ["e"])


def test_a_files_own_words_cannot_become_a_formula(tmp_path):
    x = np.ones(3)
    save_lead(LeadResult(sl.Signal(x, None, ',=1+1\n"', "=A1"), x, "l1", ()), tmp_path / "out.csv")
    heading = (tmp_path / "out.csv").read_text().splitlines()[0]
    assert heading == "sample,reconstruction (11),original (11)"


@pytest.fixture
def record(ecg, tmp_path, monkeypatch):
    """The record "in", whose signal file has another name."""
    monkeypatch.chdir(tmp_path)
    counts = np.nan_to_num(np.rint(ecg.samples * 200), nan=-32768)
    (tmp_path / "samples.dat").write_bytes(counts.astype("<i2").tobytes())
    (tmp_path / "in.hea").write_text("in 1 360 700\nsamples.dat 16 200 16 0 0 0 0 MLII\n")
    return ["reconstruct", "in.hea", "-n", "128", "-m", "64"]


def test_the_command_reports_and_exports(record, result, capsys):
    assert main([*record, "-o", "new/out.csv", "--errors", "errors.csv"]) == 0
    out, err = capsys.readouterr()
    assert "6/6" in err
    assert f"All  {result.summary()['median_prd']:9.1f}%" in out
    assert "kept as gaps: 161" in out
    assert_allclose(pd.read_csv("new/out.csv")["reconstruction (mV)"], result.x, atol=1e-9)
    assert_allclose(pd.read_csv("errors.csv")["prd"], [window.prd for window in result.windows])
    assert main([*record, "--start", "256", "--stop", "640", "--json"]) == 0
    windows = json.loads(capsys.readouterr().out)["windows"]
    assert [window["start"] for window in windows] == [256, 384, 512]
    assert [windows[0]["prd"], windows[2]["prd"]] == [None, pytest.approx(result.windows[4].prd)]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o in.hea --force", "belongs to the input"),
        ("-o samples.hea --force", "belongs to the input"),
        ("-o ./x/../IN.dat --force", "belongs to the input"),
        ("--errors samples.dat --force", "belongs to the input"),
        ("-o old.csv", "add --force"),
        ("-o a.csv --errors a.csv", "same file"),
        ("-o old.csv/a.csv", "cannot be written"),
        ("-o out.xlsx", "with .csv"),
        ("-o a.b.hea", "only letters"),
    ],
)
def test_the_command_refuses_before_it_works(record, tmp_path, capsys, flags, message):
    (tmp_path / "old.csv").write_text("precious")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main([*record, *flags.split()]) == 2
    err = capsys.readouterr().err
    assert message in err
    assert "Reconstructing" not in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_interrupted_command_keeps_what_is_finished(record, result, monkeypatch, capsys):
    record_window = run.LeadRun._record

    def interrupted(self, number, estimates):
        if number == 2:
            raise KeyboardInterrupt
        return record_window(self, number, estimates)

    monkeypatch.setattr(run.LeadRun, "_record", interrupted)
    assert main([*record, "-o", "out.csv"]) == 130
    assert "--start 256" in capsys.readouterr().err
    assert_allclose(sl.read_signal("out.csv").samples, result.x[:256], atol=1e-9)
