"""The logs of the OpenBCI GUI up to version 4, which describe their columns in words.

The columns are a counter, the channels in µV, three axes of acceleration, and the time. Later
versions have a row of names, which the general reader takes.
"""

import re
from dataclasses import replace

from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.text import cells
from sortedl1.signals.files.text.heading import Heading, read_heading
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.files.text.table import read_table


def recognises_text(top: bytes) -> bool:
    """Recognise the log by the line that describes its first column."""
    return bool(re.search(rb"(?i)% ?First Column = Sample ?Index", top))


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Read the table under the names that later versions write."""
    return read_table(text, options, _heading)


def _heading(layout: Layout) -> Heading:
    heading = read_heading(layout)
    described = " ".join(layout.above.values()).lower()
    kinds = [*layout.kinds, cells.STAMP]
    numbers = next(i for i, kind in enumerate(kinds) if kind != cells.NUMBER) - 1
    if stated := re.search(r"number of channels = (\d{1,3})", described):
        count = min(int(stated[1]), numbers)
    else:  # The boards have 4, 8 or 16.
        count = max((size for size in (4, 8, 16) if size <= numbers), default=numbers)
    titles = ["Sample Index", *(f"EXG Channel {i}" for i in range(count))]
    titles += [f"Aux Channel {i}" for i in range(numbers - count)]
    titles += ["Timestamp"] * (len(layout.kinds) - len(titles))
    unit = "uV" if "in microvolts" in described else ""
    return replace(
        heading,
        titles=tuple(titles),
        units=("", *[unit] * count),
        unit="",
        aliases=tuple(f"Column {i + 1}" for i in range(len(titles))),
    )
