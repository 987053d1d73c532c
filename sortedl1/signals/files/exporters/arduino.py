"""What an Arduino sketch prints: `label:value` for the Serial Plotter, with messages in between.

The Serial Monitor may put `12:00:00.000 -> ` before each line. The log is rewritten as a table,
line for line, so that the general reader's messages name the right lines.
"""

import re
from collections import Counter
from dataclasses import replace

from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.text import cells
from sortedl1.signals.files.text.heading import Heading
from sortedl1.signals.files.text.table import read_table
from sortedl1.signals.recording import SignalError

# A value is identified by its label, or else by its place in the line.
Fields = dict[str | int, tuple[str, str]]

_LOG_PATTERN = re.compile(rb"(?: ->|[A-Za-z)\]]\d? ?[:=])\s?-?\d")
_MONITOR_STAMP = re.compile(r"\s*(\d\d?:\d\d:\d\d[.:]\d+) ?-> ?")
_FIELD = re.compile(
    r">?(?:(?P<label>[^\W\d][\w ()\[\]/.%-]{0,30}?) ?[:=]\s*)?"
    r"(?P<value>[-+−]?\d+(?:\.\d*)?(?:e[-+]?\d+)?|nan|inf|ovf|(?P<word>(?<=[:= ])[a-z_]+))"
    r"(?: ?(?P<unit>[muµμ]?(?:v|volts?|s)|bpm|%)(?!\w| ?[:=]))?(?:[\s,;|]+|$)",
    re.I,
)
_MIN_LINES = 5


def recognises_text(top: bytes) -> bool:
    """Recognise the log by a label or the monitor's arrow that is repeated."""
    if b":" not in top and b"=" not in top:
        return False
    if len(_LOG_PATTERN.findall(top)) < _MIN_LINES:
        return False
    lines = [_parse_line(line) for line in top.decode(errors="replace").split("\n") if line.strip()]
    rows = [(stamp, fields) for stamp, _, fields in lines if fields]
    marks = Counter(
        k for stamp, fields in rows for k in (stamp and "->", *fields) if k and isinstance(k, str)
    )
    lines = [line for line in lines if cells.kind(line[1]) != cells.MISSING]
    return len(rows) > 0.6 * len(lines) and max(marks.values(), default=0) >= _MIN_LINES


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Make a column of each value that is printed for every sample."""
    lines = [_parse_line(line) for line in text.decode(errors="replace").split("\n")]
    counts = Counter(key for _, _, fields in lines for key in fields)
    usual = {key for key, count in counts.items() if count > 0.8 * max(counts.values())}
    model = max((fields for _, _, fields in lines[:1000]), key=lambda f: len(usual & f.keys()))
    keys = [key for key in dict.fromkeys([*model, *counts]) if key in usual]
    rows = _samples(lines, usual)
    if not rows:
        raise SignalError("No line of the log holds a whole sample.")
    first, last = min(rows), max(rows)
    stamped = bool(lines[first][0])
    stamp_headings = ("", "") if stamped else ()
    written = ["#"] * (last + 1)
    for at, fields in rows.items():
        values = [fields.get(key, ("nan",))[0].lower().replace("ovf", "nan") for key in keys]
        written[at] = "\t".join([lines[at][0], "", *values] if stamped else values)
    notes = []
    if rare := sorted(k for k in counts.keys() - usual if isinstance(k, str) and counts[k] > 2):
        notes.append(f"Not printed for every sample, and left out: {', '.join(rare[:8])}.")
    heading = Heading(
        titles=stamp_headings + tuple(key if isinstance(key, str) else "" for key in keys),
        units=stamp_headings + tuple(rows[first].get(key, ("", ""))[1] for key in keys),
        other_lines=tuple((i + 1, line[1]) for i, line in enumerate(lines[:first])),
        notes=tuple(notes),
    )
    # A last line with no line end may have been cut off, which the general reader checks.
    table = "\n".join(written) + ("\n" if last < len(lines) - 1 else "")
    options = replace(options, separator="tab", decimal="point", channels_in="columns")
    contents = read_table(table.encode(), options, lambda layout: heading)
    # These describe the rewritten table and not the file, so there is nothing to correct.
    settings = contents.settings
    del settings["separator"], settings["decimal"], settings["channels_in"]
    return contents


def _samples(lines: list[tuple[str, str, Fields]], usual: set[str | int]) -> dict[int, Fields]:
    """Return the samples by the line on which they start; one may be printed on several."""
    rows: dict[int, Fields] = {}
    current: Fields = {}
    for at, (_, rest, fields) in enumerate(lines):
        if own := {key: value for key, value in fields.items() if key in usual}:
            if not current or current.keys() & own.keys():
                current = rows[at] = {}
            current.update(own)
        elif rest and not fields:
            garbled = rows and re.search(r"\d", rest) and not re.search(r"[a-z]{3} [a-z]{2}", rest)
            if garbled or cells.kind(rest) == cells.MISSING:
                rows[at], current = {}, {}
    # Listening may start and stop in the middle of a sample.
    for end in (min, max):
        if rows and len(rows[at := end(rows)]) < len(usual) and re.search(r"\d", lines[at][1]):
            del rows[at]
    return rows


def _parse_line(line: str) -> tuple[str, str, Fields]:
    """Return the monitor's stamp, the rest of the line, and its values with their units."""
    stamp = _MONITOR_STAMP.match(line)
    rest = line[stamp.end() if stamp else 0 :].replace('"', "").strip()
    fields: Fields = {}
    position = 0
    while position < len(rest) and (found := _FIELD.match(rest, position)):
        if found["word"] and not found["label"]:
            break
        if not found["word"]:  # Such as state:OK.
            fields[found["label"] or len(fields)] = found["value"], found["unit"] or ""
        position = found.end()
    return stamp[1] if stamp else "", rest, fields if position == len(rest) else {}
