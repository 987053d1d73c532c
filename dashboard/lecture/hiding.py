"""The style sheet that takes a link's hidden controls off the screen."""

import re
from collections.abc import Sequence

# A key may also name a container, and a link must not be able to blank the page.
_CONTENT = '.stPlotlyChart, .stBidiComponent, [role="tablist"]'
_SIDEBAR = """
[data-testid="stSidebarUserContent"] { display: none; }
/* On a phone the sidebar also holds the navigation. */
body:has([data-testid="stTopNav"])
  :is([data-testid="stSidebar"], [data-testid="stExpandSidebarButton"]) { display: none; }
"""


def style_sheet(names: Sequence[str]) -> str:
    """Return CSS that hides these controls, whose names have passed `parameters.ControlNames`."""
    selectors = []
    for name in names:
        key = ".st-key-" + re.sub(r"[^\w-]", "-", name, flags=re.ASCII)  # as Streamlit writes it
        selectors += [
            f'[data-control="{name}"]',
            f"{key}:not(:has({_CONTENT}))",
            f"{key}-automatic",  # the tick box beside an optional slider
            f'{key} [role="tablist"]',
        ]
    sheet = f"{', '.join(selectors)} {{ display: none !important; }}" if selectors else ""
    return sheet + _SIDEBAR if "sidebar" in names else sheet
