"""`weights`, `gamma` and `positive`, against HiGHS and Clarabel."""

import numpy as np
import pytest
from scipy.optimize import linprog

import sortedl1 as sl
from sortedl1.signals import bundled_ecg
from tests.support.cone_program import least_group_objective
from tests.support.families import case_of
from tests.support.group_problems import complex_fourier
from tests.support.linear_program import linear_program

_rng = np.random.default_rng(0)
A, W = _rng.standard_normal((14, 36)), _rng.uniform(0.2, 3, 36)
X = np.where(np.arange(36) % 3, 0, _rng.exponential(size=36))
B = A @ X
W_WITH_ZEROS = np.where(np.arange(36) < 4, 0, W)


def honouring(feature):
    return [name for name, method in sl.METHODS.items() if feature in method.honours]


@pytest.mark.parametrize("w", [W, W_WITH_ZEROS])
def test_weighted_l1_is_the_linear_programs_optimum(w):
    result = sl.recover(A, B, "l1", weights=w)
    assert result.status == "optimal"
    assert np.allclose(result.x, linear_program(A, B, np.zeros(36), w), atol=1e-9)
    assert result.objective[-1] == pytest.approx(w @ np.abs(result.x))


@pytest.mark.parametrize("alpha", [None, 2.0])
@pytest.mark.parametrize("method", honouring("weights"))
def test_weights_divide_the_columns(method, alpha):
    ours = sl.recover(A, B, method, weights=W, alpha=alpha).x
    assert np.allclose(ours, sl.recover(A / W, B, method, alpha=alpha).x / W, atol=1e-6)


@pytest.mark.parametrize("method", honouring("zero-weights"))
def test_an_unpenalised_entry_absorbs_any_multiple_of_its_column(method):
    given = {"weights": W_WITH_ZEROS, "alpha": 2.0}
    if method.endswith("ist"):  # it has local minimisers, so both start alike
        given |= {"lam": np.linspace(0.5, 1, 36), "x0": X}
    plain = sl.recover(A, B, method, **given).x
    moved = 50 * np.eye(36)[1]
    given |= {"x0": X + moved} if "x0" in given else {}
    assert np.allclose(sl.recover(A, B + A @ moved, method, **given).x, plain + moved, atol=1e-5)


@pytest.mark.parametrize(
    "family", ["fourier", "zero_one", "counts", "tall", "rank_deficient", "badly_scaled"]
)
def test_positive_agrees_with_highs_on_the_optimum_and_on_feasibility(family):
    for seed in range(6):
        case = case_of(family, seed)
        w = np.random.default_rng(seed).choice([0, 0.5, 1, 3], case.x.size)
        for x in (np.abs(case.x), case.x):
            reference = linprog(w, A_eq=case.clean, b_eq=case.clean @ x)
            if reference.status == 2:
                with pytest.raises(sl.InputError, match="positive is infeasible"):
                    sl.recover(case.A, case.A @ x, "l1", weights=w, positive=True)
                continue
            result = sl.recover(case.A, case.A @ x, "l1", weights=w, positive=True)
            assert result.status == "optimal" and result.x.min() >= 0
            assert w @ result.x == pytest.approx(reference.fun, rel=1e-7, abs=1e-9)


def test_rounding_in_an_ill_conditioned_matrix_is_not_called_infeasible():
    for family in ("coherent", "toeplitz", "float32"):
        for seed in range(12):
            case = case_of(family, seed)
            b = case.A @ np.abs(case.x).astype(case.A.dtype)
            x = sl.recover(case.A, b, "l1", positive=True).x
            assert x.min() >= 0 and np.linalg.norm(case.A @ x - b) <= 1e-3 * np.linalg.norm(b)


def test_every_warm_started_round_is_the_nonnegative_optimum():
    result = sl.recover(A, B, "multi-level", weights=W, positive=True)
    for u, lam in zip(result.iterates, result.weights, strict=True):
        assert (lam * W) @ u == pytest.approx(linprog(lam * W, A_eq=A, b_eq=B).fun, rel=1e-8)


@pytest.mark.parametrize("solver", ["exact", "first-order"])
@pytest.mark.parametrize("alpha", [None, 0.3])
def test_positive_combines_with_zero_weights_and_noise(alpha, solver):
    limits = {"tol": 1e-8, "inner_steps": 20_000, "solver": solver}
    result = sl.recover(A, B, "l1", weights=W_WITH_ZEROS, positive=True, alpha=alpha, **limits)
    least = least_group_objective(A, B, W_WITH_ZEROS, alpha, positive=True)
    assert result.status == "optimal" and result.x.min() == 0
    assert result.objective[-1] == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("method", honouring("positive"))
def test_positive_holds_in_every_step_and_an_infeasible_one_is_named(method):
    result = sl.recover(A, B, method, positive=True)
    assert result.iterates.min() >= 0 and np.allclose(A @ result.x, B, atol=1e-2)
    with pytest.raises(sl.InputError, match="positive is infeasible"):
        sl.recover(np.abs(A), -np.abs(B), method, positive=True)


