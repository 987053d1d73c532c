"""The simplex kernels for min sum(w * |u|) subject to A u = b.

A vertex has m basic variables `x`, each with a sign, and all others at zero. Row j of the
tableau `T` writes nonbasic column j of A in terms of the basic columns. With the costs
c = sign * w[basic], moving variable j off zero lowers the cost if |T[j] @ c| > w[j].

The loops are written out: row views in the inner loops cost as much as the arithmetic, and array
expressions take long to compile.
"""

import numpy as np

from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array, Indices

_ROUNDING = 3e-15  # a reduced cost within the rounding error of T[j] @ c is no gain
CHUNK = 32  # rows updated by one matrix product; their result stays in the cache


@kernel
def _score(
    z: Array, score: Array, nonbasic: Indices, w: Array, c: Array, slack: float, positive: bool
) -> int:
    """Turn each edge's squared length in `score` into its rate of descent; return the best."""
    size = 0.0
    for i in range(c.size):
        size += c[i] * c[i]
    noise = _ROUNDING * np.sqrt(size)
    for j in range(z.size):
        gain = z[j] if positive else abs(z[j])
        score[j] = (gain - w[nonbasic[j]] * (1 + slack)) / np.sqrt(1 + score[j]) - noise
    return _best(score)


@kernel
def _best(score: Array) -> int:
    """The position of the largest value, or -1 if none is positive."""
    # Positive floats sort as their bits do, and an integer maximum vectorises.
    bits, top = score.view(np.int64), 0
    for j in range(bits.size):
        top = max(top, bits[j])
    for j in range(bits.size if top > 0 else 0):
        if bits[j] == top:
            return j
    return -1


@kernel
def _long_step(
    edge: Array,
    direction: float,
    slope: float,
    x: Array,
    sign: Array,
    c: Array,
    inverse_distance: Array,
) -> tuple[int, float]:
    """Walk along an edge to the lowest point, passing through zeros while the slope is negative.

    Returns the position of the variable that leaves, and the distance walked. Variables that
    changed sign on the way have `sign` and `c` flipped.
    """
    for i in range(x.size):
        toward = direction * edge[i] * sign[i]
        inverse_distance[i] = (
            toward / (abs(x[i]) + 1e-200) if toward > 1e-11 else 0.0
        )  # 1 / distance
    last, distance = -1, 0.0
    for _ in range(x.size):
        p = _best(inverse_distance)
        if p < 0:
            break
        last, distance, inverse_distance[p] = p, 1 / inverse_distance[p], 0.0
        slope += 2 * abs(c[p] * edge[p])
        if slope >= 0 and abs(edge[p]) > 1e-9:
            break
        sign[p], c[p] = -sign[p], -c[p]
    return last, distance


@kernel
def _pivot_within(
    T: Array, x: Array, sign: Array, c: Array, basic: Indices, nonbasic: Indices, w: Array,
    z: Array, score: Array, edge: Array, slack: float, floor: float, budget: int, positive: bool,
) -> int:  # fmt: skip
    """Take steepest-edge pivots among the rows of `T` while one scores above `floor`."""
    rows, m = T.shape
    j = _best(score)
    for done in range(budget):
        if j < 0 or score[j] < floor:
            return done
        entering, direction = nonbasic[j], 1.0 if z[j] > 0 else -1.0
        slope = 0.0 if positive else w[entering] - abs(z[j])  # 0 stops at the first zero
        p, distance = _long_step(T[j], direction, slope, x, sign, c, edge)
        if p < 0:  # the gain was rounding error
            score[j] = -1.0
            j = _best(score)
            continue
        inverse = 1 / T[j, p]
        for i in range(m):
            x[i] -= direction * distance * T[j, i]
            edge[i], T[j, i] = -inverse * T[j, i], 0.0
        x[p], sign[p], c[p] = direction * distance, direction, direction * w[entering]
        nonbasic[j], basic[p] = basic[p], entering
        # Row j is now the variable that left. Entry p is replaced, not added to; that is done
        # after the loop, because a store just before it would stall the vector loads.
        T[j, p], edge[p] = 1.0, inverse - 1
        for k in range(rows):
            factor, total, length2 = T[k, p], 0.0, 0.0
            for i in range(m):
                value = T[k, i] + factor * edge[i]
                T[k, i] = value
                total += value * c[i]
                length2 += value * value
            T[k, p], z[k], score[k] = factor * inverse, total, length2
        j = _score(z, score, nonbasic, w, c, slack, positive)
    return budget


