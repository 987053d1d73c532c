"""Each lesson's claims, at the lesson's own settings, over seeds that were not chosen.

The seeds are the first run that a visitor sees and the one after it.
"""

import numpy as np
import pandas as pd
import pytest
import pywt
from scipy.optimize import linprog
from scipy.stats import norm

import sortedl1 as sl
from dashboard.views.learn.lesson import HARD_SPARSITY, TRIALS
from dashboard.views.learn.lessons import (
    choosing,
    ecg,
    ist,
    ist_step,
    large_k,
    measure,
    noise,
    rank_or_value,
    recap,
    reweight,
    signs,
    sparse,
    weights,
    why,
)
from sortedl1.evaluation.held_out import Fold
from sortedl1.teaching import examples, heartbeats, trials
from sortedl1.teaching.examples import M, N, is_recovered

SEEDS = range(2 * TRIALS)
WINDOWS = range(0, 105, 4)  # as seeds, they go through the whole of the bundled ECG


def shares(runs, against):
    return trials.successes(runs, against) / len(SEEDS)


def test_a_heartbeat_comes_back_from_a_quarter_and_lost_sums_cost_a_little_everywhere():
    runs = heartbeats.over_sums(WINDOWS, [why.ARRIVED, why.QUARTER], heartbeats.GAMMA)
    prd = runs.pivot_table("prd", "seed", "m")
    assert prd[why.QUARTER].median() < 15
    assert prd[why.QUARTER].max() < 30
    assert (prd[why.ARRIVED] > prd[why.QUARTER]).mean() > 0.9
    assert (prd[why.ARRIVED] < 2.5 * prd[why.QUARTER]).all()
    assert runs[runs.m == why.ARRIVED].last_quarter.mean() == pytest.approx(0.25, abs=0.07)


def test_fewer_sums_are_the_first_of_the_same_sums():
    every, first = (heartbeats.sums_sent(3, m)["sum"] for m in (why.QUARTER, why.ARRIVED))
    np.testing.assert_allclose(first, every[: why.ARRIVED])


def test_with_noise_the_best_fit_is_about_as_loose_as_the_noise():
    runs = trials.over_alpha(SEEDS, noise.NONZEROS, 20, noise.ALPHAS, [noise.METHOD])
    assert noise.snr_db(noise.NOISE.default) == 20
    error, misfit, false = (
        runs.pivot_table(k, "seed", "alpha") for k in ("error", "misfit", "false")
    )
    loosest, tightest = noise.ALPHAS[0], noise.ALPHAS[-1]
    assert (error[[loosest, tightest]].min(axis=1) > error[10]).mean() > 0.9
    assert misfit[tightest].max() < 0.1
    assert (false[tightest] > false[10]).all()
    assert 0.5 < misfit.median()[error.median().idxmin()] < 2


def test_held_out_sums_choose_a_good_K_but_knowing_the_bands_is_worth_more():
    runs = heartbeats.over_choices(WINDOWS[::2], choosing.LENGTH, choosing.SUMS, choosing.K_VALUES)
    median, regret = runs.median(), runs["held-out K"] / runs["best K"]
    assert regret.median() < 1.1
    assert regret.mean() < 1.25
    assert median["held-out K"] < 0.7 * median["l1"]
    assert (runs["l1 with bands"] < runs["best K"]).mean() > 0.85
    assert median["multi-level with bands"] > 0.8 * median["l1 with bands"]
    assert median[["adaptive", heartbeats.STRAIGHT_LINES]].max() < median["multi-level with bands"]
    assert median["adaptive"] < median[heartbeats.STRAIGHT_LINES]


def test_the_first_lesson_owes_its_small_error_to_favouring_wide_wavelets():
    alike, favoured = (
        heartbeats.over_sums(WINDOWS[::4], [why.QUARTER], gamma).prd.median()
        for gamma in (0.0, heartbeats.GAMMA)
    )
    assert favoured < alike / 2


def test_the_held_out_error_is_that_of_rows_that_the_solver_never_saw():
    problem, errors = heartbeats.ecg_problem(1, 50, 128), []
    for rows in (Fold.of(problem, index).rows for index in range(heartbeats.FOLDS_USED)):
        Phi, b = np.delete(problem.Phi, rows, 0), np.delete(problem.b, rows)
        x = sl.solve(sl.Problem(Phi, b, basis=problem.basis), "multi-level", K=9, r=3).x
        errors += list((problem.Phi @ x - problem.b)[rows])
    expected = 100 * np.sqrt(50 * np.mean(np.square(errors)) / 128) / problem.truth.std()
    assert heartbeats.held_out_errors(1, 128, 50, [10]).held_out.item() == pytest.approx(expected)


