"""One sentence on a comparison, true whoever wins."""

import re
from collections.abc import Mapping, Sequence

from dashboard.glossary import TERMS
from dashboard.kit.html import Markup, substitute, tag
from dashboard.runs.state import ComparisonRow
from sortedl1 import Comparison

_TERM = re.compile(r"\b(IRL1 by value|IRL1|IST|MSE|ℓ1|multi-level|two-level)\b")


def verdict(comparison: Comparison, labels: Mapping[str, str]) -> str:
    """Judge every result; `labels` name them by key."""
    scores = comparison.scores
    if not scores:
        return "No method gave an answer."
    measure = comparison.measure
    best = min(scores, key=lambda key: scores[key][measure])
    if comparison.problem.truth is None:
        counts = {key: int(score[measure]) for key, score in scores.items()}
        tied = [labels[key] for key in counts if counts[key] == counts[best]]
        who = "all methods alike" if len(tied) == len(counts) else _join_names(tied)
        l1 = f", against ℓ1's {counts['l1']:,}" if counts.get("l1", 0) > counts[best] else ""
        sparsest = f"the sparsest answer, from {who}, has {counts[best]:,} nonzeros{l1}"
        return f"The truth is unknown; {sparsest}."
    won = [labels[key] for key in scores if scores[key]["recovered"]]
    lost = [labels[key] for key in scores if not scores[key]["recovered"]]
    if not lost:
        l1 = ", ℓ1 included, so the weights are not needed here" if "l1" in scores else ""
        return f"Every method recovers the signal{l1}."
    if won:
        recover, fail = (
            "recovers" if len(won) == 1 else "recover",
            "does" if len(lost) == 1 else "do",
        )
        return f"{_join_names(won)} {recover} the signal; {_join_names(lost)} {fail} not."
    opening = "No method recovers the signal exactly"
    changes = {base: comparison.against(best, base) for base in comparison.baselines}
    if level := [labels[base] for base, change in changes.items() if change == 0]:
        on_l1 = changes.get("l1", 0)
        gain = f", whose MSE is {_percent_below(on_l1)} below ℓ1's" if on_l1 else ""
        return f"{opening}, and none does better than {level[0]}{gain}."
    gains = [f"{_percent_below(change)} below {labels[base]}" for base, change in changes.items()]
    margins = f", {_join_names(gains)}" if gains else ""
    return f"{opening}; {labels[best]} has the lowest MSE{margins}."


def _percent_below(change: float) -> str:
    return f"{min(-change, 0.999):.1%}" if not 0.1 <= -change <= 0.99 else f"{-change:.0%}"


def _join_names(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def headline(sentence: str, shows_earlier_iterate: bool) -> Markup:
    """Return a verdict as HTML, with its abbreviations explained."""
    if shows_earlier_iterate:
        sentence = "In the end: " + sentence
    elif sentence[0] != "ℓ":
        sentence = sentence[0].upper() + sentence[1:]

    def explained(found: re.Match[str]) -> Markup:
        return tag("abbr", found[0], title=TERMS[found[0]].meaning)

    return tag("span", substitute(_TERM, explained, sentence))


def name_in_sentence(row: ComparisonRow) -> str:
    """Turn "IST, two-level" into "two-level IST", since commas would break a list of them."""
    if row.pin is not None:
        return row.key
    algorithm, comma, family = row.label.partition(", ")
    if comma and row.task is not None and row.task.method.family is not None:
        return f"{family} {algorithm.replace('Sorted', 'sorted')}"
    return row.label
