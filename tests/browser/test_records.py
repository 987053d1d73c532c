import io
import zipfile
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.signals import Upload
from sortedl1.signals.bundled import bundled_ecg
from sortedl1.signals.physionet import PAPER_RECORD
from sortedl1.whole_record import reconstruct_lead
from tests.support.browser import save_file, scores


def setting(page, name):
    return parse_qs(urlsplit(page.url).query)[name][0]


def click_across(page, key, fraction):
    area = page.locator(f".st-key-{key} .nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + fraction * box["width"], box["y"] + box["height"] / 2)
    page.locator(f".st-key-{key} .hovertext").first.wait_for()
    page.mouse.down()
    page.mouse.up()


def pick_record(page, record):
    page.locator("[data-signal=physionet]").click()
    page.locator(f"[data-record='{record}']").click()


def test_the_papers_record_in_two_clicks_and_then_offline(mirror, start_server, new_page, settle):
    server, page, linked = start_server(), new_page(), new_page()
    page.goto(server.url)
    settle(page)
    assert mirror.requests == []
    pick_record(page, PAPER_RECORD)
    page.get_by_role("heading", name="s0010_re, lead v2").wait_for()
    settle(page)
    seen = scores(page)
    assert 0 < seen["multi-level"] < seen["l1"]
    assert page.locator("[data-record]").count() == 0
    assert "/ptbdb/1.0.0/patient001/s0010_re.dat" in mirror.bucket.requests

    mirror.stop()
    linked.goto(f"{server.url}/?signal=physionet&record={PAPER_RECORD}")
    settle(linked)
    assert scores(linked) == seen

    pick_record(page, "mitdb/100")
    page.get_by_text("Cannot reach").wait_for()
    page.get_by_role("button", name="Use the bundled ECG").click()
    page.get_by_role("heading", name="MLII").wait_for()


def test_the_row_by_keyboard_and_back_from_another_page(server, page, settle):
    page.goto(server.url)
    settle(page)
    opening = page.url
    page.locator("[data-signal][tabindex='0']").press("ArrowLeft")
    page.keyboard.press("Enter")
    page.locator(".st-key-signal-panel :focus").wait_for()
    page.keyboard.press("Escape")
    page.locator("[data-signal=upload][aria-expanded=false]:focus").wait_for()
    assert page.url == opening

    page.get_by_role("link", name="Learn", exact=True).click()
    for _ in range(5):
        settle(page)
        lesson, entries = page.url, page.evaluate("navigation.currentEntry.index")
        page.get_by_role("button", name="Explore").click()
        page.locator("[data-signal=synthetic]").wait_for()
        settle(page)
        assert page.evaluate("navigation.currentEntry.index") == entries + 1
        page.go_back()
        page.locator("[data-signal=synthetic]").wait_for(state="detached")
        settle(page)
        assert page.url == lesson
    page.go_back()
    page.locator("[data-signal=synthetic]").wait_for()
    assert page.url == opening


def test_a_click_on_the_strip_moves_the_window(server, page, settle):
    page.goto(server.url + "/?signal=ecg&methods=l1&m=64")
    settle(page)
    strip = page.locator("[data-slot=strip] .nsewdrag").bounding_box()
    page.mouse.click(strip["x"] + 0.75 * strip["width"], strip["y"] + strip["height"] / 2)
    page.wait_for_url("**start=*")
    assert int(setting(page, "start")) + 512 == pytest.approx(0.75 * 108_000, abs=1000)


def test_a_whole_lead_is_inspected_and_downloaded(server, page, settle):
    page.goto(server.url + "/whole_record?n=256&m=64&w_to=5")
    page.get_by_role("button", name="Reconstruct").click()
    page.get_by_text("The worst window").wait_for()
    settle(page)
    expected = reconstruct_lead(bundled_ecg().read(0, 0, 1800), n=256)

    content = save_file(page, "Reconstruction (WFDB)").path().read_bytes()
    assert len(zipfile.ZipFile(io.BytesIO(content)).namelist()) == 2
    saved = sl.open_recording(Upload("record.zip", content)).read()
    np.testing.assert_allclose(saved.samples, expected.x, atol=1e-4)

    click_across(page, "whole-errors", 640 / 1800)
    page.get_by_text(f"from 0:01.4: PRD {expected.windows[2].prd:.1f}%").wait_for()
    page.get_by_role("link", name="Open it in Explore").click()
    page.get_by_role("heading", name="lead MLII").wait_for()
    assert setting(page, "start") == "512"