def test_sorting_saves_a_modest_share_of_the_sums_as_irl1_does_and_scad_saves_more():
    runs = trials.methods_over_m(SEEDS, HARD_SPARSITY, range(40, 61, 5), recap.METHODS)
    half = trials.halfway(runs, "m")
    assert 0.1 < 1 - half[recap.METHOD] / half["l1"] < 0.25
    assert half["irl1"] == pytest.approx(half[recap.METHOD], abs=1.5)
    assert 40 < half["scad"] < half[recap.METHOD]


def test_the_terms_add_up_to_a_measurement_that_later_ones_leave_alone():
    n = measure.LENGTH
    every = sl.Problem.synthetic("gaussian", n, n, n, seed=3).b * np.sqrt(n)
    sums = [examples.weighted_sum(3, n, m).term.sum() for m in range(1, n + 1)]
    np.testing.assert_allclose(sums, every)


def test_with_no_zeros_one_missing_sum_spoils_nearly_every_entry():
    n = measure.LENGTH
    runs = trials.over_m(SEEDS, n, n, [n - 1, n]).query("method == 'l1'")
    assert runs[runs.m == n].recovered.all()
    assert runs[runs.m < n].right.mean() < 1


def test_a_sparse_signal_needs_a_few_sums_for_each_spike():
    share = shares(trials.over_m(SEEDS, N, sparse.NONZEROS, [sparse.SUMS.default, M]), "m")
    assert share["l1"][M] == 1
    assert share["l1"][sparse.SUMS.default] < 0.1
    assert not share[examples.LEAST_SQUARES].any()


def test_whenever_l1_fails_the_truth_costs_more_than_its_answer():
    runs = trials.l1_norms(SEEDS, HARD_SPARSITY)
    assert runs.recovered.mean() < 0.3
    assert ((runs.answer < runs.truth - 1e-9) == ~runs.recovered).all()


def test_sorting_rescues_most_of_the_signals_that_l1_loses():
    runs = trials.over_K(SEEDS, HARD_SPARSITY, [reweight.K], reweight.METHODS, omega=reweight.OMEGA)
    won = runs.pivot(index="seed", columns="method", values="recovered")
    assert won[~won.l1][reweight.METHOD].mean() > 0.5
    assert won[won.l1][reweight.METHOD].all()


@pytest.mark.parametrize(("name", "none", "deep"), [("omega", 1, [0, 0.1]), ("r", 0, [3, 6])])
def test_no_discount_is_l1_and_deep_discounts_are_much_alike(name, none, deep):
    method = weights.FAMILIES[name]
    runs = trials.over_parameter(
        SEEDS, HARD_SPARSITY, name, [none, *deep], ["l1", method], K=weights.K
    )
    errors = runs[runs[name] == none].pivot_table("mse", "seed", "method")
    np.testing.assert_allclose(errors[method], errors["l1"], rtol=1e-6, atol=1e-15)
    share = shares(runs, name)[method]
    assert share[deep].min() > share[none] + 0.4
    assert np.ptp(share[deep]) < 0.1


def test_equal_shrinking_leaves_the_large_spikes_short_and_a_small_omega_much_less_so():
    runs = trials.over_shrinkage(SEEDS, ist.NONZEROS, [ist.OMEGA.default, 1.0], **ist.FIXED)
    short = runs.pivot_table("short", "seed", "omega")
    assert (short[1.0] > 0).all()
    assert short[ist.OMEGA.default].mean() < short[1.0].mean() / 3


def test_the_step_that_is_taken_apart_is_the_solvers():
    problem, lam = examples.lesson_problem(1, ist.NONZEROS), sl.weights.two_level(N, 10, 0.2)
    run = sl.solve(problem, "two-level-ist", lam=lam, alpha=2, accelerated=False, max_steps=20)
    for u, following in zip(run.iterates, run.iterates[1:], strict=False):
        step = examples.ist_step(problem, u, lam, 2, run.parameters["beta"])
        np.testing.assert_allclose(step.left, np.abs(following[step["index"]]), atol=1e-12)


