"""Keep text that came from a visitor or a file from being read as Markdown or by Plotly.

HTML has its own builder, `dashboard.kit.html`.
"""

import html
import re
from collections.abc import Iterable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, icons and colours after Markdown has removed the backslashes.
_SHORTCODE = re.compile(r":(?=//|[\w+/-]+:)|@(?=\w)|(?<=www)\.", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def markdown_text(text: object) -> str:
    """Return `text` for anything that Streamlit reads as Markdown: messages, captions, labels."""
    line = " ".join(str(text).split())
    line = _SHORTCODE.sub(lambda found: _WORD_JOINER + found[0] + _WORD_JOINER, line)
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def plotly_text(text: object) -> str:
    """Return `text` for a Plotly title, legend, label or hover template."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def plotly_bold(text: object) -> str:
    """As `plotly_text`, in bold."""
    return f"<b>{plotly_text(text)}</b>"


def plotly_coloured(text: object, colour: str, *, bold: bool = False) -> str:
    """As `plotly_text`, in a colour."""
    content = plotly_bold(text) if bold else plotly_text(text)
    return f'<span style="color:{html.escape(colour)}">{content}</span>'


def plotly_lines(lines: Iterable[object]) -> str:
    """As `plotly_text`, with each item on a line of its own."""
    return "<br>".join(map(plotly_text, lines))
