"""Keep text that came from a visitor or a file from being read as markup."""

import html
import re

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
