"""From the caller's A u = b to well-scaled, independent equations that a simplex can trust."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg

from sortedl1.convex.solution import inconsistent
from sortedl1.linalg.accuracy import Accuracy
from sortedl1.linalg.operators import svd
from sortedl1.typing import Array

PRUNABLE_SHARE = (
    0.8  # an answer with more nonzeros than this share of the rank is not worth pruning
)


@dataclass(frozen=True, eq=False)
class Equations:
    """A x = b with columns of length 1 or 0, where the caller's u is x / `lengths`.

    The caller's rows have been multiplied by `scales`, and then combined by any `mixing`.
    """

    A: Array
    b: Array
    lengths: Array
    scales: Array
    mixing: Array | None = None

    def multipliers(self, y: Array) -> Array:
        """The dual vector of the caller's rows that has the same effect as y on these."""
        return (y if self.mixing is None else y @ self.mixing) * self.scales

    def _mixed(self, mixing: Array, rows: Array) -> "Equations":
        lengths = _roots(np.einsum("ij,ij->j", rows, rows))
        both = mixing if self.mixing is None else mixing @ self.mixing
        return Equations(rows / lengths, mixing @ self.b, lengths * self.lengths, self.scales, both)


def equilibrate(A: Array, b: Array, accuracy: Accuracy) -> Equations:
    """Scale columns, and rows if that is safe, so that one tolerance suits data in any units."""
    work = np.square(A, order="C")
    scales = np.ones(b.size)
    if accuracy.by_row:  # columns come first, or one long column would decide every row's scale
        scales /= _roots(work @ _roots(work.sum(axis=0)) ** -2.0)
    lengths = _roots(scales**2 @ work)
    np.multiply(A, scales[:, None], out=work)
    work *= 1 / lengths
    return Equations(work, b * scales, lengths, scales)


def _roots(squares: Array) -> Array:
    return np.sqrt(np.where(squares > 1e-280, squares, 1.0))  # smaller ones cannot be inverted


def square_rows(equations: Equations, accuracy: Accuracy) -> Equations:
    """Reduce an overdetermined system to a square one; raise if it is inconsistent."""
    Q, R = scipy.linalg.qr(equations.A, mode="economic", check_finite=False)
    _check_range(Q, equations, accuracy)
    return equations._mixed(Q.T, np.ascontiguousarray(R))


def independent_rows(equations: Equations, accuracy: Accuracy) -> tuple[Equations, float]:
    """Replace the rows by an orthonormal basis of their span; raise if they are inconsistent.

    Also returns by how much that magnifies the errors in b.
    """
    U, singular_values, _ = svd(equations.A)
    rank = accuracy.rank(singular_values, (equations.scales.size, equations.lengths.size))
    _check_range(U[:, :rank], equations, accuracy)
    mixing = (U[:, :rank] / singular_values[:rank]).T
    return equations._mixed(mixing, mixing @ equations.A), float(
        singular_values[0] / singular_values[rank - 1]
    )


def _check_range(U: Array, equations: Equations, accuracy: Accuracy) -> None:
    b = equations.b
    outside = np.linalg.norm(b - U @ (b @ U)) / np.linalg.norm(b)
    if outside > accuracy.consistent:
        raise inconsistent(equations.scales.size, U.shape[1], float(outside))


def prune_rounding_error(
    equations: Equations, A: Array, b: Array, u: Array, accuracy: Accuracy
) -> tuple[Equations, Array] | None:
    """Look among u's largest entries for a few that explain the caller's b to its rounding.

    An exact solver spends its other entries on fitting that rounding, and an ill-conditioned A
    makes them large. Returns the equations that the few satisfy exactly, and their vector.
    """
    sizes = np.abs(u) * equations.lengths
    most = min(int(PRUNABLE_SHARE * equations.b.size), np.count_nonzero(u))
    support, b = np.argsort(-sizes)[:most], b * equations.scales
    for _ in range(3):  # a fit ranks the entries better than u does
        columns = A[:, support] * equations.scales[:, None]
        R = scipy.linalg.qr(np.c_[columns, b], mode="r", check_finite=False)[0]
        left = np.sqrt(np.cumsum(R[::-1, -1] ** 2))[::-1][: support.size + 1]
        count = int(np.sum(left > accuracy.exact_fit * np.linalg.norm(b)))
        if count > support.size or not R.diagonal()[:count].all():
            return None
        values = scipy.linalg.solve_triangular(R[:count, :count], R[:count, -1])
        order = np.argsort(-np.abs(values) * np.linalg.norm(columns[:, :count], axis=0))
        support, values = support[order], values[order]
    pruned = np.zeros(u.size)
    pruned[support] = values
    return replace(equations, b=equations.A @ (pruned * equations.lengths)), pruned
