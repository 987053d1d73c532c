"""A sample of `python -m benchmarks.structured`, whose judges are HiGHS and the known truth."""

from dataclasses import replace

import numpy as np
import pytest

import sortedl1 as sl
from tests.support.families import FAMILIES, case_of
from tests.support.status_faults import fault, judged


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 20), marks=pytest.mark.slow)])
@pytest.mark.parametrize("family", FAMILIES)
def test_no_converged_status_is_false_and_no_solvable_problem_is_refused(family, seeds):
    runs = [(seed, *run) for seed in seeds for run in judged(family, seed)]
    assert [run for run in runs if run[-1]] == []
    assert sum(run[2] == "converged" for run in runs) >= len(seeds)


@pytest.mark.parametrize(
    ("family", "seed"), [("counts", 36), ("counts", 72), ("badly_scaled", 137)]
)
def test_fits_that_are_sparse_by_chance_are_not_trusted(family, seed):
    assert [run for run in judged(family, seed) if run[-1]] == []


def test_the_judge_notices_a_wrong_answer():
    case = case_of("rank_deficient", 0)
    result = sl.recover(case.A, case.b, "l1")
    dense = np.linalg.lstsq(case.A, case.b)[0]
    assert fault(case, result, False) is None
    assert "misfit" in fault(case, replace(result, x=0.9 * result.x), False)
    assert "cost" in fault(case, replace(result, x=dense), False)
    assert "wrong" in fault(case, replace(result, x=dense, status=sl.Status.SPARSE), False)
