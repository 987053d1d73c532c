import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.measuring import Measuring
from sortedl1.tuning import Trials
from tests.dashboard.pages import recording_of


def windows(samples, **options):
    recording = recording_of(np.asarray(samples, float)).recording
    return Trials.windows(recording, Measuring(4, wavelet="haar"), n=8, **options)


def starts(trials):
    """Each sample holds its own position."""
    return [int(trial.problem().truth[0]) for trial in trials]


def test_windows_are_spread_skip_gaps_and_never_overlap():
    samples = np.arange(8 * 90.0)
    samples[[85, 86, 300]] = np.nan
    trials = windows(samples, start=403, seen=3, unseen=9)
    every = starts(trials.seen + trials.unseen)
    assert every[0] == 403 and len(every) == 12
    assert np.diff(sorted(every)).min() >= 48
    assert np.diff(sorted(starts(trials.seen))).min() >= 200


def test_windows_in_order_wrap_round():
    samples = np.arange(50.0)
    samples[10] = np.nan
    trials = windows(samples, start=33, seen=2, unseen=4, spread=False)
    assert (starts(trials.seen), starts(trials.unseen)) == ([33, 41], [1, 17, 25])


@pytest.mark.parametrize(
    ("count", "expected"), [(6, (8, 48, "seed")), (7, (1, 6, "window")), (40, (8, 32, "window"))]
)
def test_a_short_recording_keeps_enough_back_or_says_that_it_uses_seeds(count, expected):
    trials = windows(np.arange(8.0 * count))
    assert (len(trials.seen), len(trials.unseen), trials.noun) == expected
    assert ("its one window" in trials.description) == (count == 6)


def test_each_seed_is_a_new_problem():
    trials = Trials.synthetic("sign", 20, 3, Measuring(8, seed=2**32 - 1), seen=1, unseen=2)
    for trial, seed in zip(trials.seen + trials.unseen, (2**32 - 1, 0, 1), strict=True):
        assert trial.problem().b == pytest.approx(
            sl.Problem.synthetic("sign", 20, 8, 3, seed=seed).b
        )


ONE, WIDER = (sl.Problem.synthetic("sign", n, 8, 3) for n in (20, 30))


@pytest.mark.parametrize(
    ("problems", "cause"),
    [
        ([], "takes a Problem"),
        (np.ones(9), "takes a Problem"),
        ([ONE, WIDER], "differ in m or n"),
        ([ONE, ONE], "twice"),
        ([ONE, sl.Problem(ONE.Phi, ONE.b)], "problem 1 has none"),
    ],
)
def test_bad_problems_are_refused(problems, cause):
    with pytest.raises(sl.InputError, match=cause):
        Trials.of(problems)
