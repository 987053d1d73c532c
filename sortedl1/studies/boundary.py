"""The phase boundary as a smooth curve: a logistic model of success, fitted to all cells at once.

Neighbouring cells so share their trials, and a few in each are enough. `success_boundary` states
the model.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline
from scipy.special import expit, log_expit

from sortedl1._utils.checks import whole_number
from sortedl1.studies.statistics import Z95, check_summary
from sortedl1.studies.theory import donoho_tanner
from sortedl1.typing import Array

_MAX_SPLINE_TERMS = (6, 3)  # of f and of g, at most
# A weak normal prior on their coefficients. It keeps the fit finite when every cell is all or
# nothing; ℓ1's slope is near 4 at any n.
_PRIOR_MEANS, _PRIOR_DEVIATIONS = (0.0, 4.0), (30.0, 4.0)


@dataclass(frozen=True, eq=False)
class Boundary:
    """One method's fitted model. `tried` has the least and the greatest s run at each m."""

    n: int
    tried: pd.DataFrame
    coefficients: Array
    covariance: Array

    @classmethod
    def fit(cls, cells: pd.DataFrame, n: int) -> Self:
        """Fit the rows of a summary that belong to one method."""
        tried = cells.groupby("m")["s"].agg(["min", "max"])
        m, s, rate, trials = (np.array(cells[k], float) for k in ("m", "s", "success", "trials"))
        design = _design_matrix(tried.index, m, _height_above_theory(m, s, n))
        sizes = [min(terms, len(tried)) for terms in _MAX_SPLINE_TERMS]
        prior = np.repeat(_PRIOR_MEANS, sizes), np.repeat(_PRIOR_DEVIATIONS, sizes) ** -2.0
        return cls(n, tried, *_fit_logistic(design, rate, trials, *prior))

    def chance(self, m: ArrayLike, s: ArrayLike) -> Array:
        """The fitted probability of success; m and s broadcast."""
        m, s = np.broadcast_arrays(np.asarray(m, float), np.asarray(s, float))
        design = _design_matrix(
            self.tried.index, m.ravel(), _height_above_theory(m, s, self.n).ravel()
        )
        return expit(design @ self.coefficients).reshape(m.shape)

    def half(self, m: ArrayLike | None = None) -> pd.DataFrame:
        """The s of 50% success, and `low` and `high`; NaN where it is beyond what was tried."""
        tried_m = self.tried.index
        at = np.array(tried_m if m is None else m, float)
        f = _design_matrix(tried_m, at, np.zeros_like(at)) @ self.coefficients
        g = f - _design_matrix(tried_m, at, np.ones_like(at)) @ self.coefficients
        g = np.where(g > 0, g, np.nan)
        # The delta method: the error of the log-odds at the crossing, over their slope.
        design = _design_matrix(tried_m, at, f / g)
        half_width = Z95 * np.sqrt(np.sum(design @ self.covariance * design, axis=1) * at) / g
        s = at * donoho_tanner(at / self.n) + np.sqrt(at) * f / g
        least, most = (np.interp(at, tried_m, self.tried[end]) for end in ("min", "max"))
        s = np.where((least <= s) & (s <= most), s, np.nan)
        found = {
            "m": tried_m if m is None else at,
            "s": s,
            "low": s - half_width,
            "high": s + half_width,
        }
        return pd.DataFrame(found)


def fit_boundaries(summary: pd.DataFrame, n: int) -> dict[str, Boundary]:
    """Fit each method of a summary."""
    check_summary(summary, "method", "m", "s", "success", "trials")
    n = whole_number(n, "n", max(summary["m"], default=1))
    return {name: Boundary.fit(cells, n) for name, cells in summary.groupby("method", sort=False)}


def success_boundary(summary: pd.DataFrame, n: int) -> pd.DataFrame:
    """The s at which half of the trials succeed, as a smooth function of m, with 95% intervals.

    Parameters
    ----------
    summary : DataFrame
        Of a phase transition, or of a recovery curve without noise.
    n : int
        The study's signal length.

    Returns
    -------
    DataFrame
        A row for each `method` and `m`, with `s`, and the interval from `low` to `high`. They are
        NaN where the crossing lies outside the s that were tried. An interval holds for its own
        m, and counts the chance in the trials but not any misfit of the model.

    Notes
    -----
    One logistic model is fitted to all of a method's cells. The log-odds of success are f(m) − g(m)
    z, where z is the height of s above the Donoho–Tanner curve in units of √m, and f and g are
    splines of at most six and three terms. The intervals come from the delta method. On simulated
    trials with a boundary of another shape, a test requires that 92% to 98% of them cover it.

    Examples
    --------
    >>> from sortedl1.studies import stored_results
    >>> curves = success_boundary(stored_results("phase-boundary").summary, 100)
    >>> curves.query("method == 'l1' and m == 50")["s"].round().item()
    20.0
    """
    fits = fit_boundaries(summary, n)
    rows = [fit.half().assign(method=name) for name, fit in fits.items()]
    columns = ["method", "m", "s", "low", "high"]
    return pd.concat(rows, ignore_index=True)[columns] if rows else pd.DataFrame(columns=columns)


def _height_above_theory(m: Array, s: Array, n: int) -> Array:
    return (s - m * donoho_tanner(m / n)) / np.sqrt(m)


def _design_matrix(tried_m: pd.Index, m: Array, height: Array) -> Array:
    f, g = (
        _splines(np.array(tried_m, float), m, min(terms, len(tried_m)))
        for terms in _MAX_SPLINE_TERMS
    )
    return np.hstack([f, -height[:, None] * g])


def _splines(tried_m: Array, m: Array, terms: int) -> Array:
    """B-splines at `m`, cubic if there are enough, with knots spread evenly among the `tried_m`."""
    if terms == 1:
        return np.ones((m.size, 1))
    degree = min(3, terms - 1)
    knots = np.pad(np.quantile(tried_m, np.linspace(0, 1, terms - degree + 1)), degree, "edge")
    return BSpline(knots, np.eye(terms), degree)(np.clip(m, tried_m[0], tried_m[-1]))


def _fit_logistic(
    design: Array, rate: Array, trials: Array, mean: Array, precision: Array
) -> tuple[Array, Array]:
    """The most probable coefficients and their covariance, by Newton's method with halving."""

    def cost(at: Array) -> float:
        odds = design @ at
        likelihood = trials @ (rate * log_expit(odds) + (1 - rate) * log_expit(-odds))
        return float(precision @ (at - mean) ** 2 / 2 - likelihood)

    found = np.zeros_like(mean)
    for _ in range(100):
        chance = expit(design @ found)
        curvature = design.T * (trials * chance * (1 - chance)) @ design + np.diag(precision)
        slope = design.T @ (trials * (chance - rate)) + precision * (found - mean)
        step = np.linalg.solve(curvature, slope)
        if step @ slope < 1e-10:
            break
        while cost(found - step) > cost(found):
            step /= 2
        found = found - step
    return found, np.linalg.inv(curvature)
