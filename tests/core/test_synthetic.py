import numpy as np
import pytest
import pywt

from sortedl1.core.synthetic import PIECEWISE, SPARSE, synthetic_signal


@pytest.mark.parametrize("kind", SPARSE)
def test_sparse_signals_have_s_nonzeros(kind):
    assert np.count_nonzero(synthetic_signal(kind, 100, 17).samples) == 17


@pytest.mark.parametrize("kind", PIECEWISE)
def test_piecewise_signals_equal_pywavelets(kind):
    expected = pywt.data.demo_signal(kind, 1024)
    differs = ~np.isclose(synthetic_signal(kind, 1024).samples, expected)
    assert differs.sum() <= 1  # Blocks has a sample exactly on a jump
