"""The fitted boundary, against trials drawn from a known one and against the stored counts."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from sortedl1.cli import main
from sortedl1.methods.table import DEFAULT_METHODS
from sortedl1.studies import (
    PhaseTransition,
    donoho_tanner,
    half_success,
    stored_results,
    success_boundary,
)


def summary_of(m, s, successes, trials):
    cells = {"m": m, "s": s, "method": "x", "success": successes / trials, "trials": trials}
    return pd.DataFrame(cells)


def test_the_intervals_cover_a_known_boundary_about_95_times_in_100():
    """Neither the boundary's shape nor the normal law of its rise is the model's own."""

    def truth(m):
        return m * (donoho_tanner(m / 100) + 0.12 * np.sin(np.pi * m / 110))

    cells = pd.DataFrame(PhaseTransition(m="10:90:2", band=(-0.12, 0.32)).cells())
    m, s = cells["m"].to_numpy(), cells["s"].to_numpy()
    chance, rng = stats.norm.cdf((truth(m) - s) / (0.4 * np.sqrt(m))), np.random.default_rng(0)
    covered = []
    for _ in range(60):
        found = success_boundary(summary_of(m, s, rng.binomial(4, chance), 4), 100)
        covered += truth(found["m"]).between(found["low"], found["high"]).tolist()
    assert 0.92 <= np.mean(covered) <= 0.98


def test_at_one_m_it_is_the_maximum_likelihood_fit():
    s, wins = np.arange(10, 31, 4), np.array([199, 190, 140, 52, 9, 1])

    def cost(at):
        return -stats.binom.logpmf(wins, 200, stats.logistic.sf(s, *at)).sum()

    best = optimize.minimize(cost, [20, 2], method="Nelder-Mead").x[0]
    assert success_boundary(summary_of(50, s, wins, 200), 100)["s"].item() == pytest.approx(
        best, abs=0.01
    )


@pytest.mark.parametrize(
    ("wins", "inside"), [([5, 5, 0, 0], True), ([5, 5, 5, 5], False), ([0, 0, 0, 0], False)]
)
def test_all_or_nothing_cells_give_a_crossing_only_between_them(wins, inside):
    found = success_boundary(summary_of(50, [5, 15, 25, 35], np.array(wins), 5), 100).iloc[0]
    assert (15 < found["s"] < 25 and found["high"] - found["low"] > 3) == inside
    assert np.isnan(found["s"]) != inside


def test_a_band_keeps_just_the_cells_near_the_curve():
    rng = np.random.default_rng(0)
    for n in rng.integers(20, 200, 10).tolist():
        low, high = -rng.random() / 2, rng.random()
        study = PhaseTransition(n=n, s=f"1:{n}", band=(low, high), trials=1)
        every = PhaseTransition(n=n, s=f"1:{n}").cells()
        near = [c for c in every if low <= c["s"] / c["m"] - donoho_tanner(c["m"] / n) <= high]
        assert list(study.cells()) == near and study.count() == len(near)


def test_the_stored_curves_are_narrow_and_agree_with_the_grid_and_the_theory():
    curves = success_boundary(stored_results("phase-boundary").summary, 100)
    curves = curves[curves["m"].between(10, 90) & curves["method"].isin(DEFAULT_METHODS)]
    assert (curves["high"] - curves["s"]).between(0, 0.6).all()
    fitted = curves.pivot(index="m", columns="method", values="s")
    counted = half_success(stored_results("phase-transition").summary)
    assert (fitted - counted).abs().max(axis=None) < 1.6
    l1 = fitted.loc[20:80, "l1"]
    assert np.abs(l1 / l1.index - donoho_tanner(l1.index / 100)).max() < 0.017


def test_the_command_prints_the_fit(tmp_path, capsys):
    flags = "-n 30 -m 15 --band=-0.3,0.3 --trials 6 --method l1 --workers 1 --quiet"
    assert main(["study", "phase-transition", *flags.split(), "-o", str(tmp_path / "a.csv")]) == 0
    m, s, sign, reach, theory = capsys.readouterr().out.splitlines()[2].split()
    assert (m, sign, theory) == ("15", "±", "5.8") and abs(float(s) - 5.8) < 2 * float(reach) < 4
