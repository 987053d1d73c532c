import json
import re
import shutil
from urllib.parse import urlencode

import pytest
import streamlit as st

from dashboard.problem.sources import overviews
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.signals.physionet import PAPER_RECORD, fetch_record, open_physionet
from sortedl1.signals.physionet.mirror import RETRY_PAUSES
from sortedl1.whole_record import reconstruct_lead
from tests.dashboard.pages import (
    choose_signal,
    open_page,
    press_in_group,
    rows,
    scores,
    settings,
    slots,
    words,
)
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


def search(app, text):
    """Return the records that the panel then offers."""
    run(app.text_input("physionet.search").input(text))
    groups = [item.proto for item in app.get("bidi_component")]
    html = [json.loads(item.json)["html"] for item in groups if item.id.endswith("-records")]
    return re.findall('data-record="([^"]*)"', "".join(html))


def shown(app):
    return words(slots(app).get("heading"))


def explore(**query):
    return open_page(urlencode({"signal": "physionet", "n": 64, "methods": "l1", **query}))


def test_a_link_to_the_catalogue_takes_only_its_window_until_more_is_asked_for(mirror):
    app = explore(record="mitdb/119")
    assert "mitdb/119, lead MLII" in shown(app) and scores(app)
    assert [path.rpartition("/")[2] for path in mirror.requests] == ["119.hea", "119.dat"]
    press(app, "Fetch the whole lead")
    (overview,) = overviews._overviews.values()
    assert overview.read.wait(60) and overview.beats and overview.outline
    assert "Moody GB, Mark RG" in said(choose_signal(app, "physionet").markdown)
    assert "Pollard T" in said(app.markdown)


def test_a_link_to_a_fetched_record_needs_no_click_and_no_request(mirror):
    fetch_record("mitdb/208")
    mirror.requests.clear()
    app = explore(record="mitdb/208", channel=1)
    assert "mitdb/208, lead V1" in shown(app)
    assert not app.warning and overviews._overviews
    assert mirror.requests == []


def test_another_record_keeps_k_but_not_the_place(mirror):
    app = choose_signal(explore(record="mitdb/100", K=9, start=50, channel=1), "physionet")
    press_in_group(app, "records", PAPER_RECORD)
    assert f"{PAPER_RECORD}, lead v2, 0.000" in shown(app)
    assert settings(app)["K"] == "9" and not app.main.text_input


def test_the_search_takes_words_names_and_urls(mirror, start_mirror):
    app, other = explore(), start_mirror(mirror.root)
    assert {PAPER_RECORD, "mitdb/100", "mitdb/119", "mitdb/208"} <= set(search(app, ""))
    assert search(app, "Atrial fibrillation") == ["afdb/04015"]
    assert search(app, "no such words") == [] == mirror.requests
    assert search(app, "mitdb/1") == ["mitdb/100", "mitdb/119"]
    assert search(app, "https://physionet.org/files/mitdb/1.0.0/119.dat") == ["mitdb/119"]
    assert search(app, f"{other.url}/mitdb/1.0.0/100.hea") == [] == other.requests
    assert "Only addresses at physionet.org" in said(app.warning)
    assert "s0010_re" in shown(explore(record="ptbdb/patient001/"))


def test_a_database_outside_the_catalogue_asks_first_and_its_link_gains_the_version(
    use_mirror, physionet_data, tmp_path
):
    shutil.copytree(physionet_data / "files/mitdb/1.0.0", tmp_path / "site/apnea-ecg/2.1")
    mirror = use_mirror(tmp_path / "site", Site)
    app = explore(record="apnea-ecg/119")
    assert "Fetch it from PhysioNet?" in said(app.warning)
    assert mirror.requests == []
    assert "apnea-ecg/2.1/119, lead MLII" in shown(press(app, "Fetch"))
    assert settings(app)["record"] == "apnea-ecg/2.1/119"
    choose_signal(app, "physionet")
    assert "Version 2.1 of apnea-ecg, the latest found." in said(app.markdown)


@pytest.mark.parametrize("has_header", [False, True])
def test_a_failure_is_explained_and_can_be_retried(mirror, has_header):
    if has_header:
        open_physionet("mitdb/100")
        mirror.requests.clear()
    mirror.fault = lambda handler: handler.reply(503)
    app = explore(record="mitdb/100")
    assert "unavailable (503)" in said(app.warning)
    assert "Use the bundled ECG" in [button.label for button in app.button]
    assert len(mirror.requests) == 1 + len(RETRY_PAUSES)
    mirror.fault = None
    assert scores(press(app, "Try again"))


def test_the_page_reconstructs_what_the_library_does():
    app = visit(n=256, m=90, K=20, w_from=10, w_to=12)
    assert "**2 windows** of 256 samples" in said(app.markdown)
    assert f"one short window of {720 - 2 * 256}" in said(app.markdown)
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
    app = press(visit(signal="physionet", record="mitdb/100"), "Fetch the whole lead")
    assert "stalled" in said(app.caption)
    mirror.requests.clear()
    run(app.slider("m").set_value(100))
    assert "stalled" in said(app.caption)
    assert mirror.requests == []
    assert "stalled" in said(press(app, "Reconstruct").warning)
