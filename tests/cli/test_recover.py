import json
import socket

import numpy as np
import pytest
import wfdb

import sortedl1 as sl
from sortedl1.cli import main
from sortedl1.methods.table import DEFAULT_METHODS
from sortedl1.runtime.paths import DATA

RECORD = str(next((DATA / "ecg").glob("*.hea")).with_suffix(""))


def test_json_holds_the_librarys_numbers(capsys):
    flags = ["--start", "720", "-n", "256", "-m", "90", "--seed", "3", "-K", "20"]
    assert main(["recover", RECORD, *flags, "--method", "l1,two-level", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    truth = wfdb.rdrecord(RECORD, sampfrom=720, sampto=976).p_signal[:, 0]
    Phi = sl.sensing_matrix("gaussian", 90, 256, seed=3)
    x = sl.reconstruct(Phi, Phi @ truth, "two-level", K=20).x
    assert list(report["methods"]) == ["l1", "two-level"]
    assert report["methods"]["two-level"]["mse"] == pytest.approx(np.mean((x - truth) ** 2))
    assert (report["fs"], report["units"], report["channel"]) == (360, "mV", "MLII")


def test_the_table_compares_every_method_with_both_baselines(capsys):
    assert main(["recover", RECORD, "-n", "128"]) == 0
    out = capsys.readouterr().out
    assert all(sl.METHODS[name].label in out for name in DEFAULT_METHODS)
    assert "MSE (mV²)" in out and "vs ℓ1" in out and "vs IRL1" in out


def test_a_short_flat_signal_gives_valid_json(tmp_path, capsys):
    (tmp_path / "flat.txt").write_text("0\n" * 50)
    assert main(["recover", str(tmp_path / "flat.txt"), "--json"]) == 0
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (report["n"], report["m"], report["methods"]["adaptive"]["mse"]) == (50, 12, 0)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--method", "magic"], "Unknown method"),
        (["--channel", "V9"], "no channel 'V9'"),
        (["-m", "0"], "m must be at least 1"),
        (["--start", "999999"], "108,000 samples"),
        (["--seed", "-1"], "seed must be"),
    ],
)
def test_bad_input_is_one_clear_line(flags, cause, capsys):
    assert main(["recover", RECORD, *flags]) == 2
    assert cause in capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "another --port" in capsys.readouterr().err


def test_two_exact_answers_are_the_same_and_a_flat_window_has_no_prd(tmp_path, capsys):
    (tmp_path / "level.txt").write_text("3\n" * 128)
    flags = ["-m", "64", "--wavelet", "haar", "--method", "isd,two-level,multi-level-ist"]
    assert main(["recover", str(tmp_path / "level.txt"), *flags]) == 0
    rows = capsys.readouterr().out.splitlines()[3:]
    assert len(rows) == 3 and all(" same same – yes " in " ".join(row.split()) for row in rows)


def test_a_method_that_fails_is_named_and_the_others_run(register, capsys):
    register(lambda A, b: b, name="short")
    assert main(["recover", RECORD, "-n", "64", "--method", "short,isd", "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert list(report["methods"]) == ["isd"] and "16 entries" in report["failures"]["short"]
    assert main(["recover", RECORD, "-n", "64", "--method", "short"]) == 1
    assert "No answer from short" in capsys.readouterr().out


def test_a_registered_method_runs_only_when_it_is_named(register, capsys):
    register(lambda A, b: A.T @ b, name="back")
    assert main(["recover", RECORD, "-n", "32", "--json"]) == 0
    assert tuple(json.loads(capsys.readouterr().out)["methods"]) == DEFAULT_METHODS
