from itertools import permutations

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.special import expit

import sortedl1 as sl
from sortedl1 import Problem, Status, weights
from sortedl1.convex.simplex import Simplex
from sortedl1.methods.algorithms.warm_starts import WarmStartSystem
from tests.support.families import case_of

SEQUENCES = {
    "two-level": weights.two_level(60, 8, 0.2),
    "multi-level": weights.multi_level(60, 14, 3.0),
    "K above m": weights.multi_level(60, 45, 2.0),
    "isd": weights.isd(60, 6),
    "smap": weights.smap(60, 0.1, 0.05),
    "k-sparse": weights.k_sparse(60, 9),
}


def never_rises(objective):
    objective = np.array(objective)
    return np.all(objective[1:] <= objective[:-1] * (1 + 1e-10) + 1e-13)


@pytest.mark.parametrize("name", SEQUENCES)
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("two-level", {}),
        ("two-level", {"alpha": 20.0}),
        ("two-level-ist", {}),
        ("two-level-ist", {"alpha": 20.0}),
        ("two-level-ist", {"accelerated": False}),
        ("two-level-ist", {"accelerated": False, "alpha": 20.0}),
    ],
)
def test_with_fixed_weights_the_objective_never_rises(name, method, options):
    if name == "k-sparse" and (method, options) == ("two-level", {}):
        with pytest.raises(ValueError, match="infinite weights"):
            sl.solve(Problem.synthetic("gaussian", 60, 24, 20), method, lam=SEQUENCES[name])
        return
    for seed in range(4):
        problem = Problem.synthetic("sign" if seed == 3 else "gaussian", 60, 24, 10, seed=seed)
        steps = list(sl.iterate(problem, method, lam=SEQUENCES[name], **options))
        assert never_rises([step.objective for step in steps])
        if "alpha" in options:
            u = steps[-1].x
            fit = options["alpha"] * np.sum((problem.A @ u - problem.b) ** 2)
            assert steps[-1].objective == pytest.approx(sl.sorted_l1(u, SEQUENCES[name]) + fit)


