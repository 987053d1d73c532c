import numpy as np

from sortedl1.core.system import System


def test_work_is_done_once_and_its_time_counts_in_every_other_run():
    calls = []

    def scaled_b(system, factor):
        calls.append(factor)
        return system.b * factor

    system = System(np.eye(2), np.ones(2))
    first, second = system.for_run(), system.for_run()
    doubled = first.cached(scaled_b, 2)
    assert second.cached(scaled_b, 2) is doubled
    assert first.cached(scaled_b, 3).tolist() == [3, 3] and calls == [2, 3]
    assert not first.reused_seconds.any() and second.reused_seconds[0] > 0
