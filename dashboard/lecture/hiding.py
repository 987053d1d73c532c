"""The style sheet that takes a link's hidden controls off the screen."""

import re
from collections.abc import Sequence

# What a link can hide besides single settings, for the manual.
GROUPS = {
    "toolbar": "The row above the stage",
    "preset": "The menu of examples",
    "downloads": "The data files in the Save menu",
    "sidebar": "The sidebar, with the choice of signal, of methods and of a study's problem",
    "advanced": "The choice of sensing matrix, basis and wavelet levels",
    "record": "PhysioNet's search box and its list of records; so does `physionet-database`",
    "physionet-pasted": "That search box alone",
}
# A key may also name a container, and a link must not be able to blank the page.
_CONTENT = '.stPlotlyChart, .stBidiComponent, [role="tablist"]'
# These hold only controls, although their buttons are a component.
_WITH_COMPONENT = {
    "toolbar": ".st-key-toolbar",
    "signal": ".st-key-toolbar .st-key-signal",
    "records": ".st-key-records",
}
# What else a name hides, so that a released link hides the same controls wherever they are drawn.
_ALSO_HIDDEN = {
    "sidebar": (
        *("signal", "kind", "channel", "methods", "methods-menu", "upgrade", "lead-settings"),
        *("rc_against", "rc_kind", "rc_sensing"),
    ),
    "advanced": ("sensing", "wavelet", "level"),
    "signal-recording": ("signal",),
    # One list chooses both the database and the record, and the search only fills that list.
    "record": ("records", "physionet.search"),
    "physionet-database": ("records", "physionet.search"),
    "physionet-pasted": ("physionet.search",),
    "methods": ("methods-menu",),
    "t_method": ("tune-methods",),
    "t_against": ("tune-methods",),
    "w_also": ("w_method",),
}
_SIDEBAR = """
[data-testid="stSidebarUserContent"] { display: none; }
/* On a phone the sidebar also holds the navigation. */
body:has([data-testid="stTopNav"])
  :is([data-testid="stSidebar"], [data-testid="stExpandSidebarButton"]) { display: none; }
"""


def hidden_names(names: Sequence[str]) -> list[str]:
    """Return the names and keys of all that a link's `hide` takes off the screen."""
    others = (other for name in names for other in _ALSO_HIDDEN.get(_in_class_name(name), ()))
    return list(dict.fromkeys([*names, *others]))


def style_sheet(names: Sequence[str]) -> str:
    """Return CSS that hides these controls, whose names have passed `parameters.ControlNames`."""
    selectors = []
    for name in hidden_names(names):
        key = ".st-key-" + _in_class_name(name)
        selectors += [
            f'[data-control="{name}"]',
            _WITH_COMPONENT.get(name, f"{key}:not(:has({_CONTENT}))"),
            f"{key}-automatic",  # the tick box beside an optional slider
            f'{key} [role="tablist"]',
        ]
    sheet = f"{', '.join(selectors)} {{ display: none !important; }}" if selectors else ""
    return sheet + _SIDEBAR if "sidebar" in names else sheet


def _in_class_name(key: str) -> str:
    """Write a key as Streamlit does in an element's class."""
    return re.sub(r"[^\w-]", "-", key, flags=re.ASCII)
