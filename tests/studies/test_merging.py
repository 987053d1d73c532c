"""Rebuilding the stored results for one method."""

import gzip
import json

import pytest

from scripts import build_stored_studies as script
from sortedl1.methods.table import REVISIONS
from sortedl1.studies import RecoveryCurve, load_results, run_study, stored

SMALL = {"n": 24, "m": 12, "s": [2, 6], "trials": 2}


@pytest.fixture
def rebuild(monkeypatch, tmp_path):
    monkeypatch.setitem(stored.STORED, "small", RecoveryCurve(**SMALL))
    monkeypatch.setattr(stored, "DATA", tmp_path)
    monkeypatch.setattr(script, "WORK", tmp_path / "build")

    def run(methods):
        script.main(["small", "--method", methods, "--workers", "1"])
        return gzip.decompress(stored.stored_path("small").read_bytes())

    return run


def rows_of(content, method):
    return [line for line in content.splitlines()[2:] if f",{method},".encode() in line]


def test_one_method_is_added_or_replaced_and_the_others_rows_are_untouched(rebuild, register):
    first = rebuild("l1,two-level")
    second = rebuild("isd")
    assert all(rows_of(second, name) == rows_of(first, name) for name in ("l1", "two-level"))
    found = load_results(second)
    whole = run_study(RecoveryCurve(**SMALL, methods="l1,isd,two-level"), workers=1)
    assert found.table.drop(columns="seconds").equals(whole.table.drop(columns="seconds"))
    assert (found.study, found.command) == (whole.study, whole.command)
    register(lambda A, b: 0 * A[0], name="mine")
    before = rebuild("mine")
    register(lambda A, b: A.T @ b, name="mine")
    after = rebuild("mine")
    assert len(rows_of(after, "mine")) == 4 and rows_of(after, "isd") == rows_of(second, "isd")
    errors = (load_results(c).table.query("method == 'mine'")["mse"] for c in (before, after))
    assert (next(errors) != next(errors)).all()


def test_each_methods_rows_keep_the_revision_that_made_them(rebuild, monkeypatch):
    monkeypatch.setitem(REVISIONS, "l1", 7)
    rebuild("l1,isd")
    monkeypatch.setitem(REVISIONS, "l1", 8)
    monkeypatch.setitem(REVISIONS, "isd", 9)
    assert json.loads(rebuild("isd").splitlines()[0][2:])["revisions"] == {"l1": 7, "isd": 9}


def test_rows_of_other_trials_are_not_mixed_in(rebuild, monkeypatch, capsys):
    first = rebuild("l1")
    monkeypatch.setitem(stored.STORED, "small", RecoveryCurve(**SMALL, seed=1))
    with pytest.raises(SystemExit):
        rebuild("isd")
    assert "rebuild every method" in capsys.readouterr().err
    assert gzip.decompress(stored.stored_path("small").read_bytes()) == first
