import numpy as np
import pytest

from sortedl1 import metrics


def test_metrics_on_a_worked_example():
    truth, estimate = [3.0, 0.0, 4.0, 1.0], [3.0, 2.0, 4.0, 0.0]
    assert metrics.mse(estimate, truth) == 5 / 4
    assert metrics.linf(estimate, truth) == 2
    assert metrics.snr_db(estimate, truth) == pytest.approx(10 * np.log10(26 / 5))
    assert metrics.prd(estimate, truth) == pytest.approx(100 * np.sqrt(5 / 10))
    assert metrics.support_errors(estimate, truth) == (1, 1)
    assert metrics.prd([0.1] * 3, [0.1] * 3) == 0
    assert metrics.prd([0.2] * 3, [0.1] * 3) == metrics.snr_db(truth, truth) == np.inf
