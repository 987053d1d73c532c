"""Numbering, thinning and progress, whether steps come one at a time or in stretches."""

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.core.result import Outcome, Step
from sortedl1.core.run import Run, StepBatch


def counting(total, length=None):
    """Step k is (k, k), in arrays that are written over for the steps that follow."""
    rows = np.zeros((length or 1, 2))
    for first in range(0, total, len(rows)):
        part = rows[: total - first]
        part[:] = first + np.arange(len(part))[:, None]
        yield StepBatch.of(part, part, part[:, 0]) if length else Step(part[0], part[0], first)
    return Outcome(sl.Status.STEP_LIMIT)


@pytest.mark.parametrize("length", [None, 1, 7, 100, 1000])
@pytest.mark.parametrize(
    ("total", "stride"), [(1, 1), (64, 1), (65, 2), (127, 2), (128, 4), (601, 16)]
)
def test_evenly_spaced_steps_are_kept_as_they_were_yielded(total, stride, length):
    result = Run("count", counting(total, length), total).result
    assert result.steps.tolist() == [*range(0, total - 1, stride), total - 1]
    for kept in (result.iterates[:, 1], result.weights[:, 1], result.objective):
        assert kept.tolist() == result.steps.tolist()


@pytest.mark.parametrize("length", [None, 7])
def test_iterating_gives_every_step_and_the_result_takes_the_rest(length):
    steps = list(Run("count", counting(30, length), 30))
    assert [(s.number, s.x[0], s.objective) for s in steps] == [(k, k, k) for k in range(30)]
    run = Run("count", counting(30, length), 30)
    next(run).coefficients[:] = 99
    assert run.result.iterates[:, 0].tolist() == list(range(30))
    assert list(run) == []


def test_progress_rises_to_one_and_its_exception_stops_the_run():
    problem, fractions = sl.Problem.synthetic("gaussian", 60, 24, 14), []
    whole = sl.iterate(problem, "multi-level-ist").finish(
        lambda done, total: fractions.append(done / total)
    )
    assert len(fractions) >= 10 and fractions == sorted(fractions) and fractions[-1] == 1

    def cancel(done, total):
        if done / total > 0.3:
            raise KeyboardInterrupt

    run = sl.iterate(problem, "multi-level-ist")
    with pytest.raises(KeyboardInterrupt):
        run.finish(cancel)
    assert 180 < next(run).number < 300
    assert np.array_equal(run.result.iterates, whole.iterates)
