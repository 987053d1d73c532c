"""Every sentence on the stage, in each kind of state, against the library called directly."""

import itertools
import re

import numpy as np
import pytest

import sortedl1 as sl
from dashboard.glossary import ABBREVIATIONS
from dashboard.problem.presets import PRESETS
from dashboard.problem.problem_spec import Measuring, ProblemSpec, Window
from dashboard.problem.sources import Synthetic, bundled
from dashboard.problem.title import title
from sortedl1.evaluation.verdict import verdict
from tests.dashboard.pages import rows_in, words
from tests.dashboard.views.explore.scenes import SMALL, drawn, scene_of, trace

PROBLEMS = {
    "easy": ProblemSpec(Synthetic("gaussian", 64, 4), Measuring(24)),
    "borderline": ProblemSpec(Synthetic("gaussian", 64, 10), Measuring(24, seed=1)),
    "hopeless": ProblemSpec(Synthetic("sign", 64, 30), Measuring(24)),
    "noisy": ProblemSpec(Synthetic("gaussian", 64, 6), Measuring(24, snr_db=30)),
    "doppler": ProblemSpec(Synthetic("doppler", 64, None), Measuring(62, wavelet="db4")),
    "ecg": ProblemSpec(Window(bundled.opened(), 0, 360, 128), Measuring(48, wavelet="db4")),
}
NAMES = {
    "l1": "ℓ1",
    "irl1": "IRL1 by value",
    "two-level": "two-level sorted IRL1",
    "multi-level": "multi-level sorted IRL1",
    "multi-level-ist": "multi-level IST",
}
MARGIN = r"(the same as|over 1,000 times|[\d.]+ times|[\d.]+% (?:below|above)) (?:that of )?"


def check_margin(said, ours, theirs):
    ratio = ours["mse"] / theirs["mse"] if theirs["mse"] else np.inf
    if said == "the same as":
        assert abs(ratio - 1) < 5e-4 or (ours["recovered"] and theirs["recovered"])
    elif said.startswith("over"):
        assert ratio > 1000
    elif said.endswith("times"):
        assert float(said.split()[0]) == pytest.approx(ratio, rel=0.05)
    else:
        sign = -1 if said.endswith("below") else 1
        assert sign * (ratio - 1) > 0
        assert float(said.split("%")[0]) == pytest.approx(100 * abs(ratio - 1), abs=0.51)


def check_verdict(sentence, scores, subject, problem):
    """Read the sentence back into claims, and hold each against the scores."""
    sentence, keys = sentence.lower(), (subject, "l1", "irl1")

    def named(text):
        return {key for key in keys if NAMES[key].lower() in re.split(" and |, ", text)}

    won = {key for key in keys if scores[key]["recovered"]}
    assert NAMES[subject].lower() in sentence
    if problem.basis is not None or problem.noise:
        assert not re.search("not recover|(do|does) not\\.", sentence)
    if re.fullmatch(r".* recovers the signal, and so do ℓ1 and irl1 by value\.", sentence):
        assert won == set(keys)
    elif found := re.fullmatch(r"(.*) recovers? the signal; (.*) do(?:es)? not\.", sentence):
        assert (named(found[1]), named(found[2])) == (won, set(keys) - won)
    else:
        form = rf"(.*) its mse is {MARGIN}ℓ1's and {MARGIN}irl1 by value\."
        opening, *margins = re.fullmatch(form, sentence).groups()
        for said, baseline in zip(margins, ("l1", "irl1"), strict=True):
            check_margin(said, scores[subject], scores[baseline])
        beaten = ("neither", "one", "both")[sum("below" in said for said in margins)]
        assert not won if "does not recover" in opening else f"beats {beaten}" in opening


@pytest.mark.parametrize("with_noise", [False, True])
def test_the_verdict_is_true_whoever_wins(with_noise):
    problem = (PROBLEMS["noisy"] if with_noise else SMALL).build()
    for errors in itertools.product((0, 1e-4, 0.02, 1, 1.02, 3), repeat=3):
        comparison = sl.Comparison(problem, {})
        for name, error in zip(("l1", "irl1", "multi-level"), errors, strict=True):
            comparison = comparison.including(name, problem.truth + error)
        sentence = verdict(problem, comparison.scores, "multi-level", NAMES)
        check_verdict(sentence, comparison.scores, "multi-level", problem)


