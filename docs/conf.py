"""How `make site` builds the manual. `scripts/manual/` writes the generated parts."""

import sys
from pathlib import Path

from sortedl1 import __version__

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

project = html_title = "sortedl1"
release = __version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "scripts.manual.docstrings",
    "scripts.manual.pages",
]

myst_enable_extensions = ["deflist", "html_image"]
myst_heading_anchors = 4
highlight_language = "python"
smartquotes_action = "D"  # dashes only: curled quotes could not be pasted into Python

default_role = "py:obj"  # `name` in a docstring links to that name, if the reference has it
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say them in words
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_keyword = napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_favicon = str(ROOT / "dashboard" / "icon.svg")
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_extra_path = [str(ROOT / "build" / "saved")]  # the stage and the course; see the Makefile
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": dict.fromkeys(
        ("color-brand-primary", "color-brand-content", "color-brand-visited"), "#0068A3"
    ),
    "dark_css_variables": dict.fromkeys(
        ("color-brand-primary", "color-brand-content", "color-brand-visited"), "#5AB0E8"
    ),
}
