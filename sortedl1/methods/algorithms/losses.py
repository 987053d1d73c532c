"""The smooth term of IST's objective: any that Python can compute, or compiled least squares."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sortedl1.linalg.operators import NormedEquations
from sortedl1.methods.algorithms.flat_unknowns import FlatUnknowns, flattened
from sortedl1.runtime.kernels import compiled_as, kernel
from sortedl1.typing import Array


@dataclass(frozen=True)
class Loss:
    """L(u) = value(image(u)), where `image` is affine and `gradient` takes an image too.

    Momentum then needs no extra product with A: images extrapolate as the points do.
    With `unknowns`, u holds the real numbers of those; otherwise it is a plain real vector.
    """

    value: Callable[[Array], float]
    gradient: Callable[[Array], Array]
    lipschitz: float
    image: Callable[[Array], Array] = lambda u: u
    unknowns: FlatUnknowns | None = None


class DenseLoss(NamedTuple):
    """α‖A u − b‖² in a form that kernels take. Row j of `columns` is column j of A."""

    columns: Array
    b: Array
    alpha: float


def least_squares(rows: NormedEquations, alpha: float) -> Loss:
    """α‖A u − b‖²."""
    return Loss(
        value=lambda residual: alpha * float(residual @ residual),
        gradient=lambda residual: rows.adjoint(2 * alpha * residual),
        lipschitz=2 * alpha * rows.norm**2,
        image=lambda u: rows.apply(u) - rows.b,
    )


def flat_least_squares(rows: NormedEquations, alpha: float, unknowns: FlatUnknowns) -> Loss:
    """α‖A u − b‖², with both u and the residual `flattened`."""

    def gradient(residual: Array) -> Array:
        shaped = residual.view(rows.b.dtype).reshape(rows.b.shape)
        return flattened(rows.adjoint(2 * alpha * shaped))

    return replace(
        least_squares(rows, alpha),
        gradient=gradient,
        image=lambda u: flattened(rows.apply(unknowns.shaped(u)) - rows.b),
        unknowns=unknowns,
    )


@kernel
def _dense_gradient(loss: DenseLoss, image: Array) -> Array:
    """Eight columns in a pass, which on short columns is faster than BLAS."""
    n, factor = loss.columns.shape[0], 2 * loss.alpha
    gradient, blocked = np.empty(n), n - n % 8
    for j in range(0, blocked, 8):
        block, out = loss.columns[j : j + 8], gradient[j : j + 8]
        a = b = c = d = e = f = g = h = 0.0
        for i in range(image.size):
            y = factor * image[i]
            a, b = a + y * block[0, i], b + y * block[1, i]
            c, d = c + y * block[2, i], d + y * block[3, i]
            e, f = e + y * block[4, i], f + y * block[5, i]
            g, h = g + y * block[6, i], h + y * block[7, i]
        out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7] = a, b, c, d, e, f, g, h
    for j in range(blocked, n):
        total = 0.0
        for i in range(image.size):
            total += factor * image[i] * loss.columns[j, i]
        gradient[j] = total
    return gradient


@kernel
def _dense_image_and_value(loss: DenseLoss, u: Array) -> tuple[Array, float]:
    """Only the columns of u's nonzeros are read, four in a pass."""
    columns, support, count = loss.columns, np.zeros(u.size + 4, np.uintp), 0
    factors = np.zeros(u.size + 4)
    # Backwards, since the gradient leaves the last columns in the cache, and starts on the first.
    for j in range(u.size - 1, -1, -1):
        support[count], factors[count] = j, u[j]
        count += u[j] != 0
    residual = np.zeros(loss.b.size)
    for k in range(0, count, 4):
        p, q, r, s = support[k], support[k + 1], support[k + 2], support[k + 3]
        a, b, c, d = factors[k], factors[k + 1], factors[k + 2], factors[k + 3]
        for i in range(residual.size):
            residual[i] += (
                a * columns[p, i] + b * columns[q, i] + c * columns[r, i] + d * columns[s, i]
            )
    total = 0.0
    for i in range(residual.size):
        residual[i] -= loss.b[i]
        total += residual[i] ** 2
    return residual, loss.alpha * total


@compiled_as(lambda loss, image: _dense_gradient(loss, image))
def gradient_at(loss: Any, image: Array) -> Array:
    """∇L, of a `Loss` in Python and of a `DenseLoss` in a kernel."""
    return loss.gradient(image)


@compiled_as(lambda loss, u: _dense_image_and_value(loss, u))
def image_and_value(loss: Any, u: Array) -> tuple[Array, float]:
    """The image of u and L(u), of a `Loss` in Python and of a `DenseLoss` in a kernel."""
    image = loss.image(u)
    return image, loss.value(image)
