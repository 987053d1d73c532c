"""Python scripts for visitors to download. Values go in by `repr`, so their text stays text."""

from collections.abc import Iterable, Mapping
from typing import Any


def python_script(docstring: str, imports: Iterable[str], *paragraphs: str) -> str:
    """Return a script, with a blank line between its paragraphs; empty ones are left out."""
    parts = [f'"""{docstring}"""', "\n".join(imports), *paragraphs]
    return "\n\n".join(part.strip("\n") for part in parts if part) + "\n"


def call_code(function: str, *arguments: str, keywords: Mapping[str, Any]) -> str:
    """Return a call on one line. `arguments` are code, and `keywords` are values."""
    return f"{function}({', '.join([*arguments, *keyword_code(keywords)])})"


def keyword_code(keywords: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in keywords.items()]


def multiline_code(opening: str, items: Iterable[str], closing: str) -> str:
    """Return a call or a literal with each of its `items`, which are code, on a line of its own."""
    return "\n".join([opening, *(f"    {item}," for item in items), closing])


def dict_code(variable: str, values: Mapping[str, Any]) -> str:
    """Return the assignment of a dictionary, with a line for each entry."""
    entries = (f"{key!r}: {value!r}" for key, value in values.items())
    return multiline_code(f"{variable} = {{", entries, "}")
