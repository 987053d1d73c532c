"""The five minutes of ECG that ship with the project."""

import streamlit as st

from dashboard.sources.contract import Opened
from sortedl1.signals.bundled import bundled_ecg

_CODE = "from sortedl1.signals.bundled import bundled_ecg\n\nrecording = bundled_ecg()"


@st.cache_resource(show_spinner=False)
def panel() -> Opened:
    """Return the recording; there is nothing to choose."""
    return Opened(bundled_ecg(), "bundled", _CODE)
