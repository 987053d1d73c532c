"""The dashboard's terms. A text marks one as [[sparse]], or as [[sparsity:sparse]].

A scene that shows such text adds `popovers()` to its layout, and `CSS` to its own.
"""

import re
from dataclasses import dataclass
from html import unescape
from pathlib import Path

from dashboard.kit.html import Markup, as_html, bold, join, substitute, tag

CSS = Path(__file__).with_name("glossary.css").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Term:
    """`meaning` is plain text, and `lesson` names where it is taught, if it is."""

    lesson: str | None
    meaning: str


ABBREVIATIONS = {
    "IRL1": "iteratively reweighted ℓ1",
    "IST": "iterative sorted thresholding",
    "MSE": "mean squared error",
    "PRD": "percentage root-mean-square difference",
}
TERMS = {
    "signal": Term(
        "measure", "The list of n numbers, u, that we want. Its real values are the truth."
    ),
    "measurement": Term(
        "measure", "One weighted sum of a signal's entries. All m of them are written A u = b."
    ),
    "MSE": Term(
        "measure", "Mean squared error: the average of (answer − truth)² over the entries."
    ),
    "recovered": Term(
        "measure", "Exactly right: no entry is off by 0.001, for a signal of ordinary size."
    ),
    "sparse": Term("sparse", "Mostly zeros. The s entries that are not zero are its spikes."),
    "false": Term(
        "sparse",
        "A false entry is nonzero in an answer but zero in the truth. A missed one is the reverse.",
    ),
    "least squares": Term(
        "sparse", "Of all signals that fit the measurements, the one with the least sum of squares."
    ),
    "ℓ1": Term(
        "l1",
        "Said “ell-one”. The ℓ1 norm is the sum of the entries' sizes. As a method, ℓ1 picks the "
        "fitting signal with the least such sum.",
    ),
    "penalty": Term(
        "l1", "A cost for each possible answer. A method looks for the cheapest that fits."
    ),
    "landscape": Term(
        "landscape", "A map of the penalty over a flat slice of the signals that fit."
    ),
    "sorted ℓ1": Term(
        "reweight",
        "The penalty that multiplies each size by a weight λ, the smallest for the largest entry.",
    ),
    "rank": Term("reweight", "An entry's place when sorted by size. The largest has rank 1."),
    "IRL1": Term(
        "reweight",
        "Iteratively reweighted ℓ1: solve, set weights from the answer, solve again. Sorted IRL1, "
        "the paper's Algorithm 1, sets them by rank.",
    ),
    "local minimiser": Term(
        "reweight",
        "The bottom of one valley. Sorted ℓ1 is nonconvex: it has many, and another may be deeper.",
    ),
    "K": Term("large-k", "How many of the largest entries are favoured with a small weight."),
    "two-level": Term(
        "weights", "The weight ω (omega) for the K largest entries, and 1 for the rest."
    ),
    "multi-level": Term(
        "weights", "Weights that rise with rank, at the rate r, to reach 1 at rank K."
    ),
    "ω": Term("weights", "Omega, the two-level discount: 0 makes K entries free, and 1 is ℓ1."),
    "r": Term("weights", "The multi-level rate: a larger r is a deeper discount, and 0 is ℓ1."),
    "IRL1 by value": Term(
        "rank",
        "The older IRL1, whose weight ε / (size + ε) depends on an entry's size, not its rank.",
    ),
    "baseline": Term("rank", "A method to measure the others against: here ℓ1 and IRL1 by value."),
    "IST": Term(
        "ist",
        "Iterative sorted thresholding, the paper's Algorithm 2: step towards a better fit, shrink "
        "each entry by its rank's weight, repeat.",
    ),
    "objective": Term(
        "ist", "What IST lowers: the penalty plus α (alpha) times the misfit ‖A u − b‖²."
    ),
    "L": Term("step", "How sharply the misfit curves. Steps shorter than 1/L are safe."),
    "wavelet": Term(
        "ecg",
        "A short wiggle. Shifted and stretched copies add up to any signal; their amounts are its "
        "coefficients.",
    ),
    "db10": Term("ecg", "One of Daubechies' wavelets. It ignores polynomials up to degree 9."),
    "db4": Term("ecg", "A shorter Daubechies wavelet. It ignores polynomials up to degree 3."),
    "Haar": Term("ecg", "The simplest wavelet: one step up, one down. It ignores only constants."),
    "window": Term("ecg", "A stretch of a long recording, measured and recovered on its own."),
    "relative error": Term(
        "rank", "‖answer − truth‖ / ‖truth‖. Unlike the MSE, it is the same in any units."
    ),
    "ℓp": Term(None, "The penalty that adds up each size to a power p below 1. It is nonconvex."),
    "SCAD": Term(
        None,
        "Smoothly clipped absolute deviation: a penalty that is ℓ1 for small entries, and levels "
        "off for large ones.",
    ),
    "knot": Term(
        None,
        "A size at which SCAD changes form: it bends at one, and is flat past the next.",
    ),
    "basin": Term(None, "All the starts from which an algorithm ends at one local minimiser."),
    "dual vector": Term(
        None,
        "A number for each measurement, y, that proves an exact fit the cheapest: Aᵀy is the "
        "weight times the sign at each nonzero entry, and no larger than the weight elsewhere.",
    ),
    "PRD": Term(
        "ecg", "Percentage root-mean-square difference: the error against the signal's variation."
    ),
    "seed": Term(
        "measure", "The number that fixes a random draw, so that a link shows the same one."
    ),
}
_MARKED_TERM = re.compile(r"\[\[([^]:]+)(?::([^]]+))?]]([.,:;]?)")
_IDS = {name: f"term-{number}" for number, name in enumerate(TERMS)}


def with_term_buttons(content: str) -> Markup:
    """Turn each marked term into a button that shows its meaning, and keep equations whole."""

    def term(found: re.Match[str]) -> Markup:
        shown, name = unescape(found[1]), unescape(found[2] or found[1])
        button = tag(
            "button",
            shown,
            type="button",
            class_="term",
            popovertarget=_IDS[name],
            title=TERMS[name].meaning,
        )
        return tag("span", button, found[3], class_="unbroken")

    return substitute(_MARKED_TERM, term, as_html(content).replace(" = ", Markup("&nbsp;=&nbsp;")))


def popovers() -> Markup:
    """Return the cards that those buttons open."""
    return join(
        tag("div", bold(name), tag("p", term.meaning), popover=True, id=_IDS[name])
        for name, term in TERMS.items()
    )
