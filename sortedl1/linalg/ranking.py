"""Weights by rank, and the sums and thresholds that use them. Inputs here are already checked."""

import numpy as np

from sortedl1.linalg import groups
from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array, Indices

ZERO_TOLERANCE = 1e-9  # an entry this small against the largest counts as zero


def count_nonzero(u: Array) -> int:
    """‖u‖₀, or the number of nonzero rows, counted relative to the largest."""
    magnitudes = groups.magnitudes(u)
    return int(np.count_nonzero(magnitudes > ZERO_TOLERANCE * magnitudes.max(initial=0.0)))


def count_favoured(lam: Array) -> int:
    """How many ranks get less than the last weight."""
    return int(lam.searchsorted(lam[-1]))


def by_rank(magnitudes: Array, lam: Array) -> Array:
    """Give lam[0] to the largest magnitude, lam[1] to the next, and so on; ties go by index.

    Only the ranks before the last change in `lam` matter, so only those entries are sorted.
    """
    ranks = count_favoured(lam)
    if ranks == 0:
        return lam.copy()
    # NumPy's selection slows tenfold on many equal values, such as a sparse vector's zeros.
    pool = magnitudes if magnitudes.all() else magnitudes[magnitudes > 0]
    cut = np.partition(pool, pool.size - ranks)[pool.size - ranks] if ranks <= pool.size else 0.0
    top_indices, keys = _largest_entries(magnitudes, cut, ranks)
    return _assign_in_order(top_indices, keys, keys.argsort(), lam)


@kernel
def _largest_entries(magnitudes: Array, cut: float, count: int) -> tuple[Indices, Array]:
    """The `count` largest entries, of which the least is `cut`, and keys that sort them."""
    at_cut = count
    for value in magnitudes:
        at_cut -= value > cut
    top_indices, keys = np.zeros(count + 1, np.intp), np.zeros(count + 1)
    found = 0
    for i in range(magnitudes.size):
        # Writing every entry and keeping some avoids a branch that cannot be predicted.
        top_indices[found], keys[found] = i, -magnitudes[i]
        found += magnitudes[i] > cut
        if magnitudes[i] == cut and at_cut > 0:
            found, at_cut = found + 1, at_cut - 1
    return top_indices[:count], keys[:count]


@kernel
def _assign_in_order(top_indices: Indices, keys: Array, order: Indices, lam: Array) -> Array:
    """Assign the weights along `order`, which may list equal keys in any sequence."""
    weights = np.full(lam.size, lam[-1])
    next_rank = np.empty(order.size, np.intp)  # for each run of equal keys, at its first rank
    run_of = np.empty(order.size, np.intp)
    run = 0
    for rank in range(order.size):
        if keys[order[rank]] != keys[order[run]]:
            run = rank
        run_of[order[rank]], next_rank[rank] = run, rank
    for k in range(order.size):
        weights[top_indices[k]] = lam[next_rank[run_of[k]]]
        next_rank[run_of[k]] += 1
    return weights


@kernel
def by_rank_incremental(magnitudes: Array, lam: Array, top_indices: Indices) -> Array:
    """`by_rank` for magnitudes that have barely changed their order: an insertion sort.

    `top_indices` holds any `count_favoured(lam)` different indices, and is left holding those of
    the largest magnitudes, in order. From a poor guess the time is quadratic in their number.
    """
    weights = np.full(lam.size, lam[-1])
    count = top_indices.size
    if count == 0:
        return weights
    keys, others = np.empty(count), magnitudes.copy()
    for rank in range(count):
        i = top_indices[rank]
        others[i] = -1.0
        _insert(keys, top_indices, rank, magnitudes[i], i)
    least = keys[-1]
    for i in range(others.size):
        if others[i] >= least and (others[i] > least or i < top_indices[-1]):
            _insert(keys, top_indices, count - 1, others[i], i)
            least = keys[-1]
    for rank in range(count):
        weights[top_indices[rank]] = lam[rank]
    return weights


@kernel
def _insert(keys: Array, top_indices: Indices, rank: int, key: float, index: int) -> None:
    """Put an entry at `rank`, and move it up past those that it outranks."""
    # Unsigned, so that Numba does not test each index for counting from the end.
    at, one = np.uintp(rank), np.uintp(1)
    while at and keys[at - one] <= key and (keys[at - one] < key or top_indices[at - one] > index):
        keys[at], top_indices[at] = keys[at - one], top_indices[at - one]
        at -= one
    keys[at], top_indices[at] = key, index


@kernel
def weighted_sum(weights: Array, u: Array) -> float:
    """Σ weights · |u|, with inf · 0 = 0."""
    total = 0.0
    for i in range(u.size):
        total += weights[i] * abs(u[i]) if u[i] != 0 else 0.0
    return total


@kernel
def soft_threshold(x: Array, weights: Array, scale: float) -> Array:
    """Move each entry towards zero by scale · weight, stopping at zero."""
    u = np.empty(x.size)
    for i in range(x.size):
        threshold = scale * weights[i]
        u[i] = x[i] - min(max(x[i], -threshold), threshold)
    return u
