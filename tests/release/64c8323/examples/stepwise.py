"""Forward stepwise selection as a method of sortedl1: `sortedl1 --plugin examples/stepwise.py`."""

from collections.abc import Iterator

import numpy as np

import sortedl1 as sl


def stepwise(
    A: np.ndarray, b: np.ndarray, K: int | None = None, batch: int = 1
) -> Iterator[np.ndarray]:
    """Forward selection: add the columns that would most improve the least-squares fit."""
    m, n = A.shape
    most = min(m // 2 if K is None else K, m, n)
    u, support = np.zeros(n), np.zeros(0, int)
    yield u
    while support.size < most:
        # Only the part of a column outside those already chosen can help.
        Q = np.linalg.qr(A[:, support]).Q
        outside = A - Q @ (Q.T @ A)
        gain = np.abs(b @ outside) / (np.linalg.norm(outside, axis=0) + 1e-12 * np.abs(A).max())
        gain[support] = -1
        support = np.append(support, np.argsort(-gain)[: min(batch, most - support.size)])
        u[support] = np.linalg.lstsq(A[:, support], b)[0]
        yield u


sl.register_method(
    stepwise,
    label="Stepwise",
    parameters={"batch": sl.Parameter(low=1, high=10, help="How many columns each step takes.")},
)
