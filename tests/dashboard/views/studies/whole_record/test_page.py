import json
import runpy

import pytest

from dashboard.kit.records import session_key
from dashboard.views.studies.whole_record.lead_runs import LeadRuns, example
from dashboard.views.studies.whole_record.page_state import PageState
from dashboard.views.studies.whole_record.script import script
from tests.dashboard.pages import messages, open_page, rows
from tests.dashboard.views.studies.driving import press, text_of

SEVERAL = "w_also=sequence,two-level&n=128&m=20&K=5&w_from=2&w_to=9&snr=40"


def replayed(app):
    """The names of the passes in the chart that replays them."""
    specs = [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]
    return [frame["data"][0]["name"] for spec in specs for frame in spec.get("frames", [])]


@pytest.mark.slow
def test_it_opens_on_an_example_and_keeps_the_released_defaults():
    app = open_page("", "whole_record")
    table = rows(app)
    assert [row["method"] for row in table[:2]] == ["sequence", "adaptive"]
    assert sum(int(row["wins"]) for row in table) == example().choice.windows
    assert "An example" in text_of(app) and len(replayed(app)) == 7
    assert (app.selectbox("w_method").value, app.slider("m").value) == ("multi-level", 400)
    assert not rows(app.number_input("w_to").set_value(1.0).run())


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
