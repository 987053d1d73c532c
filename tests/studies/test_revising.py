"""A results file whose method has a new revision."""

import shutil

import pytest

from sortedl1.methods.table import REVISIONS
from sortedl1.studies import RecoveryCurve, load_results, run_study
from sortedl1.studies.study import StudyError

STUDY = RecoveryCurve(
    n=24,
    m=12,
    s=[3, 8],
    trials=4,
    methods=["l1", "irl1", "two-level"],
    K=4,
    parameters={"epsilon": 0.5},
)


def untimed(path):
    return load_results(path).table.drop(columns="seconds")


def names_beside(path):
    return sorted(file.name for file in path.parent.iterdir())


@pytest.fixture
def expected(tmp_path_factory):
    path = tmp_path_factory.mktemp("fresh") / "study.csv"
    run_study(STUDY, path, workers=1)
    return path


@pytest.fixture
def path(expected, tmp_path, monkeypatch):
    """Five trials and part of a sixth, with wrong rows for irl1, which is then revised."""
    lines = expected.read_bytes().splitlines(keepends=True)
    wrong = [line.replace(b",irl1,", b",irl1,7") if line[:1] != b"#" else line for line in lines]
    (tmp_path / "study.csv").write_bytes(b"".join(wrong[:18]) + wrong[18][:9])
    monkeypatch.setitem(REVISIONS, "irl1", 2)
    return tmp_path / "study.csv"


def test_only_the_revised_rows_are_computed_again(path, expected, caplog):
    old, counts = path.read_bytes(), []
    assert load_results(path).revised == ("irl1",)
    results = run_study(STUDY, path, workers=1, progress=lambda done, _: counts.append(done))
    assert untimed(path).equals(untimed(expected)) and results.revised == ()
    kept = [line for line in old.splitlines()[2:17] if b",irl1," not in line]
    assert [line for line in path.read_bytes().splitlines()[2:17] if b",irl1," not in line] == kept
    assert path.with_name("study.old.csv").read_bytes() == old
    assert names_beside(path) == ["study.csv", "study.old.csv"]
    assert "irl1 have changed" in caplog.text and "study.old.csv" in caplog.text
    assert counts == sorted(counts) and (counts[0], counts[-1]) == (0, 8)


@pytest.mark.parametrize("stop", [0, 1, 5])
def test_it_goes_on_from_where_it_was_stopped(path, expected, stop):
    old, counts = path.read_bytes(), []

    def interrupt(done, total):
        if done >= stop:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(STUDY, path, workers=1, progress=interrupt)
    assert path.read_bytes() == old
    for partial in path.parent.glob("*.partial"):
        partial.write_bytes(partial.read_bytes() + b"12,")  # as a kill may leave it
    run_study(STUDY, path, workers=1, progress=lambda done, _: counts.append(done))
    assert counts[0] == stop and untimed(path).equals(untimed(expected))
    assert names_beside(path) == ["study.csv", "study.old.csv"]


def test_no_other_file_is_overwritten(path, expected, monkeypatch):
    path.with_name("study.old.csv").write_text("precious")
    first = path.read_bytes()
    run_study(STUDY, path, workers=1)
    second = path.read_bytes()
    for name in STUDY.methods:  # a finished file, of which no row can be kept
        monkeypatch.setitem(REVISIONS, name, 3)
    run_study(STUDY, path, workers=1)
    copies = [
        path.with_name(f"study.{mark}.csv").read_bytes() for mark in ("old", "old-2", "old-3")
    ]
    assert copies == [b"precious", first, second]
    assert untimed(path).equals(untimed(expected))


def test_a_file_with_no_whole_trial_starts_again(path, expected):
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:4]))
    run_study(STUDY, path, workers=1)
    assert untimed(path).equals(untimed(expected))


def test_a_symbolic_link_stays_one(path, expected):
    target = shutil.move(path, path.with_name("target.csv"))
    path.symlink_to(target)
    run_study(STUDY, path, workers=1)
    assert path.is_symlink() and untimed(target).equals(untimed(expected))


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [(b'"seed": 0', b'"seed": 1', "other settings"), (b"\n12,8,", b"\n12,9,", "damaged at line 6")],
)
def test_a_file_that_is_wrong_in_another_way_is_refused_and_not_copied(
    path, before, after, message
):
    path.write_bytes(content := path.read_bytes().replace(before, after))
    with pytest.raises(StudyError, match=message):
        run_study(STUDY, path, workers=1)
    assert path.read_bytes() == content and names_beside(path) == ["study.csv"]
