"""A weighted ℓ1 solver that stops early, in the manner of YALL1, for `benchmarks.reproduction`.

It is Yang and Zhang's alternating direction method on the dual of basis pursuit, with the choices
of YALL1 1.4: b scaled to a largest entry of 1, a penalty of mean |b|, a start at Aᵀb, one
steepest-descent step for y unless the rows are orthonormal, and a stop when x barely moves.
"""

import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from sortedl1 import Problem
from sortedl1.convex.solution import Solution
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.operators import orthonormal_rows
from sortedl1.typing import Array

MOST_STEPS = 9999


@dataclass(frozen=True)
class Loose:
    """`rows` is "orthonormal", "unit" for N(0, 1) entries, or "scaled" for N(0, 1/m)."""

    tol: float
    rows: str = "orthonormal"
    warm: bool = False


class LooseSolver:
    def __init__(self, A: Array, b: Array, how: Loose) -> None:
        if how.rows == "orthonormal":
            rows = orthonormal_rows(A, b)
            A, b = np.ascontiguousarray(rows.A), rows.b
        elif how.rows == "unit":
            A, b = A * np.sqrt(b.size), b * np.sqrt(b.size)
        self._size = np.abs(b).max()
        self._A, self._b, self._how = A, b / self._size, how
        self._start = self._b @ A

    def copy(self) -> Self:
        return copy.copy(self)

    def solve(self, w: Array) -> Solution:
        A, b, x = self._A, self._b, self._start
        mu = np.abs(b).mean()
        z = dual = np.zeros(x.size)
        for step in range(1, MOST_STEPS + 1):
            scaled = x / mu
            if self._how.rows == "orthonormal":
                dual = (A @ (z - scaled) + b / mu) @ A
            else:
                slope = A @ (dual - z + scaled) - b / mu
                image = slope @ A
                dual = dual - (slope @ slope) / (image @ image) * image
            z = np.minimum(np.maximum(dual + scaled, -w), w)
            move = mu * (dual - z)
            x = x + move
            if step % 2 == 0 and move @ move < (0.9 * self._how.tol) ** 2 * (x @ x):
                break
        if self._how.warm:
            self._start = x
        return Solution(x * self._size, dual, 0.0, np.nan, True)


class _LooseSystem(System):
    def __init__(self, A: Array, b: Array, how: Loose) -> None:
        super().__init__(A, b)
        self._how = how

    def is_exact(self, kind: SubproblemOptions) -> bool:
        return False

    def solver(self, kind: SubproblemOptions) -> LooseSolver:
        return LooseSolver(self.A, self.b, self._how)


def loosen(problem: Problem, how: Loose) -> Problem:
    """Return the problem anew, such that the library's own methods solve it with this solver."""
    loose = copy.copy(problem)
    vars(loose)["system"] = _LooseSystem(problem.A, problem.b, how)
    return loose
