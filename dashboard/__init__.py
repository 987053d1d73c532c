"""The Streamlit dashboard. `app.py` is its entry point."""
