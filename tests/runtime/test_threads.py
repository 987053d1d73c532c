from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import ThreadpoolController

import sortedl1 as sl
from sortedl1.runtime.threads import serial_blas


def test_any_thread_can_hold_blas_to_one_core_and_the_last_lets_go():
    def threads():
        return {
            pool["num_threads"] for pool in ThreadpoolController().select(user_api="blas").info()
        }

    sl.warm_up()
    before, held = threads(), serial_blas()
    with ThreadPoolExecutor(1) as other:
        other.submit(held.__enter__).result()
        assert threads() == {1}
        with serial_blas():
            other.submit(held.__exit__, None, None, None).result()
            assert threads() == {1}
        assert threads() == before
