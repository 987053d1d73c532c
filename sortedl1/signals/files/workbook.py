"""Read an xlsx workbook, by writing a sheet out as a text table."""

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import openpyxl

from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.input_files import parsed_as, printable
from sortedl1.signals.files.options import AmbiguousFileError, ReadOptions, ambiguity_error
from sortedl1.signals.files.text import cells
from sortedl1.signals.recording import SignalError

_MAX_ROWS = 1_048_576
_MAX_CELLS = 20_000_000


def read_workbook(
    data: bytes, options: ReadOptions, read_text: Callable[[bytes, ReadOptions], FileContents]
) -> FileContents:
    """Read the chosen sheet, or else the one with the most numbers near its top."""
    with parsed_as("xlsx workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They concern styles.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {printable(sheet.title): sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # Some programs state a size that cuts the rows short.
        title = _choose_sheet(sheets, options.sheet)
        text, has_text_numbers = _as_text(sheets[title].iter_rows(values_only=True))
    try:
        decimal = options.decimal or (None if has_text_numbers else "point")
        contents = read_text(text, replace(options, separator="tab", decimal=decimal))
    except AmbiguousFileError:
        raise
    except SignalError as error:
        if len(sheets) == 1:
            raise
        raise ambiguity_error(f"In sheet {title!r}: {error}", "sheet", tuple(sheets)) from error
    contents.settings.pop("separator", None)
    contents.settings["sheet"], contents.choices["sheet"] = title, tuple(sheets)
    which = f"sheet {list(sheets).index(title) + 1} of {len(sheets)}"
    contents.notes.insert(0, f"Read {which}; a line is a row of the sheet.")
    return contents


def _choose_sheet(sheets: dict[str, Any], wanted: str | None) -> str:
    if wanted is None:
        return max(sheets, key=lambda title: _sheet_rank(sheets[title]))
    for title in sheets:
        if title.casefold() == wanted.casefold():
            return title
    raise ambiguity_error(f"There is no sheet {wanted!r}.", "sheet", tuple(sheets))


def _sheet_rank(sheet: Any) -> tuple[bool, int]:
    """Count the numbers near the top, only so far that the first real table wins."""
    rows = sheet.iter_rows(max_row=300, values_only=True)
    count = sum(cells.kind(_cell_text(value)) == cells.NUMBER for row in rows for value in row)
    return count > 0 and sheet.sheet_state == "visible", min(count, 100)


def _as_text(rows: Iterable[tuple[Any, ...]]) -> tuple[bytes, bool]:
    """Return the rows as tab-separated text, and whether any number was typed in as text."""
    lines, has_text_numbers, width = [], False, 1
    for row in rows:
        written = cells.trim_end([_cell_text(value) for value in row])
        has_text_numbers = has_text_numbers or any(
            isinstance(v, str) and re.fullmatch(r"[-\d., ]*\d", v) for v in row
        )
        width = max(width, len(written))
        lines.append(("\t".join(written), max(len(written), 1)))
        if len(lines) > _MAX_ROWS or len(lines) * width > _MAX_CELLS:
            raise SignalError(f"The sheet has over {_MAX_CELLS:,} cells; save it as CSV.")
    text = "".join(line + "\t" * (width - count) + "\n" for line, count in lines)
    return (text or "\n").encode(errors="replace"), has_text_numbers


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from being read as 1,234 with a thousands mark.
        text = repr(value)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="milliseconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(value).replace('"', "'").split())
