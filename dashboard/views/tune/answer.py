"""The page's one answer: the best setting, its gain over each baseline, and what to do."""

from dashboard.kit.html import Markup, bold, tag
from dashboard.problem import method_style
from sortedl1.evaluation.paired import gain
from sortedl1.evaluation.scoring import change_text, relative_change
from sortedl1.text import with_count
from sortedl1.tuning import Tuning
from sortedl1.tuning.decision import Candidate, gain_parts, gain_text, setting_text
from sortedl1.tuning.maps import pooled_scores

_ESTIMATE = "An estimate: with no truth, settings are scored on measurements held out."


def waiting() -> Markup:
    """Return what stands in the answer's place until there is one."""
    heading = tag("div", "Searching for the best setting…", class_="setting")
    return tag("div", heading, class_="verdict", data_decision="pending", role="status")


def answer(found: Tuning, *, provisional: bool = False) -> Markup:
    """Return the answer. A provisional one has no advice, since the search goes on."""
    best = found.best
    setting = tag(
        "div",
        "Best so far: " if provisional else "Best setting: ",
        bold(setting_text(best.method, best.setting)),
        " ",
        tag("span", f"for {best.method.label}"),
        class_="setting",
    )
    gains = [_gain(found, item) for item in found.contenders if item.role == "baseline"]
    advice = "Provisional: the search goes on, and this may change." if provisional else None
    return tag(
        "div",
        setting,
        tag("div", *gains, class_="gains"),
        tag("p", advice or _advice(found)),
        tag("p", _ESTIMATE) if found.trials.are_folds else "",
        class_="verdict",
        data_decision="provisional" if provisional else found.verdict.decision,
        role="status",
        style=f"border-color:{method_style.style_of(best.method.name).colour}",
    )


def _gain(found: Tuning, baseline: Candidate) -> Markup:
    figure, interval, detail = _gain_texts(found, baseline)
    return tag(
        "div",
        tag("div", f"Against {baseline.method.label}"),
        tag("div", bold(figure), " ", tag("span", f"95% interval {interval}" if interval else "")),
        tag("div", detail),
        data_against=baseline.method.name,
    )


def _gain_texts(found: Tuning, baseline: Candidate) -> tuple[str, str, str]:
    """The gain over a baseline, its interval if it has one, and what it was measured on."""
    best, noun = found.best, found.trials.noun
    if baseline.failure or best.failure:
        return "–", "", f"{(baseline if baseline.failure else best).method.label} gave no answer."
    if (paired := found.verdict.gains.get(baseline)) is None:
        ours, theirs = pooled_scores(best.seen), pooled_scores(baseline.seen)
        seen = with_count(len(best.seen), noun) if len(best.seen) > 1 else noun
        where = f"On the {seen} that chose it"
        change = relative_change(ours, theirs)
        if ours["recovered"] and not theirs["recovered"]:
            return "recovered", "", f"{where}, which {baseline.method.label} does not recover"
        return _with_measure(change_text(change), found), "", where
    figure, interval = gain_parts(paired)
    unseen = with_count(len(best.unseen), f"unseen {noun}")
    if paired.measure == "mse":
        return _with_measure(figure, found), interval, f"Less error on {paired.wins} of {unseen}"
    ours_share, their_share = (
        sum(score.recovered for score in item.unseen) / len(item.unseen)
        for item in (best, baseline)
    )
    return figure, interval, f"Recovers {ours_share:.0%} of {unseen}, against {their_share:.0%}"


def _with_measure(figure: str, found: Tuning) -> str:
    if figure == "–":
        return figure
    return f"{figure} held-out MSE" if found.trials.are_folds else f"{figure} MSE"


def _advice(found: Tuning) -> str:
    verdict, best = found.verdict, found.best
    choice = verdict.choice
    if verdict.decision == "untested" or best.failure:
        return verdict.reason
    if verdict.decision == "tuned":
        return "It does better than every untuned method here."
    if verdict.decision == "no need":
        return f"Tuning gains nothing here: {choice.name} does as well."
    if verdict.decision == "unclear":
        close = [
            item
            for item, paired in verdict.gains.items()
            if paired.outcome == "unclear" and item.role not in ("best", "yours")
        ]
        rival = min(close, key=lambda item: verdict.gains[item].advantage)
        return f"These {found.trials.noun}s show no clear gain over {rival.name}."
    if choice.role == "baseline":
        return f"Tuning does not help here: {choice.name} does better."
    lead = gain_text(gain(choice.unseen, best.unseen, verdict.measure), "95% interval ")
    measure = "in MSE" if verdict.measure == "mse" else "in the share recovered"
    untuned = "" if choice.role in ("best", "yours") else ", with no tuning,"
    return f"{choice.name}{untuned} does better than this setting: {lead} {measure}."
