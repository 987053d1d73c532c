"""The choice of a setting with no truth, by the distance from a stacked average of answers."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from scipy.stats import gmean

import sortedl1 as sl
from sortedl1.evaluation.scoring import RunScore
from sortedl1.tuning import Trials
from sortedl1.tuning.search import Search
from sortedl1.tuning.stacking import stacking_weights

KNOWN = sl.Problem.synthetic("gaussian", 60, 30, 7, snr_db=25)
BLIND = replace(KNOWN, truth=None)


def members(residuals):
    """`residuals` is indexed by member, fold and row."""
    return [
        [RunScore(np.mean(np.abs(fold) ** 2), held_out=True, residual=fold) for fold in member]
        for member in residuals
    ]


@pytest.mark.parametrize("kind", [float, complex])
def test_the_weights_are_optimal_whatever_the_size_of_each_fold(kind):
    rng = np.random.default_rng(0)
    residuals = rng.normal(size=(12, 4, 6)).view(kind) + 0.5
    weights = stacking_weights(members(residuals * np.array([[1e-9], [1], [7], [1e9]])))
    typical = gmean(np.mean(np.abs(residuals) ** 2, axis=2), axis=0)
    R = (residuals / np.sqrt(typical)[:, None]).reshape(12, -1).T
    # On the simplex, a convex function is least where no corner lies downhill.
    slopes = (R.conj().T @ R @ weights).real
    assert weights.min() == 0 and weights.sum() == pytest.approx(1)
    assert slopes.min() == pytest.approx(slopes @ weights)


def test_opposite_errors_cancel_beside_members_that_failed_or_diverged():
    error = np.random.default_rng(0).normal(size=(4, 3))
    scores = members([error, -3 * error, 1e100 * np.abs(error), 0.1 * error])
    scores[3][2] = RunScore(inf, failure="No answer.")
    assert stacking_weights(scores) == pytest.approx([0.75, 0.25, 0, 0])


def test_an_untuned_method_that_knows_the_signal_leads_to_the_best_setting_in_hindsight():
    signal = 0.8 ** np.arange(60)  # not sparse, so only the oracle predicts the folds exactly
    problem = sl.Problem(KNOWN.Phi, KNOWN.Phi @ signal, truth=signal)

    def oracle(A, b):
        return signal

    options = {"size": 4, "refine": 2, "against": oracle}
    found, known = sl.tune(replace(problem, truth=None), **options), sl.tune(problem, **options)
    assert found.best.setting == known.best.setting
    (held_out,) = found.maps
    assert held_out.setting(held_out.best()) == found.best.setting
    assert len(held_out.cells) <= 4 * 4 + 1 < len(held_out.distances.cells)


@pytest.mark.parametrize("prior", [{}, {"weights": np.linspace(1, 2, 60)}])
def test_adaptive_informs_the_choice_whether_or_not_it_is_compared(prior):
    scores = {}
    search = Search(Trials.of(replace(BLIND, **prior)), size=3, against=(), score_cache=scores)
    found = search.finish()
    runs = [score for key, score in scores.items() if key.method.name == "adaptive"]
    assert len(runs) >= 10 and not any(score.failure for score in runs)
    assert "adaptive" not in {item.method.name for item in found.contenders}
    assert found.best.setting == sl.tune(replace(BLIND, **prior), size=3).best.setting


def test_the_alpha_that_the_noise_set_is_stated():
    found = sl.tune(BLIND, size=2, refine=0)
    assert f"alpha = {BLIND.suggested_alpha():.3g}" in str(found)


def test_a_method_that_fails_only_on_all_the_rows_keeps_its_least_held_out_error():
    def fragile(A, b, share: float = 1.0):
        if len(b) == BLIND.m:
            raise ValueError("Too many rows.")
        return share * KNOWN.truth

    found = sl.tune(BLIND, fragile, grid={"share": [0.5, 1.0, 1.5]}, against=())
    assert found.best.setting == {"share": 1.0}


def test_a_repeated_search_solves_nothing_and_the_callers_setting_does_not_move_it():
    rows_solved, scores = [], {}

    def shrunk(A, b, share: float = 1.0):
        rows_solved.append(len(b))
        return share * sl.recover(A, b).x

    trials, options = Trials.of(BLIND), {"grid": {"share": [0.5, 1.5]}, "against": ()}
    method = sl.methods.table.find_method(shrunk)
    first = Search(trials, method, score_cache=scores, **options).finish()
    assert BLIND.m in rows_solved
    rows_solved.clear()
    again = Search(trials, method, score_cache=scores, yours=first.best.setting, **options).finish()
    assert again.best.setting == first.best.setting and not rows_solved


def test_folds_go_on_sharing_their_problem_when_it_gets_a_prior():
    trials = Trials.of(BLIND).with_prior(weights=np.full(60, 2.0))
    assert len({trial.fold.whole for trial in trials.seen}) == 1
