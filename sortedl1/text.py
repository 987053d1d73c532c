"""Numbers and tables as people read them, in a terminal or a notebook."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number_text(value: float, digits: int = 3, *, padded: bool = True) -> str:
    """Write a number as a textbook would: 0.0123, 4.50×10⁻⁷. `padded` keeps trailing zeros."""
    if not np.isfinite(value) or value == 0:
        return {np.inf: "∞", -np.inf: "−∞", 0: "0"}.get(value, "undefined")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    moderate = -4 < power < 5
    text = f"{value:.{max(digits - 1 - power, 0)}f}" if moderate else mantissa
    if not padded and "." in text:
        text = text.rstrip("0").rstrip(".")
    if not moderate:
        text = ("" if text == "1" else f"{text}×") + "10" + str(power).translate(_SUPERSCRIPTS)
    return text.replace("-", "−")


def with_count(count: int, noun: str, number_format: str = "d") -> str:
    """Write "1 trial" or "3 trials"."""
    number = format(count, number_format)
    return f"{number} {noun}" if count == 1 else f"{number} {noun}s"


def percent(prd: float) -> str:
    """A PRD for a table; a flat window has none."""
    return f"{prd:.1f}%" if prd >= 0 else "–"


def table_text(rows: Sequence[Sequence[str]], right_aligned: Collection[int] = ()) -> str:
    """Write rows in columns; those whose numbers are in `right_aligned` end at the same place."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        return (cell.rjust if column in right_aligned else cell.ljust)(widths[column])

    return "\n".join("  ".join(map(padded, range(len(row)), row)).rstrip() for row in rows)


@dataclass(frozen=True)
class Report:
    """A headline, sentences above and below a table, and the table, whose first row is its heading.

    All of it is text, so a name from a file or a plugin cannot become markup.
    """

    headline: str
    above: Sequence[str]
    rows: Sequence[Sequence[str]]
    below: Sequence[str]

    def text(self) -> str:
        parts = [[self.headline, *self.above], [table_text(self.rows)], self.below]
        return "\n\n".join("\n".join(lines) for lines in parts if lines)

    def html(self) -> str:
        def each(template: Markup, contents: Sequence[str]) -> Markup:
            return Markup().join(map(template.format, contents))

        heading = each(Markup('<th style="text-align: left">{}</th>'), self.rows[0])
        body = [each(Markup('<td style="text-align: left">{}</td>'), row) for row in self.rows[1:]]
        page = Markup(
            "<p><b>{}</b></p>{}<table><thead><tr>{}</tr></thead><tbody>{}</tbody></table>{}"
        )
        above, below = (each(Markup("<p>{}</p>"), lines) for lines in (self.above, self.below))
        return str(
            page.format(self.headline, above, heading, each(Markup("<tr>{}</tr>"), body), below)
        )
