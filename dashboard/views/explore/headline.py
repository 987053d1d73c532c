"""The verdict as the stage shows it, with its terms explained."""

import re

from dashboard.glossary import TERMS
from dashboard.kit.html import Markup, substitute, tag
from dashboard.runs.state import ComparisonRow
from sortedl1.evaluation.verdict import capitalised, label_in_sentence

_TERM = re.compile(r"\b(IRL1 by value|IRL1|IST|MSE|ℓ1|[Mm]ulti-level|[Tt]wo-level)\b")


def headline(sentence: str, shows_earlier_iterate: bool) -> Markup:
    """Return a verdict as HTML, with its terms explained under the pointer."""
    sentence = f"In the end: {sentence}" if shows_earlier_iterate else capitalised(sentence)

    def explained(found: re.Match[str]) -> Markup:
        term = TERMS.get(found[0]) or TERMS[found[0].lower()]
        return tag("abbr", found[0], title=term.meaning)

    return tag("span", substitute(_TERM, explained, sentence))


def name_in_sentence(row: ComparisonRow) -> str:
    """Return a row's name for the middle of a sentence."""
    if row.pin is not None:
        return row.key
    return row.label if row.task is None else label_in_sentence(row.task.method)
