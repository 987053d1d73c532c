"""The early-stopping solver of the reproduction experiment is a true weighted ℓ1 solver."""

import numpy as np
import pytest

from sortedl1 import Problem, solve, weighted_l1
from tests.support.loose_admm import Loose, LooseSolver, loosen


@pytest.mark.parametrize("rows", ["orthonormal", "scaled", "unit"])
def test_at_a_tight_tolerance_it_finds_the_exact_answer(rows):
    problem = Problem.synthetic("gaussian", 40, 20, 4, seed=1)
    w = np.random.default_rng(0).uniform(0.5, 1, 40)
    found = LooseSolver(problem.A, problem.b, Loose(1e-9, rows)).solve(w).u
    assert found == pytest.approx(weighted_l1(problem.A, problem.b, w), abs=1e-5)


def test_the_methods_use_it_only_on_the_loosened_problem():
    problem = Problem.synthetic("gaussian", 40, 20, 4, seed=1)
    loose = loosen(problem, Loose(1e-2))
    exact, rough = (np.abs(solve(p, "two-level").x - p.truth).max() for p in (problem, loose))
    assert exact < 1e-9 and rough > 1e-4