def test_l1_finds_sparse_signals_where_least_squares_does_not():
    for seed in SEEDS:
        example = examples.recovery(seed, 6, ["l1"])
        assert is_recovered(example.l1, example.truth)
        assert (example["least squares"].abs() > 1e-9).all()


@pytest.mark.parametrize(("tilt", "right"), [(10, True), (44, True), (46, False), (80, False)])
def test_the_diamond_touches_at_a_corner_which_can_be_the_wrong_one(tilt, right):
    truth, l1, l2 = examples.two_unknowns(tilt)[["u1", "u2"]].to_numpy()
    a = np.array([[np.cos(np.radians(tilt)), np.sin(np.radians(tilt))]])
    assert np.count_nonzero(l1) == 1
    assert a @ l1 == pytest.approx(a @ truth)
    assert np.allclose(l1, truth) == right
    np.testing.assert_allclose(l2, np.linalg.pinv(a) @ a @ truth)


def test_l1_fails_where_donoho_and_tanner_say():
    z = np.linspace(0.01, 3, 300)
    g = (1 + z**2) * norm.cdf(-z) - z * norm.pdf(z)
    limit = M * np.max((1 - 2 * g * N / M) / (1 + z**2 - 2 * g))
    half = trials.halfway(trials.over_sparsity(SEEDS, range(12, 23, 2), ["l1"]))
    assert half["l1"] == pytest.approx(limit, abs=1.5)


def test_when_l1_fails_the_penalty_is_at_fault_and_not_the_solver():
    for seed in SEEDS[:20]:
        problem, example = examples.lesson_problem(seed, 30), examples.recovery(seed, 30, ["l1"])
        both = np.hstack([problem.Phi, -problem.Phi])
        least = linprog(np.ones(both.shape[1]), A_eq=both, b_eq=problem.b).fun
        assert example.l1.abs().sum() == pytest.approx(least)
        assert least < example.truth.abs().sum() - 1e-6


def test_ranks_ignore_the_units_while_irl1_is_strong_only_with_a_suitable_epsilon():
    lesson = rank_or_value
    tiny, huge = lesson.SCALES[0], lesson.SCALES[-1]
    runs = trials.over_scale(SEEDS, HARD_SPARSITY, [tiny, 1.0, huge], lesson.METHODS)
    assert (runs[runs.method == "two-level"].groupby("seed").recovered.nunique() == 1).all()
    share = shares(runs, "scale")
    assert share["irl1"][1.0] > share["l1"][1.0] + 0.4
    assert share["irl1"][1.0] == pytest.approx(share["two-level"][1.0], abs=0.15)
    assert share["irl1"][tiny] == pytest.approx(share["l1"][tiny], abs=0.05)
    matched = trials.over_scale(SEEDS, HARD_SPARSITY, [tiny], ["irl1"], matched=True)
    assert (
        matched.recovered.tolist()
        == runs.query("method == 'irl1' and scale == 1").recovered.tolist()
    )
    last = examples.recovery(0, HARD_SPARSITY, ["irl1"], scale=tiny)["irl1 weight"]
    assert last.min() > 0.98


def test_a_large_K_loses_the_gain_and_multi_level_weights_lose_it_more_slowly():
    lesson = large_k
    runs = trials.over_K(SEEDS, HARD_SPARSITY, [0, 15, 35, M], lesson.METHODS, **lesson.FIXED)
    share = shares(runs, "K")
    two = share["two-level"]
    assert two[15] > max(two[0], two[35]) + 0.3
    assert share["multi-level"][35] > two[35] + 0.2
    errors = runs[runs.K == M].pivot_table("mse", "seed", "method")
    np.testing.assert_allclose(errors["two-level"], errors["l1"], rtol=1e-6, atol=1e-15)


def test_the_top_of_l1s_answer_is_true_and_the_rest_is_mostly_not():
    answers = [examples.recovery(seed, HARD_SPARSITY, ["l1"]) for seed in SEEDS]
    false = np.array([a.truth[a.l1.abs().nlargest(M).index] == 0 for a in answers])
    assert false[:, :5].mean() < 0.05
    assert false[:, HARD_SPARSITY:].mean() > 0.75


