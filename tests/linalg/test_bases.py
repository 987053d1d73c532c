import pickle

import numpy as np
import pytest
import scipy.fft
import scipy.optimize
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import LinearOperator

import sortedl1 as sl
from sortedl1.evaluation.scoring import measure_by_step
from sortedl1.methods.built_in import BUILT_IN

N, M = 48, 32
RNG = np.random.default_rng(0)
PHI = RNG.standard_normal((M, N)) / M**0.5
DCT = np.cos(np.pi * np.outer(np.arange(N) + 0.5, np.arange(N)) / N)
DCT /= np.linalg.norm(DCT, axis=0)
MATRICES = {
    "orthonormal": DCT,
    "oblique": DCT + 0.03 * RNG.standard_normal((N, N)),
    "overcomplete": np.hstack([DCT, np.eye(N)]),
    "undercomplete": DCT[:, :40],
}


def as_operator(Psi):
    # np.convolve takes only vectors, as many users' functions do.
    return LinearOperator(Psi.shape, lambda c: Psi @ np.convolve(c, [1]), lambda x: x @ Psi)


def sparse_in(Psi, form=np.asarray, noise=0.0):
    c = np.zeros(Psi.shape[1])
    c[[2, 17, -3]] = 1.0, -2.0, 1.5
    b = PHI @ Psi @ c + noise * np.random.default_rng(1).standard_normal(M)
    return sl.Problem(PHI, b, form(Psi), Psi @ c, noise), c


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("method", BUILT_IN)
def test_every_method_finds_the_coefficients(method, kind):
    problem, c = sparse_in(MATRICES[kind])
    result = sl.solve(problem, method)
    assert_allclose(result.coefficients, c, atol=1e-3)
    assert_allclose(result.x, problem.truth, atol=1e-3)
    assert_allclose(problem.coefficients_by_step(result)[-1], result.coefficients, atol=1e-12)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_matrix, as_operator])
@pytest.mark.parametrize("kind", MATRICES)
def test_l1_in_any_form_of_basis_equals_highs(kind, form):
    Psi = MATRICES[kind]
    A, b = PHI @ Psi, np.random.default_rng(2).standard_normal(M)
    best = scipy.optimize.linprog(np.ones(2 * A.shape[1]), A_eq=np.hstack([A, -A]), b_eq=b)
    result = sl.reconstruct(PHI, b, "l1", basis=form(Psi))
    assert np.abs(result.coefficients).sum() == pytest.approx(best.fun)
    assert_allclose(result.x, Psi @ result.coefficients, atol=1e-12)
    problem, c = sparse_in(Psi, form, noise=0.01)
    assert problem.basis.orthonormal == (kind == "orthonormal")
    assert problem.suggested_alpha() == pytest.approx(50 / np.sqrt(np.mean(np.sum(A**2, axis=0))))
    if kind == "overcomplete":
        assert problem.true_coefficients is None
    else:
        assert_allclose(problem.true_coefficients, c, atol=1e-9)


def test_names_mean_their_bases():
    b = np.ones(M)
    assert_allclose(sl.Problem(PHI, b, "dct").A, PHI @ DCT, atol=1e-12)
    usual = sl.reconstruct(PHI, b, "l1", "haar", 2).x
    assert_array_equal(sl.reconstruct(PHI, b, "l1", basis="haar", level=2).x, usual)
    assert_array_equal(sl.reconstruct(PHI, b, "l1", basis=sl.Wavelet(N, "haar", 2)).x, usual)


def test_counts_go_by_coefficients_and_a_start_is_a_signal():
    problem, c = sparse_in(MATRICES["overcomplete"])
    assert (problem.n, problem.p) == (N, 2 * N)
    assert sl.solve(problem, K=N + 5).parameters["K"] == N + 5
    found = sl.compare(problem, "two-level", lam=np.linspace(0.5, 1, 2 * N), x0=problem.truth)
    assert found.scores["two-level"]["recovered"]
    assert found.including("mine", problem.truth).scores["mine"]["mse"] == 0
    blind = sl.Problem(PHI, problem.b, problem.basis)
    assert measure_by_step(blind, sl.solve(blind))[-1] == 3
    assert sl.tune(problem, grid={"K": [3, N + 5], "r": [1.0]}, refine=0).best.setting["K"]
    again = pickle.loads(pickle.dumps(problem.scaled(2)))
    assert_allclose(sl.solve(again, "l1").coefficients, 2 * c, atol=1e-9)


def test_the_basis_is_a_copy():
    Psi = DCT.copy()
    problem, _ = sparse_in(Psi)
    Psi[:] = 0
    assert_allclose(problem.A, PHI @ DCT)


def test_samples_are_kept_as_they_are():
    signal = np.arange(100.0)
    problem = sl.Problem.measure(signal, 30, sensing="samples", basis="dct")
    assert np.all(np.diff(problem.b) > 0) and set(problem.b) <= set(signal)


def test_a_large_problem_has_no_dense_matrix():
    n = 2**14
    c = np.zeros(2 * n)
    c[[5, 900, 7000]] = 30, -20, 25

    def synthesise(c):
        return scipy.fft.idct(c[:n], norm="ortho") + scipy.fft.idst(c[n:], 4, norm="ortho")

    def adjoint(x):
        return np.r_[scipy.fft.dct(x, norm="ortho"), scipy.fft.dst(x, 4, norm="ortho")]

    for basis in ("dct", LinearOperator((n, 2 * n), synthesise, adjoint)):
        problem = sl.Problem.measure(synthesise(c), 1100, sensing="samples", basis=basis)
        assert scipy.sparse.issparse(problem.Phi) and isinstance(problem.A, LinearOperator)
        assert_allclose(sl.solve(problem, "omp").x, problem.truth, atol=1e-6)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"basis": "fourier"}, "Unknown basis 'fourier'"),
        ({"basis": MATRICES["overcomplete"].T}, "Transpose it"),
        ({"basis": DCT * np.nan}, "The basis holds NaN"),
        ({"basis": "dct", "wavelet": "haar"}, "not both"),
        ({"basis": "dct", "level": 2}, "only with a wavelet"),
        ({"basis": MATRICES["oblique"], "method": "bsbl", "domain": "dct"}, "BSBL.*orthonormal"),
    ],
)
def test_what_is_wrong_is_named(given, cause):
    with pytest.raises(sl.InputError, match=cause):
        sl.reconstruct(PHI, np.ones(M), **given)
