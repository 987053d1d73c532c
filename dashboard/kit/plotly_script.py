"""Plotly's own script, for our components: served from the installed package."""

from pathlib import Path

import plotly
from streamlit.components.v1 import declare_component

PLOTLY_FILE = Path(plotly.__file__).with_name("package_data") / "plotly.min.js"


def plotly_path() -> str:
    """Return where the script is served, below the base path. Call it from a page's script."""
    # Declaring a component is Streamlit's way to serve a folder, with or without our own routes.
    folder = declare_component("plotly", path=PLOTLY_FILE.parent)
    return f"component/{folder.name}/{PLOTLY_FILE.name}?v={plotly.__version__}"