def test_ist_never_rises_below_the_bound_survives_some_way_past_it_and_then_diverges():
    lesson = ist_step
    steps = [0.1, 0.99, lesson.LONG_STEP, lesson.TOO_LONG]
    runs = trials.over_step(SEEDS, lesson.NONZEROS, steps, max_steps=lesson.BUDGET, **lesson.FIXED)
    assert not runs[runs.step < 2].rose.any()
    assert (runs.diverged == (runs.step == lesson.TOO_LONG)).all()
    assert runs[runs.diverged].rose.all()
    left = runs.pivot_table("objective", "seed", "step")
    assert (left[0.1] > left[0.99]).all()
    assert (left[lesson.LONG_STEP] < left[0.99]).mean() > 0.9


def test_an_ecg_needs_few_db10_coefficients_but_many_samples():
    errors = trials.over_kept(ecg.BASES, [ecg.EIGHTH]).pivot_table("prd", "window", "wavelet")
    assert len(errors) > 100
    assert (errors["db10"] < errors[examples.SAMPLES] / 3).all()
    median = errors.median()
    assert median[examples.SAMPLES] > 50
    assert 0 < median["db10"] < min(10, 0.75 * median["haar"])
    assert median["db4"] < median["db10"], "the lesson says that db10 is not the one right basis"


def test_the_approximation_is_pywavelets_own():
    example = examples.ecg_approximation(7, "db10", 100)
    bands = pywt.wavedec(np.array(example.truth), "db10", "periodization", 5)
    cut = np.sort(np.abs(np.concatenate(bands)))[-100]
    expected = pywt.waverec([c * (np.abs(c) >= cut) for c in bands], "db10", "periodization")
    np.testing.assert_allclose(example.approximation, expected, atol=1e-12)


def test_the_large_fine_coefficients_lie_at_the_beats():
    kept, others = [], []
    for window in range(0, 100, 5):
        signal = examples.ecg_approximation(window, "db10", 1)
        steep = signal.seconds[signal.truth.diff().abs() > 0.1].to_numpy()  # mV a sample: a QRS
        table = examples.ecg_coefficients(window, "db10", 64).query("band in ('D1', 'D2', 'D3')")
        near = np.abs(table.seconds.to_numpy()[:, None] - steep).min(axis=1, initial=9) < 0.05
        kept += near[table.kept].tolist()
        others += near[~table.kept].tolist()
    assert np.mean(kept) > 0.8
    assert np.mean(others) < 0.3


@pytest.mark.slow
def test_reweighting_gains_much_on_gaussian_spikes_and_little_on_signs():
    runs = {k: trials.over_sparsity(SEEDS, range(13, 26, 3), signs.METHODS, k) for k in signs.KINDS}
    half = {kind: trials.halfway(table) for kind, table in runs.items()}
    for method in signs.METHODS[1:]:
        gaussian, sign = (half[kind][method] - half[kind]["l1"] for kind in signs.KINDS)
        assert gaussian > 4
        assert sign < 0.4 * gaussian
    gaussian, sign = (table[table.method == "l1"] for table in runs.values())
    assert (gaussian.recovered == sign.recovered).mean() > 0.97
    hard = gaussian.s == signs.HARD_SPARSITY
    assert sign.impostors[hard].mean() > 2 * gaussian.impostors[hard].mean()


def test_the_signal_shown_is_chosen_by_the_baselines_alone():
    outcomes = trials.over_sparsity(range(12), [21], ["l1", "irl1"])
    won = outcomes.pivot(index="seed", columns="method", values="recovered")
    rescued = won.index[won.irl1 & ~won.l1]
    for seed in range(rescued.max() + 1):
        assert examples.first_rescued(seed, 21) == rescued[rescued >= seed].min()
    assert examples.first_rescued(5, 1) == 5


def test_a_lessons_problem_is_the_librarys():
    expected = sl.solve(sl.Problem.synthetic("sign", 128, 50, 20, seed=4), "two-level", K=9).x
    assert np.array_equal(
        examples.recovery(4, 20, ["two-level"], "sign", K=9)["two-level"], expected
    )


@pytest.mark.parametrize(
    ("recovered", "half"),
    [((4, 3, 0), 20 + 10 / 3), ((4, 2, 2), 20), ((1, 0, 0), 10), ((4, 4, 3), 30)],
)
def test_halfway_interpolates_and_stays_in_range(recovered, half):
    rows = [
        {"seed": seed, "s": s, "method": "l1", "recovered": seed < count}
        for s, count in zip((10, 20, 30), recovered, strict=True)
        for seed in range(4)
    ]
    assert trials.halfway(pd.DataFrame(rows))["l1"] == pytest.approx(half)