@pytest.mark.parametrize("name", PROBLEMS)
def test_what_the_stage_says_of_finished_runs(name):
    scene, problem = scene_of(PROBLEMS[name]), PROBLEMS[name].build()
    adaptive = sl.compare(problem, "adaptive").scores["adaptive"]
    for K in (None, 0, 8, 63):
        held = {} if K is None else {"K": K, "r": 3, "omega": 0.1}
        comparison = sl.compare(problem, list(NAMES), **held)
        scores = comparison.scores
        for focus in NAMES:
            slots = drawn(scene, focus=focus, **held)
            subject = "multi-level" if focus in ("l1", "irl1") else focus
            check_verdict(words(slots["verdict"]), scores, subject, problem)

            line, ours = words(slots["adaptive"]), scores[subject]
            ratio = adaptive["mse"] / ours["mse"] if ours["mse"] else np.inf
            assert ("recovers" in line) == adaptive["recovered"]
            assert (" too" in line) == (adaptive["recovered"] and ours["recovered"])
            assert ratio < 1 if "better" in line else ratio > 1 or "worse" not in line

            ending, result = slots["narration"], comparison.results[focus]
            assert ("true signal" in ending) == scores[focus]["recovered"]
            if "local minimum" in ending:
                assert result.status == "local minimiser" and not scores[focus]["recovered"]
            assert f"after {result.steps[-1]:,} iter" in ending or not result.steps[-1]

        for card in rows_in(slots["cards"]):
            assert float(card["mse"]) == pytest.approx(scores[card["method"]]["mse"], abs=1e-20)
            assert ("✓" in card["text"]) == scores[card["method"]]["recovered"]
        notes = words(slots["notes"])
        assert ("ℓ1 itself" in notes) == (K == 0)
        assert K is None or ("exceeds m" in notes) == (problem.m < K)
        assert ("no method can single" in notes) == (name == "hopeless")
        shown = words(slots["verdict"] + slots["cards"])
        for short, long in ABBREVIATIONS.items():
            assert (f"{short}: {long}" in slots["abbreviations"]) == (short in shown)


@pytest.mark.parametrize("name", ["borderline", "ecg"])
@pytest.mark.parametrize("focus", ["irl1", "two-level", "multi-level", "multi-level-ist"])
def test_what_the_stage_says_along_the_timeline(name, focus):
    scene, problem = scene_of(PROBLEMS[name]), PROBLEMS[name].build()
    held = {"K": 8, "r": 3, "omega": 0.1}
    result = sl.solve(problem, focus, **sl.METHODS[focus].select(held))
    for moment in range(12):
        slots = drawn(scene, focus=focus, moment=moment, **held)
        said, ranks = slots["narration"], slots["ranks"]
        bars = [item for item in ranks["data"] if item.get("type") == "bar"]
        x, y = (np.concatenate([item[axis] for item in bars]) for axis in "xy")
        if "Sorted sizes" in ranks["title"]:
            assert np.all(np.diff(y[np.argsort(x)]) <= 0)
        assert not (ranks["glide"] and focus == "multi-level-ist")
        lam = trace(ranks, "λ")["y"]
        if "all zeros" in said:
            assert not result.iterates[0].any()
        if "every weight is 1" in said:
            np.testing.assert_allclose(result.iterates[0], sl.solve(problem, "l1").x, atol=1e-9)
            assert np.all(lam == 1)
        if found := re.search(r"the (\d+) largest pay ([\d.]+); all others pay 1", said):
            count = int(found[1])
            assert lam[:count] == pytest.approx(float(found[2])) and np.all(lam[count:] == 1)
        if found := re.search(r"rise from ([\d.]+) for the largest to 1 at rank (\d+)", said):
            assert lam[0] == pytest.approx(float(found[1]), rel=0.05)
            assert np.argmax(lam == 1) + 1 == int(found[2])


def test_k_too_large_headlines_the_failure():
    preset = PRESETS["large-k"]
    held = {name: preset.settings[name] for name in ("K", "r", "omega")}
    said = words(drawn(scene_of(preset.problem_spec(0)), **held)["verdict"])
    assert said.startswith("Multi-level sorted IRL1 does not recover")


def test_the_title_names_the_signal_its_place_and_its_basis():
    assert title(SMALL).startswith("A sparse signal: 12 spikes among 64 numbers, from 24 random")
    assert "not sparse" in title(ProblemSpec(Synthetic("sign", 64, 60), Measuring(24)))
    assert title(PROBLEMS["ecg"]) == (
        "A real ECG, from mitdb/208, lead MLII, 1.000–1.356 s: 128 samples, taken as sparse "
        "in db4 "
        "wavelets, from 48 random measurements"
    )
