"""A table with a whole list of samples in one cell, as in the `signal.csv` of Withings.

pandas writes the same for a column of lists. Each list is a recording or, where the lists are the
packets of one stream, a part of one.
"""

import re
from dataclasses import replace
from itertools import filterfalse

import numpy as np
import pyarrow as pa

from sortedl1.signals.files import direction, vocabulary
from sortedl1.signals.files.columns import Column
from sortedl1.signals.files.in_memory import DetectedSettings, FileContents
from sortedl1.signals.files.input_files import check_value_count, printable
from sortedl1.signals.files.options import ReadOptions, ambiguity_error
from sortedl1.signals.files.text import cells, numbers
from sortedl1.signals.files.text.rates import RATE_KEY
from sortedl1.signals.recording import SignalError

_ITEM = r"(?:[-+−]?\d[\d.]*+(?:e[-+]?\d+)?|nan|null|none|\.\.\.)"
_LIST = rf"[\[{{(]?\s*+{_ITEM}(?:[,; ]++{_ITEM}){{6}}"
# In quotation marks or brackets, or separated by another mark than the cells are.
_LIST_IN_CELL = re.compile(
    rf'(?:^|[,;\t])(?:"|(?=\[)){_LIST}[^"\]]*'
    rf"|[,;\t]{_ITEM}(?: {_ITEM}){{15}}[^,;\t\n]*|[;\t]{_ITEM}(?:,{_ITEM}){{15}}[^;\t\n]*",
    re.I | re.M,
)
_CELL = r' *("[^"]*+"|\[[^\]]*+\]|[^{0}\n]*+)[ \r]*({0}|\n|$)'
# A list of this many samples is a whole recording, as no packet is so long.
_MIN_RECORDING_SAMPLES = 1000


def recognises_text(top: bytes) -> bool:
    """Recognise the table by a list in its first rows."""
    if not any(mark in top for mark in b'"[ ;\t'):
        return False
    lines = top[:8000].decode(errors="replace").split("\n")
    text = "\n".join(filterfalse(cells.is_comment, lines))
    return sum(map(len, _LIST_IN_CELL.findall(text))) > 0.4 * len(text)


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Make a channel of each list or, with `channels_in="columns"`, of each column of lists."""
    titles, rows = _rows(text.decode(errors="replace"), options)
    lists = [
        (line, i, row)
        for line, row in rows
        for i, cell in enumerate(row)
        if re.match(_LIST, cell, re.I) or (cell[:1] == "[" and re.match(_ITEM, cell[1:], re.I))
    ]
    if not lists:
        raise SignalError("No line from first_line to last_line holds a list of samples.")
    if any("..." in row[i] for _, i, row in lists):
        raise SignalError("The lists were shortened with ... when saved; save the array itself.")
    items = [
        pa.array(re.split(r"\s*[,;]\s*|\s+", row[i].strip("[]{}(), \r\n")), pa.string())
        for _, i, row in lists
    ]
    check_value_count(sum(map(len, items)))
    values, _ = numbers.rows_to_numbers(items, [line for line, _, _ in lists], ",", ".")
    positions = sorted({i for _, i, _ in lists})
    several = len(lists) > len(positions)
    long = np.median([part.size for part in values]) >= _MIN_RECORDING_SAMPLES
    if several and not long and not options.channels_in:
        raise ambiguity_error(
            "Each row holds a list of samples in one cell. The lists may be separate recordings "
            "(rows), or packets to be joined (columns).",
            "channels_in",
        )
    joined = options.channels_in == "columns"
    numbers_of_rows = {line: number for number, (line, _) in enumerate(rows, 1)}
    signals: list[Column] = []
    for (line, i, row), own in zip(lists, values, strict=True):
        title = titles[i] if i < len(titles) else f"Column {i + 1}"
        name, unit = vocabulary.split_unit(title)
        name = f"{name} {numbers_of_rows[line]}" if several and not joined else name
        aliases = (title,) if line == lists[0][0] else ()
        signals.append(Column(i + 1, name, unit, own, aliases, fs=_rate(titles, row)))
    notes = ["The samples are the lists in the cells; the other cells are not shown."]
    if joined:
        groups = [[part for part in signals if part.position == i + 1] for i in positions]
        signals = [replace(g[0], values=np.concatenate([p.values for p in g])) for g in groups]
        notes.append("The lists of a column are joined; a lost one would not be seen.")
    elif len(signals) > direction.MAX_CHANNEL_ROWS:
        raise SignalError(f"There are over {direction.MAX_CHANNEL_ROWS:,} lists; set last_line.")
    if "wearposition" in map(vocabulary.fold, titles) and options.units is None:
        notes.append("The file states no unit. Withings gives µV; for mV, set units to uV.")
    settings = DetectedSettings(
        channels_in="columns" if joined else "rows", first_line=lists[0][0], last_line=None
    )
    return FileContents(signals, notes, settings)


def _rows(text: str, options: ReadOptions) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """Return the names of the columns, and each row with its line. A cell may span lines."""
    first = _LIST_IN_CELL.search(text)
    start = text.rfind("\n", 0, first.start() + 1) + 1 if first else 0
    above = [line for line in text[:start].split("\n") if line.strip()]
    # The mark before the list separates the cells, unless the list comes first.
    after = text[first.end() : first.end() + 3].lstrip('"]') if first else ""
    marks = (first[0][0] if first else "") + after[:1] + ","
    separator = next(mark for mark in marks if mark in ",;\t")
    rows, row, line = [], [], text.count("\n", 0, start) + 1
    begun = start
    for found in re.compile(_CELL.format(separator)).finditer(text, start):
        row.append(found[1].strip(' "\r'))
        if found[2] != separator:
            if any(row) and (options.first_line or 1) <= line <= (options.last_line or line):
                rows.append((line, row))
            line += text.count("\n", begun, found.end())
            row, begun = [], found.end()
    names = (cells.split(heading, separator) for heading in reversed(above) if rows)
    fitting = (
        n for n in names if len(n) == len(rows[0][1]) and cells.NUMBER not in map(cells.kind, n)
    )
    return [printable(name) for name in next(fitting, [])], rows


def _rate(titles: list[str], row: list[str]) -> float | None:
    for title, value in zip(titles, cells.numbers_or_nan(row).tolist(), strict=False):
        name = vocabulary.fold(vocabulary.split_unit(title)[0])
        if re.fullmatch(rf"{RATE_KEY}|freq(?:uency)?|hz", name) and 0 < value < np.inf:
            return value
    return None
