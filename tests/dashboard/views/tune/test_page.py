"""Tune, run without a browser, against the library."""

import json
import re
import runpy
import shutil
from unittest import mock

import numpy as np
import pytest

import sortedl1 as sl
from dashboard.problem import signal_row, sources
from dashboard.views.tune.answer import answer
from sortedl1.evaluation.scoring import RunScore
from sortedl1.measuring import Measuring
from sortedl1.tuning import Trials, Tuning
from sortedl1.tuning.decision import Candidate, decide, gain_parts, setting_text
from tests.dashboard.pages import messages, open_page, rows, words
from tests.release.reading import visit

QUICK = "t_size=3&t_trials=2&t_unseen=6&t_refine=1"
SMALL = f"n=40&m=16&s=12&{QUICK}"


def verdict(app):
    (body,) = [
        item.proto.body for item in app.get("html") if "data-decision=" in item.proto.body[:40]
    ]
    return words(body)


def address(app):
    return {k: v[0] if isinstance(v, list) else v for k, v in app.query_params.items()}


def traces(app):
    return [json.loads(chart.proto.spec)["data"] for chart in app.get("plotly_chart")]


def assert_shows(app, found):
    said, best = verdict(app), found.best
    assert said.startswith(f"Best setting: {setting_text(best.method, best.setting)} for ")
    for item, gain in found.verdict.gains.items():
        if item.role == "baseline":
            figure, interval = gain_parts(gain)
            assert f"Against {item.method.label} {figure}" in said and interval in said
    for shown, row in zip(rows(app), found.rows, strict=True):
        assert (shown["method"], shown["role"]) == (row["method"], row["role"])
        assert float(shown["score"]) == pytest.approx(row["mse_seen"])
        assert float(shown["unseen"]) == pytest.approx(row["mse_unseen"])


@pytest.mark.parametrize(
    ("more", "snr", "options"),
    [
        ("K=5", None, {"yours": {"K": 5}}),
        ("snr=20", 20, {}),
        ("snr=20&exact=1", 20, {"exact": True}),
        ("snr=20&alpha=3", 20, {"alpha": 3}),
    ],
)
def test_the_page_shows_what_the_function_returns(more, snr, options):
    trials = Trials.synthetic("gaussian", 40, 12, Measuring(16, snr_db=snr), seen=2, unseen=6)
    assert_shows(open_page(f"{SMALL}&{more}", "tune"), sl.tune(trials, size=3, refine=1, **options))


@pytest.mark.parametrize(
    "query",
    [
        f"signal=ecg&n=64&m=24&start=99&snr=30&r=2&{QUICK}",
        f"{SMALL}&t_method=two-level-ist,stepwise&step=0.5&t_against=isd",
        "n=40&m=16&s=12&t_size=3&snr=20",
    ],
)
def test_the_script_computes_the_page_and_its_map_again(query, plugin, tmp_path, monkeypatch):
    plugin(shutil.copy("examples/stepwise.py", tmp_path))
    app, _, files = visit(f"/tune?{query}")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run.py").write_text(files["run_tuning.py"](), "utf-8")
    assert str(tmp_path) not in files["run_tuning.py"]()
    saved, table = files["tuning_map.csv"](), files["tuning_table.csv"]()
    sl.unregister_method("stepwise")
    assert_shows(app, runpy.run_path("run.py")["tuning"])
    assert (tmp_path / "tuning_map.csv").read_text("utf-8") == saved
    assert len(table.splitlines()) == 1 + len(rows(app))


@pytest.mark.parametrize(
    "button", ["Apply", "Recovery curve", "Phase transition", "ECG tables", "Whole record"]
)
def test_a_button_carries_the_best_setting(button):
    signal = "signal=ecg&n=64&m=24" if button[0] in "EW" else "n=40&m=16&s=12&methods=l1"
    app = open_page(f"{signal}&{QUICK}&t_method=two-level", "tune")
    (best,) = [row["text"] for row in rows(app) if row["role"] == "best"]
    next(item for item in app.button if item.label.startswith(button)).click().run()
    found = address(app)
    assert not app.exception and "two-level" in found["methods"].split(",")
    assert not re.search("not a setting|using the default", messages(app))
    assert f"K = {found['K']}, ω = {found['omega']} " in best
    if button != "Apply":
        (notice,) = [item.value for item in app.markdown if item.value.startswith("Holding")]
        assert f"K = {found['K']}, ω = {found['omega']}" in notice.replace("\\", "")


def test_a_registered_method_gets_a_map_and_a_curve_and_its_failures_are_named(register):
    def mine(A, b, gain: float = 0.5, rounds: int = 2, shift: float = 0.0):
        if rounds > 9:
            raise RuntimeError("<b>too many</b>")
        return gain * (A.T @ b) + shift

    register(mine, label="<i>Mine</i>")
    app = open_page(f"{SMALL}&t_method=mine", "tune")
    contours, curve = traces(app)
    assert contours[0]["type"] == "contour" and contours[0]["x"] == [0.005, 0.5, 50]
    assert all(trace["type"] == "scatter" for trace in curve)
    assert "'mine' failed: RuntimeError: <b>too many</b>" in messages(app)
    assert "<i>Mine" not in "".join(item.proto.body for item in app.get("html"))
    next(item for item in app.button if item.key == "open-best").click().run()
    assert {"gain", "rounds"} <= address(app).keys()


