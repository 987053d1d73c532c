"""What is read off a study's summary: 50% points, confidence bands, and single trials."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from sortedl1.errors import InputError
from sortedl1.typing import Array

Z95 = 1.959964  # 95% of a normal distribution lies within this many deviations


def check_summary(summary: object, *columns: str) -> None:
    """Refuse anything but a study's summary with these columns."""
    if not isinstance(summary, pd.DataFrame) or not set(columns) <= set(summary):
        raise InputError(f"Give `results.summary` of a study that has {', '.join(columns)}.")


def half_success(summary: pd.DataFrame) -> pd.DataFrame:
    """The s at which half of the trials succeed, read off each m's own cells.

    The rates are first made to fall with s, then interpolated. `success_boundary` fits a smooth
    curve instead, with intervals.

    Parameters
    ----------
    summary : DataFrame
        Of a phase transition, or of a recovery curve without noise.

    Returns
    -------
    DataFrame
        A row for each m and a column for each method; NaN where 50% is not passed in the grid.

    Examples
    --------
    >>> from sortedl1.studies import stored_results
    >>> round(half_success(stored_results("recovery-curve").summary)["l1"].item(), 1)
    34.5
    """
    check_summary(summary, "method", "m", "s", "success", "trials")
    points: dict[str, dict[int, float]] = {}
    for (method, m), cells in summary.groupby(["method", "m"], sort=False):
        points.setdefault(method, {})[m] = _half_success_point(cells.sort_values("s"))
    return pd.DataFrame(points).sort_index().rename_axis(index="m", columns="method")


def _half_success_point(cells: pd.DataFrame) -> float:
    s, rates, trials = (np.array(cells[name], float) for name in ("s", "success", "trials"))
    rates = isotonic_regression(rates, weights=trials, increasing=False).x
    if (level := rates == 0.5).any():
        return float(s[level].mean())
    if not rates[0] > 0.5 > rates[-1]:
        return np.nan
    after = int(np.argmax(rates < 0.5))
    return float(np.interp(0.5, rates[[after, after - 1]], s[[after, after - 1]]))


def confidence_band(summary: pd.DataFrame, figure: str) -> tuple[Array, Array]:
    """A 95% confidence band for a column of means.

    For `success` it is Wilson's interval. The other figures are positive and skewed, so theirs
    is the normal interval for the mean's logarithm.
    """
    mean = np.array(summary[figure], float)
    if figure == "success":
        z2_per_trial = Z95**2 / np.array(summary["trials"], float)
        centre = (mean + z2_per_trial / 2) / (1 + z2_per_trial)
        half_width = np.sqrt(z2_per_trial * mean * (1 - mean) + z2_per_trial**2 / 4) / (
            1 + z2_per_trial
        )
        return np.clip(centre - half_width, 0, 1), np.clip(centre + half_width, 0, 1)
    error = np.nan_to_num(np.array(summary[f"{figure}_sem"], float))
    factor = np.exp(Z95 * np.divide(error, mean, out=np.zeros_like(mean), where=mean > 0))
    return mean / factor, mean * factor


def pool_channels(table: pd.DataFrame) -> pd.DataFrame:
    """The MSE of an ECG study over all windows and channels, for each m and method."""
    return table.groupby(["m", "method"], sort=False, as_index=False)[["mse"]].mean()


def pick_trial(table: pd.DataFrame, method: str, outcome: bool | None = None, **cell: Any) -> Any:
    """Return the row of a cell's first trial in which `method` had this outcome.

    With no outcome, or one that never came about, the cell's more common one is taken.
    """
    rows = table[(table[[*cell, "method"]] == [*cell.values(), method]).all(axis=1)]
    if rows.empty:
        raise InputError("That cell has no finished trial yet.")
    succeeded = rows["success"] == 1
    if outcome is None or not (succeeded == outcome).any():
        outcome = bool(succeeded.mean() >= 0.5)
    return rows[succeeded == outcome].iloc[0]
