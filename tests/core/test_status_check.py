import numpy as np
import pytest

import sortedl1 as sl
from sortedl1 import Status
from sortedl1.core.result import Outcome, Step
from sortedl1.methods.method import Method

A, B = np.array([[1.0, 0, 0, 1, 1], [0, 1, 0, 1, 0.5], [0, 0, 1, 0, 3]]), np.array([1.0, 1, 0])


def claiming(u, outcome):
    def run(problem, system, values):
        yield Step(np.array(u, float), np.ones(5), 0.0)
        return outcome

    return Method("claim", "Claim", "It says what it is told to.", (), run, 0)


@pytest.mark.parametrize(
    ("u", "outcome", "status"),
    [
        ([0, 0, 0, 1, 0], Outcome(Status.OPTIMAL, gap=0.0), Status.OPTIMAL),
        ([0, 0, 0, 0.99, 0], Outcome(Status.OPTIMAL, gap=0.0), Status.INEXACT),
        ([0, 0, 0, 0.99, 0], Outcome(Status.LOCAL_MINIMISER, gap=0.0), Status.INEXACT),
        ([0, 0, 0, 0.99, 0], Outcome(Status.OPTIMAL), Status.INEXACT),
        ([0, 0, 0, 0.75, 0], Outcome(Status.OPTIMAL, {"alpha": 1.0}, 0.0), Status.OPTIMAL),
        ([0, 0, 0, 0.9, 0], Outcome(Status.OPTIMAL, {"alpha": 1.0}, 0.0), Status.INEXACT),
        ([0, 0, 0, 1, 0], Outcome(Status.SPARSE, gap=0.0), Status.SPARSE),
        ([1, 1, 0, 0, 0], Outcome(Status.SPARSE, gap=0.0), Status.AMBIGUOUS),
        ([0, 0, 0, 0.9, 0], Outcome(Status.FIXED_POINT), Status.FIXED_POINT),
        ([0, 0, 0, 0.9, 0], Outcome(Status.FIXED_POINT, most_misfit=0.01), Status.POOR_FIT),
        ([0, 0, 0, 3, 0], Outcome(Status.FIXED_POINT), Status.POOR_FIT),
        ([0, 0, 0, 3, 0], Outcome(Status.POSTERIOR_MEAN), Status.POOR_FIT),
        ([0, 0, 0, 3, 0], Outcome(Status.DIVERGED), Status.DIVERGED),
    ],
)
def test_a_status_stands_only_if_the_callers_equations_bear_it_out(u, outcome, status):
    assert sl.recover(A, B, claiming(u, outcome)).status is status


def test_a_users_method_that_fits_worse_than_zero_is_told_so():
    def backwards(A, b):
        return -np.linalg.lstsq(A, b)[0]

    assert sl.recover(A, B, backwards).status is Status.POOR_FIT


def test_the_first_order_solver_does_not_call_least_squares_a_solution():
    problem = sl.Problem.synthetic("gaussian", 20, 40, 4, snr_db=20)
    assert not sl.solve(problem, "l1", solver="first-order").converged
    with pytest.warns(RuntimeWarning, match="optimality conditions"):
        sl.weighted_l1(problem.A, problem.b, np.ones(20), solver="first-order")
