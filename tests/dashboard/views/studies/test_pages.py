"""The three studies' pages, without a browser."""

from urllib.parse import urlencode

import loky
import pytest

from dashboard.views.studies import background
from sortedl1 import Problem, metrics, solve
from sortedl1.signals import bundled_ecg
from sortedl1.studies import (
    EcgTable,
    PhaseTransition,
    RecoveryCurve,
    load_results,
    run_study,
    stored_results,
)
from tests.dashboard.pages import messages, open_page
from tests.dashboard.views.studies.driving import finish, press, text_of, until

VIEWS = {
    "phase-transition": "phase_transition",
    "recovery-curve": "recovery_curve",
    "ecg-table": "ecg_tables",
}
ENDLESS = PhaseTransition(n=20, trials=10**6, methods="l1")


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """Worker processes are slow to start, and the runner's and the browser's tests have them."""
    monkeypatch.setattr(loky, "cpu_count", lambda: 1)


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("phase-transition", "pt_method=l1&pt_axes=counts"),
        ("recovery-curve", ""),
        ("recovery-noise", "rc_against=noise"),
        ("recovery-sign", "rc_kind=sign"),
        ("recovery-power-law", "rc_kind=power-law&rc_methods="),
        ("recovery-matrix-dct", "rc_sensing=dct"),
        ("ecg-table", "et_shown_m=128&et_figure=time"),
        ("ecg-table", "et_methods=l1&et_shown_m=7"),
        ("ecg-sweep", "et_view=sweep"),
    ],
)
def test_a_page_opens_on_stored_results_and_says_what_made_them(name, query):
    stored = stored_results(name)
    app = open_page(query, VIEWS[stored.study.NAME])
    assert "Stored" in text_of(app) and app.get("plotly_chart") and not app.main.warning
    assert app.main.code[0].value.splitlines()[0] == stored.command
    assert f"seed 0 · sortedl1 {stored.version}" in app.caption[0].value.replace("\\", "")


def test_the_abbreviations_on_show_are_spelt_out():
    app = open_page("methods=irl1,multi-level-ist&rc_against=noise", "recovery_curve")
    meanings = dict(part.split(": ") for part in app.caption[1].value.split(" · "))
    assert list(meanings) == ["IRL1", "IST", "MSE", "SNR"]
    assert meanings["IST"] == "iterative sorted thresholding"


def test_a_combination_that_is_not_stored_can_be_run():
    query = "rc_kind=sign&rc_against=noise&rc_n=30&rc_m=15&rc_noisy_s=3&rc_trials=2&rc_methods=l1"
    app = open_page(query, "recovery_curve")
    assert "No results are stored" in messages(app)
    press(app, "Run")
    assert finish(app).study == RecoveryCurve(
        n=30, m=15, s=3, snr_db="10:60:10", trials=2, kind="sign", methods="l1"
    )
    assert "Your run" in text_of(app) and app.get("plotly_chart")
    app.selectbox("rc_kind").select("gaussian").run()
    assert "Stored" in text_of(app)


def test_the_ecg_study_runs_on_the_bundled_signal():
    app = open_page("et_on=signal&et_n=128&et_m=64&et_methods=l1&et_seed=3", "ecg_tables")
    press(app, "Run")
    row = finish(app).table.iloc[0]
    truth = bundled_ecg().read(0, 128 * row["window"], 128 * (row["window"] + 1)).samples
    problem = Problem.measure(truth, 64, seed=row["seed"], wavelet="db10")
    assert row["prd"] == pytest.approx(metrics.prd(solve(problem, "l1").x, truth), rel=1e-5)
    assert app.main.code[0].value.startswith("sortedl1 study ecg-table bundled") and app.dataframe


def test_records_are_fetched_at_run_and_counted_against_the_limit(mirror):
    app = open_page("et_records=mitdb/100,mitdb/119&et_windows=600", "ecg_tables")
    assert not mirror.requests
    press(app, "Run")
    assert "more than this page runs" in messages(app)
    assert "mitdb/100 mitdb/119" in app.sidebar.code[0].value
    app = open_page("et_records=mitdb/100,mitdb/119&et_n=64&et_methods=l1", "ecg_tables")
    press(app, "Run")
    assert finish(app).done == 2 * 2 * 2 * 3 and len(app.dataframe[0].value) == 4


def test_a_typed_name_never_opens_a_file_of_the_server(monkeypatch, tmp_path):
    (tmp_path / "mitdb").mkdir()
    (tmp_path / "mitdb" / "100").write_text("1\n2\n" * 2000)
    monkeypatch.chdir(tmp_path)
    app = open_page("et_records=mitdb/100", "ecg_tables")
    press(app, "Run")
    assert "studies.latest" not in app.session_state and "PhysioNet" in messages(app)


