"""All seven with nothing set: awkward shapes, structured matrices, noise and operators."""

import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import sortedl1 as sl
from sortedl1.methods.built_in import BUILT_IN
from sortedl1.methods.table import DEFAULT_METHODS, grouped

RIVALS = ["irls", "scad", "l1-l2", "omp", "cosamp", "iht", "bsbl"]
M, N, S = 40, 80, 5


def fourier(rng):
    """Stacked cosines and sines; the sine of frequency 0 or N / 2 is a row of rounding error."""
    rows = np.fft.fft(np.eye(N))[[0, N // 2, *rng.choice(np.arange(1, N // 2), 19, replace=False)]]
    return np.vstack([rows.real, rows.imag])


MATRICES = {
    "fourier": fourier,
    "toeplitz": lambda rng: scipy.linalg.toeplitz(rng.normal(size=M), rng.normal(size=N)),
    "zeros and ones": lambda rng: rng.integers(0, 2, (M, N)).astype(float),
    "offset": lambda rng: 30 + rng.normal(size=(M, N)),
    "repeated rows": lambda rng: np.tile(rng.normal(size=(M, N)), (2, 1)),
    "nearly square": lambda rng: rng.normal(size=(N - 9, N)),
    "tall": lambda rng: rng.normal(size=(N + 9, N)),
    "scaled rows": lambda rng: rng.normal(size=(M, N)) * np.logspace(-4, 4, M)[:, None],
    "a zero column": lambda rng: rng.normal(size=(M, N)) * (np.arange(N) < N - 1),
    "tiny": lambda rng: 1e-40 * rng.normal(size=(M, N)),
}


def spikes(rng, n=N):
    u = np.zeros(n)
    u[rng.choice(n - 1, S, replace=False)] = rng.choice([-1, 1], S) * rng.uniform(0.5, 2, S)
    return u


def test_they_are_in_the_table_but_not_among_the_defaults():
    assert [name for name in BUILT_IN if name not in DEFAULT_METHODS] == RIVALS
    assert grouped(["bsbl", "unloaded", "iht", "l1", "omp"]) == {
        "Convex": ["l1"],
        "Greedy": ["iht", "omp"],
        "Bayesian": ["bsbl"],
        "Your own": ["unloaded"],
    }


@pytest.mark.parametrize("method", RIVALS)
def test_each_goes_to_a_worker_by_name_and_not_as_code(method):
    row = pickle.loads(pickle.dumps(sl.METHODS[method]))
    assert row.run.function is sl.METHODS[method].run.function


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize("kind", MATRICES)
def test_an_easy_signal_is_found_under_a_structured_matrix(method, kind):
    rng = np.random.default_rng(0)
    A, u = MATRICES[kind](rng), spikes(rng)
    assert sl.recover(A, A @ u, method).x == pytest.approx(u, abs=1e-5)


@pytest.mark.parametrize("method", RIVALS)
def test_single_precision_data_give_a_single_precision_answer(method):
    rng = np.random.default_rng(0)
    A, u = rng.normal(size=(M, N)).astype(np.float32), spikes(rng).astype(np.float32)
    assert sl.recover(A, A @ u, method).x == pytest.approx(u, abs=1e-4)


@pytest.mark.parametrize("method", ["omp", "cosamp", "iht"])
@pytest.mark.parametrize("K", [None, S])
def test_the_greedy_ones_ignore_the_units_of_each_column(method, K):
    rng = np.random.default_rng(0)
    A, u, units = rng.normal(size=(M, N)), spikes(rng), np.logspace(-5, 5, N)
    assert sl.recover(A * units, A @ u, method, K=K).x * units == pytest.approx(u, abs=1e-8)


@pytest.mark.parametrize("method", RIVALS)
def test_an_invertible_system_gives_its_only_solution(method):
    rng = np.random.default_rng(0)
    A, u = rng.normal(size=(20, 20)), rng.normal(size=20)
    assert sl.recover(A, A @ u, method).x == pytest.approx(u, abs=1e-6)


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize("alpha", [None, 1e-30, 1.0, 1e30])
@pytest.mark.parametrize(("m", "n", "size"), [(1, 1, 1), (1, 2, 1), (3, 20, 1), (6, 9, 0)])
def test_extreme_shapes_and_alphas_fit_no_worse_than_zero(method, alpha, m, n, size):
    rng = np.random.default_rng(0)
    A, b = rng.normal(size=(m, n)), size * rng.normal(size=m)
    assert np.linalg.norm(A @ sl.recover(A, b, method, alpha=alpha).x - b) <= np.linalg.norm(b)
    assert not sl.recover(0 * A, 0 * b, method, alpha=alpha).x.any()


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize("alpha", [None, 500.0])
def test_a_noisy_blur_is_fitted(method, alpha):
    rng = np.random.default_rng(0)
    A = np.exp(-(np.subtract.outer(np.arange(0, N, 2), np.arange(N)) ** 2) / 32)
    b = A @ spikes(rng) + 1e-3 * rng.normal(size=M)
    found = sl.recover(A, b, method, alpha=alpha)
    assert np.linalg.norm(A @ found.x - b) < 0.3 * np.linalg.norm(b)


@pytest.mark.parametrize("method", RIVALS)
def test_with_stated_noise_each_beats_the_lasso(method):
    problems = [sl.Problem.synthetic("gaussian", 96, 48, 8, snr_db=30, seed=i) for i in range(4)]
    errors = sum(sl.compare(problem, method).table.mse for problem in problems)
    assert errors[method] < errors["l1"]


@pytest.mark.parametrize("method", RIVALS)
def test_a_signal_that_is_too_dense_is_not_called_converged(method):
    problem = sl.Problem.synthetic("sign", 64, 20, 18)
    found = sl.solve(problem, method)
    assert not sl.metrics.recovered(found.x, problem.truth) and not found.converged


@pytest.mark.parametrize("method", ["irls", "scad", "l1-l2", "cosamp", "iht"])
def test_running_out_of_steps_is_reported(method):
    problem = sl.Problem.synthetic("gaussian", 64, 32, 16)
    values = sl.METHODS[method].select({"K": 16, "max_steps": 1})
    found = sl.solve(problem, method, **values)
    assert found.status == sl.Status.STEP_LIMIT and found.steps[-1] == 1


@pytest.mark.parametrize("method", ["irls", "omp", "cosamp", "iht"])
@pytest.mark.parametrize("wrap", [aslinearoperator, scipy.sparse.csr_array])
def test_products_with_the_matrix_are_enough(method, wrap):
    problem = sl.Problem.synthetic("gaussian", 48, 24, 3)
    *_, last = sl.METHODS[method].run.function(wrap(problem.A), problem.b)
    assert last.coefficients == pytest.approx(problem.truth, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("method", RIVALS)
def test_a_problem_too_large_for_a_matrix_is_solved_or_refused(method):
    problem = sl.Problem.synthetic("gaussian", 2**13, 2**13 // 3, 100, sensing="dct")
    if method == "bsbl":
        with pytest.raises(sl.InputError, match=r"^BSBL needs a dense matrix"):
            sl.solve(problem, method)
    else:
        assert sl.metrics.snr_db(sl.solve(problem, method).x, problem.truth) > 40