def test_by_default_both_kinds_of_weight_are_tuned_and_an_examples_setting_is_not_the_visitors():
    def roles(query):
        app = open_page(f"n=44&m=16&s=12&{QUICK}&t_full=1&{query}", "tune")
        return {(row["method"], row["role"]) for row in rows(app)}

    usual = roles("K=40&r=3&omega=0.1")
    assert {name for name, role in usual if role == "best"} == {"multi-level", "two-level"}
    assert ("adaptive", "rival") in usual and "yours" not in {role for _, role in usual}
    chosen = roles("K=7&methods=l1,two-level,isd")
    assert {("two-level", "best"), ("two-level", "yours"), ("isd", "rival")} <= chosen
    assert "multi-level" not in {name for name, _ in chosen}


def test_a_released_link_with_explores_methods_keeps_its_rows():
    with mock.patch("sortedl1.evaluation.trials.default_trial_counts", return_value=(1, 0)):
        app = open_page("n=20&m=8&s=5&methods=l1,isd", "tune")
    found = {(row["method"], row["role"]) for row in rows(app)}
    assert {("multi-level", "best"), ("adaptive", "rival")} <= found


@pytest.mark.parametrize(
    ("decision", "errors", "said"),
    [
        ("tuned", {}, "better than every untuned method"),
        ("other", {"l1": 0.5}, "does not help here: ℓ1 does better"),
        (
            "other",
            {"adaptive": 0.5},
            "no tuning, does better than this setting: −50%",
        ),
        ("no need", {"irl1": 1}, "gains nothing here: IRL1 by value does as well"),
        ("unclear", {"adaptive": [0.5, 2] * 4}, "no clear gain over Adaptive"),
    ],
)
def test_the_advice_is_true_whoever_wins(decision, errors, said):
    def candidate(name, role, error):
        scores = tuple(RunScore(float(x)) for x in np.broadcast_to(error, 8))
        return Candidate(sl.METHODS[name], role, {"K": 5} if role == "best" else {}, scores, scores)

    roles = {"l1": "baseline", "irl1": "baseline", "adaptive": "rival"}
    best = candidate("two-level", "best", 1)
    others = [candidate(name, role, errors.get(name, 4)) for name, role in roles.items()]
    trials = Trials((), (), "window")
    shown = answer(Tuning(best, decide(best, others, trials), (best, *others), (), trials))
    assert f'data-decision="{decision}"' in shown and said in words(shown)


def test_a_method_that_always_fails_is_named(register):
    register(lambda A, b, x=1.0: None, name="empty")
    app = open_page(f"{SMALL}&t_method=empty", "tune")
    assert "'empty' failed. It returned nothing" in messages(app)
    assert not any("Searching" in item.proto.body for item in app.get("html"))


@pytest.mark.parametrize(
    "query",
    ["n=2&m=1&s=1", "n=20&s=0", "n=20&m=20&s=3", "n=40&s=2&K=40", "n=20&s=9&step=4&plain=1"],
)
def test_degenerate_problems_still_get_a_verdict(query):
    app = open_page(f"{query}&{QUICK}&t_method=multi-level,two-level-ist", "tune")
    assert [row["role"] for row in rows(app)].count("best") == 2
    assert not app.warning and "nan" not in verdict(app)


def test_a_plain_search_says_that_it_proves_nothing_and_offers_the_full_one():
    app = open_page("n=40&m=16&s=12&t_size=3", "tune")
    assert "takes 6 unseen trials, and this has 4" in verdict(app)
    with mock.patch("sortedl1.evaluation.trials.default_trial_counts", return_value=(1, 7)):
        app.button(key="upgrade").click().run()
    assert "7 unseen" in verdict(app) and "t_size" not in address(app)


def test_a_given_problem_is_not_judged_with_its_truth_and_is_estimated_without(monkeypatch):
    known = sl.Problem.synthetic("gaussian", 20, 10, 6)
    monkeypatch.setattr(signal_row, "draw", lambda: sources.UploadedProblem(known, "known", ""))
    said = verdict(open_page(QUICK, "tune"))
    assert "this has none" in said and "On the problem that chose it" in said
    unknown = sources.UploadedProblem(sl.Problem(known.Phi, known.b), "unknown", "")
    monkeypatch.setattr(signal_row, "draw", lambda: unknown)
    app = open_page(QUICK, "tune")
    assert_shows(app, sl.tune(unknown.problem, size=3, refine=1))
    assert "An estimate" in verdict(app)
