"""Complex entries and several vectors, through the public functions."""

import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import LinearOperator
from scipy.stats import ortho_group

import sortedl1 as sl
from sortedl1.core import problem as problem_module
from sortedl1.evaluation.scoring import measure_by_step
from tests.support.group_problems import complex_fourier, several_vectors, two_leads

METHODS = ["l1", "irl1", "isd", "two-level", "multi-level", "two-level-ist", "multi-level-ist"]


def answer(A, b, method, **parameters):
    steps = {"max_steps": 60} if method.endswith("ist") else {}
    return sl.recover(A, b, method, **steps, **parameters).x


@pytest.mark.parametrize("alpha", [None, 20.0])
@pytest.mark.parametrize("method", METHODS)
class TestSymmetries:
    def test_a_common_phase_changes_nothing(self, method, alpha):
        problem, phase = complex_fourier(12, 30, 8), np.exp(0.7j)
        plain, turned = (answer(problem.A, problem.b * z, method, alpha=alpha) for z in (1, phase))
        assert np.allclose(turned, plain * phase, atol=1e-6)

    def test_a_rotation_of_the_vectors_changes_nothing(self, method, alpha):
        problem, Q = several_vectors(12, 30, 9, 3), ortho_group.rvs(3, random_state=0)
        plain, turned = (
            answer(problem.A, b, method, alpha=alpha) for b in (problem.b, problem.b @ Q)
        )
        assert np.allclose(turned, plain @ Q, atol=1e-6)

    def test_one_real_vector_gives_the_real_solvers_answer(self, method, alpha):
        problem = sl.Problem.synthetic("gaussian", 30, 14, 7, seed=1)
        A, b = problem.A, problem.b
        real = answer(A, b, method, alpha=alpha)
        assert np.array_equal(answer(A, b[:, None], method, alpha=alpha), real)
        assert np.allclose(answer(A, b + 0j, method, alpha=alpha), real, atol=1e-6)
        padded = answer(A, np.c_[b, 0 * b], method, alpha=alpha)
        assert np.allclose(padded, np.c_[real, 0 * real], atol=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", [complex_fourier(24, 50, 4), several_vectors(24, 50, 4, 3)])
def test_every_record_of_a_run_has_the_unknowns_shape(problem, method):
    run = sl.iterate(problem, method)
    assert next(run).x.shape == problem.truth.shape
    result = run.result
    assert np.allclose(result.x, problem.truth, atol=1e-4)
    assert result.iterates.shape == (result.steps.size, *problem.truth.shape)
    assert result.weights.shape == (result.steps.size, 50)
    errors = [np.mean(np.abs(x - problem.truth) ** 2) for x in result.iterates]
    assert np.allclose(measure_by_step(problem, result), errors)


@pytest.mark.parametrize("method", ["two-level", "two-level-ist"])
def test_a_fixed_sequence_never_raises_the_sorted_norms(method):
    problem, lam = several_vectors(12, 30, 9, 3), sl.weights.two_level(30, 6, 0.3)
    result = sl.solve(problem, method, lam=lam, alpha=5.0, x0=np.ones((30, 3)))
    misfits = np.linalg.norm(problem.A @ result.iterates - problem.b, axis=(1, 2))
    norms = np.sort(np.linalg.norm(result.iterates, axis=2))[:, ::-1]
    assert np.allclose(result.objective, norms @ lam + 5 * misfits**2)
    assert np.diff(result.objective).max() <= 1e-9 and result.converged


def test_scores_are_over_all_leads_and_counts_are_of_rows():
    problem = several_vectors(12, 30, 9, 3)
    comparison = sl.compare(problem, ["omp", "multi-level"])
    assert comparison.failures.keys() == {"omp"}
    assert "'omp' does not take several vectors" in comparison.failures["omp"]
    x, truth, scores = comparison.results["l1"].x, problem.truth, comparison.scores["l1"]
    spread = np.linalg.norm(truth - truth.mean(axis=0))
    assert scores["prd"] == pytest.approx(100 * np.linalg.norm(x - truth) / spread)
    assert scores["nonzeros"] == x.any(axis=1).sum() == 9 - scores["missed"] + scores["false"]
    assert comparison.including("truth", truth).scores["truth"]["recovered"]
    assert sl.metrics.mse([3j, 0], [0, 4]) == 12.5


def test_one_matrix_measures_every_lead_and_each_can_be_taken_out():
    leads = two_leads(128)
    problem = sl.Problem.measure(leads, 48, wavelet="db4", gamma=0.5)
    alone = sl.Problem.measure(leads[:, 1], 48, wavelet="db4", gamma=0.5)
    assert problem.lead(1).A is problem.A
    assert np.allclose(sl.solve(problem.lead(1)).x, sl.solve(alone).x)
    result = sl.solve(pickle.loads(pickle.dumps(problem)))
    assert np.allclose(result.x, sl.reconstruct(problem.Phi, problem.b, wavelet="db4", gamma=0.5).x)
    assert np.allclose(problem.Phi @ result.x, problem.b)
    assert np.allclose(problem.coefficients_by_step(result)[-1], result.coefficients)
    assert np.allclose(problem.synthesise(problem.true_coefficients), leads)
    part = result.lead(1)
    assert np.array_equal(part.iterates[-1], result.x[:, 1])
    assert np.allclose(alone.synthesise(part.coefficients), part.x)
    with pytest.raises(sl.InputError, match="only one vector"):
        alone.lead(0)


def test_adaptive_shares_its_variances_between_leads():
    problem = sl.Problem.measure(two_leads(256), 64, wavelet="db4")
    comparison = sl.compare(problem, ["multi-level", "adaptive"])
    assert comparison.results["adaptive"].status == "posterior mean"
    assert comparison.against("adaptive", "multi-level") < -0.3
    sparse = several_vectors(24, 50, 4, 3)
    assert np.allclose(sl.solve(sparse, "adaptive").x, sparse.truth)


@pytest.mark.parametrize(
    "signal", [complex_fourier(1, 60, 4).truth, several_vectors(1, 60, 4, 3).truth]
)
def test_noise_has_the_stated_level_and_the_suggested_alpha_allows_for_it(signal):
    problem = sl.Problem.measure(signal, 30, snr_db=30)
    noise = problem.b - problem.Phi @ signal
    assert np.sqrt(np.mean(np.abs(noise) ** 2)) == pytest.approx(problem.noise)
    assert np.iscomplexobj(signal) == bool(noise.imag.any())
    assert sl.compare(problem, ["multi-level"]).scores["multi-level"]["snr_db"] > 22


def real_only(matrix):
    """An operator that, like much real code, takes one real vector at a time."""

    def forward(u):
        assert u.ndim == 1 and u.dtype == float
        return matrix @ u

    return LinearOperator(matrix.shape, forward, lambda y: y.astype(float) @ matrix, dtype=float)


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("form", [scipy.sparse.csr_array, real_only])
def test_operators_and_a_complex_basis_combine_with_weights(form, large, monkeypatch):
    if large:
        monkeypatch.setattr(problem_module, "EXACT_ENTRIES", 0)
    Psi, rows = scipy.linalg.dft(50, "sqrtn"), several_vectors(24, 50, 3, 2)
    signal, w = Psi @ rows.truth, np.linspace(1, 2, 50)
    problem = sl.Problem(form(rows.Phi), rows.Phi @ signal, Psi, weights=w)
    assert isinstance(problem.A, LinearOperator) == large
    result = sl.solve(problem, "l1", solver="first-order" if large else "auto")
    assert np.allclose(result.x, signal) and np.allclose(result.coefficients, rows.truth)
    assert np.allclose(sl.solve(problem, "multi-level-ist").x, signal, atol=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_no_measurement_gives_zero(method):
    assert not sl.recover(np.ones((2, 5)), np.zeros((2, 3)), method).x.any()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda A: sl.recover(A, np.ones((2, 4))), "b has 2 rows.*Transpose"),
        (lambda A: sl.recover(A, np.ones((4, 2, 2))), r"shape \(4, 2, 2\)"),
        (lambda A: sl.recover(A, [1, 1, 1, 1j * np.nan]), "b holds NaN"),
        (lambda A: sl.Problem(A, np.ones((4, 2)), truth=np.ones(6)), r"truth.*\(6, 2\)"),
        (lambda A: sl.recover(A, np.ones((4, 2)), x0=np.ones(6)), r"x0.*\(6, 2\)"),
        (lambda A: sl.recover(A, np.ones(4) * 1j, "adaptive"), "'adaptive' does not take complex"),
        (lambda A: sl.Problem.measure(np.ones((2, 60)), 20), "Transpose"),
        (
            lambda A: sl.recover(LinearOperator((4, 6), (1j * A).dot, (1j * A.T).dot), np.ones(4)),
            "conjugate",
        ),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(sl.InputError, match=cause):
        call(np.eye(4, 6))
