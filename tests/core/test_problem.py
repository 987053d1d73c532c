import pytest

import sortedl1 as sl
from sortedl1 import Problem, metrics


def test_noise_has_the_stated_snr_and_the_suggested_alpha_helps():
    problem = Problem.synthetic("gaussian", 200, 100, 8, snr_db=20)
    assert metrics.snr_db(problem.b, problem.Phi @ problem.truth) == pytest.approx(20)
    noisy = sl.solve(problem, alpha=problem.suggested_alpha())
    assert metrics.mse(noisy.x, problem.truth) < metrics.mse(sl.solve(problem).x, problem.truth)
