"""The intervals, against SciPy, exact enumeration and simulation."""

import math

import numpy as np
import pytest
from scipy import stats

from sortedl1.evaluation.paired import MIN_TRIALS, choose_measure, gain, share_interval
from sortedl1.evaluation.scoring import RunScore


def marks(errors):
    """An error under 1e-20 stands for a recovery."""
    return [RunScore(float(error), error < 1e-20) for error in errors]


@pytest.mark.parametrize("count", [6, 24])
def test_the_ratio_and_its_interval_are_scipys_paired_t(count):
    ours, theirs = np.random.default_rng(count).lognormal(size=(2, count))
    found = gain(marks(ours), marks(theirs), "mse")
    test = stats.ttest_rel(np.log(ours), np.log(theirs))
    assert 1 + found.estimate == pytest.approx(stats.gmean(ours / theirs))
    assert np.log1p([found.low, found.high]) == pytest.approx(tuple(test.confidence_interval()))
    assert (found.wins, found.losses) == (sum(ours < theirs), sum(ours > theirs))


@pytest.mark.parametrize("count", [MIN_TRIALS, 24])
@pytest.mark.parametrize(
    ("law", "least"), [(stats.norm(), 0.935), (stats.t(3), 0.935), (stats.gamma(4, -4), 0.915)]
)
def test_the_ratios_interval_covers_though_windows_differ_widely(count, law, least):
    rng, covered = np.random.default_rng(0), []
    for noise in law.rvs((1500, count), random_state=rng):
        theirs = rng.lognormal(0, 3, count)
        found = gain(marks(0.8 * theirs * np.exp(0.3 * noise)), marks(theirs), "mse")
        covered.append(found.low <= -0.2 <= found.high)
    assert least <= np.mean(covered) <= 0.975


@pytest.mark.parametrize("count", [MIN_TRIALS, 12, 24, 48])
def test_the_shares_interval_covers_by_exact_enumeration(count):
    tables = np.array(
        [(a, b, count - a - b) for a in range(count + 1) for b in range(count + 1 - a)]
    )
    _, low, high = np.transpose([share_interval(a, b, count) for a, b, _ in tables])
    chances = [(a / 20, b / 20) for a in range(20) for b in range(min(a + 1, 20 - a))]
    covered = np.array(
        [
            stats.multinomial.pmf(tables, count, [a, b, 1 - a - b])[
                (low <= a - b) & (a - b <= high)
            ].sum()
            for a, b in chances
        ]
    )
    assert covered.mean() >= 0.95
    assert covered.min() >= (0.92 if count >= 24 else 0.88)
    assert min(value for value, (a, b) in zip(covered, chances, strict=True) if a == b) >= 0.95


def test_a_difference_in_recoveries_is_called_just_where_mcnemars_exact_test_calls_it():
    for a in range(1, 25):
        for b in range(min(a, 25 - a)):
            ours = marks([0] * a + [1] * (24 - a))
            theirs = marks([1] * a + [0] * b + [1] * (24 - a - b))
            p = stats.binomtest(a, a + b).pvalue
            called = gain(ours, theirs, "recovered").outcome == "better"
            assert called == (p < 0.05)
            assert (gain(theirs, ours, "recovered").outcome == "worse") == called


@pytest.mark.parametrize("measure", ["mse", "recovered"])
@pytest.mark.parametrize("count", range(1, MIN_TRIALS))
def test_a_few_trials_decide_nothing(count, measure):
    ours = marks([0 if measure == "recovered" else 0.1] * count)
    found = gain(ours, marks([1] * count), measure)
    assert (found.outcome, found.wins) == ("unclear", count)
    assert math.isnan(found.low) and math.isnan(found.high)


def test_rounding_noise_between_exact_answers_is_a_tie():
    found = gain(marks([1e-32] * 12), marks([1e-25] * 12), "recovered")
    assert (found.outcome, found.ties, found.estimate) == ("same", 12, 0)
    assert found.low < 0 < found.high
    assert gain(marks([1.0] * 12), marks([1.0001] * 12), "mse").outcome == "same"


def test_a_ratio_neither_counts_recoveries_nor_overrules_them():
    ours, theirs = marks([0.5] * 12), marks([1] * 11 + [1e-30])
    assert choose_measure([ours, theirs]) == "mse"
    found = gain(ours, theirs, "mse")
    assert (found.estimate, found.outcome, found.losses) == (pytest.approx(-0.5), "unclear", 1)
    assert choose_measure([ours, marks([1] * 9 + [0] * 3)]) == "recovered"


def test_a_diverged_run_loses():
    found = gain(marks([math.inf] * 8), marks(np.arange(1, 9)), "mse")
    assert (found.outcome, found.losses) == ("worse", 8)
