"""A progress bar that appears only when there is something to wait for."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

_DELAY_SECONDS = 0.5  # before the bar appears
_UPDATE_SECONDS = 0.15


@contextmanager
def progress(at_once: bool = False) -> Iterator[Callable[[float, str], None]]:
    """Yield `report(fraction, text)`; call it often.

    Streamlit stops a superseded run only inside a call to Streamlit, so reporting is also what
    lets a new setting cancel the work.
    """
    slot = st.empty()
    bar = None
    due = time.monotonic() + (0 if at_once else _DELAY_SECONDS)

    def report(fraction: float, text: str) -> None:
        nonlocal bar, due
        if time.monotonic() >= due:
            bar = bar or slot.container(key="progress").empty()
            bar.progress(fraction, text)
            due = time.monotonic() + _UPDATE_SECONDS

    try:
        yield report
    finally:
        slot.empty()
