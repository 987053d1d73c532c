"""The verdict: one sentence on a method against the two baselines, true whoever wins."""

import math
from collections.abc import Mapping, Sequence

from sortedl1.core.problem import Problem
from sortedl1.evaluation.planning import BASELINES
from sortedl1.evaluation.scoring import Scores, relative_change
from sortedl1.linalg.bases import Cosines
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.methods.method import Method
from sortedl1.methods.table import METHODS
from sortedl1.text import number_text

_SMALL_GAIN = 0.2  # of ℓ1's MSE, which is about a tenth of its PRD


def verdict(
    problem: Problem, scores: Mapping[str, Scores], subject: str, labels: Mapping[str, str]
) -> str:
    """Judge the result `subject` against the baselines; `labels` name the results by key."""
    name = labels[subject]
    if subject not in scores:
        return f"{name} gave no answer."
    baselines = [key for key in BASELINES if key in scores and key != subject]
    if problem.truth is None:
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
    expects_recovery = _is_exactly_sparse_and_noiseless(problem)
    if won and expects_recovery:
        recover = "recovers" if len(won) == 1 else "recover"
        return f"{_join_names(won)} {recover} the signal; {_join_names(lost)} {_do(lost)} not."
    if not baselines:
        return f"{name} has an MSE of {number_text(scores[subject]['mse'])}."
    changes = {key: mse_change(scores[subject], scores[key]) for key in baselines}
    margins = _join_names([_margin(change, labels[key]) for key, change in changes.items()])
    if expects_recovery:
        return f"{name} does not recover the signal; its MSE is {margins}."
    if problem.gamma and subject in METHODS and METHODS[subject].family is not None:
        change = changes.get("l1", -math.inf)
        if change > -_SMALL_GAIN:
            gain = "little" if change < 0 else "nothing"
            return f"With γ, sorting adds {gain}: the MSE of {name} is {margins}."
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
    if truth is None or problem.noise:
        return False
    if isinstance(problem.basis, Cosines) and (known := problem.true_coefficients) is not None:
        return count_nonzero(known) < problem.m
    return problem.basis is None and not truth.all()


def _margin(change: float, baseline: str) -> str:
    theirs = f"that of {baseline}" if " " in baseline else f"{baseline}'s"
    if change == 0:
        return f"the same as {theirs}"
    if change > 1000:
        return f"over 1,000 times {theirs}"
    if change >= 1:
        return f"{number_text(change + 1, 2)} times {theirs}"
    size = min(abs(change), 0.999)
    percent = f"{size:.0%}" if 0.1 <= size <= 0.99 else f"{size:.1%}"
    return f"{percent} {'below' if change < 0 else 'above'} {theirs}"


def _do(names: Sequence[str]) -> str:
    return "does" if len(names) == 1 else "do"


def _join_names(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def label_in_sentence(method: Method) -> str:
    """Turn "IST, two-level" into "two-level IST", since commas would break a list of them."""
    algorithm, comma, family = method.label.partition(", ")
    if comma and method.family is not None:
        return f"{family} {algorithm.replace('Sorted', 'sorted')}"
    return method.label


def capitalised(sentence: str) -> str:
    """Begin with a capital letter; ℓ1 has none."""
    return sentence if sentence[0] == "ℓ" else sentence[0].upper() + sentence[1:]
