"""The one place that builds HTML. A plain `str` is text, and is escaped; only `Markup` is HTML.

    tag("p", bold(name), " is ready.", class_="note")
    Markup("Of {} signals, <b>none</b> is lost.").format(count)

`Markup` may be called only on a literal. Its `+`, `join` and `format` escape the text that they
are given. An f-string or `"".join` turns it back into text, whose tags then show on the page.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from pathlib import Path

from markupsafe import Markup, escape

from dashboard.kit.javascript import module_script

__all__ = ["Markup", "as_html", "bold", "join", "read", "read_script", "substitute", "tag"]

_VOID_ELEMENTS = frozenset({"br", "input"})
_escaped = lru_cache(maxsize=2048)(escape)  # most words are the same in every frame of a drag
_markup = partial(str.__new__, Markup)  # a frame makes hundreds, and `Markup` itself is slower


def as_html(content: str) -> Markup:
    """Return `Markup` as it is, and anything else as escaped text."""
    if type(content) is Markup:
        return content
    return _escaped(content) if type(content) is str and len(content) < 500 else escape(content)


def tag(name: str, /, *children: str, **attributes: object) -> Markup:
    """Return an element. The keyword `data_for` becomes `data-for`, and `class_` becomes `class`.

    An attribute that is None or False is left out, and one that is True is empty.
    """
    text = f"<{name}"
    for key, value in attributes.items():
        if value is not None and value is not False:
            text += _attribute(key, "" if value is True else str(value))
    if name in _VOID_ELEMENTS:
        return _markup(f"{text}>")
    return _markup(f"{text}>{''.join(map(as_html, children))}</{name}>")


@lru_cache(maxsize=4096)  # most attributes are the same in every frame of a drag
def _attribute(key: str, text: str) -> str:
    return f' {key.rstrip("_").replace("_", "-")}="{escape(text)}"'


def bold(*children: str, **attributes: object) -> Markup:
    return tag("b", *children, **attributes)


def join(parts: Iterable[str], separator: str = "") -> Markup:
    """Return the parts, one after another."""
    return _markup(str(as_html(separator)).join(map(as_html, parts)))


def substitute(
    pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str], content: str
) -> Markup:
    """Replace each match in the HTML of `content`. The matched text is already escaped."""
    return Markup(pattern.sub(lambda match: as_html(replacement(match)), as_html(content)))


def read(path: Path) -> Markup:
    """Return one of the dashboard's own HTML files."""
    return Markup(path.read_text(encoding="utf-8"))


def read_script(entry: Path) -> Markup:
    """Return one of the dashboard's own modules, with its imports, for a `script` element."""
    return Markup(module_script(entry))
