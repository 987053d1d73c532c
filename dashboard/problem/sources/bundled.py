"""The five minutes of ECG that ship with the project."""

from functools import cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.problem.sources.contract import OpenedRecording
from sortedl1.signals.bundled import BUNDLED_CREDIT, BUNDLED_TITLE, bundled_ecg

_CODE = "from sortedl1.signals.bundled import bundled_ecg\n\nrecording = bundled_ecg()"


@cache
def opened() -> OpenedRecording:
    return OpenedRecording(bundled_ecg(), "bundled", _CODE)


def signal(row: DeltaGenerator) -> OpenedRecording:
    """Credit the recording; there is nothing to choose."""
    st.sidebar.caption("From PhysioNet, ODC-By 1.0", help=f"{BUNDLED_TITLE}. {BUNDLED_CREDIT}")
    return opened()
