"""`sl.compare`: α, the baselines, the scores, and the meanings of "recovered" and "same"."""

import math

import numpy as np
import pytest
import scipy.sparse

import sortedl1 as sl
from sortedl1.evaluation.planning import plan
from sortedl1.evaluation.scoring import change_text, relative_change
from sortedl1.evaluation.solving import InconsistentReason

PROBLEM = sl.Problem.synthetic("gaussian", 64, 28, 12, seed=3)
NOISY = sl.Problem.synthetic("gaussian", 64, 28, 6, snr_db=25)


def test_results_are_those_of_separate_runs_and_the_baselines_always_run():
    found = sl.compare(PROBLEM, ["multi-level", "two-level-ist"], K=9, omega=0.3)
    assert list(found.table.index) == ["l1", "irl1", "multi-level", "two-level-ist"]
    for name, held in {"l1": {}, "multi-level": {"K": 9}}.items():
        x = sl.solve(PROBLEM, name, **held).x
        assert np.array_equal(found.results[name].x, x)
        assert found.table.mse[name] == np.mean((x - PROBLEM.truth) ** 2)
    assert list(found.table.columns[:5]) == ["mse", "prd", "recovered", "seconds", "status"]
    assert found.table.recovered.dtype == bool


def test_the_default_is_the_librarys_eight_whatever_is_registered(register):
    register(lambda A, b: np.zeros(A.shape[1]), name="zero")
    assert len(plan(PROBLEM, None, {})) == 8 < len(sl.METHODS)


def test_alpha_is_suggested_unless_given_or_refused():
    def alphas(**options):
        found = sl.compare(NOISY, "multi-level", **options).results.values()
        return {result.parameters.get("alpha") for result in found}

    assert alphas() == {NOISY.suggested_alpha()}
    assert alphas(alpha=3.0) == {3.0}
    assert alphas(exact=True) == {None}
    with pytest.raises(sl.InputError, match="not both"):
        alphas(exact=True, alpha=1.0)


def test_tuning_a_method_does_not_weaken_a_baseline_that_was_not_chosen():
    assert plan(PROBLEM, "multi-level-ist", {"max_steps": 1})["irl1"].values == {}
    assert plan(PROBLEM, "multi-level", {"epsilon": 2})["irl1"].values == {"epsilon": 2}
    assert plan(PROBLEM, "multi-level", {"irl1.max_steps": 5})["irl1"].values == {"max_steps": 5}


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({"omgea": 1}, "No method has a parameter 'omgea'"), ({"K": 65}, "K must be from 0 to 64")],
)
def test_a_bad_parameter_is_refused_before_anything_runs(parameters, cause):
    with pytest.raises(sl.InputError, match=cause):
        sl.compare(PROBLEM, progress=lambda *_: pytest.fail("ran"), **parameters)


def test_two_exact_answers_are_the_same_however_they_round():
    easy = sl.Problem.synthetic("gaussian", 256, 100, 10)
    found = sl.compare(easy, ["multi-level-ist"])
    assert found.table.mse["multi-level-ist"] > 1e6 * found.table.mse["l1"]
    assert change_text(found.against("multi-level-ist", "l1")) == "same"


def test_recovered_is_the_papers_test_at_the_papers_scale():
    problem = sl.Problem.synthetic("gaussian", 256, 100, 40, seed=3304718826)
    found = sl.compare(problem, "multi-level-ist")
    assert np.abs(found.results["multi-level-ist"].x - problem.truth).max() < 1e-3
    assert found.table.recovered["multi-level-ist"]
    assert found.against("multi-level-ist", "irl1") <= 0


@pytest.mark.parametrize("scale", [1e-9, 1e-4, 1, 1e6])
def test_units_neither_recover_zero_nor_fail_a_good_answer(scale):
    truth = scale * PROBLEM.truth
    assert not sl.metrics.recovered(0 * truth, truth)
    assert sl.metrics.recovered(truth * (1 + 1e-6), truth)
    spike = np.eye(1, 64)[0] * np.sqrt(0.99 * 64 * sl.metrics.negligible_mse(truth))
    assert sl.metrics.recovered(truth + spike, truth)


@pytest.mark.parametrize(
    ("ours", "theirs", "text"),
    [(1, 2, "−50%"), (2.0001, 2, "same"), (30, 1, "× 30"), (0, 1, "−100%"), (1, 0, "worse")],
)
def test_changes_are_written_plainly(ours, theirs, text):
    scores = [{"mse": value, "recovered": value == 0} for value in (ours, theirs)]
    assert change_text(relative_change(*scores)) == text


def test_a_flat_truth_has_no_prd_and_no_truth_has_no_mse():
    flat = sl.compare(sl.Problem.measure(np.ones(32), 8), "l1")
    assert math.isnan(flat.table.prd["l1"])
    blind = sl.compare(sl.Problem(PROBLEM.Phi, PROBLEM.b), "l1")
    assert blind.measure == "nonzeros"
    assert "mse" not in blind.table


def test_an_answer_from_elsewhere_is_scored_as_another_row():
    found = sl.compare(PROBLEM, "l1").including("mine", PROBLEM.truth + 0.5)
    assert found.table.mse["mine"] == pytest.approx(0.25)
    with pytest.raises(sl.InputError, match="3 entries, but 64"):
        found.including("mine", [1, 2, 3])


def test_progress_counts_methods_and_can_cancel():
    heard = []
    sl.compare(PROBLEM, "isd", progress=lambda *counts: heard.append(counts))
    assert heard == sorted(heard)
    assert heard[-1] == (3, 3)
    with pytest.raises(ZeroDivisionError):
        sl.compare(PROBLEM, progress=lambda done, total: 1 / 0)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_a_problems_arrays_cannot_change_under_its_cached_start(form):
    Phi, b = form(PROBLEM.Phi), PROBLEM.b.copy()
    problem = sl.Problem(Phi, b, sl.Wavelet(64, "haar"), PROBLEM.truth)
    before = sl.solve(problem, "l1").x
    Phi *= 2
    b *= 3
    entries = problem.Phi if form is np.array else problem.Phi.data
    for array in (entries, problem.A, problem.b, problem.truth):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    assert np.allclose(problem.Phi @ before, problem.b)


def test_inconsistent_equations_are_told_by_the_reasons_type_not_its_words():
    def raises(A, b):
        raise ValueError("alpha")

    def calls_ours(A, b):
        return sl.recover(A, b, "l1").x

    found = sl.compare(sl.Problem(np.ones((2, 5)), [1.0, 2.0]), [raises, calls_ours])
    told = {name for name, why in found.failures.items() if isinstance(why, InconsistentReason)}
    assert told == found.failures.keys() - {"raises"} and len(told) == 3


def test_an_exact_fit_of_noise_is_pointed_out_where_there_is_no_truth():
    def is_pointed_out(b, **known):
        return "they fit the noise" in str(sl.compare(sl.Problem(NOISY.Phi, b, **known), "isd"))

    assert is_pointed_out(NOISY.b) and is_pointed_out(1e-12 * NOISY.b)
    assert not is_pointed_out(NOISY.b, noise=NOISY.noise)
    assert not is_pointed_out(1e-12 * NOISY.b, noise=1e-12 * NOISY.noise)
    assert not is_pointed_out(NOISY.Phi @ NOISY.truth)
