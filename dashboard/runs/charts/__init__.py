"""Charts of runs. Nothing here imports Streamlit or computes a score."""
