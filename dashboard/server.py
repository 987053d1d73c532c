"""The dashboard with its socket; `sortedl1` runs this. `app.py` alone updates on release."""

import sys
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware

# In a wheel this folder lies inside the library, where `import dashboard` would not find it.
_HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(_HERE.parent))

from dashboard.index_page import IndexPage  # noqa: E402
from dashboard.kit.live.access import LocalHostsOnly  # noqa: E402
from dashboard.kit.live.connection import route  # noqa: E402

# By default a busy thread keeps Python for 5 ms at a time, and a drag would wait for it.
sys.setswitchinterval(0.001)

# Shared with streamlit_app.py.
APP_OPTIONS: dict[str, Any] = {
    "routes": [route()],
    "middleware": [Middleware(LocalHostsOnly), Middleware(IndexPage)],
}

app = st.App(_HERE / "app.py", **APP_OPTIONS)
