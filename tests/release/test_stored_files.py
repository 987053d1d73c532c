"""What users stored with a release: study results, and the PhysioNet cache."""

import io
import json
import shlex
import shutil
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
import wfdb

from sortedl1.signals.physionet import NotCachedError, open_physionet
from sortedl1.studies import load_results, run_study
from tests.release.reading import prepare_checkout, run_command
from tests.release.releases import RELEASES, folder, recorded, revised_since

UNFINISHED = folder("b69b80b") / "unfinished.csv"
FINISHED = [
    path
    for release in RELEASES
    for path in sorted(folder(release).glob("*.csv"))
    if path != UNFINISHED
]
# Files with the same first line resume alike.
DISTINCT = list({path.read_bytes().splitlines()[0]: path for path in FINISHED}.values())
BLOCK_BYTES = {"b69b80b": 2**16, "64c8323": 2**14}


def short_name(path):
    return f"{path.parent.name}-{path.stem}"


def read(content):
    return pd.read_csv(io.BytesIO(content), comment="#")


def assert_same_rows(found, released):
    released = released.drop(columns="seconds")
    pd.testing.assert_frame_equal(
        found[released.columns].astype(released.dtypes), released, rtol=1e-4, atol=1e-9
    )


def rows_without(methods, content):
    """The whole rows of all other methods, as they are written, times included."""
    rows = content.decode().split("\n")[2:-1]
    return [row for row in rows if set(methods).isdisjoint(row.split(","))]


def command_of(path):
    first_line = path.read_text("utf-8").splitlines()[0]
    return json.loads(first_line.removeprefix("# "))["command"].removeprefix("sortedl1 ")


@pytest.mark.parametrize("path", FINISHED, ids=short_name)
def test_a_study_file_opens_whole(path):
    results, written = load_results(path), read(path.read_bytes())
    assert len(results.table) == len(written)
    assert len(written) == recorded(path.parent.name, "offered")["rows"].get(
        path.stem, len(written)
    )
    assert results.total == results.done and results.version == "1.0.0"
    assert_same_rows(results.table, written)
    assert set(results.summary["method"]) == set(results.study.methods)


@pytest.mark.parametrize("released", DISTINCT, ids=short_name)
def test_a_study_resumes_from_the_middle_of_a_trial_and_of_a_line(released, tmp_path):
    whole, path = released.read_bytes(), tmp_path / "begun.csv"
    results, lines = load_results(whole), whole.splitlines(keepends=True)
    saved = 2 + results.total // 2 * len(results.study.methods)
    path.write_bytes(begun := b"".join(lines[: saved + 1]) + lines[saved + 1][:9])
    prepare_checkout(tmp_path)
    run_command(f"{command_of(released)} --out begun.csv --workers 1 --quiet", tmp_path)

    revised = revised_since(released.parent.name) & set(results.study.methods)
    kept = rows_without(revised, b"".join(lines[:saved]))
    assert rows_without(revised, path.read_bytes())[: len(kept)] == kept
    found, expected = load_results(path).table, read(whole)
    assert list(found["method"]) == list(expected["method"])
    valid = ~expected["method"].isin(revised)
    assert_same_rows(found[valid], expected[valid])
    copies = [copy.read_bytes() for copy in tmp_path.glob("begun.old*")]
    assert copies == ([begun] if revised else [])


@pytest.mark.slow
def test_the_command_of_an_unfinished_file_ends_it_though_killed_midway(tmp_path):
    old, path = UNFINISHED.read_bytes(), tmp_path / "unfinished.csv"
    path.write_bytes(old)
    line = f"{command_of(UNFINISHED)} --out unfinished.csv --workers 1 --quiet"
    command = [sys.executable, "-m", "sortedl1", *shlex.split(line)]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not any(
            map(has_rows, tmp_path.glob("unfinished.*.partial"))
        ):
            time.sleep(0.005)
        process.kill()
        said = process.communicate()[1]
    assert "adaptive have changed" in said and "unfinished.old.csv" in said

    assert "Every trial is in unfinished.csv" in run_command(line, tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == [path.name, "unfinished.old.csv"]
    assert (tmp_path / "unfinished.old.csv").read_bytes() == old
    before, results = load_results(old), load_results(path)
    assert (before.done, results.done, results.revised) == (39, 360, ())
    kept = rows_without(before.revised, old)[: 39 * (3 - len(before.revised))]
    assert rows_without(before.revised, path.read_bytes())[: len(kept)] == kept
    # The first seven rounds of trials hold all those of the old file.
    settings = results.study.settings() | {"trials": 7, "methods": "adaptive"}
    fresh = run_study(type(results.study)(**settings), workers=1).table
    adaptive = results.table[results.table["method"] == "adaptive"].reset_index(drop=True)
    assert_same_rows(adaptive[: len(fresh)], fresh)


def has_rows(path):
    try:
        return path.read_bytes().count(b"\n") > 2
    except FileNotFoundError:
        return False


@pytest.mark.parametrize("release", RELEASES)
def test_the_cache_opens_offline(release, physionet_data, tmp_path, monkeypatch):
    cache = physionet_data.parent / "released" / release / "cache"
    if not cache.is_dir():
        pytest.skip(f"there is no released/{release}/cache beside SORTEDL1_TEST_DATA")
    shutil.copytree(cache, tmp_path / "cache", copy_function=shutil.copyfile)
    monkeypatch.setenv("SORTEDL1_CACHE", str(tmp_path / "cache"))
    recording = open_physionet("mitdb/100", offline=True)
    held = BLOCK_BYTES[release] // 3  # one block, at three bytes for a sample of both leads
    truth = wfdb.rdrecord(physionet_data / "files/mitdb/1.0.0/100", sampto=held - 8).p_signal
    for lead in (0, 1):
        np.testing.assert_allclose(recording.read(lead, 0, len(truth)).samples, truth[:, lead])
    with pytest.raises(NotCachedError):
        recording.read(0, held, held + 100)
