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
    st.Page("views/explore/page.py", title="Explore", default=True),
    st.Page("views/tune/page.py", title="Tune", url_path="tune"),
    st.Page("views/geometry/page.py", title="Geometry", url_path="geometry"),
    st.Page("views/learn/page.py", title="Learn", url_path="learn"),
    st.Page(
        "views/studies/phase_transition.py", title="Phase transition", url_path="phase_transition"
    ),
    st.Page("views/studies/recovery_curve.py", title="Recovery curve", url_path="recovery_curve"),
    st.Page("views/studies/ecg_tables.py", title="ECG tables", url_path="ecg_tables"),
    st.Page("views/studies/whole_record/page.py", title="Whole record", url_path="whole_record"),
]

shell.run(PAGES)
