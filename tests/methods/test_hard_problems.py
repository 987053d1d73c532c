"""Ordinary problems of other fields, on which the right answer is known."""

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import sortedl1 as sl
from sortedl1 import Status
from sortedl1.signals.bundled import bundled_ecg

SOME = ("l1", "multi-level", "multi-level-ist", "adaptive")


def spikes(n, s, seed=0):
    return sl.Problem.synthetic("gaussian", n, 1, s, seed=seed).truth


def error(result, x):
    return np.linalg.norm(result.x - x) / np.linalg.norm(x)


def blur(n, width):
    return scipy.linalg.toeplitz(np.exp(-((np.arange(n) / width) ** 2) / 2))


@pytest.mark.parametrize("method", SOME)
@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.csr_array, aslinearoperator])
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_fourier_row_of_rounding_error_is_no_equation(method, wrap, kind):
    x, rows = spikes(128, 8), np.r_[64, np.random.default_rng(0).permutation(63)[:24] + 1]
    F, y = scipy.linalg.dft(128)[rows], np.fft.fft(x)[rows]
    A, b = np.r_[F.real, F.imag].astype(kind), np.r_[y.real, y.imag].astype(kind)
    result = sl.recover(wrap(A), b, method)
    assert result.converged and error(result, x) < 1e-4


@pytest.mark.parametrize("method", SOME)
@pytest.mark.parametrize("decades", [6, 15, 40])
def test_rows_in_tiny_units_are_equations(method, decades):
    problem = sl.Problem.synthetic("gaussian", 100, 40, 10)
    A = problem.A * np.where(np.arange(40) < 10, 1, 10.0**-decades)[:, None]
    result = sl.recover(A, A @ problem.truth, method)
    assert result.converged and error(result, problem.truth) < 1e-4


@pytest.mark.parametrize("method", SOME)
@pytest.mark.parametrize("rows", [slice(None), slice(100, 228), slice(None, None, 2)])
@pytest.mark.parametrize("width", [2, 3.5])
def test_a_convolution_by_fft_is_undone(method, rows, width):
    kernel, x = np.exp(-((np.arange(-100, 101) / width) ** 2) / 2), np.zeros(128)
    x[[20, 45, 70, 100]] = 1, -0.6, 0.8, 0.5
    A, b = scipy.linalg.convolution_matrix(kernel, 128), scipy.signal.fftconvolve(x, kernel)
    result = sl.recover(A[rows], b[rows], method)
    assert result.converged and error(result, x) < (1e-3 if "ist" in method else 1e-9)


@pytest.mark.parametrize("m", [30, 60, 200])
def test_float32_data_give_the_true_zeros(m):
    A, x = sl.sensing_matrix("gaussian", m, 60).astype("f4"), spikes(60, 5).astype("f4")
    result = sl.recover(A, A @ x, "adaptive")
    assert result.status is Status.SPARSE and np.array_equal(result.x != 0, x != 0)


@pytest.mark.parametrize("method", ["multi-level-ist", "adaptive"])
@pytest.mark.parametrize(("width", "every"), [(1.3, 1), (2, 1), (4, 1), (4, 2)])
@pytest.mark.parametrize("noise", [1e-5, 1e-3, 1e-2])
def test_noise_under_a_blur_is_not_magnified(method, width, every, noise):
    A, x = blur(120, width)[::every], np.zeros(120)
    x[[20, 45, 70, 100]] = 1, -0.6, 0.8, 0.5
    b = A @ x + noise * np.random.default_rng(0).standard_normal(len(A))
    result = sl.recover(A, b, method)
    assert np.linalg.norm(A @ result.x - b) < 4 * noise * np.sqrt(len(A)) + 2e-3
    if method == "adaptive" or width >= 2:  # IST inverts a mild blur, as A u = b asks
        assert error(result, x) < max(0.02, 100 * noise)


@pytest.mark.parametrize("wavelet", [None, "db4"])
@pytest.mark.parametrize("power", [-1, 1, 2])
@pytest.mark.parametrize("signal", ["walk", "ecg", "sine", "rough sine", "white"])
def test_adaptive_keeps_the_only_solution(wavelet, power, signal):
    white = np.random.default_rng(5).standard_normal(128)
    sine = np.sin(np.arange(128) / 9)
    made = {"walk": white.cumsum(), "white": white, "sine": sine, "rough sine": sine + white / 20}
    x = made.get(signal)
    x = bundled_ecg().read(0, 7200, 7328).samples if x is None else x
    A = np.linalg.matrix_power(np.eye(128) - np.eye(128, k=-1), power)
    problem = sl.Problem(A, A @ x, wavelet and sl.Wavelet(128, wavelet))
    assert error(sl.solve(problem, "adaptive"), x) < 1e-8


def test_on_pooled_tests_adaptive_finds_the_signal_or_says_that_it_has_rivals():
    statuses = []
    for seed in range(10):
        problem = sl.Problem.synthetic("gaussian", 64, 16, 8, seed=seed, sensing="sparse-binary")
        result = sl.solve(problem, "adaptive")
        assert error(result, problem.truth) < 1e-9 or not result.converged
        statuses.append(result.status)
    assert statuses.count(Status.SPARSE) >= 5 and Status.AMBIGUOUS in statuses


@pytest.mark.parametrize(
    ("method", "given"),
    [
        ("l1", {"solver": "first-order"}),
        ("l1", {"solver": "first-order", "alpha": 0.5}),
        ("l1", {}),
        ("multi-level-ist", {}),
        ("adaptive", {}),
    ],
)
def test_an_offset_costs_no_accuracy(method, given):
    counts, Phi = 200 * bundled_ecg().read(0, 0, 512).samples, sl.PartialDCT(256, 512)
    prds = [
        sl.metrics.prd(sl.reconstruct(Phi, Phi @ x, method, **given).x, x)
        for x in (counts + offset for offset in (2**10, 2**15, 2**19, 2**23, 2**31))
    ]
    assert max(prds) < 1.3 * prds[0]


@pytest.mark.parametrize(
    ("method", "given"), [("l1", {"solver": "first-order"}), ("two-level-ist", {})]
)
@pytest.mark.parametrize("size", [1e5, 1e8])
def test_one_huge_entry_hides_no_others(method, given, size):
    A, x = sl.sensing_matrix("gaussian", 50, 100), spikes(100, 8) + size * np.eye(100)[0]
    assert sl.metrics.linf(sl.recover(A, A @ x, method, **given).x, x) < 0.01
