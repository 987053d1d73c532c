"""The dashboard's entry point: the list of pages, and nothing else."""

import sys
from pathlib import Path

import streamlit as st

# In a wheel this folder lies inside the library, where `import dashboard` would not find it.
_PARENT = str(Path(__file__).resolve().parent.parent)
if _PARENT not in sys.path:
    sys.path.insert(0, _PARENT)

from dashboard import shell  # noqa: E402
from dashboard.views.studies import contents as studies  # noqa: E402

PAGES = [
    st.Page("views/explore/page.py", title="Explore", default=True),
    st.Page("views/tune/page.py", title="Tune", url_path="tune"),
    st.Page("views/learn/page.py", title="Learn", url_path="learn"),
    st.Page("views/geometry/page.py", title="Geometry", url_path="geometry"),
    *studies.pages(),
]

shell.run(PAGES)