@pytest.mark.parametrize("family", ["fourier", "toeplitz", "rank_deficient", "badly_scaled"])
def test_unchecked_rounds_take_the_path_of_checked_ones_and_are_never_the_last(family, monkeypatch):
    cases = [case_of(family, seed) for seed in range(40)]

    def runs():
        return [sl.recover(c.A, c.b, "multi-level", K=min(c.A.shape) // 2, r=3.0) for c in cases]

    quick = runs()
    monkeypatch.setattr(Simplex, "solve_for_ranking", lambda self, w, **_: self.solve(w))
    pairs = list(zip(quick, runs(), strict=True))
    for ours, checked in pairs:
        assert ours.status == checked.status and ours.gap < 1e-8
        assert never_rises(ours.objective)
        atol = 1e-10 * np.abs(checked.iterates).max()
        np.testing.assert_allclose(ours.iterates, checked.iterates, rtol=0, atol=atol)
    assert any(not np.array_equal(a.iterates, b.iterates) for a, b in pairs)


@pytest.mark.parametrize("alpha", [None, 3.0])
def test_a_reported_local_minimiser_is_optimal_for_every_tied_assignment(alpha):
    proved = 0
    for seed in range(25):
        problem = Problem.synthetic("gaussian", 6, 3, 1 + seed % 3, seed=seed)
        lam = np.sort(np.random.default_rng(seed).uniform(0.05, 1, 6))
        result = sl.solve(problem, "multi-level", lam=lam, alpha=alpha)
        assert result.converged == (result.status == Status.LOCAL_MINIMISER)
        if not result.converged:
            continue
        proved += 1
        u, A, b = result.x, problem.A, problem.b
        for w in map(np.array, permutations(lam)):
            if w @ np.abs(u) <= sl.sorted_l1(u, lam) + 1e-12:
                v = sl.weighted_l1(A, b, w, alpha=alpha)
                best = w @ np.abs(v) + (alpha or 0) * np.sum((A @ v - b) ** 2)
                assert result.objective[-1] <= best + 1e-9
    assert proved >= 20


def test_no_nearby_feasible_point_beats_a_local_minimiser():
    problem = Problem.synthetic("gaussian", 60, 24, 14)
    lam = SEQUENCES["multi-level"]
    result = sl.solve(problem, "multi-level", lam=lam)
    assert result.status == Status.LOCAL_MINIMISER
    moves = 1e-6 * np.random.default_rng(0).standard_normal((2000, 36)) @ null_space(problem.A).T
    assert sl.penalties.sorted_l1_many(result.x + moves, lam).min() >= result.objective[-1]


def test_a_tie_between_nonzeros_is_not_called_a_minimiser():
    # On u1 + u2 = 2 the point (1, 1) is a ridge of the penalty; the minimisers are its ends.
    result = sl.recover([[1.0, 1.0]], [2.0], "two-level", lam=[0.5, 1.0], x0=[1.0, 1.0])
    assert result.status == Status.LOCAL_MINIMISER
    assert sorted(result.x) == [0, 2]
    forced = sl.recover(np.eye(2), [1.0, 1.0], "two-level", lam=[0.5, 1.0])
    assert forced.status == Status.UNCERTIFIED


@pytest.mark.parametrize(
    ("method", "parameter", "values"),
    [
        ("two-level", "omega", 0.5 * 0.9 ** np.arange(10)),
        ("multi-level", "r", 0.15 * np.arange(1, 11)),
    ],
)
def test_algorithm_1_is_the_papers_eleven_solves(method, parameter, values):
    problem = Problem.synthetic("gaussian", 80, 30, 25)
    sequence = weights.two_level if parameter == "omega" else weights.multi_level
    u = sl.weighted_l1(problem.A, problem.b, np.ones(80))
    expected = [u]
    for value in values:
        w = np.empty(80)
        w[np.argsort(-np.abs(expected[-1]))] = sequence(80, 10, value)
        expected.append(sl.weighted_l1(problem.A, problem.b, w))
    result = sl.solve(problem, method)
    assert result.parameters == pytest.approx({"K": 10, parameter: values[-1]})
    assert result.iterates == pytest.approx(np.array(expected), abs=1e-9)


def test_irl1_is_three_rounds_of_weights_by_value():
    problem = Problem.synthetic("gaussian", 80, 30, 25)
    u = sl.weighted_l1(problem.A, problem.b, np.ones(80))
    for epsilon in (1, 0.5, 0.25):
        u = sl.weighted_l1(problem.A, problem.b, 1 / (np.abs(u) + epsilon))
    assert sl.solve(problem, "irl1").x == pytest.approx(u, abs=1e-9)


def test_isd_frees_what_lies_past_the_first_jump():
    b = np.r_[10.0, 9.0, 8.0, np.linspace(0, 0.5, 17)]  # the jump must exceed 7 · 10 / 20
    assert np.flatnonzero(sl.recover(np.eye(20), b, "isd").weights[1] == 0).tolist() == [0, 1]


def test_plain_ist_with_k_sparse_weights_is_hard_thresholding():
    problem = Problem.synthetic("gaussian", 60, 30, 5)
    A, b, u = problem.A, problem.b, np.zeros(60)
    for _ in range(20):
        u = u - 0.05 * 2 * A.T @ (A @ u - b)
        u[np.argsort(-np.abs(u))[5:]] = 0
    options = {"alpha": 1.0, "beta": 0.05, "accelerated": False, "max_steps": 20}
    result = sl.recover(A, b, "two-level-ist", lam=weights.k_sparse(60, 5), **options)
    assert result.x == pytest.approx(u, abs=1e-12)
    assert (result.status, result.converged) == (Status.STEP_LIMIT, False)


@pytest.mark.parametrize("accelerated", [True, False])
def test_ist_with_equal_weights_solves_the_lasso(accelerated):
    problem = Problem.synthetic("gaussian", 60, 30, 5, snr_db=20)
    result = sl.solve(
        problem, "two-level-ist", omega=1.0, alpha=5.0, accelerated=accelerated, max_steps=3000
    )
    assert result.status == Status.FIXED_POINT
    assert result.x == pytest.approx(sl.solve(problem, "l1", alpha=5.0).x, abs=1e-5)


@pytest.mark.parametrize("accelerated", [True, False])
def test_too_long_a_step_is_reported_with_a_finite_answer(accelerated):
    problem = Problem.synthetic("gaussian", 60, 30, 5)
    result = sl.solve(problem, "multi-level-ist", r=1.0, step=8.0, accelerated=accelerated)
    assert (result.status, result.converged) == (Status.DIVERGED, False)
    assert np.isfinite(result.iterates).all()


@pytest.mark.parametrize("accelerated", [True, False])
def test_ist_takes_a_logistic_loss(accelerated):
    rng = np.random.default_rng(0)
    X = rng.standard_normal((200, 20))
    labels = rng.random(200) < expit(2 * X[:, 3] - 2 * X[:, 7])
    lam = 15 * weights.two_level(20, 2, 0.1)

    def gradient(u):
        return X.T @ (expit(X @ u) - labels)

    result = sl.sorted_thresholding(
        lambda u: np.sum(np.logaddexp(0, X @ u) - labels * (X @ u)),
        gradient,
        np.linalg.norm(X, 2) ** 2 / 4,
        lam,
        accelerated=accelerated,
    )
    assert result.status == Status.FIXED_POINT
    assert never_rises(result.objective)
    assert np.flatnonzero(result.x).tolist() == [3, 7]
    assert gradient(result.x)[[3, 7]] == pytest.approx([-1.5, 1.5], abs=1e-3)


def test_sorted_weights_recover_where_l1_fails():
    wins = dict.fromkeys(["l1", "two-level", "multi-level"], 0)
    for seed in range(100):
        problem = Problem.synthetic("gaussian", 256, 100, 40, seed=seed)
        for method in wins:
            wins[method] += sl.metrics.linf(sl.solve(problem, method).x, problem.truth) < 1e-3
    assert min(wins["two-level"], wins["multi-level"]) >= 80
    assert wins["l1"] <= 25


@pytest.mark.parametrize(("seed", "K"), [(15, 34), (38, 31)])
def test_a_run_from_a_neighbours_basis_stops_too_where_no_proof_is_found(seed, K):
    case, method = case_of("zero_one", seed), sl.METHODS["multi-level"]
    problem = Problem(case.A, case.b)
    alone = sl.solve(problem, method.name, K=K, r=3.0)
    steps = method.run(problem, WarmStartSystem(problem.system), {"K": K, "r": 3.0})
    assert alone.status == Status.UNCERTIFIED
    assert len(list(steps)) <= 2 * alone.steps.size  # ties may fall otherwise; the limit is 100
