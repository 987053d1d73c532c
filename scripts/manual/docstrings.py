"""A Sphinx extension that shows docstrings and signatures as they read in the source."""

import inspect
import re
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.inspect import stringify_signature

_BEFORE_NAPOLEON = 400


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("autodoc-process-docstring", _keep_colon, priority=_BEFORE_NAPOLEON)
    app.connect("autodoc-process-docstring", _keep_bars)
    app.connect("autodoc-process-signature", _public_signature)
    return {"parallel_read_safe": True}


def _keep_colon(app: Sphinx, what: str, name: str, item: Any, options: Any, lines: list) -> None:
    """Napoleon takes all before a property's first colon for its type, so give it an empty one."""
    if what == "property" and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def _keep_bars(app: Sphinx, what: str, name: str, item: Any, options: Any, lines: list) -> None:
    """In a docstring |u| is an absolute value, which reStructuredText would try to substitute."""
    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[number] = re.sub(r"(`+[^`]*`+)|\|", lambda found: found[1] or r"\|", line)


def _public_signature(
    app: Sphinx, what: str, name: str, item: Any, options: Any, text: str | None, returns: Any
) -> tuple[str, Any] | None:
    """Leave out private fields, and the `**unknown` that a reader takes only to refuse it."""
    if not text:
        return None
    if text == "(*args, **kwargs)":  # that of a base class's `__new__`
        text = stringify_signature(inspect.signature(item.__init__), show_annotation=False)
    text = re.sub(r"self, |, \*\*unknown|, _\w+=<factory>", "", text)
    return text.replace("<factory>", "{}"), returns
