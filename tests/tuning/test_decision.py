"""The decision is true whoever wins."""

import re

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.evaluation.paired import Gain
from sortedl1.evaluation.scoring import RunScore
from sortedl1.tuning import Trials
from sortedl1.tuning.decision import Candidate, decide, gain_text

WINDOWS = Trials((), (), "window")
ROLES = {"l1": "baseline", "irl1": "baseline", "multi-level": "paper", "adaptive": "rival"}


def contender(name, role, errors):
    marks = tuple(RunScore(float(error), error == 0) for error in errors)
    setting = {"K": 9, "r": 2.0} if role in ("best", "yours") else {}
    return Candidate(sl.METHODS[name], role, setting, marks[:1] or (RunScore(1.0),), marks)


def judged(best, *rivals, more=()):
    others = [contender(*pair, errors) for pair, errors in zip(ROLES.items(), rivals, strict=True)]
    return decide(contender("multi-level", "best", best), [*others, *more], WINDOWS)


def noisy(*levels, count=24, seed=0):
    rng = np.random.default_rng(seed)
    return np.outer(levels, rng.lognormal(size=count)) * rng.lognormal(0, 0.2, (len(levels), count))


@pytest.mark.parametrize(
    ("errors", "decision", "choice", "words"),
    [
        (
            noisy(1, 4, 3, 2, 1.5),
            "tuned",
            "multi-level",
            "Use Sorted IRL1, multi-level with K = 9, r = 2",
        ),
        (noisy(1, 4, 3, 0.5, 0.2), "other", "adaptive", "Use Adaptive"),
        (noisy(1, 0.3, 3, 0.5, 2), "other", "l1", "Use ℓ1"),
        (noisy(1, 4, 3, 0.5, 2), "other", "multi-level", "on the paper's schedule: it beats"),
        ([[0] * 8, [1] * 8, [0] * 8, [0] * 8, [0] * 8], "no need", "irl1", "tuning gains nothing"),
        ([[0] * 9, *[[1] * 9] * 3, [0] * 8 + [1]], "unclear", "multi-level", "not clearly"),
        ([[0] * 8 + [1], *[[1] * 9] * 3, [0] * 9], "unclear", "adaptive", "shows no gain"),
        (noisy(1, 40, 30, 20, 10, count=5), "untested", "multi-level", "No verdict"),
        (noisy(1, 40, 30, 20, 0.1, count=1), "untested", "adaptive", "No verdict"),
    ],
)
def test_each_decision(errors, decision, choice, words):
    verdict = judged(*errors)
    assert (verdict.decision, verdict.choice.method.name) == (decision, choice)
    assert words in verdict.headline and "nan" not in verdict.reason


@pytest.mark.parametrize(
    ("ratio", "words", "figure"),
    [
        (0.8, "less error than", "−20%"),
        (0.48, "about half the error of", "−52%"),
        (0.21, "about a fifth of the error of", "−79%"),
        (0.16, "about a sixth of the error of", "−84%"),
        (0.03, "under a tenth of the error of", "−97%"),
    ],
)
def test_the_reason_gives_the_winners_figures(ratio, words, figure):
    verdict = judged(*np.outer([1, 4, 3, 2, ratio], np.arange(1, 9)))
    assert f"8 unseen windows, Adaptive has {words} the tuned setting" in verdict.reason
    assert f"{figure} (95% interval {figure} to {figure})" in verdict.reason


def test_holding_the_best_setting_already_does_not_change_the_verdict():
    errors = noisy(1, 4, 3, 2, 1.5)
    assert judged(*errors, more=[contender("multi-level", "yours", errors[0])]).decision == "tuned"


def test_among_equals_a_winner_is_seldom_named():
    decisions = [judged(*noisy(1, 1, 1, 1, 1, seed=seed)).decision for seed in range(400)]
    assert decisions.count("tuned") <= 0.025 * 400
    assert decisions.count("other") <= 0.1 * 400  # four chances of 2.5%


def test_any_scores_can_be_put_into_words():
    rng, decisions = np.random.default_rng(0), set()
    for _ in range(400):
        pool = rng.choice([0, 0, 1e-300, 1, 1, 1.001, 7, 1e300, np.inf], 3)
        verdict = judged(*rng.choice(pool, (5, rng.integers(9))))
        words = [verdict.headline, verdict.reason, *map(gain_text, verdict.gains.values())]
        assert not re.search(r"nan|\binf\b", " ".join(words))
        decisions.add(verdict.decision)
    assert decisions >= {"no need", "other", "unclear", "untested"}


def test_too_few_trials_give_a_count_of_recoveries_and_no_interval():
    verdict = judged([0, 0, 0, 1], *[[0, 1, 1, 1]] * 4)
    assert set(map(gain_text, verdict.gains.values())) == {"+50 points"}


@pytest.mark.parametrize(
    ("ends", "text"),
    [
        ((0.3, -0.05, 0.8), "+30% (−5.0% to +80%)"),
        ((15, 7.34, 29), "× 16 (8.3 to 30)"),
        ((0.5, -0.9, 1e9), "× 1.5 (0.10 to over 10⁵)"),
    ],
)
def test_a_gain_and_its_interval_share_one_unit(ends, text):
    assert gain_text(Gain("mse", *ends, 3, 0, 5, "unclear")) == text
