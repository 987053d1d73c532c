"""Read names and units from the lines above a table.

Titles often hold a name or a date of birth. Only the columns' names and units, and a rate, are
taken from them; the rest of a title is never shown, not even in an error.
"""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

from sortedl1.signals.files import vocabulary
from sortedl1.signals.files.input_files import printable
from sortedl1.signals.files.text import cells
from sortedl1.signals.files.text.cells import MISSING, NUMBER, TEXT
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.files.text.rates import INTERVAL_KEY, RATE_KEY
from sortedl1.signals.files.vocabulary import UNIT_KEY, fold, is_unit_key
from sortedl1.signals.units import voltage_unit

_UNIT_FIELD = re.compile(r"\W*([^,;:=\t]{1,30}?)\s*[,;:=\t]+[^\w?\ufffd]*([^,;:=\t]*\w)\W*")
_NAMES_KEY = r"(?:chan|col|field|lead|signal)\w*?(?: ?(?:title|name|label)s?)?|labels?"
_UNIT_AT_END = re.compile(r"(?:\bin |[(\[])(\w+)[)\]]?[\s,;]*$")
_UNIT_AFTER_KEY = re.compile(rf"\b(?:{UNIT_KEY.pattern})\w?\W{{1,5}}?([\w?\ufffd]+)")


