"""Plotly's own script, for our components: served from the installed package, and loaded once."""

from pathlib import Path

import plotly
from streamlit.components.v1 import declare_component

# JavaScript to put before a component's own. `base` is Streamlit's base path.
LOADER = """
function served(base, path) {
  return new URL(path, new URL(base === "/" ? "./" : base, location.href));
}

function loadPlotly(base, path) {
  return (window.sortedl1Plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: served(base, path) });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.sortedl1Plotly;
      reject(new Error("The charts' script could not be loaded. Reload the page."));
    };
    document.head.append(script);
  }));
}
"""


def plotly_path() -> str:
    """Return where the script is served, below the base path. Call it from a page's script."""
    # Declaring a component is Streamlit's way to serve a folder, with or without our own routes.
    folder = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"
