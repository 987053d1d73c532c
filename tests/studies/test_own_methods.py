"""Methods from outside the library, and any method's own parameters, in a study."""

import json
import shlex
import threading
from pathlib import Path

import loky
import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.cli import main
from sortedl1.evaluation.backends.base import WorkerError
from sortedl1.evaluation.backends.pickling import load_method
from sortedl1.studies import RecoveryCurve, load_results, recovery_curve, run_study
from sortedl1.studies.study import StudyError

EXAMPLE = Path(__file__).parents[2] / "examples/stepwise.py"
SMALL = {"n": 30, "m": 15, "s": [2, 6], "trials": 2}
FLAGS = ["study", "recovery-curve", "-n", "30", "-m", "15", "-s", "2,6", "--trials", "2", "--quiet"]


def ridge(A, b, damping: float = 0.1):
    return A.T @ np.linalg.solve(A @ A.T + damping * np.eye(len(b)), b)


def assert_solved_with(results, method, **parameters):
    rows = results.table[results.table["method"] == getattr(method, "__name__", method)]
    assert len(rows) == results.total
    for row in rows.itertuples():
        problem = sl.Problem.synthetic("gaussian", results.study.n, row.m, row.s, seed=row.seed)
        error = np.mean((sl.solve(problem, method, **parameters).x - problem.truth) ** 2)
        assert row.mse == pytest.approx(error, rel=1e-5, abs=1e-20)


@pytest.mark.slow
def test_a_plugin_runs_on_two_workers_and_its_results_open_without_it(register, tmp_path, capsys):
    out = tmp_path / "own.csv"
    flags = [
        *FLAGS,
        "--method",
        "stepwise,l1",
        "-K",
        "6",
        "-p",
        "batch=3",
        "--plugin",
        str(EXAMPLE),
    ]
    assert main([*flags, "--workers", "2", "--out", str(out)]) == 0
    assert "stepwise" in capsys.readouterr().out
    assert_solved_with(load_results(out), "stepwise", K=6, batch=3)
    sl.unregister_method("stepwise")
    results = load_results(out)
    assert results.study.methods == ("l1", "stepwise") and results.summary["trials"].eq(2).all()
    assert results.study.fixed_parameters == {"K": 6, "batch": 3}
    with pytest.raises(sl.InputError, match="Unknown method 'stepwise'"):
        run_study(results.study)
    # The file's own command is enough to go on with it.
    out.write_bytes(b"".join(out.read_bytes().splitlines(keepends=True)[:5]))
    assert main([*shlex.split(results.command)[1:], "--workers", "1", "--out", str(out)]) == 0
    assert load_results(out).table["mse"].equals(results.table["mse"])


def test_a_function_needs_no_registering_and_a_parameter_can_be_for_one_method():
    held = {"damping": 2.0, "irl1.max_steps": 1}
    results = recovery_curve(**SMALL, methods=[ridge, "isd", "irl1"], workers=1, **held)
    assert_solved_with(results, ridge, damping=2.0)
    assert_solved_with(results, "irl1", max_steps=1)
    assert_solved_with(results, "isd")
    assert "--method irl1,isd,ridge -p damping=2 -p irl1.max_steps=1" in results.command


def test_a_method_that_fails_is_named_and_the_others_still_run(register, tmp_path, capsys):
    def fussy(A, b):
        if np.count_nonzero(sl.recover(A, b, "l1").x.round(6)) > 2:
            raise RuntimeError('=dense, "so"\n# no')
        return sl.recover(A, b, "l1").x

    register(fussy)
    register(lambda A, b: b, name="short")
    out = str(tmp_path / "a.csv")
    flags = [*FLAGS, "--method", "fussy,short,l1", "--workers", "1", "--out", out]
    assert main(flags) == main(flags) == 1
    said = capsys.readouterr().out
    assert "No answer from fussy in 2 trials" in said and 'RuntimeError: =dense, "so" # no' in said
    results = load_results(out)
    assert "15 entries, but 30" in results.failures["short"] and "l1" not in results.failures
    assert_solved_with(results, "l1")
    cells = results.summary.query("method == 'fussy'")[["trials", "failed", "success"]]
    assert cells.to_numpy().tolist() == [[2, 0, 1], [2, 2, 0]]


def test_a_study_does_not_resume_with_a_changed_plugin(plugin, tmp_path):
    file, out = tmp_path / "mine.py", tmp_path / "a.csv"
    file.write_text(EXAMPLE.read_text("utf-8"), "utf-8")
    plugin(file)
    recovery_curve(**SMALL, methods="stepwise", out=out, workers=1)
    file.write_text(EXAMPLE.read_text("utf-8").replace("m // 2", "m // 3"), "utf-8")
    plugin(file)
    with pytest.raises(StudyError, match="code of the method 'stepwise' changed"):
        recovery_curve(**SMALL, methods="stepwise", out=out, workers=1)


def test_a_study_does_not_resume_without_its_parameter(tmp_path):
    settings = {**SMALL, "methods": "irl1", "out": tmp_path / "a.csv", "workers": 1}
    recovery_curve(**settings, max_steps=1)
    with pytest.raises(StudyError, match="parameters was"):
        recovery_curve(**settings)


def test_a_method_that_cannot_travel_is_named_or_stays_here(monkeypatch, tmp_path):
    lock = threading.Lock()

    def locked(A, b):
        with lock:
            return A.T @ b

    with pytest.raises(sl.MethodError, match="'locked' cannot go to a worker"):
        recovery_curve(**SMALL, methods=locked, workers=2, out=tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)
    assert_solved_with(recovery_curve(**SMALL, methods=locked), locked)
    with pytest.raises(WorkerError, match=r"cannot load the method 'mine'.*no_such_module"):
        load_method("mine", b"cno_such_module\nf\n.")


@pytest.mark.parametrize("name", ["os.system", "../mine.py", "<b>x</b>", 3])
def test_a_results_file_can_only_name_a_method(name, tmp_path):
    run_study(RecoveryCurve(**SMALL, methods="l1"), tmp_path / "a.csv", workers=1)
    content = (tmp_path / "a.csv").read_bytes()
    with pytest.raises(StudyError, match="not a list of names"):
        load_results(content.replace(b'["l1"]', json.dumps([name]).encode()))
    with pytest.raises(StudyError, match="does not name"):
        load_results(content.replace(b",l1,", f",{name},".encode()))