@dataclass(frozen=True)
class Heading:
    """What stands above the samples.

    `titles` are the columns' names as written; `units` and `aliases` go with them. `unit` holds for
    all columns, and `lead` names a single one. `other_lines` may state the rate, unless it is known
    as `rate`. `time_unit` holds for a time that states none. With `signals_only`, the titles are
    those of signals, except at `time_columns`, and a column before them is the time.
    """

    titles: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    unit: str = ""
    lead: str = ""
    other_lines: tuple[tuple[int, str], ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    signals_only: bool = False
    time_unit: str = ""
    time_columns: tuple[int, ...] = ()
    rate: float | None = None

    def for_column(self, index: int) -> tuple[str, str, str]:
        """Return the title, the unit and the alias at a place; each may be empty."""
        title, unit, alias = (
            printable(row[index]) if 0 <= index < len(row) else ""
            for row in (self.titles, self.units, self.aliases)
        )
        return title, "" if cells.kind(unit) == MISSING else unit[:20], alias


def read_heading(layout: Layout) -> Heading:
    """Find the row of names and the row of units among the last lines above the samples."""
    lines = {number: line for number, line in layout.above.items() if re.search(r"\w", line)}
    rows = {number: _split_heading(lines[number], layout) for number in list(lines)[-3:]}
    settings = _take_settings(rows, layout)
    is_heading = bool(settings)
    has_two_rows = any("=" not in line for _, line in settings)
    units: list[str] = []
    titles: list[str] = []
    notes = []
    for number in reversed(rows):
        row = rows[number]
        if not is_heading and _is_unit_field(row, layout):
            break
        if not units and (has_two_rows or _is_unit_row(row, rows.get(number - 1, []), layout)):
            units = [cell.strip("()[] ") for cell in row]
            notes.append(f"Line {number} gives the units.")
            # The unit of a counter may be the sampling interval.
            timed = [
                unit for unit in units if re.fullmatch(r"(?i)[\d.][-\d.,e]*\s?m?s(?:ec\w*)?", unit)
            ]
            settings += [(number, f"interval {unit}") for unit in timed]
            units = ["" if unit in timed else unit for unit in units]
        elif _is_name_row(row, layout) or (is_heading and any(row)):
            titles = row
            notes.insert(0, f"Line {number} names the columns.")
        elif _is_remark(row):
            continue
        else:
            break
        del lines[number]
        if titles:
            break
    others = list(lines.values())
    titles = titles or _listed_in_title(others, _NAMES_KEY, layout) or units
    listed_units = _listed_in_title(others, r"(?:y_)?units?[ _]?(?:name|label)?s?", layout)
    units = units or (listed_units if len(listed_units) == len(titles or listed_units) else [])
    by_column = {n: row for n, line in lines.items() if (row := _units_by_column(line, layout))}
    units = units or next(iter(by_column.values()), [])
    if lines:
        count = "1 title line" if len(lines) == 1 else f"{len(lines)} title lines"
        notes.insert(0, f"Passed over {count}; titles are not shown, as they may be personal.")
    for_all = [line for number, line in lines.items() if number not in by_column]
    stated = set(map(_stated_unit, filter(is_unit_key, for_all))) - {""}
    stated = stated or set(map(_stated_unit, for_all)) - {""}
    return Heading(
        titles=tuple(titles or [""] * len(units)),
        units=tuple(units),
        unit=stated.pop() if len(stated) == 1 else "",
        lead=next(filter(None, map(_stated_lead, lines.values())), ""),
        other_lines=(*lines.items(), *settings, *layout.settings),
        time_unit=next(filter(None, map(_stated_time_unit, lines.values())), ""),
        notes=tuple(notes),
    )


def _split_heading(line: str, layout: Layout) -> list[str]:
    width = len(layout.kinds)
    line = re.sub(r"^\s*(?:#+|%|//) *(?![,;\t])(?:columns?\s*[:=]\s*)?", "", line, flags=re.I)
    row = cells.split(line, layout.separator)
    if layout.separator == " " and len(row) != width:
        # Names may hold spaces: before a unit in brackets, or where wider gaps divide columns.
        for pattern in (r"\s{2,}|\t", r"\s+(?![(\[\s])", r"\s*[,;]\s*"):
            if len(parts := re.split(pattern, line.strip())) == width:
                return [part.strip(cells.PADDING) for part in parts]
    return row


def _take_settings(rows: dict[int, list[str]], layout: Layout) -> list[tuple[int, str]]:
    """Cut off the settings that stand to the right of the names, where no samples are.

    They are `Increment` over its value, or `tInc = 2e-3` in one cell.
    """
    width, settings = layout.numeric_width, []
    if not rows:
        return []
    # A single column shows no separator, but its heading may.
    split_rows = [row if layout.separator else re.split(r"[,;\t]", row[0]) for row in rows.values()]
    above, own = [[], *split_rows][-2:]
    last = max(rows)
    beside = zip_longest(above[width:], own[width:], layout.kinds[width:], fillvalue="")
    for name, value, kind in beside:
        if kind not in ("", MISSING):
            continue
        if "=" in value:
            settings.append((last, value))
        elif cells.kind(name) == TEXT and re.match(r"[-+]?\d", value):
            settings.append((last, f"{name}: {value}"))
    if not any(re.search(f"{INTERVAL_KEY}|{RATE_KEY}", fold(line)) for _, line in settings):
        return []
    for number, row in list(zip(rows, split_rows, strict=True))[-2:]:
        rows[number] = row[:width]
    return settings


def _is_unit_field(row: list[str], layout: Layout) -> bool:
    """Tell `Unit,µV` over a single column, in any language, from a row of names or units."""
    row = cells.trim_end(row)
    is_pair = layout.numeric_width == 1 < len(row)
    return is_pair and bool(voltage_unit(row[1])) and not _is_known_name(row[0])


def _units_by_column(line: str, layout: Layout) -> list[str]:
    """Return the cells of a title such as `Vertical Units,V,mV`, which stand over their columns."""
    row = cells.split(line, layout.separator)
    given = [cell for cell in row[1:] if cell and not is_unit_key(cell)]
    if not (len(given) > 1 and is_unit_key(row[0]) and any(map(voltage_unit, given))):
        return []
    if layout.separator == " " or re.search(r"[:=]\s*\w", row[0]):
        return []
    units = [cell if cell in given else "" for cell in ["", *row[1:]]]
    # With no time column, the name has pushed them one place to the right.
    return units[1:] if len(cells.trim_end(units)) > layout.numeric_width else units


def _is_wide_enough(row: list[str], layout: Layout) -> bool:
    needed = layout.numeric_width
    return len(row) >= needed or (
        len(row) == needed - 1 > 1 and (layout.separator == " " or all(map(_is_known_name, row)))
    )


def _is_remark(row: list[str]) -> bool:
    """Tell whether the same word stands over every column."""
    row = cells.trim_end(row)
    return len(set(row)) == 1 < len(row)


def _is_unit_row(row: list[str], previous: list[str], layout: Layout) -> bool:
    given = [cell.strip("()[] ") for cell in row if cells.kind(cell) != MISSING]
    known = [cell for cell in given if vocabulary.is_unit(cell)]
    if not known or not _is_wide_enough(row, layout) or is_unit_key(row[0]):
        return False
    if not _is_name_row(previous, layout):
        return len(known) == len(given) and {fold(cell) for cell in known} - {"v", "n"} != set()
    leads = any(vocabulary.LEAD_NAME.fullmatch(cell) for cell in given if cell not in known)
    return not leads and (2 * len(known) >= len(given) or any(map(voltage_unit, known)))


def _is_name_row(row: list[str], layout: Layout) -> bool:
    given = [cell for cell in row if cell]
    if not given or not _is_wide_enough(row, layout) or _is_remark(row):
        return False
    if len(layout.kinds) == 1 and len(cells.trim_end(row)) == 1:
        return _is_single_column_name(row[0])
    if layout.separator == " " and len(row) > 1 and re.fullmatch("[:=]+", row[1]):
        return False
    if any(cells.kind(cell) not in (TEXT, MISSING) and not _is_column_number(cell) for cell in row):
        return False
    if row[0].endswith((":", "=")) and not given[-1].endswith((":", "=")):
        return False
    if re.match(rf"(?i)(?:{_NAMES_KEY}|units?) ?[:=]|\{{", row[0]):
        return False
    if UNIT_KEY.match(fold(row[0])) or re.search(RATE_KEY, fold(row[0])):
        return len(given) > 2
    familiar = [cell for cell in given if _is_known_name(cell)]
    if vocabulary.is_personal(row[0]):
        return any(cell != row[0] for cell in familiar)
    # A title that a spreadsheet padded with separators leaves the other columns unnamed.
    named = len(given) > 1 or (not row[0] and len(row) == 2) or (given != row[:1] and familiar)
    if layout.separator == " " and not familiar:
        return len(row) == len(layout.kinds) and not any(cell.istitle() for cell in row)
    return bool(named)


def _is_column_number(cell: str) -> bool:
    return cell.isdigit() and len(cell) < 4


def _is_known_name(title: str) -> bool:
    name, unit = vocabulary.split_unit(title)
    tests = (vocabulary.is_signal_name, vocabulary.is_time_name, vocabulary.is_counter_name)
    return bool(unit) or any(test(name) for test in tests)


def _is_single_column_name(title: str) -> bool:
    """Tell a column's name from a title, which over a single column look alike."""
    name, unit = vocabulary.split_unit(title)
    if vocabulary.is_personal(name) or re.search(r"[,;:=\t]|\d{3}", name):
        return False
    if unit and is_unit_key(name):
        return False
    words = re.split(r"[\s_]+", name)
    if all(_is_known_name(word) or len(word) < 3 for word in words):
        return True
    is_field = "," in title or is_unit_key(name)
    return len(words) == 1 and not is_field and (bool(unit) or name.islower())


def _listed_in_title(lines: list[str], key: str, layout: Layout) -> list[str]:
    """Return what a title such as `Labels:= I II` or `"columns": ["t", "ECG"]` lists.

    The list has an item for each column, or for each but the time.
    """
    width = max(i for i, kind in enumerate(layout.kinds) if kind != MISSING) + 1
    pattern = rf"""(?i)(?:^\W*|["'])(?:{key})["']? ?[:=]+[\s,;]*(?:\[([^\[\]]*)\]|(.*))"""
    for line in lines:
        for found in re.finditer(pattern, line):
            listed = (found[1] or found[2] or "").strip()
            lone = "" if width == 1 or vocabulary.LEAD_NAME.fullmatch(listed) else " "
            separator = next((mark for mark in "\t,;" if mark in listed), lone)
            items = cells.trim_end(cells.split(listed, separator))
            if 0 < len(items) >= width - 1 and NUMBER not in map(cells.kind, items):
                return items if len(items) <= width else []
    return []


def _stated_unit(line: str) -> str:
    line = fold(vocabulary.join_unit_prefixes(line[:200]))
    if (pair := _UNIT_FIELD.fullmatch(line)) and (unit := voltage_unit(pair[2])):
        return unit if unit != "V" or is_unit_key(pair[1]) else ""
    if len(set(map(voltage_unit, re.split(r"[\s,;:=()\[\]]+", line))) - {None}) > 1:
        return ""
    end = _UNIT_AT_END.search(line) or _UNIT_AFTER_KEY.search(line)
    return (end and voltage_unit(end[1])) or ""


def _stated_time_unit(line: str) -> str:
    """Return the unit in a title such as `Horizontal Units,ms`."""
    key, *values = re.split(r"\s*[,;:=\t]+\s*", line[:200].replace('"', "").strip())
    of_time = vocabulary.is_time_name(key) or re.search(r"horizontal|^\W*x[\W_]?u", fold(key))
    return (values and of_time and is_unit_key(key) and vocabulary.time_unit(values[0])) or ""


def _stated_lead(line: str) -> str:
    pair = re.fullmatch(r"\W*(?:lead|ableitung)\s*[,;:=\t]\W*(.{1,20}?)\W*", line[:80], re.I)
    return pair[1] if pair and vocabulary.LEAD_NAME.fullmatch(pair[1]) else ""
