"""Weights, γ, u ≥ 0, complex data and several vectors, in problem files and in the commands."""

import json

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.linalg

import sortedl1 as sl
from sortedl1.cli import main
from sortedl1.runtime.paths import DATA
from sortedl1.signals import SignalWarning, bundled_ecg
from tests.support.group_problems import complex_fourier, several_vectors, two_leads

RECORD = str(next((DATA / "ecg").glob("*.hea")))
ROWS, COMPLEX = several_vectors(16, 40, 3, 2), complex_fourier(16, 40, 3)


def report(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("problem", "names", "columns"),
    [(ROWS, "ABX", ["l1 0", "l1 1"]), (COMPLEX, "Ayx", ["l1 real", "l1 imaginary"])],
)
def test_a_file_is_solved_scored_and_saved(problem, names, columns, tmp_path, capsys):
    path, out = tmp_path / "problem.mat", tmp_path / "answer.csv"
    scipy.io.savemat(path, dict(zip(names, (problem.Phi, problem.b, problem.truth), strict=True)))
    found = report(capsys, "recover", path, "--method", "l1", "--out", out)
    assert found["methods"]["l1"]["recovered"] and found["variables"]["truth"] == names[2]
    saved = pd.read_csv(out)
    assert list(saved) == columns
    assert np.allclose(saved, problem.truth.view(float).reshape(40, 2))


def test_a_files_complex_basis_is_found_for_several_vectors(tmp_path):
    Psi = scipy.linalg.dft(40, "sqrtn")
    signal = Psi @ ROWS.truth
    np.savez(tmp_path / "p.npz", Phi=ROWS.Phi, Y=ROWS.Phi @ signal, F=Psi, X=signal)
    problem = sl.read_problem(tmp_path / "p.npz")
    assert np.array_equal(problem.truth, signal) and np.allclose(sl.solve(problem).x, signal)


def test_a_files_prior_is_taken_and_can_be_left_out(tmp_path, capsys):
    path, w, x = tmp_path / "p.npz", np.linspace(0, 2, 40), np.abs(ROWS.truth[:, 0])
    np.savez(path, A=ROWS.Phi, b=ROWS.Phi @ x, weights=w, other=w[::-1], positive=True, gamma=0.5)
    problem = sl.read_problem(path)
    assert np.array_equal(problem.weights, w) and problem.positive and problem.gamma == 0
    assert sl.read_problem(path, basis="haar").gamma == 0.5
    assert sl.read_problem(path, weights="none").weights is None
    found = report(capsys, "recover", path, "--weights", "other")
    assert found["variables"]["weights"] == "other" and list(found["failures"]) == ["adaptive"]
    assert main(["recover", str(path), "--method", "adaptive"]) == 1


def test_weights_that_do_not_fit_are_an_error_only_if_asked_for(tmp_path):
    np.savez(tmp_path / "p.npz", A=ROWS.Phi, b=ROWS.b[:, 0], weights=-np.ones(40))
    with pytest.warns(SignalWarning, match="weights is not used: weights must be nonnegative"):
        assert sl.read_problem(tmp_path / "p.npz").weights is None
    with pytest.raises(sl.InputError, match="must be nonnegative"):
        sl.read_problem(tmp_path / "p.npz", weights="weights")


def test_all_leads_with_gamma_in_recover_and_tune(tmp_path, capsys):
    np.savetxt(tmp_path / "leads.csv", leads := two_leads(64), delimiter=",")
    flags = [tmp_path / "leads.csv", "-n", 64, "-m", 24, "--all-leads", "--gamma", 0.5]
    x = sl.solve(sl.Problem.measure(leads, 24, wavelet="db10", gamma=0.5), "l1").x
    expected = pytest.approx(np.mean((x - leads) ** 2))
    assert report(capsys, "recover", *flags, "--method", "l1")["methods"]["l1"]["mse"] == expected
    small = ["--seen", 1, "--unseen", 0, "--size", 2, "--refine", 0, "--workers", 1]
    rows = report(capsys, "tune", *flags, *small)["rows"]
    assert any(value == expected for row in rows if row["method"] == "l1" for value in row.values())
    assert main(["recover", RECORD, "--all-leads"]) == 2
    assert "no other channel" in capsys.readouterr().err


def test_a_whole_lead_takes_gamma(capsys):
    flags = ["reconstruct", RECORD, "--stop", "128", "-n", "128", "-m", "64", "--gamma", "1"]
    truth = bundled_ecg().read(0, 0, 128).samples
    x = sl.solve(sl.Problem.measure(truth, 64, wavelet="db10", gamma=1)).x
    assert report(capsys, *flags)["summary"]["mse"] == pytest.approx(np.mean((x - truth) ** 2))
    assert main([*flags, "--method", "omp"]) == 2
    assert "'omp' does not take gamma" in capsys.readouterr().err
