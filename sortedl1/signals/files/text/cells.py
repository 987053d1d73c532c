"""What a single cell of a table is: a number, a time stamp, nothing, or text."""

import csv
import re
from functools import lru_cache

import numpy as np

from sortedl1.typing import Array

NUMBER, STAMP, MISSING, TEXT = "number", "stamp", "missing", "text"

# These patterns are also run by Arrow over whole columns, so they keep to RE2's syntax.
PADDING = " \t\u00a0\u202f\u2009\u3000\u200b\ufeff'\""
MISSING_WORDS = (
    r"(?i)^(?:|[-+]?(?:nan|inf|infinity|∞)|na|n/a|n\.a\.|<na>|null|none|nil|missing|nat"
    r"|#n/a|#nv|#[a-z/0]+[!?]|[-–—]+|\?|\.|!+|leads?[ _-]?off\W*)$"
)
CLOCK = (
    r"(?P<sign>^-)?(?:(?P<hours>\d+):)?(?P<minutes>\d+):(?P<seconds>\d\d?(?:[.,]\d+|:\d{3})?)"
    r" ?(?P<half>[AaPp][Mm])? ?(?:Z|UTC|GMT)?(?P<offset>[-+]\d\d:?\d\d)?"
)
_DATE = r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](?:\d\d?|[a-z]{3})[-/. ]\d{2}(?:\d\d)?)"
_DATE_WITH_MONTH_NAME = r"[a-z]{3,9}\.? \d\d?,? \d{4}"
_DAY = rf"(?:{_DATE}|{_DATE_WITH_MONTH_NAME}|\d+ days?)"
_STAMP = re.compile(rf"\[?(?:{_DAY}(?:[T_ ]|, ) ?)?{CLOCK}(?: {_DAY})?\]?", re.I)
_ONLY_DATE = re.compile(_DAY, re.I)
_MISSING = re.compile(MISSING_WORDS)
# Wider than what is converted: a doubtful number must count as a sample, and so raise an error,
# or it would be taken for a title or a footer and be lost.
_NUMBER = re.compile(
    r"\(?[-+−–]?[.,]?\d+(?:\.\d*|,\d+|[ '’\u00a0\u202f\u2009]\d{3}(?!\d))*(?:[eEdD][-+−]?\d+)?[-)]?"
)
_PLAIN_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.A)


def kind(cell: str) -> str:
    """Return NUMBER, STAMP, MISSING or TEXT. A date with no time of day is text."""
    return TEXT if len(cell) > 400 else _kind(cell.translate(_DIGITS_TO_ZERO))


_DIGITS_TO_ZERO = str.maketrans("123456789", "000000000")


@lru_cache(maxsize=4096)
def _kind(shape: str) -> str:
    if _MISSING.match(shape):
        return MISSING
    if _ONLY_DATE.fullmatch(shape):
        return TEXT
    if _NUMBER.fullmatch(shape):
        return NUMBER
    return STAMP if _STAMP.fullmatch(shape) else TEXT


def split(line: str, separator: str) -> list[str]:
    """Return the cells of a line, trimmed; runs of spaces count as one separator."""
    if not separator:
        cells = [line]
    elif '"' not in line:
        cells = line.split() if separator == " " else line.split(separator)
    else:
        text = " ".join(line.split()) if separator == " " else line
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = text.split(separator)
    return [cell.strip(PADDING) for cell in cells]


def numbers_or_nan(row: list[str]) -> Array:
    """Return the plain numbers among some cells, and NaN for the others."""
    plain = map(_PLAIN_NUMBER.fullmatch, row)
    return np.array([float(found[0].replace(",", ".")) if found else np.nan for found in plain])


def trim_end(cells: list[str]) -> list[str]:
    """Return the cells up to the last that is not empty."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def is_comment(line: str) -> bool:
    """Tell whether a line is a comment, as opposed to a spreadsheet's `#N/A`."""
    return bool(COMMENT.match(line))


COMMENT = re.compile(r"[ \t]*(?:#(?!N/A|NV\b|[A-Z/0]+[!?])|%|//)")
