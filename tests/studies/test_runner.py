"""Wherever a study runs, and whatever is killed meanwhile, the results are the same."""

import os
import shlex
import signal
import socket
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd
import psutil
import pytest

from sortedl1.studies import PhaseTransition, load_results, run_study
from sortedl1.studies.study import StudyError

# Each sort of method, and long enough that a kill at its first results falls well before its end.
STUDY = PhaseTransition(n=40, m=[12, 24], s=[4, 10], trials=40, methods="isd,multi-level-ist")
PATIENCE = 180


@pytest.fixture(scope="module")
def same():
    expected = run_study(STUDY, workers=1).table.drop(columns="seconds")

    def check(results):
        found = results.table.drop(columns="seconds")
        pd.testing.assert_frame_equal(found, expected, check_exact=True)

    return check


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def workers_of(pid):
    return [p for p in psutil.Process(pid).children() if alive(p) and "--pipe" in p.cmdline()]


@pytest.mark.slow
def test_two_workers_in_a_script_with_no_main_guard_give_the_same(same, tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "from sortedl1.studies import phase_transition\n"
        "print('started')\n"
        f"phase_transition(**{STUDY.settings()!r}, workers=2, out='two.csv')\n"
    )
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "started\n", "")
    same(load_results(tmp_path / "two.csv"))


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_study_leaves_no_process_and_resumes_to_the_same(same, tmp_path, how):
    out = tmp_path / "killed.csv"
    command = [sys.executable, "-m", *shlex.split(STUDY.command()), "--out", out, "--workers", "2"]

    def heed_ctrl_c():  # a test run started in the background ignores it, as its children would
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    options = {"stderr": subprocess.PIPE, "text": True, "preexec_fn": heed_ctrl_c}
    with subprocess.Popen(command, **options) as process:
        wait_for(lambda: out.exists() and out.read_bytes().count(b"\n") > 20)
        family = psutil.Process(process.pid).children(recursive=True)
        assert len(workers_of(process.pid)) == 2
        process.send_signal(getattr(signal, how))
        wait_for(lambda: not any(map(alive, family)))
        said = process.stderr.read()
    if how == "SIGINT":
        assert process.returncode == 130
        assert "The same command goes on" in said and "Traceback" not in said
    saved, counts = load_results(out).done, []
    assert 0 < saved < STUDY.count()
    same(run_study(STUDY, out, workers=1, progress=lambda done, _: counts.append(done)))
    assert counts[0] == saved


@pytest.mark.slow
def test_a_dead_worker_is_reported_and_the_others_are_stopped(same, tmp_path):
    workers = []

    def kill_one(done, total):
        if done and not workers:
            workers.extend(workers_of(os.getpid()))
            assert {worker.environ()["OPENBLAS_NUM_THREADS"] for worker in workers} == {"1"}
            workers[0].kill()

    with pytest.raises(StudyError, match="worker process died"):
        run_study(STUDY, tmp_path / "a.csv", workers=2, progress=kill_one)
    assert len(workers) == 2 and not any(map(alive, workers))
    same(run_study(STUDY, tmp_path / "a.csv", workers=1))


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=60,
    ) as running:
        yield running


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same(same, cluster):
    same(run_study(STUDY, scheduler=cluster.scheduler_address))
    assert len(cluster.scheduler.workers) == 2 and cluster.scheduler.n_tasks > 1


@pytest.mark.slow
def test_a_plugin_goes_to_a_dask_cluster_with_its_parameter(cluster, plugin):
    plugin(Path(__file__).parents[2] / "examples/stepwise.py")
    study = replace(STUDY, trials=2, methods="stepwise", parameters={"batch": 3})
    there, here = run_study(study, scheduler=cluster.scheduler_address), run_study(study, workers=1)
    assert there.table["mse"].equals(here.table["mse"]) and not there.failures


@pytest.mark.slow
def test_losing_a_dask_worker_changes_nothing(same, cluster):
    killed = []

    def kill_a_busy_one(done, total):
        busy = [state.name for state in cluster.scheduler.workers.values() if state.processing]
        if done and busy and not killed:
            killed.append(psutil.Process(cluster.workers[busy[0]].pid))
            killed[0].kill()

    same(run_study(STUDY, scheduler=cluster.scheduler_address, progress=kill_a_busy_one))
    assert len(killed) == 1 and not alive(killed[0])


@pytest.mark.slow
def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("sortedl1.evaluation.backends.pickling.__version__", "0.0.1")
    with pytest.raises(StudyError, match="same version on every worker"):
        run_study(STUDY, scheduler=cluster.scheduler_address)


def test_an_absent_scheduler_is_explained(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("sortedl1.evaluation.backends.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(StudyError, match="No Dask scheduler answers"):
            run_study(STUDY, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_without_dask_the_extra_is_named_and_no_file_is_left(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(StudyError, match="`dask` extra"):
        run_study(STUDY, tmp_path / "a.csv", scheduler="anywhere")
    assert not list(tmp_path.iterdir())
