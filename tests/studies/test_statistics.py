"""What is read off a summary, against independent calculations."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from sortedl1.studies import donoho_tanner, half_success
from sortedl1.studies.statistics import confidence_band, pick_trial


@pytest.mark.parametrize("delta", [0.02, 0.1, 0.3, 0.5, 0.8, 0.97])
def test_donoho_tanner_is_where_m_meets_the_descent_cones_dimension(delta):
    """Amelunxen, Lotz, McCoy and Tropp's form of the same curve, by quadrature."""
    share = delta * donoho_tanner(delta)

    def dimension(tau):
        tail = integrate.quad(lambda u: 2 * (u - tau) ** 2 * stats.norm.pdf(u), tau, 12)[0]
        return share * (1 + tau**2) + (1 - share) * tail

    least = optimize.minimize_scalar(dimension, bounds=(0, 6), method="bounded").fun
    assert least == pytest.approx(delta, rel=1e-4)


def test_donoho_tanner_takes_arrays_and_refuses_other_ratios():
    assert donoho_tanner([0.5, 1.0]) == pytest.approx([0.386, 1.0], abs=5e-4)
    with pytest.raises(ValueError, match="m/n"):
        donoho_tanner(0)


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ([1, 0.8, 0.2, 0], 25),
        ([1, 0.75, 0.0, 0], 20 + 10 / 3),
        ([1, 0.5, 0.5, 0], 25),
        ([0.9, 0.2, 0.4, 0], 10 + 20 / 3),  # the rise is levelled to 0.3
        ([1, 1, 0.9, 0.6], np.nan),
        ([0.4, 0, 0, 0], np.nan),
    ],
)
def test_half_success_interpolates_within_the_grid_only(rates, expected):
    cells = {"m": 50, "s": [10, 20, 30, 40], "method": "l1", "success": rates, "trials": 20}
    found = half_success(pd.DataFrame(cells)[::-1])
    assert found.loc[50, "l1"] == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("successes", [0, 1, 13, 40])
def test_the_success_band_is_wilsons(successes):
    low, high = confidence_band(
        pd.DataFrame({"success": [successes / 40], "trials": 40}), "success"
    )
    expected = stats.binomtest(successes, 40).proportion_ci(method="wilson")
    assert (low[0], high[0]) == pytest.approx(tuple(expected), abs=1e-6)


def test_the_band_of_a_mean_covers_it_about_95_times_in_100():
    draws = np.random.default_rng(0).exponential(size=(2000, 100))
    low, high = confidence_band(
        pd.DataFrame({"mse": draws.mean(1), "mse_sem": stats.sem(draws, 1)}), "mse"
    )
    assert np.mean((low < 1) & (high > 1)) == pytest.approx(0.95, abs=0.02)


def test_a_picked_trial_has_the_outcome_asked_for_if_any_has():
    table = pd.DataFrame({"s": [1, 1, 1, 2], "method": "l1", "success": [0, 1, 1, 0]})
    picks = [pick_trial(table, "l1", outcome, s=1).name for outcome in (None, True, False)]
    assert picks == [1, 1, 0]
    assert pick_trial(table, "l1", True, s=2).name == 3
