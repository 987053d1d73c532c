"""`SortedL1Regressor` beside scikit-learn's Lasso and skglm's MCP, on correlated designs.

Each is given 60 settings, fitted to the same samples and chosen by its error on as many others.
The two peers run along their paths with warm starts, as they are meant to.
"""

import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from skglm import MCPRegression
from sklearn.linear_model import Lasso
from threadpoolctl import threadpool_limits

from sortedl1.sklearn import SortedL1Regressor
from sortedl1.typing import Array

SAMPLES, FEATURES, TRIALS, SNR_DB = 100, 300, 20, 20
CORRELATIONS = (0.3, 0.6, 0.9)


def draw(correlation: float, seed: int) -> tuple[Array, Array, Array]:
    """Features i and j correlate at ρ^|i − j|; 8 to 20 coefficients have sizes from 0.5 to 2."""
    rng = np.random.default_rng(seed)
    lags = np.abs(np.subtract.outer(np.arange(FEATURES), np.arange(FEATURES)))
    X = rng.standard_normal((2 * SAMPLES, FEATURES)) @ np.linalg.cholesky(correlation**lags).T
    w, s = np.zeros(FEATURES), rng.integers(8, 21)
    w[rng.choice(FEATURES, s, replace=False)] = rng.choice([-1, 1], s) * rng.uniform(0.5, 2, s)
    noise = np.std(X @ w) * 10 ** (-SNR_DB / 20) * rng.standard_normal(2 * SAMPLES)
    return X, X @ w + noise, w


def strengths(top: float, count: int) -> Array:
    """Penalties in the lasso's units, down from the least that gives all zeros."""
    return top * np.geomspace(1, 0.003, count)


def lasso(top: float) -> Iterator[Any]:
    model = Lasso(warm_start=True, max_iter=10_000)
    return (model.set_params(alpha=a) for a in strengths(top, 60))


def mcp(top: float) -> Iterator[Any]:
    for gamma in (1.5, 3, 10):
        model = MCPRegression(gamma=gamma, warm_start=True)
        yield from (model.set_params(alpha=a) for a in strengths(top, 20))


def sorted_l1(top: float) -> Iterator[Any]:
    for K in (5, 10, 15, 20, 25, 30):
        for a in strengths(top, 10):
            yield SortedL1Regressor(K=K, omega=0, alpha=1 / (2 * SAMPLES * a))


def untuned(top: float) -> Iterator[Any]:
    yield SortedL1Regressor()


def trial(settings: Any, X: Array, y: Array, w: Array) -> dict[str, float]:
    seen, others = slice(SAMPLES), slice(SAMPLES, None)
    top = np.abs((y[seen] - y[seen].mean()) @ X[seen]).max() / SAMPLES
    start, fits = time.process_time(), []
    for model in settings(top):
        model.fit(X[seen], y[seen])
        error = np.sum((X[others] @ model.coef_ + model.intercept_ - y[others]) ** 2)
        fits.append((error, model.coef_.copy()))
    seconds, found = time.process_time() - start, min(fits, key=lambda fit: fit[0])[1]
    both = np.sum((found != 0) & (w != 0))
    return {
        "F1": 2 * both / (np.count_nonzero(found) + np.count_nonzero(w)),
        "missed": np.count_nonzero(w) - both,
        "false": np.count_nonzero(found) - both,
        "error": np.linalg.norm(found - w) / np.linalg.norm(w),
        "seconds": seconds,
    }


def main() -> None:
    searches = (lasso, mcp, sorted_l1, untuned)
    for settings in searches:  # compile
        trial(settings, *draw(0.5, TRIALS))
    rows = [
        {"ρ": correlation, "method": settings.__name__, **trial(settings, *draw(correlation, seed))}
        for correlation in CORRELATIONS
        for seed in range(TRIALS)
        for settings in searches
    ]
    print(pd.DataFrame(rows).groupby(["ρ", "method"], sort=False).mean().round(3))


if __name__ == "__main__":
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        main()
