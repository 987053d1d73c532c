"""The adaptive method's sorted ℓ1 solves: annealed for a bare vector, band-scaled for wavelets.

The search is designed for exact recovery. Ranking by a running average of the iterates is the
obvious alternative: it recovers 767 of the stored curve's trials against 788, and its mean error at
10 dB is lower only within chance.
"""

import copy
from collections.abc import Generator, Iterable
from dataclasses import replace
from typing import Self

import numpy as np
from scipy.special import expit

from sortedl1 import weights
from sortedl1.convex.simplex import Simplex
from sortedl1.convex.solution import Solution, most_nonzeros
from sortedl1.core.result import Step
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.ranking import by_rank, count_nonzero
from sortedl1.methods.algorithms.adaptive.exact_fits import sparsest_exact_fit
from sortedl1.methods.algorithms.adaptive.options import AdaptiveOptions
from sortedl1.methods.algorithms.baselines import weighted_step
from sortedl1.typing import Array

SWEEP = 40  # rounds in which K rises once
BAND_ROUNDS = 5
_FIRST_K, _LAST_K, _WIDTH = 0.3, 0.7, 0.1  # the sigmoid's midpoint and width, as shares of m
_EXTRA_NONZEROS = (
    3  # a fit with this many more nonzeros than the best may yet be exchanged for a better
)

Rounds = Generator[Step, None, None]


class Annealer:
    """Warm solves from the ℓ1 solution on, which end as soon as the answer is `sparse`.

    That is an exact fit with clearly fewer nonzeros than equations, in which no column can be
    replaced by another. `best_fit` is the sparsest exact fit so far, unique or not, and `sparsest`
    the iterate with the least ℓ1 norm outside its largest entries.
    """

    def __init__(
        self, system: System, subproblem: SubproblemOptions, options: AdaptiveOptions
    ) -> None:
        self.subproblem = subproblem
        self._solver, solution = system.l1_start(subproblem)
        self.solution: Solution = solution
        self._system, self._options, self._n = system, options, system.n
        self.exact = isinstance(self._solver, Simplex)
        self.rank = getattr(self._solver, "rank", min(system.m, system.n))
        self.w, self.K = np.ones(system.n), 0
        self.sparse = False
        self.best_fit: Solution | None = None
        self._record(solution)
        self.sparsest, self._least_tail = self.solution.u, np.inf
        self._rng = np.random.default_rng(0)

    def branch(self) -> Self:
        """A search that goes on from here and leaves this one as it is."""
        clone = copy.copy(self)
        clone._solver = self._solver.copy()
        return clone

    def step(self) -> Step:
        return weighted_step(self.solution, self.w)

    def sweep(self, rounds: int, *, randomised: bool) -> Rounds:
        """Raise K once from 0.3 m to 0.7 m, under a sigmoid λ.

        Random factors on the weights move the search out of local minimisers, and the low K at
        the start of each sweep makes it depend little on the last one.
        """
        ranks, jitter = np.arange(self._n), self._options.jitter if randomised else 0.0
        for round_, midpoint in enumerate(np.linspace(_FIRST_K, _LAST_K, rounds) * self.rank, 1):
            if self.sparse:
                return
            self.K = round(midpoint)
            lam = expit((ranks - midpoint) / (_WIDTH * self.rank))
            self.w = self._by_rank(np.abs(self.solution.u), lam)
            self.w *= np.exp(jitter * self._rng.standard_normal(self._n))
            self._solve(self.w, checked=round_ == rounds)
            yield self.step()
            u = self.solution.u
            ascending = np.sort(np.abs(u[u != 0]))
            tail = ascending[: -int(_LAST_K * self.rank) or None].sum()
            if tail < self._least_tail:
                self.sparsest, self._least_tail = u, tail

    def by_bands(self, bands: list[slice]) -> Rounds:
        """Multi-level rounds in which entries are ranked and weighted against their band's size."""
        scale = np.ones(self._n)
        self.K = self.rank // 3
        for round_ in range(1, BAND_ROUNDS + 1):
            if self.sparse:
                return
            u = self.solution.u
            if self._options.band_scales and u.any():
                floor = 1e-2 * np.median(np.abs(u[u != 0]))  # an empty band needs a finite weight
                for band in bands:
                    scale[band] = np.sqrt(np.sqrt(np.mean(u[band] ** 2)) + floor)
                scale /= scale.min()
            lam = weights.multi_level(self._n, self.K, 0.25 * round_)
            self.w = self._by_rank(np.abs(u) / scale, lam) / scale
            self._solve(self.w)
            yield self.step()

    def choose_sparsest(self, candidates: Iterable[Array]) -> None:
        """End on the sparsest exact fit, among those seen so far and these."""
        for u in candidates if self.exact else ():
            if not self.sparse:
                self._record(replace(self.solution, u=u, solved=True))
        self.solution = self.best_fit or self.solution

    def _by_rank(self, magnitudes: Array, lam: Array) -> Array:
        return by_rank(magnitudes, lam) if self._options.sorted_weights else np.ones(self._n)

    def _solve(self, w: Array, *, checked: bool = True) -> None:
        if isinstance(self._solver, Simplex) and not checked:
            self.solution = self._solver.solve_unchecked(w)
            if not self._is_promising(self.solution):  # any answer that may be the last is checked
                return
        self._record(self._solver.solve(w))

    def _is_promising(self, solution: Solution) -> bool:
        most = most_nonzeros(self.rank) if self.exact else self.rank - self.rank // 2
        if self.best_fit is not None:
            most = min(most, count_nonzero(self.best_fit.u) + _EXTRA_NONZEROS)
        return (
            self.subproblem.alpha is None and solution.solved and count_nonzero(solution.u) <= most
        )

    def _record(self, solution: Solution) -> None:
        self.solution = solution
        if self._is_promising(solution) and (
            fit := sparsest_exact_fit(self._system, solution.u, self.rank)
        ):
            u, unique = fit
            self.solution = replace(solution, u=u)
            if self.best_fit is None or count_nonzero(u) <= count_nonzero(self.best_fit.u):
                self.best_fit, self.sparse = self.solution, unique
