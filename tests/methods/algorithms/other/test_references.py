"""Each beside something independent: scikit-learn, HiGHS, a formula, or recorded errors."""

import numpy as np
import pytest
from sklearn.linear_model import orthogonal_mp

import sortedl1 as sl
from tests.support.bsbl_reference import bsbl_table, problems_of
from tests.support.linear_program import linear_program


@pytest.mark.parametrize("seed", range(4))
def test_every_step_of_omp_is_scikit_learns(seed):
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(40, 90)) + seed / 2, rng.normal(size=40)
    A /= np.linalg.norm(A, axis=0)
    path = orthogonal_mp(A, b, n_nonzero_coefs=30, return_path=True).T
    assert sl.recover(A, b, "omp", K=30).iterates[1:] == pytest.approx(path, abs=1e-9)


@pytest.mark.parametrize("method", ["omp", "cosamp", "iht"])
@pytest.mark.parametrize("K", [0, 1, 7, 20, 50])
def test_K_is_the_sparsity_and_the_fit_on_it_is_least_squares(method, K):
    problem = sl.Problem.synthetic("gaussian", 50, 20, 50)
    found = sl.solve(problem, method, K=K)
    support = np.flatnonzero(found.x)
    assert support.size == min(K, 20) and found.parameters["K"] == K
    assert found.x[support] == pytest.approx(np.linalg.lstsq(problem.A[:, support], problem.b)[0])


@pytest.mark.parametrize("method", ["omp", "cosamp", "iht"])
def test_without_K_noise_that_is_not_stated_does_less_harm_than_to_l1(method):
    problem = sl.Problem.synthetic("sign", 128, 64, 8, snr_db=30)
    found = sl.solve(problem, method)
    assert found.x[problem.truth != 0].all() and found.parameters["K"] <= 32
    assert sl.compare(problem, method, exact=True).against(method, "l1") < 0


def test_the_misfit_of_iht_never_rises():
    for seed in range(5):
        found = sl.solve(sl.Problem.synthetic("gaussian", 80, 30, 20, seed=seed), "iht", K=12)
        assert np.all(np.diff(found.objective) <= 1e-12)


def test_irls_at_p_1_and_l1_l2_at_weight_0_are_basis_pursuit():
    problem = sl.Problem.synthetic("gaussian", 60, 30, 6)
    convex = linear_program(problem.A, problem.b, np.zeros(60))
    assert sl.solve(problem, "irls", p=1).x == pytest.approx(convex, abs=1e-5)
    assert sl.solve(problem, "l1-l2", weight=0).x == pytest.approx(convex, abs=1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_l1_l2_descends_to_a_fixed_point_of_the_published_algorithm(seed):
    problem = sl.Problem.synthetic("gaussian", 60, 20, 14, seed=seed)
    found = sl.solve(problem, "l1-l2")
    assert np.all(np.diff(found.objective) <= 1e-12) and found.objective[-1] < found.objective[0]
    step = linear_program(problem.A, problem.b, found.x / np.linalg.norm(found.x))
    assert step == pytest.approx(found.x, abs=1e-7)


def test_scad_on_the_identity_is_fan_and_lis_threshold_rule():
    z, a = np.linspace(-6, 6, 49), 3.7
    found = sl.recover(np.eye(49), z, "scad", alpha=0.75)
    assert found.parameters["knot"] == pytest.approx(1)
    soft = np.sign(z) * np.maximum(np.abs(z) - 1, 0)
    middle = ((a - 1) * z - np.sign(z) * a) / (a - 2)
    rule = np.select([np.abs(z) <= 2, np.abs(z) <= a], [soft, middle], z)
    assert found.x == pytest.approx(rule, abs=1e-3)


@pytest.mark.parametrize("method", ["irls", "scad", "omp", "bsbl"])
def test_they_recover_what_l1_cannot(method):
    problems = [sl.Problem.synthetic("gaussian", 100, 45, 21, seed=seed) for seed in range(6)]
    wins = sum(sl.compare(problem, method).table.recovered.astype(int) for problem in problems)
    assert wins["l1"] <= 2 and wins[method] >= 4


def test_bsbl_recovers_blocks_with_more_nonzeros_than_any_sparse_method_can():
    rng = np.random.default_rng(0)
    u = (rng.normal(size=(25, 8)) * (rng.permutation(25) < 6)[:, None]).ravel()
    A = rng.normal(size=(80, 200))
    assert sl.recover(A, A @ u, "bsbl", block=8).x == pytest.approx(u, abs=1e-5)
    assert not sl.metrics.recovered(sl.recover(A, A @ u, "l1").x, u)


def test_bsbl_gives_one_answer_in_a_domain_whatever_the_problems_basis():
    problem = sl.Problem.synthetic("heavisine", 100, 40, wavelet="db4")
    for domain in ("samples", "dct"):
        plain = sl.recover(problem.Phi, problem.b, "bsbl", domain=domain).x
        assert sl.solve(problem, "bsbl", domain=domain).x == pytest.approx(plain, abs=1e-6)


@pytest.mark.parametrize(("m", "every"), [(128, 6), pytest.param(256, 3, marks=pytest.mark.slow)])
def test_bsbl_is_within_a_tenth_of_the_recorded_errors_in_their_best_basis(
    m, every, physionet_data
):
    rows = bsbl_table().query(f"m == {m}").iloc[::every]
    ours = [sl.metrics.prd(sl.solve(p, "bsbl").x, p.truth) for p in problems_of(rows)]
    assert np.mean(ours) <= 1.1 * rows.filter(like="prd_bsbl").mean().min()
