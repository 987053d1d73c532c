"""The dashboard's entry point: the list of pages, and nothing else."""

import sys
from pathlib import Path

import streamlit as st

# In a wheel this folder lies inside the library, where `import dashboard` would not find it.
_PARENT = str(Path(__file__).resolve().parent.parent)
if _PARENT not in sys.path:
    sys.path.insert(0, _PARENT)

from dashboard import shell  # noqa: E402

PAGES = [
    st.Page("views/explore.py", title="Explore", default=True),
    st.Page("views/tune.py", title="Tune"),
    st.Page("views/geometry.py", title="Geometry"),
    st.Page("views/learn.py", title="Learn"),
    st.Page("views/phase_transition.py", title="Phase transition"),
    st.Page("views/recovery_curve.py", title="Recovery curve"),
    st.Page("views/ecg_tables.py", title="ECG tables"),
    st.Page("views/whole_record.py", title="Whole record"),
]

shell.run(PAGES)
