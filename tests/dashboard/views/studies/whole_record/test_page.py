import json
import runpy

import numpy as np
import pytest

from dashboard.kit.state_by_type import session_key
from dashboard.views.studies.whole_record.charts import error_chart
from dashboard.views.studies.whole_record.lead_runs import LeadRuns
from dashboard.views.studies.whole_record.page_state import PageState
from dashboard.views.studies.whole_record.script import script
from sortedl1 import Signal
from sortedl1.signals import bundled_ecg
from sortedl1.whole_record import reconstruct_lead
from tests.dashboard.pages import messages, open_page, rows, scores
from tests.dashboard.views.studies.driving import press, text_of

SEVERAL = "w_also=sequence,two-level&n=128&m=20&K=5&w_from=2&w_to=9&snr=40"


def replayed(app):
    """The names of the passes in the chart that replays them."""
    specs = [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]
    return [frame["data"][0]["name"] for spec in specs for frame in spec.get("frames", [])]


def test_it_opens_on_a_preview_that_follows_the_controls():
    app = open_page("n=64&methods=two-level", "whole_record")
    for m in (30, 40):
        app.slider("m").set_value(m).run()
        expected = reconstruct_lead(bundled_ecg().read(0, 0, 12 * 64), "two-level", n=64, m=m)
        assert scores(app)["two-level"] == expected.summary()["median_prd"]
    assert "preview" in text_of(app)
    assert not rows(app.number_input("w_to").set_value(1.0).run())
    assert "**5 windows** of 64" in text_of(app) and "one short window of 40" in text_of(app)


@pytest.mark.slow
def test_it_keeps_the_released_defaults_and_its_example_sets_the_controls():
    app = open_page("", "whole_record")
    assert (app.multiselect("methods").value, app.slider("m").value) == (["multi-level"], 400)
    press(app, "Example: learn from the record")
    table = rows(app)
    assert [row["method"] for row in table[:2]] == ["sequence", "adaptive"]
    assert sum(int(row["wins"]) for row in table) == 84 and len(replayed(app)) == 7
    assert (app.number_input("n").value, app.slider("m").value) == (256, 26)


@pytest.mark.parametrize(
    ("size", "gap", "left_out"),
    [(384, slice(0), []), (300, slice(0), [2]), (384, slice(130, 240), [1]), (40, slice(0), [])],
)
def test_the_prd_line_leaves_out_a_window_that_was_measured_in_full(size, gap, left_out):
    samples = bundled_ecg().read(0, 0, size).samples.copy()
    samples[gap] = np.nan
    result = reconstruct_lead(Signal(samples), "l1", n=128, m=48)
    assert all(result.windows[number].prd < 0.01 for number in left_out)
    (line,) = (trace for trace in error_chart([result], size).data if trace.name == "ℓ1")
    assert np.flatnonzero(np.isnan(line.y)).tolist() == left_out


@pytest.mark.parametrize(
    ("query", "methods"),
    [
        ("w_method=l1&w_also=isd", ("l1", "isd")),
        ("methods=l1,irl1,multi-level,adaptive", ("multi-level", "irl1", "adaptive")),
        ("methods=l1,isd,multi-level&w_saved=isd", ("isd", "multi-level")),
    ],
)
def test_the_method_to_save_comes_first(query, methods):
    app = open_page(f"{query}&n=32&w_to=0.08", "whole_record")
    press(app, "Reconstruct")
    assert app.session_state[session_key(PageState)].lead_runs.choice.methods == methods


def test_several_methods_and_the_script_that_gives_their_table(tmp_path, monkeypatch):
    app = open_page(SEVERAL, "whole_record")
    press(app, "Reconstruct")
    shown = {row["method"]: (float(row["score"]), int(row["wins"])) for row in rows(app)}
    assert set(shown) == {"l1", "multi-level", "two-level", "sequence"}
    assert replayed(app)[-1].startswith("Pass 6")
    lead_runs = app.session_state[session_key(PageState)].lead_runs
    assert lead_runs.choice.settings("two-level")["two-level.K"] == 5
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run.py").write_text(script(lead_runs.choice), "utf-8")
    found = runpy.run_path("run.py")
    table = found["standings"](found["results"])
    assert {name: (row.median_prd, row.wins) for name, row in table.iterrows()} == shown
    assert (tmp_path / "reconstructed-sequence.csv").exists()

    paused, heard = LeadRuns(lead_runs.choice, lead_runs.signal), []

    def report(method, stage, done, total):
        heard.append(stage)
        if stage == "passes" and len(paused.passes) == 3 and heard.count("paused") == 0:
            heard.append("paused")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(paused.advance(report))
    assert [result.method for result in paused.results] == ["multi-level"]
    list(paused.advance(report))
    assert len(paused.passes) == 7
    assert [each.windows for each in paused.results] == [each.windows for each in lead_runs.results]


def test_it_says_when_there_was_nothing_to_learn_from():
    app = open_page("w_method=sequence&n=64&m=20&w_to=0.5", "whole_record")
    press(app, "Reconstruct")
    assert "too few to learn from" in messages(app) and not replayed(app)


def test_one_press_adds_the_methods_that_explore_always_scores():
    app = open_page("n=32", "whole_record")
    assert scores(app).keys() == {"l1", "multi-level"}
    app.button("add-methods").click().run()
    assert scores(app).keys() == {"l1", "irl1", "multi-level", "adaptive"}
    assert not [button for button in app.button if button.key == "add-methods"]
