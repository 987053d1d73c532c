import numpy as np
import pytest
import pywt

import sortedl1 as sl
from sortedl1 import Problem, Wavelet, metrics
from sortedl1.core.synthetic import PIECEWISE, SPARSE, synthetic_signal
from sortedl1.linalg.sensing import SENSING


@pytest.mark.parametrize("name", ["haar", "db10", "sym8", "coif3"])
@pytest.mark.parametrize(("n", "level"), [(1, None), (7, 5), (100, None), (257, 4), (256, 8)])
def test_wavelets_are_square_and_orthonormal_at_any_length(name, n, level):
    basis = Wavelet(n, name, level)
    matrix = basis.analyse(np.eye(n))
    assert np.allclose(matrix @ matrix.T, np.eye(n), atol=1e-9)
    assert np.allclose(basis.synthesise(matrix), np.eye(n), atol=1e-9)
    assert [i for _, band in basis.bands for i in range(n)[band]] == list(range(n))


def test_the_default_basis_is_db10_at_level_5():
    x, basis = np.random.default_rng(0).standard_normal(1024), Wavelet(1024)
    bands = pywt.wavedec(x, "db10", "periodization", 5)
    for (_, band), expected in zip(basis.bands, bands, strict=True):
        assert basis.analyse(x)[band] == pytest.approx(expected)


@pytest.mark.parametrize("name", ["dmey", "bior2.2", "nonsense"])
def test_a_wavelet_that_is_not_orthonormal_is_refused(name):
    with pytest.raises(ValueError, match="not an orthonormal wavelet"):
        Wavelet(64, name)


@pytest.mark.parametrize("kind", SENSING)
def test_sensing_is_seeded_and_has_unit_columns(kind):
    Phi = sl.sensing_matrix(kind, 60, 200, seed=1)
    squared_length = 60 / 200 if kind == "samples" else 1  # samples are kept as they are
    assert np.mean(np.sum(Phi**2, axis=0)) == pytest.approx(squared_length, abs=0.05)
    assert np.array_equal(Phi, sl.sensing_matrix(kind, 60, 200, seed=1))
    assert not np.array_equal(Phi, sl.sensing_matrix(kind, 60, 200, seed=2))


def test_the_fast_dct_is_its_matrix():
    Phi, x = sl.sensing_matrix("dct", 20, 50, 3), np.arange(50.0)
    assert sl.PartialDCT(20, 50, 3) @ x == pytest.approx(Phi @ x)
    assert np.allclose(Phi @ Phi.T, 2.5 * np.eye(20))


@pytest.mark.parametrize("kind", SPARSE)
def test_sparse_signals_have_s_nonzeros(kind):
    assert np.count_nonzero(synthetic_signal(kind, 100, 17).samples) == 17


@pytest.mark.parametrize("kind", PIECEWISE)
def test_piecewise_signals_equal_pywavelets(kind):
    expected = pywt.data.demo_signal(kind, 1024)
    differs = ~np.isclose(synthetic_signal(kind, 1024).samples, expected)
    assert differs.sum() <= 1  # Blocks has a sample exactly on a jump


def test_noise_has_the_stated_snr_and_the_suggested_alpha_helps():
    problem = Problem.synthetic("gaussian", 200, 100, 8, snr_db=20)
    assert metrics.snr_db(problem.b, problem.Phi @ problem.truth) == pytest.approx(20)
    noisy = sl.solve(problem, alpha=problem.suggested_alpha())
    assert metrics.mse(noisy.x, problem.truth) < metrics.mse(sl.solve(problem).x, problem.truth)


def test_metrics_on_a_worked_example():
    truth, estimate = [3.0, 0.0, 4.0, 1.0], [3.0, 2.0, 4.0, 0.0]
    assert metrics.mse(estimate, truth) == 5 / 4
    assert metrics.linf(estimate, truth) == 2
    assert metrics.snr_db(estimate, truth) == pytest.approx(10 * np.log10(26 / 5))
    assert metrics.prd(estimate, truth) == pytest.approx(100 * np.sqrt(5 / 10))
    assert metrics.support_errors(estimate, truth) == (1, 1)
    assert metrics.prd([0.1] * 3, [0.1] * 3) == 0
    assert metrics.prd([0.2] * 3, [0.1] * 3) == metrics.snr_db(truth, truth) == np.inf