@kernel
def _move_best_rows_first(T: Array, nonbasic: Indices, z: Array, score: Array, count: int) -> float:
    """Swap up to `count` of the best rows to the front; return the score that they pass."""
    high = score[_best(score)]
    cut, low = high, -0.5 * high  # rows that score just below 0 may be positive after a few pivots
    for _ in range(12):
        middle, above = (low + cut) / 2, 0
        for j in range(score.size):
            above += score[j] >= middle
        low, cut = (middle, cut) if above > count else (low, middle)
    front = 0
    for j in range(count, score.size):
        if score[j] >= cut:
            while front < count and score[front] >= cut:
                front += 1
            if front == count:
                break
            for i in range(T.shape[1]):
                T[front, i], T[j, i] = T[j, i], T[front, i]
            nonbasic[front], nonbasic[j] = nonbasic[j], nonbasic[front]
            z[front], z[j] = z[j], z[front]
            score[front], score[j] = score[j], score[front]
    return cut


@kernel
def _update_other_rows(
    T: Array, width: int, nonbasic: Indices, before: Indices, basic: Indices, c: Array,
    z: Array, score: Array, product: Array,
) -> None:  # fmt: skip
    """Update the rows past `width` from the basis `before` to the present one, and price them."""
    rows, m = T.shape
    changed, count = np.empty(m, np.intp), 0
    for p in range(m):
        changed[count] = p
        count += before[p] != basic[p]
    # Each column that left, in the present basis, less the unit vector that it was before.
    columns, factors = np.zeros((count, m)), np.empty((CHUNK, count))
    for k in range(count):
        for j in range(width):
            if nonbasic[j] == before[changed[k]]:
                for i in range(m):
                    columns[k, i] = T[j, i]
        for other in range(count):  # it may have come back in another position
            columns[k, changed[other]] += basic[changed[other]] == before[changed[k]]
        columns[k, changed[k]] -= 1.0
    for start in range(width, rows, CHUNK):
        block, size = T[start : start + CHUNK], min(CHUNK, rows - start)
        for j in range(size):
            for k in range(count):
                factors[j, k] = block[j, changed[k]]
        np.dot(factors[:size], columns, product[:size])
        for j in range(size):
            total, length2 = 0.0, 0.0
            for i in range(m):
                value = block[j, i] + product[j, i]
                block[j, i] = value
                total += value * c[i]
                length2 += value * value
            z[start + j], score[start + j] = total, length2


@kernel
def optimise(
    T: Array, x: Array, sign: Array, basic: Indices, nonbasic: Indices, w: Array, z: Array,
    scratch: Array, width: int, budget: int, batch_cutoff: float, slack: float, positive: bool,
) -> int:  # fmt: skip
    """Pivot in place to the optimum, leaving T @ c in `z`; return the pivots, at most `budget`.

    Updating the whole tableau at each pivot is bound by memory traffic. So pivots are taken
    within the `width` most promising rows, which stay in the cache, and the other rows are
    updated for a whole batch of them in one matrix product. `scratch` has CHUNK + 2 rows like T's.
    A gain below `slack` times the entering variable's weight is not taken. With `positive`, a
    variable enters only upwards, and none passes through zero.
    """
    rows, m = T.shape
    c, edge, product = scratch[0], scratch[1], scratch[2:]
    for i in range(m):
        c[i] = sign[i] * w[basic[i]]
    score = np.empty(rows)
    for j in range(rows):
        total, length2 = 0.0, 0.0
        for i in range(m):
            total += T[j, i] * c[i]
            length2 += T[j, i] * T[j, i]
        z[j], score[j] = total, length2
    _score(z, score, nonbasic, w, c, slack, positive)
    pivots = 0
    while pivots < budget and _best(score) >= 0:
        floor = (
            batch_cutoff * _move_best_rows_first(T, nonbasic, z, score, width)
            if width < rows
            else 0.0
        )
        before = basic.copy()
        pivots += _pivot_within(
            T[:width], x, sign, c, basic, nonbasic, w, z[:width], score[:width],
            edge, slack, floor, min(budget - pivots, 4 * width), positive,
        )  # fmt: skip
        _update_other_rows(T, width, nonbasic, before, basic, c, z, score, product)
        _score(z[width:], score[width:], nonbasic[width:], w, c, slack, positive)
    return pivots