def test_the_first_order_solver_names_an_infeasible_positive():
    with pytest.raises(sl.InputError, match="positive is infeasible"):
        sl.recover(np.abs(A), -np.abs(B), "l1", positive=True, solver="first-order")


def test_positive_makes_the_unknowns_of_complex_data_real():
    fourier = complex_fourier(7, 36, 1).Phi
    b = fourier @ X
    x = sl.recover(fourier, b, "l1", weights=W, positive=True).x
    least = linprog(W, A_eq=np.r_[fourier.real, fourier.imag], b_eq=np.r_[b.real, b.imag]).fun
    assert x.dtype == float and W @ x == pytest.approx(least)


def test_gamma_doubles_the_weight_with_each_finer_band_and_multiplies_weights():
    problem = sl.Problem.measure(bundled_ecg().read(0, 0, 32).samples, 14, wavelet="haar", level=3)
    bands, w = np.repeat([1, 1, 2, 4], [4, 4, 8, 16]), W[:32]
    both = problem.with_prior(weights=w, gamma=1)
    assert both.A is problem.A and problem.with_prior(gamma=0) is problem
    assert np.array_equal(sl.solve(both).x, sl.solve(problem, weights=w * bands).x)
    assert np.allclose(sl.solve(both.scaled(2), "l1").x, 2 * sl.solve(both, "l1").x)


def test_the_suggested_alpha_ignores_the_size_of_the_weights():
    problem = sl.Problem.synthetic("gaussian", 36, 18, 3, snr_db=20)
    small, large = (sl.compare(problem, ["l1"], weights=w).results["l1"].x for w in (W, 100 * W))
    assert np.allclose(small, large)


def test_a_comparison_gives_the_prior_to_the_baselines_and_goes_on_past_a_refusal():
    comparison = sl.compare(sl.Problem(A, B), sl.METHODS, weights=W, positive=True)
    assert list(comparison.results) == honouring("positive")
    assert all(result.x.min() >= 0 for result in comparison.results.values())
    assert "'omp' does not take weights or positive" in comparison.failures["omp"]
    assert "'irls' does not take positive" in comparison.failures["irls"]


def test_tuning_scores_the_problems_with_their_prior():
    problems = [sl.Problem.synthetic("gaussian", 36, 14, 8, seed=seed) for seed in range(2)]
    found = sl.tune(problems, size=2, refine=0, workers=1, weights=W)
    expected = sl.metrics.mse(
        sl.solve(problems[0], weights=W, **found.best.setting).x, problems[0].truth
    )
    assert found.best.seen[0].mse == pytest.approx(expected)
    assert "does not take weights" in found.failures["adaptive"]
    with pytest.raises(sl.InputError, match="'iht' does not take weights"):
        sl.tune(problems, "iht", weights=W)


class TestRegisteredMethods:
    @pytest.fixture(autouse=True)
    def unregister(self):
        yield
        sl.unregister_method("mine")

    def test_one_honours_only_what_it_says(self):
        def mine(A, b, *, weighted_l1, magnitudes):
            return weighted_l1(1 / (1 + magnitudes(weighted_l1(np.ones(A.shape[1])))))

        several, prior = np.c_[B, B + A[:, 7]], {"weights": W_WITH_ZEROS, "positive": True}
        with pytest.raises(sl.InputError, match="'mine' does not take several vectors"):
            sl.recover(A, several, mine)
        sl.register_method(mine, honours=["weights", "zero-weights", "positive", "several-vectors"])
        expected = sl.recover(A, several, "irl1", epsilon=1, max_steps=1, **prior).x
        assert np.allclose(sl.recover(A, several, mine, **prior).x, expected)
        with pytest.raises(sl.InputError, match="honours takes some of weights"):
            sl.register_method(mine, honours="everything")

    def test_a_negative_answer_breaks_its_promise(self):
        sl.register_method(lambda A, b: np.linalg.pinv(A) @ b, name="mine", honours="positive")
        with pytest.raises(sl.InputError, match="although positive is demanded"):
            sl.recover(A, B, "mine", positive=True)

    def test_its_own_gamma_stays_its_own(self):
        def mine(A, b, gamma: float = 1.0):
            return gamma * np.linalg.pinv(A) @ b

        result = sl.compare(sl.Problem(A, B), [mine], gamma=0.5).results["mine"]
        assert np.allclose(A @ result.x, B / 2)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"weights": -W}, "weights must be nonnegative"),
        ({"weights": W[:5]}, "5 entries, but there are 36"),
        ({"weights": 0 * W}, "all zeros"),
        ({"weights": W * np.nan}, "weights holds NaN"),
        ({"weights": np.r_[1e-20, W[1:]]}, "exactly 0"),
        ({"gamma": 0.5}, "needs a wavelet basis"),
        ({"gamma": -1}, "gamma must be from 0 to 2"),
        ({"positive": "yes"}, "True or False"),
        ({"weights": W_WITH_ZEROS, "method": "scad"}, "'scad' does not take weights of 0"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(sl.InputError, match=cause):
        sl.recover(A, B, **given)
