"""Plain words for the settings whose results would otherwise puzzle."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dashboard.charts.comparison import Comparison
from sortedl1 import Status


def remarks(comparison: Comparison, parameters: Mapping[str, Any]) -> Iterator[str]:
    """Yield a sentence or two for each that applies."""
    problem, results = comparison.problem, [comparison.results[m] for m in comparison.shown]
    m, n, truth = problem.m, problem.n, problem.truth
    if any(result.status is Status.DIVERGED for result in results):
        yield "IST diverged: its step is too long. Descent is guaranteed only below 1/L."
    if parameters.get("K") == 0:
        yield "With K = 0 no entry is favoured, so the sorted penalty is ℓ1 itself."
    largest = max((result.parameters.get("K", 0) for result in results), default=0)
    if largest > m:
        yield (
            f"K = {largest:.0f} exceeds m = {m}. Almost any {m} entries can explain {m} "
            "measurements, so favouring more than that no longer points to the right ones."
        )
    if m >= n:
        yield "With m ≥ n the measurements alone can fix the signal; sparsity helps only in noise."
    if truth is None:
        yield "The true signal is unknown, so the methods are compared by sparsity and residual."
    elif np.ptp(truth) == 0:
        yield "The signal is flat, so there is no shape to recover, and its PRD is undefined."
    elif problem.basis is None and (s := np.count_nonzero(truth)) >= m and m < n:
        yield (
            f"The signal has {s} nonzeros, and there are only {m} measurements. Other vectors as "
            "sparse fit them too, so no method can single this one out."
        )
