"""The main file for Streamlit Community Cloud. Run by hand, it listens on every interface."""

import streamlit as st

from dashboard.server import APP_OPTIONS

# `streamlit run` serves the drag's socket only if it finds this call in the file that it is given.
app = st.App("dashboard/app.py", **APP_OPTIONS)
