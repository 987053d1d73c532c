"""The ECG study on PhysioNet names, on files, and on awkward ones; and the command's output."""

import csv

import numpy as np
import pandas as pd
import pytest

from sortedl1 import Problem, solve
from sortedl1.cli import main
from sortedl1.signals import bundled_ecg, open_recording
from sortedl1.studies import against_published, ecg_table, load_results, published_tables

SMALL = {"n": 64, "m": 32, "methods": "l1", "workers": 1}


def write_leads(path, names=("a", "b"), length=200, gap=None):
    samples = np.sin(np.arange(length)[:, None] / [7.0, 11.0]).round(4)
    if gap:
        samples[gap] = np.nan
    pd.DataFrame(samples, columns=list(names)).to_csv(path, index=False, na_rep="NaN")
    return path


def test_each_row_is_the_error_on_its_own_window():
    table = ecg_table("bundled", n=256, m=[64, 128], windows=3, methods="l1,isd", workers=1).table
    assert len(table) == 2 * 3 * 2 and set(table["units"]) == {"mV"}
    assert set(table["window"]) == {70, 210, 350}  # of 421
    for row in table.itertuples():
        truth = bundled_ecg().read(0, 256 * row.window, 256 * (row.window + 1)).samples
        error = solve(Problem.measure(truth, row.m, seed=row.seed, wavelet="db10"), row.method).x
        error -= truth
        prd = 100 * np.linalg.norm(error) / np.linalg.norm(truth - truth.mean())
        expected = (np.mean(error**2), np.linalg.norm(error), prd)
        assert (row.mse, row.l2, row.prd) == pytest.approx(expected, rel=1e-5)


def test_a_physionet_name_and_its_files_give_the_same_figures(mirror, physionet_data):
    local = physionet_data / "files/mitdb/1.0.0/100"
    table = ecg_table(["mitdb/100", local], channels="V5", windows=2, **SMALL).table
    remote, near = (rows[["lead", "l2"]].to_numpy() for _, rows in table.groupby("record"))
    assert remote.shape == (2, 2) and np.array_equal(remote, near)


def test_gaps_are_marked_and_a_short_remainder_is_left_out(tmp_path, capsys):
    path, out = write_leads(tmp_path / "leads.csv", gap=(70, 1)), tmp_path / "out.csv"
    flags = ["-n", "64", "-m", "32", "--method", "l1", "--workers", "1", "--out", str(out)]
    assert main(["study", "ecg-table", str(path), *flags]) == 0
    assert "Windows left out for their gaps: 1." in capsys.readouterr().out
    results = load_results(out)
    gaps = results.table[results.table["status"] == "gap"]
    assert gaps[["channel", "window"]].to_numpy().tolist() == [[1, 1]] and gaps["l2"].isna().all()
    assert results.summary["trials"].tolist() == [3, 2]
    assert against_published(results.study, results.summary).empty


def test_a_file_whose_samples_changed_is_not_resumed(tmp_path):
    path, out = write_leads(tmp_path / "leads.csv"), tmp_path / "out.csv"
    ecg_table(path, out=out, **SMALL)
    write_leads(path, gap=(150, 0))
    with pytest.raises(ValueError, match="other samples"):
        ecg_table(path, out=out, **SMALL)


def test_names_stay_text_in_pandas_and_in_a_spreadsheet(tmp_path):
    path = write_leads(tmp_path / "a#1,=2+2.csv", names=['=HYPERLINK("x") #1', "NA"])
    out = tmp_path / "out.csv"
    first = ecg_table(open_recording(path), out=out, **SMALL)
    assert first.table["lead"].unique()[0] == '\'=HYPERLINK("x") #1'
    assert pd.read_csv(out, comment="#")["l2"].notna().sum() == 6
    with out.open(newline="", encoding="utf-8") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]
    assert ecg_table(open_recording(path), out=out, **SMALL).table.equals(first.table)


def test_records_that_share_a_name_stay_apart(tmp_path):
    (tmp_path / "other").mkdir()
    paths = [write_leads(tmp_path / "x.csv"), write_leads(tmp_path / "other/x.csv", length=64)]
    summary = ecg_table([open_recording(path) for path in paths], **SMALL).summary
    assert summary["trials"].tolist() == [3, 3, 1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 256}, "too few for one window"),
        ({"channels": "c"}, "has no channel 'c'"),
        ({"wavelet": "bior2.2"}, "not an orthonormal wavelet"),
        ({"m": 65}, "m must be from 1 to 64"),
    ],
)
def test_what_cannot_be_studied_is_refused_before_a_file_is_made(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        ecg_table(write_leads(tmp_path / "x.csv"), out=tmp_path / "out.csv", **SMALL | options)
    assert not (tmp_path / "out.csv").exists()


def test_the_published_tables_are_whole_and_named_as_our_methods():
    table = published_tables().set_index(["channel", "m", "method"])
    assert len(table) == 270 and table.index.is_unique
    # The paper's first row: its columns run Algorithm 1, Algorithm 2 within each family.
    first = ["irl1", "isd", "two-level", "two-level-ist", "multi-level", "multi-level-ist"]
    expected = [4.805, 3.429, 3.493, 4.147, 3.290, 4.006]
    assert [table.loc[(0, 128, name), "error"] for name in first] == expected


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("phase-transition -n 20 --trials 2 --method l1,isd", "Donoho–Tanner"),
        ("recovery-curve -n 30 -m 15 --trials 2 --method l1", "Recovered"),
        ("recovery-curve -n 30 -m 15 --trials 2 --snr=-5,20", "MSE"),
        ("ecg-table -m 128 --windows 1 --method l1,irl1", "Ours over the published mean"),
    ],
)
def test_each_command_shows_progress_saves_and_reports(
    arguments, expected, tmp_path, monkeypatch, capsys, request
):
    if arguments.startswith("ecg"):
        request.getfixturevalue("mirror")
    monkeypatch.chdir(tmp_path)
    assert main(["study", *arguments.split(), "--workers", "1"]) == 0
    said = capsys.readouterr()
    assert expected in said.out and "100%" in said.err
    results = load_results(f"{arguments.split()[0]}.csv")
    assert results.done == results.total
    assert main(["study", *arguments.split(), "--seed", "5"]) == 2
    assert "seed was 0, not 5" in capsys.readouterr().err
