import numpy as np
import pytest
from scipy.stats import multivariate_normal

import sortedl1 as sl
from sortedl1 import Problem, Status, metrics
from sortedl1.core.system import SubproblemOptions
from sortedl1.methods.algorithms.adaptive.dictionary import WaveletDictionary
from sortedl1.methods.algorithms.adaptive.noise import estimate_noise
from sortedl1.methods.algorithms.adaptive.options import AdaptiveOptions
from sortedl1.methods.algorithms.adaptive.pipeline import for_signal
from sortedl1.methods.algorithms.adaptive.posterior_mean import posterior_means
from sortedl1.signals.bundled import bundled_ecg


def ecg(n=1024, start=7200):
    return bundled_ecg().read(0, start, start + n).samples


def error(problem, method, **parameters):
    return metrics.l2(sl.solve(problem, method, **parameters).x, problem.truth)


def test_it_recovers_what_the_papers_methods_miss_and_says_so_only_then():
    wins = {"adaptive": 0, "two-level": 0}
    for seed in range(12):
        problem = Problem.synthetic("gaussian", 256, 100, 52, seed=seed)
        result = sl.solve(problem, "adaptive")
        recovered = metrics.linf(result.x, problem.truth) < 1e-9
        assert recovered == (result.status == Status.SPARSE)
        wins["adaptive"] += recovered
        wins["two-level"] += error(problem, "two-level") < 1e-3
    assert wins["adaptive"] >= max(8, wins["two-level"] + 3)


def test_it_stops_at_once_when_l1_has_the_answer():
    result = sl.solve(Problem.synthetic("gaussian", 256, 100, 10), "adaptive")
    assert (result.steps.tolist(), result.status) == ([0], Status.SPARSE)


@pytest.mark.parametrize("kind", ["gaussian", "doppler"])
def test_it_is_deterministic_and_sees_only_the_matrix_and_b(kind):
    problem = Problem.synthetic(kind, 128, 50, 30, snr_db=30)
    blind = Problem(problem.Phi, problem.b, problem.basis)
    assert np.array_equal(sl.solve(problem, "adaptive").x, sl.solve(blind, "adaptive").x)
    assert sl.METHODS["adaptive"].select({"alpha": 1.0, "K": 3}) == {}


@pytest.mark.parametrize(("m", "snr_db"), [(100, 20), (100, 60), (256, 20), (300, 20)])
def test_with_unknown_noise_it_nears_least_squares_on_the_true_support(m, snr_db):
    ours = oracle = told = 0.0
    for seed in range(4):
        problem = Problem.synthetic("gaussian", 256, m, 20, seed=seed, snr_db=snr_db)
        support = problem.truth != 0
        fit = np.linalg.lstsq(problem.A[:, support], problem.b)[0]
        oracle += metrics.l2(fit, problem.truth[support])
        told += error(problem, "l1", alpha=problem.suggested_alpha())
        ours += error(problem, "adaptive")
    assert ours < min(1.8 * oracle, 0.8 * told)


@pytest.mark.parametrize("wavelet", [None, "db10"])
@pytest.mark.parametrize("m", [128, 140])
def test_a_determined_noiseless_system_is_solved_exactly(wavelet, m):
    assert error(Problem.measure(ecg(128), m, wavelet=wavelet), "adaptive") < 1e-8


@pytest.mark.parametrize(
    ("n", "m", "options"),
    [
        (1024, 256, {}),
        (1024, 400, {"snr_db": 20}),
        (777, 200, {"sensing": "sparse-binary"}),
        (360, 120, {"sensing": "dct"}),
    ],
)
def test_it_beats_the_papers_method_on_an_ecg(n, m, options):
    problem = Problem.measure(ecg(n), m, wavelet="db10", **options)
    theirs = error(problem, "multi-level", alpha=problem.suggested_alpha())
    assert error(problem, "adaptive") < 0.8 * theirs


def test_the_unit_and_an_offset_hardly_matter():
    plain = error(Problem.measure(ecg(512), 128, wavelet="db10"), "adaptive")
    volts = error(Problem.measure(ecg(512) / 1000, 128, wavelet="db10"), "adaptive")
    counts = error(Problem.measure(200 * ecg(512) + 32768, 128, wavelet="db10"), "adaptive")
    assert 1000 * volts == pytest.approx(plain, rel=1e-6)
    assert counts / 200 == pytest.approx(plain, rel=0.15)


def test_a_signal_that_is_exactly_sparse_in_wavelets_comes_back_exactly():
    assert error(Problem.synthetic("blocks", 512, 150, wavelet="haar"), "adaptive") < 1e-9


@pytest.mark.parametrize("n", [9, 100, 256])
def test_the_first_pass_is_the_textbook_gaussian_posterior_mean(n):
    dictionary, start = WaveletDictionary(n, "db4", 4, True), ecg(n)
    start = (start - start.mean()) / np.abs(start - start.mean()).max()
    Phi = sl.sensing_matrix("gaussian", n // 2, n)
    atoms = dictionary.analyse(np.eye(n))
    prior = atoms * dictionary.variances(start) @ atoms.T + 1
    b = Phi @ ecg(n, 500)
    expected = prior @ Phi.T @ np.linalg.solve(Phi @ prior @ Phi.T + 0.01 * np.eye(n // 2), b)
    found = next(posterior_means(Phi, b, 0.01, start, dictionary, 1))
    assert found.x == pytest.approx(expected, abs=1e-7)
    density = multivariate_normal(cov=Phi @ prior @ Phi.T + 0.01 * np.eye(n // 2)).logpdf(b)
    assert found.evidence == pytest.approx(density + b.size / 2 * np.log(2 * np.pi), rel=1e-6)


def without_bumps(problem):
    steps = for_signal(
        problem.system,
        SubproblemOptions(),
        problem.Phi,
        problem.basis,
        AdaptiveOptions(gaussian_atoms=False),
    )
    return problem.synthesise(list(steps)[-1].coefficients)


def test_bumps_help_short_windows_of_an_ecg_with_few_measurements():
    problems = [Problem.measure(ecg(256, 5000 * k), 26, wavelet="db10") for k in range(12)]
    before = sum(metrics.l2(without_bumps(problem), problem.truth) for problem in problems)
    assert sum(error(problem, "adaptive") for problem in problems) < 0.7 * before


@pytest.mark.parametrize("step", [0.1, 0.9])
def test_a_tone_is_not_taken_for_bumps(step):
    problem = Problem.measure(np.sin(step * np.arange(256)), 64, wavelet="db10")
    assert sl.solve(problem, "adaptive").x == pytest.approx(without_bumps(problem))


def test_noise_is_told_from_a_floor_of_small_coefficients():
    rng = np.random.default_rng(0)
    A = sl.sensing_matrix("gaussian", 200, 260)
    u = rng.standard_normal(260) * np.where(np.arange(260) < 40, 1, 1e-3)
    assert estimate_noise(A, A @ u, u).variance == 0
    noisy = estimate_noise(A, A @ u + 0.01 * rng.standard_normal(200), u)
    assert noisy.certain and noisy.variance == pytest.approx(1e-4, rel=0.3)
