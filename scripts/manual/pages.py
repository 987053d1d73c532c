"""A Sphinx extension that puts the generated parts into the manual's Markdown.

The Markdown has no Sphinx syntax, so that it reads well in the repository. What stands between
`<!-- site: NAME -->` and `<!-- /site -->` is for readers there; the site has `PARTS[NAME]` instead.
"""

import re
from typing import Any

from sphinx.application import Sphinx

from scripts.manual import command_reference, python_reference

_STAGE = """
<p class="saved-links">
<a href="course.html">Take the course</a> <a href="stage.html">Open the figure alone</a>
</p>

<iframe class="saved-stage" src="stage.html" title="The dashboard's stage, with a slider for K">
</iframe>
<script src="_static/fit-stage.js"></script>
"""
# On a laptop the theme folds its own list of headings away. The class tells it that this is meant.
_HEADINGS = """
```{contents}
:local:
:depth: 1
:backlinks: none
:class: this-will-duplicate-information-and-it-is-still-useful-here
```
"""
PARTS = {
    "nothing": str,
    "stage": lambda: _STAGE,
    "methods": python_reference.method_tables,
    "commands": command_reference.commands,
}


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("source-read", _fill_in)
    return {"parallel_read_safe": True}


def _fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    marked = r"(?ms)^<!-- site: (\w+) -->$.*?^<!-- /site -->$"
    text = re.sub(marked, lambda found: PARTS[found[1]](), source[0])
    if page == "index":
        text = f"---\nhide-toc: true\n---\n{text}\n{_navigation(text)}"
    elif page == "reference/python":
        text = python_reference.with_docstrings(text)
    if page in ("reference/python", "reference/commands", "reference/links"):
        text = text.replace("\n## ", f"{_HEADINGS}\n## ", 1)
    source[0] = text


def _navigation(index: str) -> str:
    """The sidebar: the pages that the front page lists, under the same headings."""
    trees = []
    for section in index.split("\n## ")[1:]:
        pages = re.findall(r"(?m)^- \[(.+?)\]\((.+?)\.md\)", section)
        entries = "".join(f"{title} <{path}>\n" for title, path in pages)
        caption = section.partition("\n")[0]
        trees.append(f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n")
    return "\n".join(trees)
