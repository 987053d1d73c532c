"""Command lines written against a release."""

import json
import shlex

import pytest

from sortedl1.cli import build_parser
from tests.release.reading import flags, json_leaves, prepare_checkout, run_command
from tests.release.releases import RELEASES, cases, recorded, still_valid

# A later flag wins, so these cut the long examples down. The first that matches is used.
SHORTER = {
    "study phase-transition -m 5:95": "-m 20 --trials 1 --workers 1",
    "study phase-transition": "-m 20 -s 3 --trials 1 --workers 1",
    "study recovery-curve": "--trials 1 -n 64 -m 32 -s 5 --workers 1",
    "study ecg-table": "--windows 1 -m 64 --method l1 --workers 1",
    "reconstruct": "--stop 1100 -m 64",
    "tune": "-n 64 -m 60 --seen 1 --unseen 1 --size 3 --refine 0",
    "recover": "",
    "methods": "",
    "fetch": "",
}


@pytest.fixture
def checkout(tmp_path):
    prepare_checkout(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("release", "command"), cases("flags"))
def test_a_command_keeps_its_flags_and_their_choices(release, command):
    found, released = flags(build_parser(), command), recorded(release, "flags")[command]
    assert set(recorded(release, "offered")["flags"][command]) == set(released) <= set(found)
    for flag, values in released.items():
        if isinstance(values, list) and isinstance(found[flag], list):
            assert set(values) <= set(found[flag]), flag
        else:
            assert found[flag] is bool(values), flag


def test_recover_prints_the_released_numbers_under_the_released_keys(checkout):
    line = "recover data/ecg/mitdb208.hea --start 7200 --seed 3 -K 60 --json"
    printed = json.loads(run_command(line, checkout))
    for release in RELEASES:
        released = still_valid(release, recorded(release, "offered")["numbers"])
        assert printed["m"] == released.pop("m")
        found = {name: printed["methods"][name]["mse"] for name in released}
        assert found == pytest.approx(released)
    assert {"record", "channel", "fs", "units", "start", "n", "seed"} <= set(printed)
    figures = "l2 linf snr_db prd residual nonzeros seconds steps converged status parameters"
    assert all(set(figures.split()) <= set(row) for row in printed["methods"].values())


@pytest.mark.parametrize(("release", "line"), cases("outputs"))
def test_a_command_prints_its_released_json(release, line, checkout):
    found = json_leaves(json.loads(run_command(f"{line} --json", checkout)))
    released = still_valid(release, recorded(release, "outputs")[line])
    for path, value in released.items():
        expected = pytest.approx(value, rel=1e-5, abs=1e-9) if isinstance(value, float) else value
        assert found[path] == expected, path


@pytest.mark.parametrize(("release", "line"), cases("commands"))
def test_a_documented_command_runs(release, line, request, checkout):
    line = line.removeprefix("sortedl1 ")
    words = shlex.split(line)
    assert build_parser().parse_args(words).run
    if words[0].startswith("--") or "--scheduler" in words:
        return  # it would serve, or call, the network
    if "db/" in line:
        request.getfixturevalue("mirror")
    samples = [f"{(i * 7) % 50 - i % 9}" for i in range(1100)]
    (checkout / "export.txt").write_text("\n".join(samples))
    for name in ("ecg.csv", "my_export.csv"):
        (checkout / name).write_text("\n".join(["II", *samples]))
    shorter = next(more for start, more in SHORTER.items() if line.startswith(start))
    assert run_command(f"{line} {shorter}", checkout)
    for flag in {"-o", "--out", "--map"} & set(words):
        assert (checkout / words[words.index(flag) + 1]).stat().st_size
