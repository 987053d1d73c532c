"""The commands take what the memory allows, with fewer workers before they refuse."""

import logging

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.cli import main
from sortedl1.core.signal import Signal
from sortedl1.errors import InputError
from sortedl1.evaluation.backends import choice
from sortedl1.linalg import sizes
from sortedl1.linalg.sizes import (
    SIZE_LIMIT_HELP,
    check_problem_size,
    comparison_bytes,
    workers_that_fit,
)
from sortedl1.measuring import Measuring
from sortedl1.runtime import memory
from sortedl1.runtime.memory import MB, MEMORY_VARIABLE
from sortedl1.runtime.paths import DATA
from sortedl1.tuning import Trials
from sortedl1.tuning.search import Search
from sortedl1.whole_record import LeadRun

ECG = str(DATA / "ecg/mitdb208.hea")
COMMANDS = [
    ["recover", ECG],
    ["reconstruct", ECG],
    ["tune", ECG],
    ["tune", "gaussian", "-s", "5"],
    ["study", "recovery-curve"],
    ["study", "phase-transition"],
    ["study", "ecg-table", "bundled"],
]


@pytest.fixture
def machine(monkeypatch):
    """Pretend to have so many MB, of which this process takes 270."""

    def pretend(megabytes):
        monkeypatch.delenv(MEMORY_VARIABLE, raising=False)
        monkeypatch.setattr(memory, "machine_memory", lambda: megabytes * MB)
        monkeypatch.setattr(sizes, "resident_memory", lambda: 270 * MB)

    return pretend


@pytest.mark.parametrize("command", COMMANDS)
def test_the_largest_problem_is_stated_and_a_larger_one_refused(
    command, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main([*command, "-n", "20000", "-m", "7000"]) == 2
    assert SIZE_LIMIT_HELP in capsys.readouterr().err and not list(tmp_path.iterdir())
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    assert "134,217,728" in capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_a_small_machine_refuses_what_one_worker_cannot_hold(
    command, machine, tmp_path, monkeypatch, capsys
):
    machine(1000)
    monkeypatch.chdir(tmp_path)
    assert main([*command, "-n", "16384", "-m", "2100"]) == 2
    said = capsys.readouterr().err
    assert "MB of memory, and the limit here is 1,000 MB" in said and MEMORY_VARIABLE in said
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("m", "n", "sensing"),
    [
        (2100, 16384, "gaussian"),
        (8192, 16384, "sign"),
        (16, 2**23, "sparse-binary"),
        (2**22, 2**24, "dct"),
        (2**22, 2**24, "samples"),
    ],
)
def test_the_sizes_of_the_first_release_pass_on_a_machine_that_holds_them(m, n, sensing, machine):
    machine(8000)
    check_problem_size(m, n, sensing)
    machine(1000)
    with pytest.raises(InputError, match="needs about"):
        check_problem_size(m, n, sensing)


def test_a_window_longer_than_the_signal_counts_as_the_signal(machine, capsys):
    machine(1000)
    assert main(["reconstruct", ECG, "-n", "100000", "--stop", "256", "--method", "l1"]) == 0
    assert "256 samples in 1 window, from 64 measurements" in capsys.readouterr().out
    machine(8000)  # 5,000 measurements of these samples fit in 2²⁷ entries, though 20,000 do not
    assert len(LeadRun(Signal(np.ones(20_000)), n=100_000)) == 1


def test_the_estimate_counts_what_a_long_signals_result_holds(monkeypatch):
    n, m = 256, 64
    monkeypatch.setattr("sortedl1.core.run._MOST_NUMBERS", n)  # as if the signal were long
    problem = sl.Problem.measure(np.sin(np.arange(n) / 9), m=m, sensing="dct")
    held = memory.array_bytes(sl.solve(problem, "multi-level"))
    counted = comparison_bytes(m, n, "dct", 3) - comparison_bytes(m, n, "dct", 2)
    assert counted == pytest.approx(held, rel=0.05)


def test_results_that_may_not_fit_give_a_warning_and_no_refusal(monkeypatch, capsys):
    command = ["recover", ECG, "-n", "64", "-m", "16", "--method", "two-level"]
    needed = comparison_bytes(16, 64, "gaussian", runs=3)
    for limit in (needed, needed - 1):
        monkeypatch.delenv(MEMORY_VARIABLE, raising=False)
        monkeypatch.setattr(memory, "machine_memory", lambda limit=limit: limit)
        assert main(command) == 0
        assert ("results of 3 methods" in capsys.readouterr().err) == (limit < needed)


def test_fewer_workers_fit_as_the_memory_shrinks_but_never_none(machine):
    found = []
    for megabytes in (64_000, 4000, 2000, 300):
        machine(megabytes)
        found.append(workers_that_fit(8, 1000 * MB))
    assert found == [8, 2, 1, 1]


def test_a_lead_and_a_search_take_fewer_threads(machine):
    def threads():
        lead = LeadRun(Signal(np.ones(4096)), n=2048, m=1024, workers=8)
        trials = Trials.synthetic("gaussian", 512, 20, Measuring(256))
        return lead._workers, Search(trials, "multi-level", workers=8)._workers

    machine(64_000)
    assert threads() == (8, 8)
    machine(400)
    assert max(threads()) < 8


def test_a_study_runs_with_fewer_workers_and_says_so(machine, tmp_path, monkeypatch, caplog):
    machine(600)
    monkeypatch.setattr(choice, "processes", lambda *_: pytest.fail("A worker was started."))
    study = "study recovery-curve -n 40 -m 20 -s 2 --trials 4 --method l1 --workers 4 --quiet -o"
    with caplog.at_level(logging.WARNING, "sortedl1"):
        assert main([*study.split(), str(tmp_path / "out.csv")]) == 0
    assert "allows only 1 of the 4 workers" in caplog.text


def test_the_setting_overrides_the_machine(machine, monkeypatch):
    machine(1000)
    monkeypatch.setenv(MEMORY_VARIABLE, " 4000 ")
    assert memory.memory_limit() == 4000 * MB


@pytest.mark.parametrize("text", ["1GB", "0", "-5", "1.5", "nan"])
@pytest.mark.parametrize("command", [["recover", ECG], ["--no-browser"]])
def test_a_bad_setting_is_named(command, text, monkeypatch, capsys):
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: pytest.fail("It was served."))
    monkeypatch.setenv(MEMORY_VARIABLE, text)
    assert main(command) == 2
    assert f"{MEMORY_VARIABLE} must be a whole number" in capsys.readouterr().err
