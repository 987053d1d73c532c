"""The simplex kernels for min sum(w * |u|) subject to A u = b.

A vertex has m basic variables `x`, each with a sign, and all others at zero. Row j of the
tableau `T` writes nonbasic column j of A in terms of the basic columns. With the costs
c = sign * w[basic], moving variable j off zero pays when |T[j] @ c| > w[j].
"""

import numpy as np

from sortedl1.arrays import Array, Indices
from sortedl1.runtime import kernel

_RELATIVE = 1e-10  # a reduced cost this small against its own weight is no gain
_ROUNDING = 3e-15  # nor is one within the rounding error of T[j] @ c
_CHUNK = 64  # rows updated by one matrix product; their result stays in the cache


@kernel
def _score(z: float, length2: float, weight: float, noise: float) -> float:
    """The objective's rate of descent along an edge; positive only if the edge really pays."""
    return (abs(z) - weight * (1 + _RELATIVE)) / np.sqrt(1 + length2) - noise


@kernel
def _add_and_price(row: Array, factor: float, other: Array, c: Array) -> tuple[float, float]:
    """Add factor * other to the row, and return its product with c and its squared length."""
    z = length2 = 0.0
    for i in range(row.size):
        value = row[i] + factor * other[i]
        row[i] = value
        z += value * c[i]
        length2 += value * value
    return z, length2


@kernel
def _price(row: Array, c: Array) -> tuple[float, float]:
    z = length2 = 0.0
    for i in range(row.size):
        z += row[i] * c[i]
        length2 += row[i] * row[i]
    return z, length2


@kernel
def _long_step(
    edge: Array, direction: float, slope: float, x: Array, sign: Array, c: Array, reach: Array
) -> tuple[int, float]:
    """Walk along an edge to the lowest point, passing through zeros while the slope is negative.

    Returns the position of the variable that leaves, and the distance walked. Variables that
    changed sign on the way have `sign` and `c` flipped.
    """
    # `reach` is 1 / distance to each zero. Nonnegative floats sort as their bits do, and an
    # integer maximum vectorises where a floating one does not.
    for i in range(x.size):
        toward = direction * edge[i] * sign[i]
        reach[i] = toward / (abs(x[i]) + 1e-200) if toward > 1e-11 else 0.0
    bits = reach.view(np.int64)
    last, distance = -1, 0.0
    while True:
        nearest = 0
        for i in range(bits.size):
            nearest = max(nearest, bits[i])
        if nearest == 0:
            return last, distance
        last = 0
        while bits[last] != nearest:
            last += 1
        distance = 1 / reach[last]
        reach[last] = 0.0
        slope += 2 * abs(c[last] * edge[last])
        if slope >= 0 and abs(edge[last]) > 1e-9:
            return last, distance
        sign[last] = -sign[last]
        c[last] = -c[last]


@kernel
def _pivot_within(
    T: Array, x: Array, sign: Array, c: Array, basic: Indices, nonbasic: Indices, w: Array,
    z: Array, score: Array, noise: float, floor: float, budget: int,
) -> int:  # fmt: skip
    """Take steepest-edge pivots among the rows of `T` while one scores above `floor`."""
    reach = np.empty(x.size)
    for done in range(budget):
        j = np.argmax(score)
        if score[j] <= floor:
            return done
        edge, entering = T[j], nonbasic[j]
        direction = 1.0 if z[j] > 0 else -1.0
        p, distance = _long_step(edge, direction, w[entering] - abs(z[j]), x, sign, c, reach)
        if p < 0:  # the gain was rounding error
            score[j] = -1.0
            continue
        inverse = 1 / edge[p]
        for i in range(x.size):
            x[i] -= direction * distance * edge[i]
            edge[i] *= -inverse
        x[p], sign[p], c[p] = direction * distance, direction, direction * w[entering]
        edge[p] = inverse
        nonbasic[j], basic[p] = basic[p], entering
        for k in range(T.shape[0]):
            if k == j:
                z[k], length2 = _price(edge, c)
            else:
                factor, T[k, p] = T[k, p], 0.0
                z[k], length2 = _add_and_price(T[k], factor, edge, c)
            score[k] = _score(z[k], length2, w[nonbasic[k]], noise)
    return budget


@kernel
def _bring_forward(T: Array, nonbasic: Indices, z: Array, score: Array, count: int) -> float:
    """Swap the `count` best rows to the front; return the best score left behind."""
    cut = np.partition(score, score.size - count - 1)[score.size - count - 1]
    front = 0
    for j in range(count, score.size):
        if score[j] > cut or (score[j] == cut and score[:count].max() < cut):
            while score[front] > cut:
                front += 1
            for i in range(T.shape[1]):
                T[front, i], T[j, i] = T[j, i], T[front, i]
            nonbasic[front], nonbasic[j] = nonbasic[j], nonbasic[front]
            z[front], z[j] = z[j], z[front]
            score[front], score[j] = score[j], score[front]
    return cut


@kernel
def _exchange(
    front: Array, nonbasic: Indices, before: Indices, basic: Indices
) -> tuple[Indices, Array]:
    """Return the basis positions that changed, and their old columns in the new basis."""
    changed = np.nonzero(before != basic)[0]
    columns = np.zeros((changed.size, basic.size))
    for k in range(changed.size):
        variable = before[changed[k]]
        for j in range(front.shape[0]):
            if nonbasic[j] == variable:
                for i in range(basic.size):
                    columns[k, i] = front[j, i]
        for p in changed:
            if basic[p] == variable:  # it left and came back in another position
                columns[k, p] = 1.0
    return changed, columns


@kernel
def optimise(
    T: Array, x: Array, sign: Array, basic: Indices, nonbasic: Indices, w: Array, z: Array,
    width: int, budget: int, patience: float,
) -> int:  # fmt: skip
    """Pivot in place to the optimum, leaving T @ c in `z`; return the pivots, at most `budget`.

    Updating the whole tableau at each pivot is bound by memory traffic. So pivots are taken
    within the `width` most promising rows, which stay in the cache, and the other rows catch
    up on a whole batch of them in one matrix product.
    """
    rows, m = T.shape
    width = min(width, rows)
    c = sign * w[basic]
    noise = _ROUNDING * np.sqrt(np.sum(c * c))
    score = np.empty(rows)
    product = np.empty((_CHUNK, m))
    for j in range(rows):
        z[j], length2 = _price(T[j], c)
        score[j] = _score(z[j], length2, w[nonbasic[j]], noise)
    pivots = 0
    while rows > 0 and pivots < budget and score.max() > 0:
        floor = 0.0
        if width < rows:
            floor = patience * max(_bring_forward(T, nonbasic, z, score, width), 0.0)
        before = basic.copy()
        pivots += _pivot_within(
            T[:width], x, sign, c, basic, nonbasic, w, z[:width], score[:width],
            noise, floor, min(budget - pivots, 4 * width),
        )  # fmt: skip
        noise = _ROUNDING * np.sqrt(np.sum(c * c))
        changed, columns = _exchange(T[:width], nonbasic, before, basic)
        factors = np.empty((_CHUNK, changed.size))
        for start in range(width, rows, _CHUNK):
            count = min(_CHUNK, rows - start)
            for j in range(count):
                for k in range(changed.size):
                    factors[j, k], T[start + j, changed[k]] = T[start + j, changed[k]], 0.0
            np.dot(factors[:count], columns, product[:count])
            for j in range(start, start + count):
                z[j], length2 = _add_and_price(T[j], 1.0, product[j - start], c)
                score[j] = _score(z[j], length2, w[nonbasic[j]], noise)
    return pivots
