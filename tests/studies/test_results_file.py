"""The results file: what pandas sees, and what resuming keeps and refuses."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest

from sortedl1 import Problem, compare, metrics, recover, solve
from sortedl1.methods.table import REVISIONS
from sortedl1.studies import PhaseTransition, RecoveryCurve, load_results, results_file, run_study
from sortedl1.studies import results as results_module

SETTINGS = {"n": 24, "m": [10, 16], "s": [3, 8], "trials": 3, "methods": ["l1", "two-level"]}
STUDY = PhaseTransition(**SETTINGS)


@pytest.fixture
def path(tmp_path):
    run_study(STUDY, tmp_path / "study.csv", workers=1)
    return tmp_path / "study.csv"


def untimed(results):
    return results.table.drop(columns="seconds")


def test_pandas_opens_it_and_each_row_is_the_problem_of_its_seed(path):
    table = pd.read_csv(path, comment="#")
    assert ",".join(table) == "m,s,trial,seed,method,success,linf,mse,seconds,status"
    assert len(table) == 4 * 3 * 2 and set(table["success"]) == {0, 1}
    for row in table.itertuples():
        problem = Problem.synthetic("gaussian", 24, row.m, row.s, seed=row.seed)
        error = np.abs(solve(problem, row.method).x - problem.truth).max()
        assert row.linf == pytest.approx(error, rel=1e-5, abs=1e-12)
        assert row.success == (error < 1e-3)
    header = json.loads(path.read_text().splitlines()[0][2:])
    assert (header["format_version"], header["total"]) == (1, 12)
    assert header["command"] == STUDY.command()


def test_noise_and_held_parameters_reach_the_methods():
    study = RecoveryCurve(n=40, m=20, s=4, snr_db=[10, 40], trials=2, K=5, methods="two-level")
    table = run_study(study, workers=1).table
    assert table.groupby("trial")["seed"].nunique().eq(1).all()
    for row in table.itertuples():
        problem = Problem.synthetic("gaussian", 40, 20, 4, seed=row.seed, snr_db=row.snr_db)
        found = solve(problem, "two-level", K=5, alpha=problem.suggested_alpha())
        assert row.mse == pytest.approx(metrics.mse(found.x, problem.truth), rel=1e-5)


def test_it_resumes_in_another_version_and_after_another_method_is_revised(path, monkeypatch):
    expected = untimed(load_results(path))
    begun = b"".join(path.read_bytes().splitlines(keepends=True)[:7])
    begun = begun.replace(b'"version": "', b'"version": "0.')
    path.write_bytes(begun)
    monkeypatch.setitem(REVISIONS, "isd", 99)
    assert untimed(run_study(STUDY, path, workers=1)).equals(expected)
    assert list(path.parent.iterdir()) == [path]
    path.unlink()
    assert run_study(STUDY, path, workers=1).done == run_study(STUDY, path, workers=1).done == 12


def test_a_file_cut_off_at_any_byte_resumes_to_the_same_results(path):
    whole, expected = path.read_bytes(), untimed(load_results(path))
    opening = len(b"".join(whole.splitlines(keepends=True)[:2]))
    anywhere = np.random.default_rng(0).integers(0, len(whole), 25).tolist()
    for size in [0, 1, opening - 1, opening, opening + 1, len(whole) - 1, *anywhere]:
        # A power cut can leave zeros where the last bytes were to go.
        path.write_bytes(whole[:size] + b"\0" * (9 * (size % 2) * (size > opening)))
        saved = max(whole[:size].count(b"\n") - 2, 0) // 2
        if size >= opening:
            assert load_results(path).done == saved
        counts = []
        found = run_study(STUDY, path, workers=1, progress=lambda n, _, c=counts: c.append(n))
        assert (counts[0], counts[-1]) == (saved, 12)
        pd.testing.assert_frame_equal(untimed(found), expected)


def test_a_finished_study_is_left_as_it_is(path):
    before = path.read_bytes()
    assert run_study(STUDY, path).done == 12
    assert path.read_bytes() == before


def lines_swapped(content):
    lines = content.splitlines(keepends=True)
    lines[4], lines[6] = lines[6], lines[4]
    return b"".join(lines)


@pytest.mark.parametrize(
    ("study", "edit", "message"),
    [
        (PhaseTransition(**SETTINGS, seed=1), bytes, "other settings: seed was 0, not 1"),
        (PhaseTransition(**SETTINGS | {"trials": 4}), bytes, "trials was 3, not 4"),
        (PhaseTransition(**SETTINGS | {"methods": "l1"}), bytes, "methods was"),
        (RecoveryCurve(), bytes, "study was phase-transition, not recovery-curve"),
        (STUDY, lambda c: c.replace(b'"total"', b'"revisions": {"l1": 9}, "total"'), "revision 9"),
        (STUDY, lambda c: c.replace(b'_version": 1', b'_version": 2'), "Upgrade"),
        (STUDY, lambda c: b"my,own\n1,2\n", "not a file of study results"),
        (STUDY, lambda c: b"precious", "not a file of study results"),
        (STUDY, lines_swapped, "edited or damaged at line 5"),
    ],
)
def test_any_other_file_is_refused_and_unharmed(path, study, edit, message):
    path.write_bytes(content := edit(path.read_bytes()))
    with pytest.raises(ValueError, match=message):
        run_study(study, path, workers=1)
    assert path.read_bytes() == content


def test_a_file_with_no_trial_blocks_no_other_study(path):
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:2]))
    assert run_study(PhaseTransition(**SETTINGS, seed=1), path, workers=1).study.seed == 1


def test_success_means_what_it_means_in_a_comparison():
    """An error of 0.0005 is too much where the signal itself is small."""

    def shrunk(A, b):
        x = recover(A, b, "l1").x
        return x - 5e-4 * (np.arange(x.size) == 0)

    table = run_study(RecoveryCurve(n=20, m=15, s=1, trials=60, methods=shrunk), workers=1).table
    assert table["linf"].lt(1e-3).all() and set(table["success"]) == {0, 1}
    for row in table.itertuples():
        problem = Problem.synthetic("gaussian", 20, 15, 1, seed=row.seed)
        assert row.success == compare(problem, shrunk).scores["shrunk"]["recovered"]


def test_two_runs_cannot_share_a_file(path):
    with (
        results_file.open_for_writing(path),
        pytest.raises(ValueError, match="Another run is writing"),
    ):
        run_study(STUDY, path, workers=1)


def test_a_name_that_promises_another_format_is_refused(tmp_path):
    with pytest.raises(ValueError, match="plain CSV"):
        run_study(STUDY, tmp_path / "study.csv.gz")
    with pytest.raises(ValueError, match="Cannot write"):
        run_study(STUDY, tmp_path)


def test_damaged_files_are_refused_in_words(path):
    whole = path.read_bytes()
    assert load_results(gzip.compress(whole)).done == 12
    assert load_results(whole.replace(b"\n", b"\r\n")).table.equals(load_results(whole).table)
    for content in (
        b"",
        gzip.compress(whole)[:-30],
        whole.replace(b'"n": 24', b'"n": "x"'),
        whole.replace(b'"kind"', b'"sort"'),
        whole.replace(b"phase-transition", b"other"),
        whole.replace(b"linf,", b""),
        whole.replace(b"\n10,3,", b"\nten,3,"),
    ):
        with pytest.raises(ValueError, match="study results"):
            load_results(content)
    with pytest.raises(ValueError, match="Cannot open"):
        load_results(path.with_name("missing.csv"))


def test_the_streamed_summary_is_that_of_the_whole_table(path, monkeypatch):
    monkeypatch.setattr(results_module, "_TRIALS_AT_ONCE", 5)
    summary = results_module.load_summary(path).set_index(["m", "s", "method"]).sort_index()
    groups = pd.read_csv(path, comment="#").groupby(["m", "s", "method"])
    assert summary["trials"].eq(3).all()
    for figure in ("success", "mse", "seconds"):
        assert np.allclose(summary[figure], groups[figure].mean())
        assert np.allclose(summary[f"{figure}_sem"], groups[figure].sem())
