"""The verdict: one sentence on a method against the two baselines, true whoever wins."""

import math
import re
from collections.abc import Mapping, Sequence

from dashboard.glossary import TERMS
from dashboard.kit.charts import style
from dashboard.kit.html import Markup, substitute, tag
from dashboard.runs.state import ComparisonRow
from sortedl1 import Comparison, Problem
from sortedl1.evaluation.scoring import Scores, relative_change

_TERM = re.compile(r"\b(IRL1 by value|IRL1|IST|MSE|ℓ1|[Mm]ulti-level|[Tt]wo-level)\b")


def verdict(comparison: Comparison, subject: str, labels: Mapping[str, str]) -> str:
    """Judge the result `subject` against the baselines; `labels` name the results by key."""
    scores, name = comparison.scores, labels[subject]
    if subject not in scores:
        return f"{name} gave no answer."
    baselines = [key for key in comparison.baselines if key != subject]
    if comparison.problem.truth is None:
        count = scores[subject]["nonzeros"]
        theirs = [f"{scores[key]['nonzeros']:,} from {labels[key]}" for key in baselines]
        against = f", against {_join_names(theirs)}" if theirs else ""
        noun = "nonzero" if count == 1 else "nonzeros"
        return f"The truth is unknown; {name} gives {count:,} {noun}{against}."
    won = [labels[key] for key in (subject, *baselines) if scores[key]["recovered"]]
    lost = [labels[key] for key in (subject, *baselines) if not scores[key]["recovered"]]
    if not lost:
        others = f", and so {_do(won[1:])} {_join_names(won[1:])}" if baselines else ""
        return f"{name} recovers the signal{others}."
    expects_recovery = _is_exactly_sparse_and_noiseless(comparison.problem)
    if won and expects_recovery:
        recover = "recovers" if len(won) == 1 else "recover"
        return f"{_join_names(won)} {recover} the signal; {_join_names(lost)} {_do(lost)} not."
    if not baselines:
        return f"{name} has an MSE of {style.number(scores[subject]['mse'])}."
    changes = {key: mse_change(scores[subject], scores[key]) for key in baselines}
    margins = _join_names([_margin(change, labels[key]) for key, change in changes.items()])
    if expects_recovery:
        return f"{name} does not recover the signal; its MSE is {margins}."
    beaten = [labels[key] for key, change in changes.items() if change < 0]
    if len(baselines) == 1:
        outcome = f"{'beats' if beaten else 'does not beat'} {labels[baselines[0]]}"
    else:
        outcome = f"beats {('neither baseline', 'one baseline', 'both baselines')[len(beaten)]}"
    return f"{name} {outcome}: its MSE is {margins}."


def mse_change(ours: Scores, theirs: Scores) -> float:
    """As `relative_change`, but a true ratio where only one of the two answers is recovered."""
    if ours["recovered"] and theirs["recovered"]:
        return 0.0
    change = relative_change({"mse": ours["mse"]}, {"mse": theirs["mse"]})
    return math.inf if math.isnan(change) else change


def _is_exactly_sparse_and_noiseless(problem: Problem) -> bool:
    """Elsewhere a small error is a success, and "does not recover" would mislead."""
    truth = problem.truth
    return truth is not None and problem.basis is None and not problem.noise and not truth.all()


def _margin(change: float, baseline: str) -> str:
    theirs = f"that of {baseline}" if " " in baseline else f"{baseline}'s"
    if change == 0:
        return f"the same as {theirs}"
    if change > 1000:
        return f"over 1,000 times {theirs}"
    if change >= 1:
        return f"{style.number(change + 1, 2)} times {theirs}"
    size = min(abs(change), 0.999)
    percent = f"{size:.0%}" if 0.1 <= size <= 0.99 else f"{size:.1%}"
    return f"{percent} {'below' if change < 0 else 'above'} {theirs}"


def _do(names: Sequence[str]) -> str:
    return "does" if len(names) == 1 else "do"


def _join_names(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def headline(sentence: str, shows_earlier_iterate: bool) -> Markup:
    """Return a verdict as HTML, with its terms explained under the pointer."""
    if shows_earlier_iterate:
        sentence = "In the end: " + sentence
    elif sentence[0] != "ℓ":
        sentence = sentence[0].upper() + sentence[1:]

    def explained(found: re.Match[str]) -> Markup:
        term = TERMS.get(found[0]) or TERMS[found[0].lower()]
        return tag("abbr", found[0], title=term.meaning)

    return tag("span", substitute(_TERM, explained, sentence))


def name_in_sentence(row: ComparisonRow) -> str:
    """Turn "IST, two-level" into "two-level IST", since commas would break a list of them."""
    if row.pin is not None:
        return row.key
    algorithm, comma, family = row.label.partition(", ")
    if comma and row.task is not None and row.task.method.family is not None:
        return f"{family} {algorithm.replace('Sorted', 'sorted')}"
    return row.label
