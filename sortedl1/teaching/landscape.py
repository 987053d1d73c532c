"""The penalty on a plane through three points of one problem, and iterates projected onto it.

Without noise the truth and every answer satisfy A u = b, so the whole plane through them does, and
the penalty alone ranks its points. With α the misfit is added, which gives the whole objective.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

import numpy as np

from sortedl1.core.features import Feature
from sortedl1.core.problem import Problem
from sortedl1.linalg.groups import real_rows
from sortedl1.linalg.operators import product
from sortedl1.typing import Array

# The first point is (0, 0), the second (1, 0), and the third has the height 1. The grid has lines
# through them, since the penalty is not smooth there.
ACROSS, UP = np.arange(-18, 49) / 30, np.arange(-14, 31) / 18
_MIN_SEPARATION = 1e-3  # of the points' length: any nearer, two are the same point
_MIN_HEIGHT = 0.1  # of the base: a third point lower than this gives too thin a triangle
_MAX_OFF_PLANE = (
    0.4  # of the base: a test point further off the plane than this becomes its third point
)
MAX_NONZEROS = 4096  # that are nonzero anywhere on the plane


@dataclass(frozen=True, eq=False)
class Landscape:
    """The plane `origin + x · across + y · up`, in coefficients; `through` names three points.

    Complex coefficients, and those of several vectors, are held as one list of real numbers.
    """

    problem: Problem = field(repr=False)
    alpha: float | None
    origin: Array = field(repr=False)
    across: Array = field(repr=False)
    up: Array = field(repr=False)
    through: tuple[str, ...]

    def project(self, points: Array) -> Array:
        """Return x, y, and the distance from the plane in units of `across`, for each point."""
        offsets = _flat(self.problem, points).reshape(-1, self.origin.size) - self.origin
        axes = np.array([self.across, self.up])
        with np.errstate(over="ignore", invalid="ignore"):  # a diverging run
            places = offsets @ axes.T / np.sum(axes**2, axis=1)
            off = np.linalg.norm(offsets - places @ axes, axis=1) / np.linalg.norm(self.across)
        return np.column_stack([places, off])

    @staticmethod
    def shows(place: Array) -> bool:
        """Whether a place that `project` gave lies over the grid."""
        return bool(ACROSS[0] <= place[0] <= ACROSS[-1] and UP[0] <= place[1] <= UP[-1])

    def heights(self, lam: Array) -> Array:
        """The objective with the nondecreasing weights `lam`: a row for each of `UP`."""
        ranked, total, misfit = self._grid
        # Only the ranks whose weight is below the last differ from ℓ1.
        ranks = min(int(lam.searchsorted(lam[-1])), len(ranked))
        below_l1 = (lam[-1] - lam[:ranks]).astype(np.float32) @ ranked[:ranks]
        return ((lam[-1] * total - below_l1) * self._unit + misfit).reshape(UP.size, ACROSS.size)

    def prepare(self) -> None:
        """Sort the magnitudes at every point of the grid; each λ is then one product."""
        _ = self._grid

    @property
    def prepared(self) -> bool:
        return "_grid" in vars(self)

    @cached_property
    def _unit(self) -> float:
        return float(np.abs([self.origin, self.across, self.up]).max())

    @cached_property
    def _grid(self) -> tuple[Array, Array, Array]:
        vectors = np.array([self.origin, self.across, self.up])
        x, y = (part.ravel() for part in np.meshgrid(ACROSS, UP))
        combinations = np.column_stack([np.ones(x.size), x, y])
        weights = self.problem.prior.ranked_sizes(np.ones(self.problem.p))
        groups = vectors.reshape(3, self.problem.p, -1) * (weights[:, None] / self._unit)
        groups = groups[:, groups.any(axis=(0, 2))]
        if groups.shape[2] == 1:
            magnitudes = np.abs(combinations.astype(np.float32) @ groups[..., 0].astype(np.float32))
        else:  # a group's squared norm is a quadratic form in (1, x, y)
            products = np.einsum("ga,gb->gab", combinations, combinations).reshape(-1, 9)
            squares = products @ np.einsum("aij,bij->abi", groups, groups).reshape(9, -1)
            magnitudes = np.sqrt(squares.clip(0), dtype=np.float32)
        magnitudes.sort(axis=1)
        misfit = np.zeros(x.size)
        if self.alpha is not None:
            fitted = [_measured(self.problem, vector) for vector in vectors]
            fitted[0] = fitted[0] - self.problem.b
            images = np.array([real_rows(item).ravel() for item in fitted])
            misfit = self.alpha * np.sum(combinations @ (images @ images.T) * combinations, axis=1)
        total = magnitudes.sum(axis=1, dtype=np.float64)
        return np.ascontiguousarray(magnitudes.T[::-1]), total, misfit


def landscape(
    problem: Problem, points: Mapping[str, Array], alpha: float | None = None
) -> Landscape | None:
    """Return the plane through the first three of `points` that span one.

    Parameters
    ----------
    problem : Problem
    points : mapping of str to array
        Coefficients by name, in order of preference. The last is a test point: if the plane passes
        far from it, it replaces the third point. Where too few are apart, the least-norm solution
        and other solutions are used.
    alpha : float, optional
        The weight of the misfit. Without it, points that do not satisfy A u = b are passed over.

    Returns
    -------
    Landscape or None
        None if the solutions of A u = b do not fill a plane, or it is too large to draw.

    Examples
    --------
    >>> import sortedl1 as sl
    >>> problem = sl.Problem.synthetic("gaussian", 256, 100, 47)
    >>> l1, irl1 = (sl.solve(problem, name).x for name in ("l1", "irl1"))
    >>> plane = landscape(problem, {"l1": l1, "truth": problem.truth, "irl1": irl1})
    >>> abs(plane.project(problem.truth)).round(6).tolist()
    [[1.0, 0.0, 0.0]]
    """
    tolerance = 1e-6 * np.linalg.norm(problem.b)
    flat = {name: _flat(problem, u) for name, u in points.items()}
    feasible = {
        name: u
        for name, u in flat.items()
        if alpha is not None or np.linalg.norm(_measured(problem, u) - problem.b) <= tolerance
    }
    if not feasible:
        return None
    first, origin = next(iter(feasible.items()))
    size = max(float(np.linalg.norm(u)) for u in feasible.values())
    names, axes = [first], list[Array]()
    for name, u in chain(feasible.items(), _fallback_points(problem, origin, size, alpha)):
        rest = _orthogonal_part(u - origin, axes)
        if np.linalg.norm(rest) > (
            _MIN_HEIGHT * np.linalg.norm(axes[0]) if axes else _MIN_SEPARATION * size
        ):
            names.append(name)
            axes.append(rest)
            if len(axes) == 2:
                break
    else:
        return None
    last, test_point = list(feasible.items())[-1]
    if np.linalg.norm(
        _orthogonal_part(test_point - origin, axes)
    ) > _MAX_OFF_PLANE * np.linalg.norm(axes[0]):
        names[2], axes[1] = last, _orthogonal_part(test_point - origin, axes[:1])
    if np.reshape([origin, *axes], (3, problem.p, -1)).any(axis=(0, 2)).sum() > MAX_NONZEROS:
        return None
    return Landscape(problem, alpha, origin, axes[0], axes[1], tuple(names))


def _flat(problem: Problem, u: Array) -> Array:
    """The real numbers in coefficients, or in a stack of them."""
    if Feature.COMPLEX in problem.features:
        return np.ascontiguousarray(u, np.complex128).view(np.float64).ravel()
    return np.real(u).ravel()


def _shaped(problem: Problem, flat: Array) -> Array:
    """The coefficients that `_flat` was given."""
    u: Array = flat.view(complex) if Feature.COMPLEX in problem.features else flat
    return u.reshape(problem.p, *problem.b.shape[1:])


def _measured(problem: Problem, flat: Array) -> Array:
    return product(problem.A, _shaped(problem, flat))


def _orthogonal_part(vector: Array, axes: list[Array]) -> Array:
    """What is left of a vector after removing its parts along orthogonal axes."""
    return vector - sum(axis * (axis @ vector) / (axis @ axis) for axis in axes)


def _fallback_points(
    problem: Problem, origin: Array, size: float, alpha: float | None
) -> Iterator[tuple[str, Array]]:
    if not isinstance(problem.A, np.ndarray):
        return
    rows, prior = problem.system.rows(orthonormal=True), problem.prior  # they act on scaled u
    yield "least-norm", _flat(problem, prior.unscaled(rows.adjoint(rows.b)))
    for direction in np.random.default_rng(0).standard_normal((2, origin.size)):
        v = prior.scaled(_shaped(problem, direction))
        free = _flat(problem, prior.unscaled(v - rows.adjoint(rows.apply(v))))
        if np.linalg.norm(free) > 1e-6 * np.linalg.norm(direction):
            yield "another solution", origin + size / 2 * free / np.linalg.norm(free)
        elif alpha is not None:
            yield "another point", origin + size / 2 * direction / np.linalg.norm(direction)
