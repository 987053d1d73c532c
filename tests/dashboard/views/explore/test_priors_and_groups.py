"""Tones, γ, leads together and complex problems on the stage, against the library."""

import io
import runpy

import numpy as np
import pandas as pd
import pytest
import scipy.fft

import sortedl1 as sl
from dashboard.problem import parameters as p
from dashboard.problem.problem_spec import Measuring, ProblemSpec, Window
from dashboard.problem.sources import OpenedRecording, Synthetic, UploadedProblem, bundled
from dashboard.views.explore import exports
from dashboard.views.tune.job import TuningJob
from sortedl1.signals import Upload
from sortedl1.teaching.landscape import ACROSS, UP, landscape
from tests.dashboard.pages import rows_in, words
from tests.dashboard.views.explore.scenes import drawn, scene_of, trace, values_of

METHODS = ("multi-level", "omp")
VIEWS = ("signal", "map", "rows", "coefficients", "table")


def cards(slots):
    return {row["method"]: row for row in rows_in(slots["cards"])}


def mse(problem, method):
    return np.mean(np.abs(sl.solve(problem, method).x - problem.truth) ** 2)


def assert_scripts_agree(scene, capsys, **values):
    """Explore's script prints the cards' scores, and Tune's first trial is the same problem."""
    state = scene.state(values_of(scene, **values))
    with open("comparison.py", "w", encoding="utf-8") as file:
        file.write(exports.script(state))
    runpy.run_path("comparison.py")
    printed = {line.split()[0]: line.split()[2] for line in capsys.readouterr().out.splitlines()}
    table = pd.read_csv(io.StringIO(exports.metrics_csv(state)), index_col="method")
    for name, card in cards(drawn(scene, **values)).items():
        if "mse" in card:
            assert float(printed[name]) == pytest.approx(float(card["mse"]), rel=1e-6)
            assert table.loc[name, "mse"] == pytest.approx(float(card["mse"]), rel=1e-6)
    job = TuningJob(state.problem_spec, {}, {"methods": ["multi-level"], "against": []}, {})
    names = {}
    exec(job.script().partition("tuning = ")[0], names)
    for trials in (job.trials(), names["trials"]):
        first = trials.seen[0].problem()
        np.testing.assert_array_equal(first.b, state.problem.b)
        assert first.gamma == state.problem.gamma


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_tones_are_sparse_in_cosines_only_on_the_grid():
    def count(s, off_grid):
        truth = sl.Problem.synthetic("tones", 128, 30, s, off_grid=off_grid).truth
        return np.sum(np.abs(scipy.fft.dct(truth)) > 1e-9)

    assert [count(0, 0), count(4, 0), count(128, 0), count(1, 1), count(4, 0.3)] == [
        0,
        4,
        128,
        1,
        128,
    ]
    with pytest.raises(sl.InputError, match="off_grid"):
        sl.Problem.synthetic("sign", 16, 8, 2, off_grid=0.5)


@pytest.mark.parametrize("off_grid", [0, 0.5])
def test_tones_show_their_kept_samples_and_spectrum(off_grid, capsys):
    spec = ProblemSpec(Synthetic("tones", 128, 3), Measuring(30, "samples"))
    scene = scene_of(spec, METHODS, [p.OFF_GRID])
    problem = sl.Problem.synthetic("tones", 128, 30, 3, sensing="samples", off_grid=off_grid)
    slots, result = drawn(scene, off_grid=off_grid), sl.solve(problem, "multi-level")
    kept, dots = trace(slots["signal"], "Kept samples"), trace(slots["spectrum"], "Answer")
    np.testing.assert_array_equal(kept["x"], problem.Phi.argmax(axis=1))
    np.testing.assert_allclose(kept["y"], problem.b, rtol=1e-6)
    np.testing.assert_allclose(dots["y"], abs(result.coefficients[dots["x"].astype(int)]), 1e-6)
    assert (dots["x"].size == 3) == ("recovers the signal" in slots["verdict"]) == (not off_grid)
    assert ("not sparse" in (slots["notes"] or "")) == bool(off_grid)
    assert_scripts_agree(scene, capsys, off_grid=off_grid)


def test_gamma_reaches_the_baselines_and_names_those_that_refuse_it(capsys):
    spec = ProblemSpec(Window(bundled.opened(), 0, 0, 256), Measuring(64, wavelet="db4"))
    scene, plain = scene_of(spec, METHODS, [p.GAMMA]), spec.build()
    slots, problem = drawn(scene, gamma=1), plain.with_prior(gamma=1)
    errors = {name: mse(problem, name) for name in ("l1", "irl1", "multi-level")}
    assert {name: float(cards(slots)[name]["mse"]) for name in errors} == pytest.approx(errors)
    assert errors["multi-level"] > 0.8 * errors["l1"] and "sorting adds" in slots["verdict"]
    assert "sorting adds" not in drawn(scene)["verdict"]
    assert "'omp' does not take gamma" in words(slots["notes"])
    (adaptive,) = rows_in(slots["adaptive"])
    assert "takes no γ" in adaptive["text"]
    assert float(adaptive["mse"]) == pytest.approx(mse(plain, "adaptive"))
    assert_scripts_agree(scene, capsys, gamma=1)
    saved = exports.problem_npz(scene.state(values_of(scene, gamma=1)))
    assert mse(sl.read_problem([Upload("p.npz", saved)]), "l1") == pytest.approx(errors["l1"])


