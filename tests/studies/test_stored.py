"""The stored results: that they are what their commands make, and what they show."""

import gzip
import shlex
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sortedl1 import METHODS, Problem, metrics, solve
from sortedl1.cli import build_parser
from sortedl1.cli.study import study_from
from sortedl1.signals import open_recording
from sortedl1.studies import against_published, donoho_tanner, half_success, stored_results
from sortedl1.studies.published import agreement
from sortedl1.studies.results_file import by_method, read_header
from sortedl1.studies.stored import STORED, stored_path
from tests.support.published_margins import margins

stored = cache(stored_results)
SAMPLE = 2
STALE = "run scripts/build_stored_studies.py --method NAME"


@pytest.mark.parametrize("name", STORED)
def test_each_is_whole_and_carries_its_command(name):
    results = stored(name)
    # A new method need not have stored results; the pages say where it has none.
    assert results.study == replace(STORED[name], methods=results.study.methods), STALE
    made = study_from(build_parser().parse_args(shlex.split(results.command)[1:]))
    assert replace(made, methods="l1") == replace(STORED[name], methods="l1")
    assert results.done == results.total and not results.failures
    assert results.table["seconds"].gt(0).all()
    with gzip.open(stored_path(name)) as file:
        assert by_method(read_header(file, name), "revisions") == results.study.revisions(), STALE


def test_nothing_else_is_stored():
    folder = stored_path("ecg-table").parent
    assert set(folder.glob("*.gz")) == set(map(stored_path, STORED))
    with pytest.raises(ValueError, match="choose from"):
        stored_results("../ecg/mitdb208")


def problem_of(study, row, request):
    """Made from a row's own seed, without the runner."""
    if study.NAME == "ecg-table":
        folder = request.getfixturevalue("physionet_data") / "files/ptbdb/1.0.0/patient001"
        start = 1024 * row["window"]
        signal = open_recording(folder / "s0010_re.hea").read(row["channel"], start, start + 1024)
        return Problem.measure(signal.samples, row["m"], seed=row["seed"], wavelet="db10")
    noise = row["snr_db"] if getattr(study, "snr_db", None) else None
    return Problem.synthetic(
        study.kind,
        study.n,
        row["m"],
        row["s"],
        sensing=study.sensing,
        seed=row["seed"],
        snr_db=noise,
    )


def error_of(problem, method):
    found = solve(problem, method, **METHODS[method].select({"alpha": problem.suggested_alpha()}))
    return metrics.mse(found.x, problem.truth)


def equal(one, other):
    """To the six digits that are stored; below 1e-16 an MSE is nothing but rounding."""
    return one == pytest.approx(other, rel=2e-5, abs=1e-16)


def hangs_on_rounding(problem, method, error):
    """Whether a change in the last digits of b changes the answer, as another processor would."""
    nudges = 1 + 1e-13 * np.random.default_rng(0).standard_normal((4, problem.m))
    return any(
        not equal(error_of(replace(problem, b=problem.b * n), method), error) for n in nudges
    )


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * ("phase" not in name)) for name in STORED],
)
def test_a_sample_recomputed_from_its_seeds_is_equal(name, request):
    results, excused = stored(name), 0
    count = len(results.study.methods)
    for trial in np.random.default_rng(0).choice(results.done, SAMPLE, replace=False):
        rows = results.table[count * trial : count * (trial + 1)]
        problem = problem_of(results.study, rows.iloc[0], request)
        for method, kept in zip(rows["method"], rows["mse"], strict=True):
            if method in METHODS and not equal(error := error_of(problem, method), kept):
                assert hangs_on_rounding(problem, method, error), f"{method}, {trial}: {STALE}"
                excused += 1
    assert excused <= SAMPLE * count // 3


@pytest.mark.parametrize("name", ["phase-transition", "phase-boundary", "recovery-curve"])
def test_the_stored_seeds_are_those_that_the_command_draws(name):
    drawn = [at["seed"] for at in STORED[name].coordinates()]
    assert stored(name).table.query("method == 'l1'")["seed"].to_list() == drawn
    assert stored(name).summary["trials"].eq(STORED[name].trials).all()


def test_l1_meets_the_donoho_tanner_curve():
    line = half_success(stored("phase-transition").summary).loc[20:80, "l1"]
    assert len(line) == 7
    assert np.all(np.abs(line / line.index - donoho_tanner(line.index / 100)) <= 0.06)


def test_the_sorted_methods_recover_40_nonzeros_and_l1_hardly_does():
    rates = stored("recovery-curve").summary.query("s == 40").set_index("method")["success"]
    assert min(rates["two-level"], rates["multi-level"]) >= 0.8
    assert rates["l1"] <= 0.2


@pytest.fixture(scope="module")
def ecg_means():
    results = stored("ecg-table")
    assert len(results.summary) == 15 * 3 * len(results.study.methods)
    assert results.summary["trials"].eq(37).all()
    return agreement(against_published(results.study, results.summary)).set_index(["m", "method"])


@pytest.mark.parametrize("m", [256, 512])
def test_multi_level_errors_follow_the_published_ones_across_channels(ecg_means, m):
    assert ecg_means.loc[(m, "multi-level"), "correlation"] >= 0.95


def test_multi_level_beats_l1_on_the_papers_record(ecg_means):
    errors = ecg_means.loc[256, "ours"]
    assert errors["multi-level"] <= 0.8 * errors["l1"]
    assert errors["multi-level-ist"] <= 0.9 * errors["l1"]


def test_adaptive_beats_the_best_published_figure_in_every_row():
    rows = margins(stored("ecg-table"))
    assert len(rows) == 45 and rows["margin"].gt(0).all()
