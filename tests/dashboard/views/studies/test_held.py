"""What Explore's address holds, on the pages of the studies and on Whole record."""

from pathlib import Path

import loky
import pytest

import sortedl1 as sl
from dashboard.kit.state_by_type import session_key
from dashboard.problem.url_parameters import study_to_url
from dashboard.views.studies.whole_record.page_state import PageState
from sortedl1.signals import bundled_ecg
from sortedl1.studies import EcgTable, PhaseTransition, RecoveryCurve, run_study
from sortedl1.whole_record import reconstruct_lead
from tests.dashboard.pages import messages, open_page
from tests.dashboard.views.studies.driving import finish, press, text_of

EXAMPLE = Path(__file__).parents[4] / "examples/stepwise.py"
HELD = {"methods": "l1,multi-level", "K": 4, "r": 3.0}


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    monkeypatch.setattr(loky, "cpu_count", lambda: 1)


def address(app):
    return app.session_state["address.values"]


@pytest.mark.parametrize(
    ("view", "query", "study"),
    [
        (
            "phase_transition",
            "pt_n=20&pt_m=9&pt_trials=1",
            PhaseTransition(n=20, m=9, trials=1, **HELD),
        ),
        (
            "recovery_curve",
            "rc_n=20&rc_m=9&rc_trials=1",
            RecoveryCurve(n=20, m=9, trials=1, **HELD),
        ),
        (
            "ecg_tables",
            "et_on=signal&et_n=32",
            EcgTable(records="bundled", n=32, windows=2, **HELD),
        ),
    ],
)
def test_a_study_says_what_is_held_runs_with_it_and_lets_it_go(view, query, study):
    app = open_page(f"methods=l1,multi-level&K=4&r=3&omega=0.3&{query}", view)
    assert "Holding **K = 4, r = 3**" in text_of(app)
    assert "These stored results follow the paper" in text_of(app)
    press(app, "Run")
    assert finish(app).study == study and "follow the paper" not in text_of(app)
    press(app, "Back to the paper's schedule")
    assert "Holding" not in text_of(app) and "K = 4, r = 3" in app.caption[0].value.replace(
        "\\", ""
    )
    assert not {"K", "r"} & set(address(app)) and address(app)["omega"] == "0.3"


def test_a_k_too_large_for_a_study_is_refused_and_kept_for_explore():
    app = open_page("K=300", "recovery_curve")
    assert "K must be from 0 to 256" in messages(app) and address(app)["K"] == "300"


def test_a_new_choice_in_explore_outranks_the_pages_earlier_one():
    app = open_page("methods=l1,irl1&rc_methods=isd", "recovery_curve")
    assert list(app.table[0].value) == ["ISD"]
    app.query_params["methods"] = "l1"
    assert list(app.run().table[0].value) == ["ℓ1"]


def test_a_method_with_no_stored_results_is_not_replaced_by_others_and_can_be_run(plugin):
    plugin(EXAMPLE)
    app = open_page("methods=stepwise&batch=2&rc_n=20&rc_m=9&rc_trials=1", "recovery_curve")
    assert "no stored results for Stepwise" in messages(app) and not app.get("plotly_chart")
    assert app.slider("batch").value == 2
    press(app, "Run")
    assert finish(app).study.fixed_parameters == {"batch": 2} and list(app.table[0].value) == [
        "Stepwise"
    ]
    assert "-p batch=2" in app.main.code[0].value and "stepwise.py" in app.main.code[0].value
    app = open_page("pt_method=stepwise", "phase_transition")
    assert "no map of Stepwise" in messages(app)


@pytest.mark.parametrize(
    ("view", "make"),
    [
        ("phase_transition", lambda **more: PhaseTransition(n=20, trials=1, **more)),
        ("recovery_curve", lambda **more: RecoveryCurve(n=20, m=9, trials=1, **more)),
        ("ecg_tables", lambda **more: EcgTable(records="bundled", n=32, windows=1, **more)),
    ],
)
def test_a_file_opens_without_its_plugins_and_names_the_one_that_failed(view, make, tmp_path):
    def back(A, b, scale: float = 1.0):
        return scale * A.T @ b

    def broken(A, b):
        raise RuntimeError("**bold**")

    run_study(make(methods=[back, broken], parameters={"scale": 2}), tmp_path / "a.csv")
    app = open_page(f"{view[0]}{'c' if view[0] == 'r' else 't'}_methods=l1", view)
    app.file_uploader[0].set_value(("a.csv", (tmp_path / "a.csv").read_bytes(), "text/csv")).run()
    assert not app.exception and "No answer from broken" in messages(app)
    assert r"\*\*bold" in app.warning[0].value and "scale = 2" in app.caption[0].value.replace(
        "\\", ""
    )
    assert any('"back"' in chart.proto.spec for chart in app.get("plotly_chart"))


def test_a_trial_opens_with_all_that_its_study_held_or_not_at_all(plugin):
    plugin(EXAMPLE)
    found = study_to_url("stepwise", {"K": 3, "stepwise.batch": 2, "r": 1.0})
    assert found == {"K": 3, "batch": 2}
    with pytest.raises(sl.InputError, match="no control for max_steps"):
        study_to_url("irl1", {"max_steps": 2})
    with pytest.raises(sl.InputError, match="--plugin"):
        study_to_url("absent", {})


def test_whole_record_takes_a_plugin_and_its_parameters_from_the_address(plugin):
    plugin(EXAMPLE)
    app = open_page("methods=l1,stepwise&K=9&batch=3&n=64&m=32&w_to=0.5", "whole_record")
    assert "Holding **K = 9, batch = 3**" in text_of(app)
    press(app, "Reconstruct")
    expected = reconstruct_lead(bundled_ecg().read(0, 0, 180), "stepwise", n=64, m=32, K=9, batch=3)
    assert app.session_state[session_key(PageState)].lead_runs.result.windows == expected.windows
    press(app, "Back to the paper's schedule")
    assert not {"K", "batch"} & set(address(app))


def test_whole_record_names_a_method_that_fails(register):
    register(lambda A, b: b, name="short")
    app = open_page("w_method=short&n=64&w_to=0.5", "whole_record")
    press(app, "Reconstruct")
    assert messages(app).count("No answer in 3 of 3 windows") == 1