def test_a_lead_recovered_with_the_others_is_scored_beside_itself_alone(capsys):
    ecg = bundled.opened().recording.read(0, 0, 130).samples
    leads = np.column_stack([ecg[:128], 0.3 - 2 * ecg[1:129], ecg[2:] ** 2])
    np.save("leads.npy", leads)
    code = "recording = sl.open_recording('leads.npy')"
    opened = OpenedRecording(sl.open_recording("leads.npy"), "three leads", code)
    spec = ProblemSpec(Window(opened, 1, 0, 128), Measuring(40, wavelet="db4"))
    scene = scene_of(spec, METHODS, [p.ALL_LEADS, p.GAMMA])
    problem = sl.Problem.measure(leads, 40, wavelet="db4")
    slots = drawn(scene, all_leads=1)
    for name in ("l1", "irl1", "multi-level"):
        x, card = sl.solve(problem, name).x[:, 1], cards(slots)[name]
        assert float(card["mse"]) == pytest.approx(np.mean((x - leads[:, 1]) ** 2))
        assert float(card["alone"]) == pytest.approx(mse(problem.lead(1), name))
    np.testing.assert_allclose(trace(slots["signal"], "Answer")["y"], x, rtol=1e-5)
    assert "'omp' does not take several vectors" in words(slots["notes"])
    assert "alone" not in cards(drawn(scene))["l1"]
    for view in VIEWS:
        slots = drawn(scene, all_leads=1, gamma=0.5, view=view, moment=2)
        assert slots["signal"] or slots["wide"]
    assert_scripts_agree(scene, capsys, all_leads=1)


def grouped_problem(shape, is_complex, **options):
    rng = np.random.default_rng(3)

    def normal(*size):
        real = rng.standard_normal(size)
        return real + 1j * rng.standard_normal(size) if is_complex else real

    A, truth = normal(16, 32), normal(*shape)
    truth[rng.permutation(32)[11:]] = 0
    return sl.Problem(A, A @ truth, **{"truth": truth, **options})


@pytest.mark.parametrize(
    ("shape", "is_complex", "options"),
    [
        ((32,), True, {}),
        ((32, 3), False, {"weights": np.linspace(0, 2, 32)}),
        ((32, 2), True, {"truth": None}),
        ((32, 2), True, {"basis": "db2", "noise": 0.1}),
        ((32,), True, {"basis": "dct"}),
    ],
)
def test_a_grouped_problem_is_drawn_by_its_norms_in_every_view(shape, is_complex, options):
    problem = grouped_problem(shape, is_complex, **options)
    origin = UploadedProblem(problem, repr((shape, is_complex, options)), "")
    scene = scene_of(ProblemSpec(origin, Measuring(16)), METHODS)
    x, slots = sl.compare(problem, "multi-level").results["multi-level"].x, drawn(scene)
    shown = trace(slots["signal"], "Answer")
    norms = np.linalg.norm(x.reshape(32, -1), axis=1)
    np.testing.assert_allclose(shown["y"], norms[np.array(shown.get("x", range(32)), int)], 1e-5)
    assert "'omp' does not take" in words(slots["notes"])
    assert trace(slots["landscape"], "Iterates")["x"].size
    for view in VIEWS:
        slots = drawn(scene, view=view, moment=2)
        assert slots["signal"] or slots["wide"]
    state = scene.state(values_of(scene))
    table = pd.read_csv(io.StringIO(exports.reconstructions_csv(state)))
    columns = table.filter(like="multi-level").to_numpy()
    np.testing.assert_allclose(np.linalg.norm(columns, axis=1), norms, atol=1e-9)
    assert pd.read_csv(io.StringIO(exports.signal_csv(state))).select_dtypes("object").empty
    saved = sl.read_problem([Upload("p.npz", exports.problem_npz(state))])
    assert saved.features == problem.features


@pytest.mark.parametrize(("shape", "is_complex"), [((32,), False), ((32,), True), ((32, 2), True)])
@pytest.mark.parametrize("alpha", [None, 0.7])
def test_the_contours_are_of_the_weighted_norms(shape, is_complex, alpha):
    weights, lam = np.linspace(0, 2, 32), np.linspace(0.1, 1, 32)
    problem = grouped_problem(shape, is_complex, weights=weights)
    plane = landscape(problem, {"truth": problem.truth}, alpha)
    flat = plane.origin + ACROSS[5] * plane.across + UP[7] * plane.up
    u = (flat.view(complex) if is_complex else flat).reshape(shape)
    misfit = np.linalg.norm(problem.A @ u - problem.b) ** 2
    sizes = np.sort(weights * np.linalg.norm(u.reshape(32, -1), axis=1))[::-1]
    assert misfit == pytest.approx(0, abs=1e-12)
    assert plane.heights(lam)[7, 5] == pytest.approx(lam @ sizes, rel=1e-5)
    assert plane.project(u)[0] == pytest.approx([ACROSS[5], UP[7], 0], abs=1e-9)
