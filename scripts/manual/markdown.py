"""Plain text as Markdown."""

import re
from collections.abc import Iterable, Sequence


def escaped(text: str) -> str:
    """Keep text from being read as Markdown, except for its `code`; a flag becomes code."""
    text = re.sub(r"(`[^`]*`)|(?<![\w-])--[a-z][\w-]*", _as_code, " ".join(text.split()))
    parts = re.split(r"(`[^`]*`)", text)
    parts[::2] = [re.sub(r"([\\*<\[])", r"\\\1", part) for part in parts[::2]]
    return "".join(parts)


def _as_code(found: re.Match[str]) -> str:
    return found[1] or f"`{found[0]}`"


def code_list(names: Iterable[object]) -> str:
    """Return the names as code, with commas between them."""
    return ", ".join(f"`{name}`" for name in names)


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table whose cells are Markdown."""
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )
