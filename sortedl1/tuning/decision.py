"""From the scores on unseen trials to a decision, in words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from sortedl1.evaluation.paired import MIN_TRIALS, Gain, Measure, choose_measure, gain
from sortedl1.evaluation.scoring import RunScore, change_text, relative_change
from sortedl1.evaluation.trials import Trials
from sortedl1.methods.method import Method
from sortedl1.text import with_count
from sortedl1.tuning.maps import pooled_scores

Role = Literal["baseline", "rival", "paper", "default", "yours", "best"]
Decision = Literal["tuned", "other", "no need", "unclear", "untested"]
ESTIMATE = (
    "With no truth, this is an estimate: every error is that of predicting measurements held out."
)
_FRACTIONS = {
    1 / 2: "half",
    1 / 3: "a third of",
    1 / 4: "a quarter of",
    1 / 5: "a fifth of",
    1 / 6: "a sixth of",
    1 / 8: "an eighth of",
    1 / 10: "a tenth of",
}


def setting_text(method: Method, values: Mapping[str, Any]) -> str:
    """Write the values of a method's axes: "K = 40, r = 2.5"."""
    shown = [item for item in method.takes if item.name in values and item.name in method.axes]
    return ", ".join(f"{item.label} = {values[item.name]:.4g}" for item in shown)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A method with a fixed `setting`, and its scores on the `seen` and the `unseen` trials.

    The `role` of a method that is tuned is "best", "yours", or, untuned, "paper" or "default".
    """

    method: Method
    role: Role
    setting: Mapping[str, Any]
    seen: tuple[RunScore, ...] = ()
    unseen: tuple[RunScore, ...] = ()

    @property
    def failure(self) -> str | None:
        """Why it gave no answer on some trial."""
        return next((score.failure for score in self.seen + self.unseen if score.failure), None)

    @property
    def values(self) -> dict[str, Any]:
        """Its setting, and for the rest what it ended with on the first trial."""
        return {**((self.seen[0].final_parameters if self.seen else None) or {}), **self.setting}

    @property
    def name(self) -> str:
        """How a sentence calls it."""
        label = self.method.label
        if self.role in ("best", "yours"):
            return f"{label} with {setting_text(self.method, self.setting)}"
        ending = {"paper": " on the paper's schedule", "default": " with its defaults"}
        return label + ending.get(self.role, "")


@dataclass(frozen=True, eq=False)
class Verdict:
    """What to use, and why.

    Attributes
    ----------
    decision : str
        "tuned": the best setting beats all that need no tuning. "other": something beats it.
        "no need": something untuned does the same on every trial. "unclear": the trials cannot
        tell. "untested": there are too few unseen trials, or nothing to compare with.
    choice : Candidate
        What to use; where that is unclear, whichever leads, or if neither, the untuned one.
    headline, reason : str
        The same in plain text.
    measure : {"mse", "recovered"}
    gains : mapping of Candidate to Gain
        The best setting against each other candidate, on the unseen trials.
    """

    decision: Decision
    choice: Candidate
    headline: str
    reason: str
    measure: Measure
    gains: Mapping[Candidate, Gain]


def decide(best: Candidate, others: Sequence[Candidate], trials: Trials) -> Verdict:
    """Judge the setting that the seen trials chose. `others` come simplest first."""
    others = [item for item in others if not item.failure]
    count = len(best.unseen)
    unseen = with_count(count, f"unseen {trials.noun}")
    measure = choose_measure([item.unseen for item in (best, *others)]) if count else "mse"
    gains = {item: gain(best.unseen, item.unseen, measure) for item in others if count}

    def verdict(decision: Decision, choice: Candidate, headline: str, reason: str) -> Verdict:
        reason = f"{reason} {ESTIMATE}" if trials.are_folds else reason
        return Verdict(decision, choice, headline, reason, measure, gains)

    def strongest(items: Sequence[Candidate]) -> Candidate:
        return min(items, key=lambda item: gains[item].advantage)

    def versus(ours: Candidate, theirs: Candidate) -> str:
        return _comparison_text(
            ours, theirs, best, gain(ours.unseen, theirs.unseen, measure), unseen
        )

    # Two tuned settings that are level are both good, so only the untuned can block a decision.
    untuned = [item for item in gains if item.role not in ("best", "yours")]
    if best.failure and gains:
        failed = sum(bool(score.failure) for score in best.unseen)
        choice = min(others, key=lambda item: pooled_scores(item.unseen)["mse"])
        reason = f"{best.name} gave no answer on {failed} of {unseen}."
        return verdict("other", choice, f"Use {choice.name}: the tuned setting fails", reason)
    if count < MIN_TRIALS or not untuned:
        missing = f"A verdict takes {MIN_TRIALS} unseen trials, and this has {count or 'none'}"
        missing = missing if count < MIN_TRIALS else "Nothing else gave an answer"
        leader = min((*others, best), key=lambda item: pooled_scores(item.seen)["mse"])
        reason = f"{missing}. The best setting is scored where it was chosen, which flatters it."
        if leader is not best:
            tied = relative_change(pooled_scores(leader.seen), pooled_scores(best.seen)) == 0
            reason += f" Even so, {leader.name} does {'as well' if tied else 'better'} there."
        return verdict("untested", leader, f"No verdict on {best.name}", reason)
    if ahead := [item for item in gains if gains[item].outcome == "worse"]:
        choice = strongest(ahead)
        reason = f"The best setting found is {best.name}. {versus(choice, best)}"
        return verdict("other", choice, f"Use {choice.name}: it beats the tuned setting", reason)
    if same := [item for item in untuned if gains[item].outcome == "same"]:
        choice = same[0]
        alike = "recover all" if all(m.recovered for m in best.unseen) else "score the same on all"
        reason = f"Both it and the best setting found, {best.name}, {alike} {unseen}."
        return verdict("no need", choice, f"Use {choice.name}: tuning gains nothing", reason)
    if close := [item for item in untuned if gains[item].outcome == "unclear"]:
        rival = strongest(close)
        reason = versus(best, rival)
        if not trials.are_folds:
            reason += " More unseen trials may tell them apart."
        if gains[rival].advantage > 0:
            return verdict("unclear", best, f"{best.name} leads, but not clearly", reason)
        return verdict("unclear", rival, f"Use {rival.name}: tuning shows no gain over it", reason)
    reason = f"It beats every untuned method here. {versus(best, strongest(untuned))}"
    return verdict("tuned", best, f"Use {best.name}", reason)


def gain_text(paired: Gain, interval_label: str = "") -> str:
    """Write a gain with its interval: "−12% (−15% to −8.1%)", "× 6.2 (5.2 to 7.4)" or in points."""
    estimate, interval = gain_parts(paired)
    return f"{estimate} ({interval_label}{interval})" if interval else estimate


def gain_parts(paired: Gain) -> tuple[str, str]:
    """Write a gain's estimate, and its interval, which is empty if there is none."""
    if paired.outcome == "same" or math.isnan(paired.estimate):
        return "same" if paired.outcome == "same" else "–", ""
    if paired.measure == "recovered":
        write, form = _points, "{} points"
    elif paired.estimate >= 1 or paired.high >= 9:  # hundreds of percent are hard to read
        write, form = _factor, "× {}"
    else:
        write, form = _percent, "{}"
    interval = "" if math.isnan(paired.low) else f"{write(paired.low)} to {write(paired.high)}"
    return form.format(write(paired.estimate)), interval


def _factor(ratio: float) -> str:
    factor = 1 + ratio
    return f"{factor:#.2g}" if factor < 9.95 else f"{factor:,.0f}" if factor < 1e5 else "over 10⁵"


def _percent(ratio: float) -> str:
    return change_text(ratio) if ratio else "0%"


def _points(ratio: float) -> str:
    return f"{100 * ratio:+.0f}".replace("-", "−") if round(100 * ratio) else "0"


def _comparison_text(
    ours: Candidate, theirs: Candidate, best: Candidate, paired: Gain, trials: str
) -> str:
    our_name, their_name = (
        "the tuned setting" if item is best else item.name for item in (ours, theirs)
    )
    figure = gain_text(paired, "95% interval ")
    if paired.measure == "recovered":
        a, b = (sum(score.recovered for score in item.unseen) for item in (ours, theirs))
        return f"Of {trials}, {our_name} recovers {a}, and {their_name} recovers {b}: {figure}."
    if paired.outcome == "better" and (share := _fraction_text(1 + paired.estimate)):
        return (
            f"On {trials}, {our_name} has {share} the error of {their_name}: "
            f"{figure} in MSE, and less on {paired.wins} of them."
        )
    return (
        f"On {paired.wins} of {trials}, {our_name} has less error than {their_name}; "
        f"the typical change in MSE is {figure}."
    )


def _fraction_text(ratio: float) -> str:
    """Say a ratio of about a half or less as a fraction, which is easier to grasp than "−84%"."""
    if not ratio < 0.55:
        return ""
    if ratio < 0.095:
        return "under a tenth of"
    nearest = min(_FRACTIONS, key=lambda fraction: abs(math.log(fraction / ratio)))
    return f"about {_FRACTIONS[nearest]}"
