"""Find the separator of a text table, and the lines that hold its samples."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import filterfalse, pairwise

from sortedl1.signals.files import direction
from sortedl1.signals.files.input_files import UnknownFormatError
from sortedl1.signals.files.options import SEPARATORS, ReadOptions, ambiguity_error
from sortedl1.signals.files.text import cells, edge_rows
from sortedl1.signals.files.text.cells import MISSING, NUMBER, STAMP, TEXT
from sortedl1.signals.files.vocabulary import (
    is_counter_name,
    is_personal,
    is_signal_name,
    is_unit,
    split_unit,
)
from sortedl1.signals.recording import SignalError
from sortedl1.signals.units import voltage_unit

_HEAD_LINES = 1500
_HEAD_BYTES = 2_000_000
_FOOTER_LINES = 200
_WIDEST_LINE = 20_000
_NO_TABLE_MESSAGE = "No column of numbers was found; if there is one, set first_line."
_DIGIT = re.compile(r"\d")
_COMMA_PAIR = re.compile(r"([-+−]?\d+(?:\.\d{3})*)(?:,(\d+)(?:[eE][-+]?\d+)?)?,?")


@dataclass(frozen=True)
class Layout:
    """Where a table's samples are. Lines count from 1; `body` is their range of bytes.

    `settings` are bare numbers above the samples, each with its line and the name that it lacks.
    """

    separator: str
    kinds: tuple[str, ...]
    first_line: int
    above: dict[int, str] = field(repr=False)
    body: slice
    footer_lines: int
    notes: tuple[str, ...]
    settings: tuple[tuple[int, str], ...] = ()

    @property
    def numeric_width(self) -> int:
        """The number of columns up to and including the last that holds numbers."""
        return max(i for i, kind in enumerate(self.kinds) if kind == NUMBER) + 1


def find_layout(text: bytes, options: ReadOptions, *, has_line_end: bool) -> Layout:
    """Take the usual row of the file as the model of a sample, and find where such rows run.

    The text ends in a line feed; `has_line_end` says whether the file did.
    """
    end = _line_offset(text, options.last_line) if options.last_line else len(text)
    skipped = (options.first_line or 1) - 1
    begin = _line_offset(text, skipped)
    if begin >= end:
        raise SignalError("The file ends before first_line; give a smaller number.")
    lines = _lines(text, begin, end)
    separator = find_separator(lines, options, _lines(text, 0, begin))
    kinds = _usual_kinds(_spaced_lines(lines), separator)
    if NUMBER not in kinds:
        raise UnknownFormatError(_NO_TABLE_MESSAGE)
    notes = []
    above_end = begin
    top = _lines(text, 0, end) if begin else lines
    start_line, rate_line = _start_and_rate(top, separator, kinds, options.first_line)
    if start_line:
        notes.append(f"Line {start_line} is the start time.")
    if not options.first_line:
        skipped = rate_line or start_line
        skipped += _first_sample(lines[skipped:], separator, kinds)
        if _is_prose(lines[skipped:], separator, kinds):
            raise UnknownFormatError(_NO_TABLE_MESSAGE)
        above_end = _line_offset(text, skipped)
        row, *later = _rows(lines[skipped:], separator, kinds, edge_rows.ROWS_TO_COMPARE)
        if why := edge_rows.reason_to_skip_first_row(row, later, has_heading=skipped > 0):
            skipped += 1
            notes.append(f"Passed over line {skipped:,}, which {why}.")
        begin = _line_offset(text, skipped)
        if not start_line and (line := _line_like_a_rate(lines, separator)) > skipped:
            notes.append(
                f"Line {line} is read as a sample, although it is unlike those below. If it is "
                f"the sampling rate, set first_line to {line + 1} and give the rate as fs."
            )
    end, footer = _last_sample(text, begin, end, separator, kinds, keep=bool(options.last_line))
    has_line_end = has_line_end or end < len(text)
    if not (options.last_line or options.channels_in == "rows") and (
        cut := _cut_off_line_start(text, slice(begin, end), separator, kinds, has_line_end)
    ):
        end, _ = _last_sample(text, begin, cut, separator, kinds, keep=False)
        notes.append("Passed over the last row, which is cut off.")
    above = dict(enumerate(_lines(text, 0, above_end) if above_end else [], 1))
    if options.first_line and begin:
        nearest = text[text.rfind(b"\n", 0, begin - 1) + 1 : begin - 1]
        above = _without_samples(above | {skipped: _truncate_line(nearest)}, separator, kinds)
    above = {n: line for n, line in above.items() if n not in (start_line, rate_line)}
    rate = cells.split(top[rate_line - 1], separator)[0]
    settings = ((rate_line, f"fs={rate}"),) if rate_line else ()
    body = slice(begin, end)
    return Layout(separator, kinds, skipped + 1, above, body, footer, tuple(notes), settings)


def _start_and_rate(
    lines: list[str], separator: str, kinds: tuple[str, ...], first_line: int | None
) -> tuple[int, int]:
    """Return the lines above the samples that hold only the start time and the rate, or 0."""
    padding = cells.PADDING + separator
    written = [(number, line) for number, line in enumerate(lines[:60], 1) if line.strip(padding)]
    for at, (number, line) in enumerate(written[:10]):
        row = cells.split(line[:2000], separator)
        if len(set(cells.trim_end(row))) == 1 and number < (first_line or number + 1):
            later = [cells.split(other[:2000], separator) for _, other in written[at + 1 :]]
            if edge_rows.is_start_time(row, later):
                following = written[at + 1][0]
                is_rate = edge_rows.is_rate(row, later[0], later[1:])
                if first_line:
                    is_rate = following < first_line and is_rate is not False
                elif is_rate is None:
                    raise ambiguity_error(
                        f"Line {following}, under the start time, may be a sample or the rate.",
                        "first_line",
                        (str(following), str(following + 1)),
                    )
                if is_rate or cells.kind(row[0]) == NUMBER:
                    return number, following if is_rate else 0
        if _is_sample(line, separator, kinds):
            break
    return 0, 0


def _line_like_a_rate(lines: list[str], separator: str) -> int:
    """Return which of the first two lines may be the rate under a spoilt start time, or 0."""
    rows = [cells.split(line[:2000], separator) for line in lines[:60]]
    for at in (1, 0):
        later = [row for row in rows[at + 1 :] if row]
        if later and edge_rows.may_be_rate(rows[0] if at else [], rows[at], later):
            return at + 1
    return 0


def _rows(lines: list[str], separator: str, kinds: tuple[str, ...], most: int) -> list[list[str]]:
    """Return the cells of the first line, and of the next that are not blank; fewer if wide."""
    most = min(most, max(12, 2000 // len(kinds)))
    rest = filter(str.strip, lines[1 : most + 1])
    return [cells.split(line, separator) for line in (lines[0], *rest)]


def _cut_off_line_start(
    text: bytes, body: slice, separator: str, kinds: tuple[str, ...], has_line_end: bool
) -> int | None:
    """Return where the last line starts, if the file stops in the middle of it."""
    if len(kinds) > direction.FEW_CHANNELS and STAMP not in kinds:
        return None  # Channels in rows may differ in length.
    tail = text[max(body.start, body.stop - _WIDEST_LINE) : body.stop - 1]
    lines = tail.decode(errors="ignore").replace("\r", "").split("\n")[:0:-1]
    if len(lines) < 3 or not re.match(r"[\s\"']*[-+\d]", lines[0]):
        return None
    row, *earlier = _rows(lines, separator, kinds, edge_rows.ROWS_TO_COMPARE)
    needed = max(i for i, kind in enumerate(kinds) if kind in (NUMBER, STAMP)) + 1
    cut = edge_rows.last_row_is_cut_off(row, earlier, needed, has_line_end=has_line_end)
    return text.rfind(b"\n", 0, body.stop - 1) + 1 if cut else None


def _without_samples(
    above: dict[int, str], separator: str, kinds: tuple[str, ...]
) -> dict[int, str]:
    """Return the heading of a table that is read from part of the way down."""
    samples = [number for number, line in above.items() if _is_sample(line, separator, kinds)]
    nearest = above[max(above)]
    if samples and samples[0] > 1 and not _is_name_row(nearest, separator, len(kinds)):
        return {number: line for number, line in above.items() if number < samples[0]}
    return {number: above[number] for number in sorted(above.keys() - samples)}


def _lines(text: bytes, begin: int, end: int) -> list[str]:
    for size in (_HEAD_BYTES // 32, _HEAD_BYTES):
        top = text[begin : min(end, begin + size)].decode(errors="ignore").replace("\r\n", "\n")
        lines = top.split("\n", _HEAD_LINES)
        if len(lines) > _HEAD_LINES:
            break
    whole = lines[:-1] or lines
    return [s if len(s) <= _WIDEST_LINE else _truncate_line(s.encode()) for s in whole]


def _truncate_line(line: bytes) -> str:
    """Return a line as text; a very long one is cut between two cells."""
    if len(line) > _WIDEST_LINE:
        line = line[:_WIDEST_LINE].rstrip(b"0123456789.+-eE")[:-1]
    return line.decode(errors="ignore").rstrip("\r")


def _line_offset(text: bytes, lines: int) -> int:
    position = 0
    for _ in range(lines):
        position = text.find(b"\n", position) + 1
        if position in (0, len(text)):
            return len(text)
    return position


def _spaced_lines(lines: list[str], count: int = 60) -> list[str]:
    """Return some lines from all over the sample, of those that could hold a number."""
    lines = list(filter(_DIGIT.search, filterfalse(cells.COMMENT.match, lines)))
    return lines[:: max(1, len(lines) // count) | 1]


def find_separator(lines: list[str], options: ReadOptions, above: list[str]) -> str:
    """Return the separator that puts the most characters into numbers and time stamps."""
    if options.separator:
        return SEPARATORS[options.separator]
    sample = _spaced_lines(lines)

    def score(separator: str) -> float:
        total = 0.0
        for line in sample:
            if separator and separator not in line.strip(" "):
                continue
            row = cells.split(line, separator)
            kinds = [cells.kind(cell) for cell in row]
            if NUMBER in kinds:
                text = sum(len(c) for c, kind in zip(row, kinds, strict=True) if kind == TEXT)
                total += 1 - text / len(line)
        return total

    scores = {separator: score(separator) for separator in SEPARATORS.values()}
    # A line such as 1,5,2,5 can also be read as one number, so "no separator" needs a clear lead.
    scores[""] *= 0.55
    best = max(scores, key=scores.__getitem__)
    found = list(filter(None, map(_COMMA_PAIR.fullmatch, map(str.strip, lines))))
    if best in (",", "") and sum(bool(pair[2]) for pair in found) > 0.02 * len(found):
        numeric = [line for line in sample if cells.kind(cells.split(line, ",")[0]) == NUMBER]
        if all(_COMMA_PAIR.fullmatch(line.strip()) for line in numeric[-50:][:-1] or numeric):
            first = next(i for i, line in enumerate(lines) if _COMMA_PAIR.fullmatch(line.strip()))
            return _comma_or_none(found, [*above, *lines[:first]], options)
    return best if scores[best] > 0 else ""


def _comma_or_none(pairs: list[re.Match[str]], above: list[str], options: ReadOptions) -> str:
    """Decide whether lines such as `12,5` are one number or two whole numbers."""
    if options.decimal == "comma":
        return ""
    left = [pair[1] for pair in pairs]
    right = [pair[2] for pair in pairs if pair[2]]
    padded = any(len(digits) > 1 and digits[0] == "0" for digits in right)
    if padded or "-0" in left:
        return ""
    titles = [line for line in above if line.strip()]
    names = cells.split(titles[-1], ",") if titles else []
    field = len(names) == 2 and (is_personal(names[0]) or is_unit(names[1]) > is_unit(names[0]))
    if len(names) == 2 and not field and above[-1].strip():
        return ","
    if len(right) < 0.95 * len(left):
        return ""
    if any("." in whole for whole in left) or options.decimal == "point":
        return ","
    if any(re.search(r"\d,\d+\W*(?:hz|hertz)", line, re.I) for line in titles):
        return ""
    wholes = [int(whole.replace("−", "-")[:30]) for whole in left]
    rising = len(left) > 10 and all(a < b for a, b in pairwise(wholes))
    # Decimals are written to a fixed length or without final zeros.
    uneven = len(set(map(len, right))) > 1 and any(len(d) > 1 and d[-1] == "0" for d in right)
    # Of decimals that range over many wholes, a tenth would start with 0.
    varied = len(set(wholes)) >= 10 and len({digits for digits in right if len(digits) > 1}) >= 60
    if rising or uneven or varied:
        return ","
    one_unit = field and voltage_unit(names[1])
    if one_unit or (len(names) == 1 and (is_signal_name(names[0]) or split_unit(names[0])[1])):
        return ""
    raise ambiguity_error(
        "Each line is either one number with a decimal comma (no separator) or two whole numbers.",
        "separator",
        ("none", "comma"),
    )


def _usual_kinds(sample: list[str], separator: str) -> tuple[str, ...]:
    """Return each column's usual kind, over the rows that hold a number."""
    rows = [[cells.kind(cell) for cell in cells.split(line, separator)] for line in sample]
    rows = [row for row in rows if NUMBER in row]
    if not rows:
        return ()
    # The later rows decide, as a short file may have more title lines than samples.
    rows = rows[len(rows) // 3 :]
    width = Counter(len(row) for row in reversed(rows)).most_common(1)[0][0]
    kinds = []
    for column in zip(*(row for row in rows if len(row) == width), strict=True):
        counts = Counter(kind for kind in column if kind != MISSING)
        usual = max((NUMBER, STAMP, TEXT), key=counts.__getitem__)
        kinds.append(usual if counts else MISSING)
    return tuple(kinds)


def _is_sample(line: str, separator: str, kinds: tuple[str, ...]) -> bool:
    """Tell whether a line is a row of the table, even one with a bad or missing cell."""
    row = cells.split(line, separator)
    if cells.is_comment(line) or not any(row):
        return line.strip() == '""'
    if re.fullmatch(r"[-–—=]+", "".join(row)) and len(line.strip()) > 1:
        return False  # A rule under the heading, or a row of units that names none.
    values = [
        (cell, cells.kind(cell), usual)
        for cell, usual in zip(row, kinds, strict=False)
        if usual in (NUMBER, STAMP) and cells.kind(cell) != MISSING
    ]
    if not values:
        return all(cells.kind(cell) == MISSING for cell in row)
    (cell, found, usual), *rest = values
    if found == TEXT:
        # "ca. 0" is a damaged number where all the others are in place; "Total" is a label.
        whole = len(row) == len(kinds) and all(found == usual for _, found, usual in rest)
        return bool(rest and whole and _DIGIT.search(cell) and not is_counter_name(cell))
    return found == usual or (found == NUMBER and len(cells.trim_end(row)) > 1)


def _first_sample(lines: list[str], separator: str, kinds: tuple[str, ...]) -> int:
    width = max(i for i, kind in enumerate(kinds) if kind in (NUMBER, STAMP)) + 1
    found = (i for i, line in enumerate(lines) if _is_sample(line, separator, kinds))
    for first in found:
        row, *later = _rows(lines[first:], separator, kinds, edge_rows.ROWS_TO_COMPARE)
        if len(row) < min(width, *map(len, later[-1:] or [row])) and _DIGIT.search(lines[first]):
            continue
        has_heading = any(
            _is_name_row(line, separator, width) for line in lines[max(first - 3, 0) : first]
        )
        has_heading |= width == 1 and any(map(str.strip, lines[:first]))
        if not has_heading and edge_rows.is_pandas_heading(row, later, first + 1):
            continue
        # Settings such as "360,1100" may stand above the row of names.
        following = lines[first + 1 : first + 4]
        if any(_is_name_row(s, separator, width) and s not in lines[:first] for s in following):
            continue
        return first
    raise UnknownFormatError(_NO_TABLE_MESSAGE)


def _is_name_row(line: str, separator: str, width: int) -> bool:
    row = cells.split(line, separator)[:width]
    distinct = len(set(row)) == width > 1 and not cells.is_comment(line)
    return distinct and all(cells.kind(cell) == TEXT for cell in row)


def _is_prose(lines: list[str], separator: str, kinds: tuple[str, ...]) -> bool:
    """Tell a text in which some lines happen to hold a number from a table."""
    written = [
        s for s in lines[:100] if s.strip(cells.PADDING + separator) and not cells.is_comment(s)
    ]
    rows = sum(_is_sample(line, separator, kinds) for line in written)
    few = rows < 8 and TEXT in kinds and (separator == " " or rows < len(written))
    return few or rows <= len(written) / 2


def _last_sample(
    text: bytes, begin: int, end: int, separator: str, kinds: tuple[str, ...], *, keep: bool
) -> tuple[int, int]:
    """Return where the samples end, and how many lines of text follow them."""
    footer = 0
    while end > begin and footer <= _FOOTER_LINES:
        # A spreadsheet may write a million empty rows, too many to look at one by one.
        block = max(begin, end - 65536)
        if not text[block:end].strip(b"\r\n \t" + separator.encode()):
            end = min(text.find(b"\n", block) + 1, end)
        start = max(begin, text.rfind(b"\n", begin, end - 1) + 1)
        line = _truncate_line(text[start : min(end - 1, start + _WIDEST_LINE + 1)])
        blank = not line.strip(cells.PADDING + separator) and line != '""'
        if not blank and (keep or _is_sample(line, separator, kinds)):
            return end, footer
        footer += not blank
        end = start
    raise SignalError("The file ends in much text that is not samples; set last_line.")
