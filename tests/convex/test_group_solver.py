import numpy as np
import pytest
from scipy.sparse.linalg import aslinearoperator

import sortedl1 as sl
from sortedl1.convex.group_solver import GroupSolver
from sortedl1.linalg.groups import magnitudes
from tests.support.cone_program import least_group_objective
from tests.support.families import case_of
from tests.support.group_problems import complex_fourier, several_vectors


def complex_vectors(s):
    A, rows = complex_fourier(16, 40, s).Phi, several_vectors(16, 40, s, 4).truth
    return sl.Problem(A, A @ rows.view(complex))


def real_matrix_complex_data(s):
    problem = several_vectors(16, 40, s, 2)
    return sl.Problem(problem.Phi, problem.b @ [1, 1j])


KINDS = {
    "complex": lambda s: complex_fourier(16, 40, s),
    "rows": lambda s: several_vectors(16, 40, s, 3),
    "complex rows": complex_vectors,
    "real matrix": real_matrix_complex_data,
}


def objective(A, b, u, w, alpha=None):
    return w @ magnitudes(u) + (alpha or 0) * np.linalg.norm(A @ u - b) ** 2


@pytest.mark.parametrize("alpha", [None, 3.0, 1e4])
@pytest.mark.parametrize("s", [3, 14])
@pytest.mark.parametrize("kind", KINDS)
def test_each_warm_solve_reaches_the_conic_optimum(kind, s, alpha):
    problem, rng = KINDS[kind](s), np.random.default_rng(s)
    A, b = problem.A, problem.b
    solver = GroupSolver(A, b, alpha)
    for w in (np.ones(40), rng.uniform(0.1, 2, 40), 1.0 * (np.arange(40) % 9 > 0)):
        found = solver.solve(w)
        assert found.solved and found.gap <= 1e-7
        least = least_group_objective(A, b, w, alpha)
        assert objective(A, b, found.u, w, alpha) == pytest.approx(least, rel=2e-6)
        assert alpha or np.allclose(A @ found.u, b, atol=1e-7)


@pytest.mark.parametrize("family", ["zero_one", "counts", "tall", "rank_deficient", "badly_scaled"])
def test_structured_matrices_reach_the_conic_optimum(family):
    for seed in range(2):
        case = case_of(family, seed)
        rows = case.x[:, None] * np.random.default_rng(seed).standard_normal((case.x.size, 2))
        result, w = sl.recover(case.A, case.A @ rows, "l1"), np.ones(case.x.size)
        least = least_group_objective(case.clean, case.clean @ rows, w)
        assert result.status == "optimal"
        assert magnitudes(result.x).sum() == pytest.approx(least, rel=2e-6)


@pytest.mark.parametrize("alpha", [None, 5.0])
def test_nonnegative_rows_reach_the_conic_optimum(alpha):
    problem = several_vectors(16, 40, 12, 2)
    A, b, w = problem.A, problem.A @ np.abs(problem.truth), np.linspace(0, 2, 40)
    result = sl.recover(A, b, "l1", weights=w, positive=True, alpha=alpha)
    assert result.x.min() == 0 and result.status == "optimal"
    least = least_group_objective(A, b, w, alpha, positive=True)
    assert objective(A, b, result.x, w, alpha) == pytest.approx(least, rel=2e-6)


def test_the_last_fit_gives_exact_zeros_and_a_warm_start_takes_no_step():
    problem = complex_fourier(48, 128, 8)
    solver = GroupSolver(problem.A, problem.b)
    first, steps = solver.solve(np.ones(128)), solver.iterations
    assert np.array_equal(first.u != 0, problem.truth != 0)
    assert np.abs(first.u - problem.truth).max() < 1e-13
    assert solver.solve(np.where(problem.truth, 0.5, 1.0)).solved
    assert solver.iterations == steps


def test_a_huge_row_does_not_hide_the_others():
    problem = several_vectors(24, 60, 5, 2)
    truth = problem.truth + 1e6 * np.eye(60, 1)
    result = sl.recover(problem.A, problem.A @ truth, "l1")
    assert result.status == "optimal" and np.abs(result.x - truth).max() < 1e-7


def test_an_infinite_weight_holds_its_group_at_zero():
    problem, w = KINDS["rows"](14), np.where(np.arange(40) < 5, np.inf, 1.0)
    u = sl.weighted_l1(problem.A, problem.b, w)
    least = least_group_objective(problem.A[:, 5:], problem.b, w[5:])
    assert not u[:5].any() and magnitudes(u).sum() == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_products_alone_are_enough(kind):
    problem = KINDS[kind](3)
    found = GroupSolver(aslinearoperator(problem.A), problem.b, limits=(1e-6, 2000))
    assert np.allclose(found.solve(np.ones(40)).u, sl.solve(problem, "l1").x, atol=1e-9)


def test_too_few_steps_are_reported_with_their_gap():
    result = sl.solve(KINDS["rows"](14), "l1", solver="first-order", inner_steps=5)
    assert result.status == "inexact" and result.gap > 1e-3


def test_equations_with_no_solution_are_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(sl.InputError, match="inconsistent"):
        sl.recover(rng.standard_normal((9, 4)), rng.standard_normal((9, 2)))
    with pytest.raises(sl.InputError, match="positive is infeasible"):
        sl.recover(rng.random((4, 9)), -rng.random((4, 2)), positive=True)
