import json

import numpy as np
import pytest
import scipy.fft
import scipy.io
from numpy.testing import assert_allclose

from sortedl1.cli import build_parser, main

A = np.random.default_rng(0).standard_normal((24, 48))
S = np.r_[2.0, 0, 0, -1.0, np.zeros(44)]
X = scipy.fft.idct(S, norm="ortho")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.savez("known.npz", A=A, b=A @ S, x=S)
    np.savez("blind.npz", A=A, b=A @ X)
    np.savez("odd.npz", M=A, clean=A @ X, other=A[:, 0])
    np.save("signal.npy", X)

    def command(line, code=0):
        assert main(line.split()) == code
        return capsys.readouterr()

    return command


def test_the_files_problem_is_solved_whatever_the_flags_for_measuring(run):
    out, err = run("recover known.npz --method l1 -m 7 --json")
    report = json.loads(out)
    assert (report["m"], report["n"], report["methods"]["l1"]["recovered"]) == (24, 48, True)
    assert report["variables"] == {"A": "A", "b": "b", "truth": "x", "basis": None}
    assert "The truth is x" in err and "no effect: -m." in err


def test_a_channel_is_still_measured_as_a_signal(run):
    report = json.loads(run("recover known.npz --channel x --method l1 --json").out)
    assert (report["channel"], report["m"]) == ("x", 12)


def test_answers_are_saved_with_no_truth(run):
    line = "recover blind.npz --basis dct --method l1,two-level --out "
    out = run(line + "a.csv").out
    assert "Nonzeros" in out and "MSE" not in out
    assert_allclose(np.loadtxt("a.csv", delimiter=",", skiprows=1).T, [X, X], atol=1e-9)
    for name, load in {"a.npz": np.load, "a.mat": scipy.io.loadmat}.items():
        run(line + name)
        assert_allclose(load(name)["x_two_level"].ravel(), X, atol=1e-9)
        assert_allclose(load(name)["c_l1"].ravel(), S, atol=1e-9)
    run("recover odd.npz -A M -b clean --basis dct --method l1 -o a.npy")
    assert_allclose(np.load("a.npy"), X, atol=1e-9)
    assert "exists" in run(line + "a.csv", 2).err
    run(line + "a.csv --force")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("recover known.npz --out known.npz --force", "is the input"),
        ("recover known.npz --out a.xls", "must end in"),
        ("recover known.npz --out a.npy", "one --method"),
        ("recover known.npz --truth z", "no variable 'z'"),
        ("recover known.npz -A A --channel x", "not both"),
        ("recover odd.npz -A M", "Set -b to 'clean' or 'other'"),
    ],
)
def test_what_is_wrong_is_named(run, line, cause):
    assert cause in run(line, 2).err


def test_tune_maps_the_files_problem(run):
    report = json.loads(run("tune known.npz --grid K=2,5 -r 3 --refine 0 --json").out)
    assert report["seen"] == ["problem 0"] and not report["unseen"]


def test_tune_estimates_by_rows_held_out_where_there_is_no_truth(run):
    report = json.loads(run("tune blind.npz --grid K=2,5 -r 3 --refine 0 --json").out)
    assert report["held_out"] and len(report["seen"]) == 10 and "estimate" in report["reason"]


def test_no_command_measures_a_problems_array_in_silence(run):
    assert "use `sortedl1 recover`" in run("reconstruct known.npz -n 48 --method l1").err
    assert "name them with -A and -b" in run("recover odd.npz --method l1").err


@pytest.mark.parametrize("command", ["recover", "reconstruct"])
def test_a_signal_is_found_from_samples_in_cosines(run, command):
    run(f"{command} signal.npy -n 48 -m 20 --sensing samples --basis dct --method l1 -o a.csv")
    lines = np.genfromtxt("a.csv", delimiter=",", names=True)
    column = "l1" if command == "recover" else next(k for k in lines.dtype.names if "recon" in k)
    assert_allclose(lines[column], X, atol=1e-6)


def test_released_abbreviations_keep_their_meaning():
    arguments = build_parser().parse_args(["recover", "a.csv", "--o", "0.5", "--b", "skip"])
    assert (arguments.omega, arguments.blank_rows) == (0.5, "skip")
