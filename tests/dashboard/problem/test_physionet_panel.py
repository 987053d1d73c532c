import shutil
from urllib.parse import urlencode

import pytest
import streamlit as st

from dashboard.problem.sources import overviews
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.signals.physionet import PAPER_RECORD, fetch_record, open_physionet
from sortedl1.signals.physionet.mirror import RETRY_PAUSES
from sortedl1.whole_record import reconstruct_lead
from tests.dashboard.pages import open_page, rows
from tests.support.mirror import Site


@pytest.fixture(autouse=True)
def fresh_overviews():
    """Each test has a mirror and a cache of its own, so it must not find another's overview."""
    st.cache_resource.clear()
    overviews._overviews.clear()


def visit(**query):
    """The Whole record page, which draws the panel and solves nothing unasked."""
    return open_page(urlencode(query), "whole_record")


def run(widget):
    app = widget.run()
    assert not app.exception
    return app


def press(app, label):
    return run(next(button for button in app.button if button.label == label).click())


def said(elements):
    return " ".join(each.value for each in elements).replace("\\", "").replace("\u2060", "")


def test_nothing_is_fetched_until_the_visitor_asks(mirror):
    assert "Choose a recording" in said(visit(signal="physionet").info)
    app = visit(signal="physionet", record="mitdb/119")
    assert "Press Fetch" in said(app.warning)
    assert mirror.requests == []
    press(app, "Fetch")
    assert "MLII of 119" in said(app.title)
    assert app.selectbox("record").options == ["100", "119", "208"]
    assert "Moody GB, Mark RG" in said(app.markdown)
    assert "Pollard T" in said(app.markdown)


def test_a_link_to_a_fetched_record_needs_no_click_and_no_request(mirror):
    fetch_record("mitdb/208")
    mirror.requests.clear()
    app = visit(signal="physionet", record="mitdb/208", channel=1)
    assert "V1 of 208" in said(app.title)
    assert not app.warning
    assert mirror.requests == []


def test_database_record_and_the_papers_record(mirror):
    app = run(visit(signal="physionet").selectbox("physionet.database").select("mitdb"))
    assert "MLII of 100" in said(app.title)
    run(app.selectbox("record").select("mitdb/208"))
    assert "MLII of 208" in said(app.title)
    press(app, "Paper's record")
    assert "v2 of s0010_re" in said(app.title)
    assert app.selectbox("record").value == PAPER_RECORD
    assert app.selectbox("physionet.database").value == "ptbdb"


@pytest.mark.parametrize(
    ("text", "title"), [("mitdb/1.0.0/119.dat", "of 119"), ("ptbdb/patient001/", "of s0010_re")]
)
def test_pasting(mirror, text, title):
    app = run(visit(signal="physionet").text_input("physionet.pasted").input(text))
    assert title in said(app.title)


def test_a_database_outside_the_catalogue_opens_and_its_link_gains_the_version(
    use_mirror, physionet_data, tmp_path
):
    shutil.copytree(physionet_data / "files/mitdb/1.0.0", tmp_path / "site/apnea-ecg/2.1")
    use_mirror(tmp_path / "site", Site)
    app = run(visit(signal="physionet").text_input("physionet.pasted").input("apnea-ecg/119"))
    assert "MLII of 119" in said(app.title)
    assert "Version 2.1 of apnea-ecg, the latest found." in said(app.caption)
    assert app.selectbox("record").value == "apnea-ecg/2.1/119"
    assert "MLII of 208" in said(run(app.selectbox("record").select("apnea-ecg/2.1/208")).title)


def test_a_refused_paste_keeps_the_record_and_reaches_no_one(mirror, start_mirror):
    other = start_mirror(mirror.root)
    app = press(visit(signal="physionet"), "Paper's record")
    run(app.text_input("physionet.pasted").input(f"{other.url}/mitdb/1.0.0/100.hea"))
    assert "Only addresses at physionet.org" in said(app.warning)
    assert "s0010_re" in said(app.title)
    assert other.requests == []


def test_a_failure_is_explained_and_can_be_retried(mirror):
    mirror.fault = lambda handler: handler.reply(503)
    app = press(visit(signal="physionet"), "Paper's record")
    assert "unavailable (503)" in said(app.warning)
    assert len(mirror.requests) == 1 + len(RETRY_PAUSES)
    mirror.fault = None
    assert "s0010_re" in said(press(app, "Fetch").title)


def test_the_page_reconstructs_what_the_library_does():
    app = visit(n=256, m=90, K=20, w_from=10, w_to=12)
    assert "720 samples make **3 windows**" in said(app.markdown)
    press(app, "Reconstruct")
    expected = reconstruct_lead(bundled_ecg().read(0, 3600, 4320), n=256, m=90, K=20).summary()
    assert (
        f"{expected['median_prd']:.1f}%"
        in {r["method"]: r["text"] for r in rows(app)}["multi-level"]
    )
    run(app.slider("m").set_value(100))
    assert not rows(app)
    assert "put To after From" in said(visit(w_from=20, w_to=10).warning)


def test_a_stalled_overview_is_waited_for_once(mirror, monkeypatch):
    open_physionet("mitdb/100").read(0, 0, 5000)
    monkeypatch.setattr("sortedl1.signals.physionet.mirror.STALL_SECONDS", 0.3)
    mirror.fault = lambda handler: mirror.stopped.wait(30)
    app = press(visit(signal="physionet", record="mitdb/100"), "Fetch")
    assert "stalled" in said(app.caption)
    mirror.requests.clear()
    run(app.slider("m").set_value(100))
    assert "stalled" in said(app.caption)
    assert mirror.requests == []
    assert "stalled" in said(press(app, "Reconstruct").warning)
