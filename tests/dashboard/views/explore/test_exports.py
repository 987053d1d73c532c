"""The downloads hold what the screen shows."""

import csv
import io
import runpy

import numpy as np
import pytest
import scipy.io

import sortedl1 as sl
from dashboard.problem.problem_spec import Measuring, ProblemSpec, Window
from dashboard.problem.sources import Synthetic, UploadedProblem, bundled
from dashboard.views.explore import exports
from sortedl1.signals import Upload
from tests.dashboard.pages import recording_of
from tests.dashboard.views.explore.scenes import scene_of, values_of

CHOSEN = ("l1", "two-level", "multi-level-ist")
SHOWN = ("l1", "irl1", "two-level", "multi-level-ist", "adaptive")
HELD, SHARED = {"K": 9, "omega": 0.1 + 0.2}, {"alpha": 1 / 3, "accelerated": False}
IN_BASIS = "problem = sl.Problem([[1, 2], [3, 1]], [3, 4], [range(12), [1] * 12], [1, 1])"
GIVEN = "problem = sl.Problem([[1, 2, 0, 1] * 3, [0, 1, 1, 3] * 3], [1, 2])"


def state_of(problem_spec):
    scene = scene_of(problem_spec, CHOSEN, shared=SHARED)
    return scene.state(values_of(scene, **HELD))


def read(text):
    return list(csv.DictReader(io.StringIO(text)))


each_scenario = pytest.mark.parametrize(
    "problem_spec",
    [
        ProblemSpec(Synthetic("sign", 50, 9), Measuring(20, "sparse-binary", 2**32 - 1, 12.5)),
        ProblemSpec(Synthetic("gaussian", 50, 9), Measuring(20, "dct")),
        ProblemSpec(Synthetic("bumps", 100, None), Measuring(40, wavelet="haar", level=3)),
        ProblemSpec(Window(bundled.opened(), 0, 500, 128), Measuring(40, wavelet="db10", level=4)),
        ProblemSpec(Window(bundled.opened(), 0, 500, 32), Measuring(20)),
        ProblemSpec(UploadedProblem(eval(GIVEN.split("=")[1]), "given", GIVEN), Measuring(2)),
        ProblemSpec(
            UploadedProblem(eval(IN_BASIS.split(" = ")[1]), "basis", IN_BASIS), Measuring(2)
        ),
    ],
)


@each_scenario
def test_the_problem_is_read_back_and_has_the_same_answer(problem_spec):
    state, problem = state_of(problem_spec), problem_spec.build()
    for name, write in {"p.npz": exports.problem_npz, "p.mat": exports.problem_mat}.items():
        again = sl.read_problem(Upload(name, write(state)))
        ours, theirs = (sl.compare(item, "l1").scores["l1"] for item in (problem, again))
        assert again.noise == problem.noise
        assert (theirs["nonzeros"], theirs.get("mse")) == pytest.approx(
            (ours["nonzeros"], ours.get("mse"))
        )
    assert scipy.io.loadmat(io.BytesIO(write(state)))["b"].shape == (problem.m, 1)


@each_scenario
def test_the_script_prints_the_scores(problem_spec, tmp_path, monkeypatch, capsys):
    comparison = sl.compare(problem_spec.build(), SHOWN, **HELD, **SHARED)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "comparison.py").write_text(exports.script(state_of(problem_spec)))
    runpy.run_path("comparison.py")
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    expected = {name: comparison.scores[name][comparison.measure] for name in SHOWN}
    assert {words[0]: float(words[2]) for words in lines} == pytest.approx(expected, rel=1e-7)
    assert (tmp_path / "comparison.html").exists()


def test_the_tables_keep_every_digit_and_agree():
    problem_spec = ProblemSpec(Window(bundled.opened(), 0, 360, 64), Measuring(24, wavelet="db10"))
    state = state_of(problem_spec)
    signal, found = (
        read(exports.signal_csv(state)),
        read(exports.reconstructions_csv(state)),
    )
    assert [float(row["signal (mV)"]) for row in signal] == state.problem.truth.tolist()
    assert float(found[0]["time (s)"]) == 1.0
    metrics = {row["method"]: row for row in read(exports.metrics_csv(state))}
    assert tuple(metrics) == SHOWN
    for name, row in metrics.items():
        errors = [float(line[f"{name} (mV)"]) - float(line["truth (mV)"]) for line in found]
        assert float(row["mse"]) == pytest.approx(np.mean(np.square(errors)), rel=1e-12)
        ratio = float(row["mse"]) / float(metrics["l1"]["mse"])
        assert float(row["change_vs_l1"]) == pytest.approx(ratio - 1)


def test_units_from_a_file_cannot_start_a_cell():
    opened = recording_of(np.arange(16.0), units='mV;=1+1\n"@x')
    text = exports.signal_csv(state_of(ProblemSpec(Window(opened, 0, 0, 16), Measuring(8))))
    assert text.splitlines()[0] == "sample,signal (mV11x)"
