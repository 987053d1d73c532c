import numpy as np

from sortedl1.linalg.accuracy import is_single


def test_single_precision_is_told_by_the_values():
    values = np.random.default_rng(0).standard_normal(50)
    rounded = values.astype("f4").astype(float)
    assert is_single(rounded) and is_single(rounded * 2.0**70)
    assert not any(map(is_single, (values, np.round(values * 1e6), np.round(values * 8) / 8)))
