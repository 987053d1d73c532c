"""`sortedl1 methods`: list the methods, and the parameters that `-p` can give each."""

import argparse
import math
import shutil
import textwrap
from collections.abc import Iterator
from typing import Any

from sortedl1.core.features import Feature
from sortedl1.core.parameters import Parameter
from sortedl1.evaluation.planning import resolve_methods
from sortedl1.methods.method import Method
from sortedl1.methods.table import METHODS

_PYTHON_ONLY = ("vector", "sequence")


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "methods",
        help="list the methods and their parameters",
        description="List the methods, and the parameters that -p can give each.",
    )
    parser.add_argument("names", nargs="*", metavar="METHOD", help="only these (default: all)")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    print(
        "\n\n".join("\n".join(_lines(row)) for row in resolve_methods(arguments.names or METHODS))
    )
    return 0


def _lines(method: Method) -> Iterator[str]:
    width = max(shutil.get_terminal_size().columns, 60)
    yield textwrap.fill(f"{method.name} ({method.label}). {method.summary}", width)
    offered = [item for item in method.takes if item.kind not in _PYTHON_ONLY]
    for item in offered:
        default = "" if item.default is None else f"; default {item.default}"
        text = f"  {item.name:<12} [{describe_values(item)}{default}] {item.help}"
        yield textwrap.fill(text, width, subsequent_indent=" " * 15)
    if not offered:
        yield "  It has no parameters."
    if method.honours:
        yield f"  It also takes: {', '.join(item for item in Feature if item in method.honours)}."


def describe_values(parameter: Parameter) -> str:
    """Say in a few words which values a parameter takes."""
    if parameter.kind in _PYTHON_ONLY:
        return "an array, in Python only"
    if parameter.kind == "choice":
        return ", ".join(parameter.choices)
    if parameter.kind not in ("int", "float"):
        return "true or false" if parameter.kind == "flag" else "text"
    words = ["whole number" if parameter.kind == "int" else "number"]
    if parameter.positive:
        words.append("above 0")
    elif math.isfinite(parameter.low):
        words.append(f"from {parameter.low:,.10g}")
    if parameter.per_entry:
        words.append("up to n")
    elif math.isfinite(parameter.high):
        words.append(f"up to {parameter.high:,.10g}")
    return " ".join(words)
