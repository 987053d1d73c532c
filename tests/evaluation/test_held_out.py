"""Tuning with no truth, against folds that are solved and scored here by hand."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator
from scipy.stats import gmean

import sortedl1 as sl
from sortedl1.evaluation.held_out import Fold
from sortedl1.linalg.operators import to_dense
from sortedl1.tuning import Trials

KNOWN = sl.Problem.synthetic("gaussian", 60, 30, 9, snr_db=25)
BLIND = replace(KNOWN, truth=None)
ROWS = [trial.fold.rows for trial in Trials.of(BLIND).seen]


def fold_errors(method, **parameters):
    errors = []
    for rows in ROWS:
        kept = np.setdiff1d(np.arange(30), rows)
        rest = sl.Problem(BLIND.Phi[kept], BLIND.b[kept], noise=BLIND.noise)
        x = sl.solve(rest, method, alpha=rest.suggested_alpha(), **parameters).x
        errors.append(np.mean((BLIND.Phi[rows] @ x - BLIND.b[rows]) ** 2))
    return np.array(errors)


def test_every_row_is_held_out_once():
    assert sorted(np.concatenate(ROWS)) == list(range(30))


def test_the_map_the_baselines_and_the_judging_are_as_by_hand():
    found = sl.tune(BLIND, grid={"K": [10, 20, 30]}, r=3, refine=0, against=())
    by_hand = {K: fold_errors("multi-level", K=K * 9 // 10, r=3) for K in (10, 20, 30)}
    assert [score.mse for score in found.best.seen] == pytest.approx(
        by_hand[found.best.setting["K"]]
    )
    assert list(found.cells["mse"]) == pytest.approx([gmean(row) for row in by_hand.values()])
    for index, score in enumerate(found.best.unseen):  # chosen without the fold that scores it
        chosen = min(by_hand.values(), key=lambda row: gmean(np.delete(row, index)))
        assert score.mse == pytest.approx(chosen[index])
    for name in ("l1", "irl1"):
        shown = found.table.loc[(name, "baseline"), "mse_unseen"]
        assert shown == pytest.approx(gmean(fold_errors(name)))
    assert "this is an estimate" in found.verdict.reason and "Held-out MSE" in str(found)


def test_a_setting_that_wins_only_on_the_fold_that_scores_it_gains_nothing():
    def lucky(A, b, index: int = 0):
        guess = np.zeros(10)
        guess[index] = 0.9
        return guess

    problem = sl.Problem(np.eye(10), np.ones(10))
    found = sl.tune(problem, lucky, grid={"index": range(10)}, refine=0, against=())
    assert min(score.mse for score in found.best.seen) == pytest.approx(0.01)
    assert [score.mse for score in found.best.unseen] == [1.0] * 10


@pytest.mark.parametrize("form", [scipy.sparse.csr_array, aslinearoperator])
def test_a_fold_of_any_matrix_keeps_the_basis_and_hides_the_truth(form):
    fold = Fold.of(replace(KNOWN, Phi=form(KNOWN.Phi), basis="dct"), 2)
    rest = fold.problem()
    assert np.allclose(to_dense(rest.Phi), np.delete(KNOWN.Phi, fold.rows, axis=0))
    assert np.array_equal(rest.b, np.delete(KNOWN.b, fold.rows))
    assert rest.basis is fold.whole.basis and rest.truth is None and rest.noise == KNOWN.noise


def test_a_fold_keeps_the_prior_and_scores_complex_vectors():
    rng = np.random.default_rng(0)
    A, x = rng.normal(size=(20, 30)) + 1j * rng.normal(size=(20, 30)), np.zeros((30, 2))
    x[3] = 1, -2
    (trial, *_) = Trials.of(sl.Problem(A, A @ x)).with_prior(weights=np.full(30, 2.0)).seen
    rest = trial.problem()
    assert rest.b.shape == (18, 2) and np.all(rest.weights == 2)
    assert trial.fold.score(rest, sl.solve(rest, "l1")).recovered
    found = sl.tune(trial.fold.whole, grid={"K": [2]}, r=3, refine=0, against=())
    assert np.allclose(sl.solve(trial.fold.whole, "multi-level", **found.best.setting).x, x)
    assert found.maps[0].distances.lowest_error() == 0


def test_an_easy_problem_needs_no_tuning():
    easy = replace(sl.Problem.synthetic("gaussian", 60, 40, 2), truth=None)
    verdict = sl.tune(easy, size=3, refine=0, against=()).verdict
    assert (verdict.decision, verdict.choice.method.name) == ("no need", "l1")


def test_many_problems_give_one_fold_each():
    problems = [replace(BLIND, b=BLIND.b + i) for i in range(12)]
    assert [trial.fold.whole for trial in Trials.of(problems).seen] == problems


@pytest.mark.parametrize(
    ("problems", "seen", "cause"),
    [
        (sl.Problem(np.eye(9), np.ones(9)), None, "at least 10; this problem has 9"),
        ([KNOWN, BLIND], None, "every problem or of none"),
        (BLIND, 1, "leave out seen"),
    ],
)
def test_what_cannot_be_held_out_is_named(problems, seen, cause):
    with pytest.raises(sl.InputError, match=cause):
        Trials.of(problems, seen)
