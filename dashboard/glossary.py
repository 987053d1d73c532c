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
    "ECG": Term(
        "why",
        "Electrocardiogram: the heart's electrical signal, read from the skin in millivolts (mV).",
    ),
    "median": Term(
        "why", "The middle value, once all are sorted. Half lie below it, and half above."
    ),
    "error": Term(
        "why",
        "The typical gap between answer and truth, as a percentage of the truth's typical size. "
        "0% is perfect, and a flat line scores 100%. An ECG's size is taken from its average.",
    ),
    "PRD": Term(
        None,
        "Percentage root-mean-square difference: the typical gap between answer and truth, as a "
        "share of the truth's typical distance from its average. A flat line scores 100%.",
    ),
    "signal": Term(
        "measure", "The list of n numbers, u, that we want to find. Its real values are the truth."
    ),
    "measurement": Term(
        "measure",
        "One weighted sum: each entry times a known factor, all added up. For short, m of them "
        "are written A u = b, where the table A holds the factors and the list b the sums.",
    ),
    "fit": Term("measure", "An answer fits if it gives the same sums as those that were measured."),
    "MSE": Term(None, "Mean squared error: the average of (answer − truth)² over the entries."),
    "recovered": Term(
        "measure", "Exactly right: no entry is off by 0.001, for a signal of ordinary size."
    ),
    "seed": Term(
        "measure", "The number that fixes a random draw, so that a link always shows the same one."
    ),
    "sparse": Term(
        "sparse", "Mostly zeros. The s entries that are not zero are its spikes, or nonzeros."
    ),
    "false": Term(
        "sparse",
        "A false entry is nonzero in an answer but zero in the truth. A missed one is the reverse.",
    ),
    "least squares": Term(
        "sparse", "Of all signals that fit, the one whose squared entries add up to the least."
    ),
    "ℓ1": Term(
        "l1",
        "Said “ell-one”. The ℓ1 cost, or norm, adds up the entries' sizes, ignoring signs. As a "
        "method, ℓ1 picks the signal that fits at the least such cost.",
    ),
    "penalty": Term(
        "l1", "A cost for each possible answer. A method looks for the cheapest that fits."
    ),
    "landscape": Term(
        "landscape",
        "A map of some of the signals that fit, with the penalty as the height of the ground.",
    ),
    "sorted ℓ1": Term(
        "reweight",
        "The penalty that multiplies each entry's size by a weight, and adds up. The largest "
        "entry gets the smallest weight.",
    ),
    "weight": Term(
        "reweight", "The price that an entry pays for each unit of its size, written λ (lambda)."
    ),
    "rank": Term("reweight", "An entry's place when sorted by size. The largest has rank 1."),
    "IRL1": Term(
        "reweight",
        "Iteratively reweighted ℓ1: solve, set weights from the answer, and solve again. Sorted "
        "IRL1 sets them by rank.",
    ),
    "local minimiser": Term(
        "reweight",
        "An answer that no small change makes cheaper, like the bottom of one valley. Sorted ℓ1 "
        "has many valleys (it is nonconvex), and another may be deeper.",
    ),
    "K": Term("large-k", "How many of the largest entries are favoured with a small weight."),
    "two-level": Term(
        "weights", "The weight ω (omega) for the K largest entries, and 1 for the rest."
    ),
    "multi-level": Term(
        "weights", "Weights that rise to 1 at rank K. Each is the same multiple of the one before."
    ),
    "ω": Term(
        "weights", "Omega: the weight of the K largest entries in two-level weights, from 0 to 1."
    ),
    "r": Term(
        "weights",
        "How steeply multi-level weights rise. Each 1 added to r makes the least weight about "
        "2.7 times smaller.",
    ),
    "IRL1 by value": Term(
        "rank",
        "The older form of iteratively reweighted ℓ1. An entry's weight depends on its size, not "
        "on its rank: the larger it is, the less it pays.",
    ),
    "baseline": Term("rank", "A method to measure the others against: here ℓ1 and IRL1 by value."),
    "IST": Term(
        "ist",
        "Iterative sorted thresholding: step towards a better fit, shrink each entry by an "
        "amount that depends on its rank, and repeat.",
    ),
    "threshold": Term(
        "ist", "The amount by which IST shrinks an entry. One that was smaller becomes zero."
    ),
    "objective": Term(
        "step", "The total that a method tries to lower: the penalty, plus α × the misfit."
    ),
    "L": Term("step", "How sharply the misfit curves. Steps shorter than 1/L are sure to be safe."),
    "noise": Term("noise", "Small random errors in the measurements."),
    "misfit": Term(
        "noise", "How badly an answer misses the measured sums: square each gap, and add them up."
    ),
    "α": Term(
        "noise",
        "Alpha: the price of misfit. The larger it is, the more closely the answer must fit.",
    ),
    "wavelet": Term(
        "ecg",
        "A short wiggle. Shifted and stretched copies of it add up to any signal; the amount of "
        "each copy is its coefficient.",
    ),
    "db10": Term(
        "ecg",
        "A smooth wavelet, number 10 in Ingrid Daubechies' family. Where a signal is smooth, the "
        "narrow copies are hardly needed.",
    ),
    "db4": Term("ecg", "A shorter, more jagged wavelet: number 4 in Daubechies' family."),
    "Haar": Term("ecg", "The simplest wavelet: one step up, and one down."),
    "window": Term("ecg", "A piece of a long recording, measured and recovered on its own."),
    "held out": Term(
        "choosing",
        "Measurements that are set aside while solving, and then used to test the answer.",
    ),
    "band": Term(
        "choosing",
        "All the wavelets of one width. Wide ones draw slow changes, and narrow ones detail.",
    ),
    "Adaptive": Term(
        "choosing",
        "This project's own method. It learns from the measurements which coefficients tend to "
        "be large.",
    ),
    "paper": Term(
        "recap",
        "“Nonconvex Sorted ℓ1 Minimization for Sparse Approximation”, by Huang, Shi and Yan. Its "
        "Algorithm 1 is sorted IRL1, and its Algorithm 2 is IST.",
    ),
    "SCAD": Term(
        "recap",
        "Smoothly clipped absolute deviation: a penalty that grows as ℓ1 does for small entries, "
        "and stops growing for large ones.",
    ),
    "ℓp": Term(
        None,
        "The penalty that raises each size to a power p below 1, and adds up. It has many valleys.",
    ),
    "knot": Term(
        None, "A size at which SCAD changes form: it bends at one, and is flat past the next."
    ),
    "basin": Term(None, "All the starting points from which a method ends in the same valley."),
    "dual vector": Term(
        None,
        "One number for each measurement, y, which together prove that no answer that fits is "
        "cheaper. Multiply an entry's factors by them and add up: the total must be the entry's "
        "weight, with its sign, or for a zero entry no more than that weight in size.",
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
