import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.linalg.sensing import SENSING


@pytest.mark.parametrize("kind", SENSING)
def test_sensing_is_seeded_and_has_unit_columns(kind):
    Phi = sl.sensing_matrix(kind, 60, 200, seed=1)
    squared_length = 60 / 200 if kind == "samples" else 1  # samples are kept as they are
    assert np.mean(np.sum(Phi**2, axis=0)) == pytest.approx(squared_length, abs=0.05)
    assert np.array_equal(Phi, sl.sensing_matrix(kind, 60, 200, seed=1))
    assert not np.array_equal(Phi, sl.sensing_matrix(kind, 60, 200, seed=2))


def test_the_fast_dct_is_its_matrix():
    Phi, x = sl.sensing_matrix("dct", 20, 50, 3), np.arange(50.0)
    assert sl.PartialDCT(20, 50, 3) @ x == pytest.approx(Phi @ x)
    assert np.allclose(Phi @ Phi.T, 2.5 * np.eye(20))