@pytest.mark.parametrize(
    ("query", "study"),
    [
        ("pt_trials=500", PhaseTransition(trials=500)),
        ("pt_n=400", PhaseTransition(n=400, trials=5)),
    ],
)
def test_past_the_limit_the_page_gives_the_command(query, study):
    app = open_page(query, "phase_transition")
    assert "20,000 solves" in messages(app) and app.sidebar.code[0].value == study.command()
    assert "Run" not in [button.label for button in app.button]


@pytest.mark.parametrize(
    ("view", "query", "message"),
    [
        ("phase_transition", "pt_n=10000&pt_m=1:10000&pt_s=1:10000", "50,005,000 cells"),
        ("recovery_curve", "rc_n=1000000&rc_s=1:1e12", "more than 10,000 values"),
        ("ecg_tables", "et_n=1000000&et_m=1:1e6", "more than 10,000 values"),
    ],
)
def test_an_oversize_grid_is_refused_before_it_is_built(view, query, message, monkeypatch):
    for kind in (PhaseTransition, RecoveryCurve):
        monkeypatch.setattr(kind, "cells", lambda study: pytest.fail("the grid was listed"))
    assert message in messages(open_page(query, view))


def test_a_bad_setting_is_explained_and_the_stored_results_stay():
    app = open_page("pt_m=ten", "phase_transition")
    assert "m cannot be read" in messages(app) and "Stored" in text_of(app)


@pytest.mark.parametrize(
    "study",
    [
        PhaseTransition(n=20, trials=1, methods="l1,isd"),
        RecoveryCurve(n=20, m=10, trials=1, methods="isd"),
        RecoveryCurve(n=20, m=10, s=[2, 4], snr_db=[10, 20], trials=1, methods="l1"),
        EcgTable(records="bundled", n=64, windows=1, methods="l1"),
    ],
    ids=lambda study: study.NAME,
)
def test_a_results_file_opens_whether_whole_or_just_begun(study, tmp_path):
    run_study(study, tmp_path / "a.csv")
    lines = (tmp_path / "a.csv").read_bytes().splitlines(keepends=True)
    app = open_page("", VIEWS[study.NAME])
    for count in (len(lines), 2 + len(study.methods)):
        app.file_uploader[0].set_value(("a.csv", b"".join(lines[:count]), "text/csv")).run()
        assert not app.exception and not app.main.warning and "From your file" in text_of(app)
    for content, message in ((b"".join(lines[:2]), "no finished trial"), (b"1,2", "not a file of")):
        app.file_uploader[0].set_value(("a.csv", content, "text/csv")).run()
        assert message in messages(app) and "Stored" in text_of(app)


def test_a_reload_says_that_the_results_file_is_lost(tmp_path):
    run_study(study := PhaseTransition(n=20, trials=1, methods="l1"), tmp_path / "a.csv")
    app = open_page("", VIEWS[study.NAME])
    app.file_uploader[0].set_value(("a.csv", (tmp_path / "a.csv").read_bytes(), "text/csv")).run()
    query = urlencode(app.query_params, doseq=True)
    assert "lost" not in messages(app.run())
    assert "results file is lost on a reload" in messages(open_page(query, VIEWS[study.NAME]))
    next(b for b in app.button if b.label == "Back to stored results").click().run()
    assert "lost" not in messages(app) and "own_phase_transition" not in app.query_params


def test_runs_take_turns_and_a_cancelled_one_goes_on_where_it_stopped():
    first = background.BackgroundRun(ENDLESS)
    until(lambda: first.done)
    second = background.BackgroundRun(PhaseTransition(n=20, trials=1, methods="l1"))
    until(lambda: second.waiting)
    assert second.results() is None
    first.cancel()
    until(lambda: not second.active)
    kept = first.content()
    first.resume()
    until(lambda: first.done > load_results(kept).done)
    first.cancel()
    assert first.content().startswith(kept) and second.results().done == second.total


def test_a_run_that_nobody_watches_pauses_until_somebody_does(monkeypatch):
    run = background.BackgroundRun(ENDLESS)
    until(lambda: run.done)
    with monkeypatch.context() as patch:
        patch.setattr(background, "UNWATCHED_SECONDS", 0)
        until(lambda: not background._ONE_STUDY_AT_A_TIME.locked())
    paused = run.done
    until(lambda: run.watch() or run.done > paused)
    run.cancel()
