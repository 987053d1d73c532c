from pathlib import Path

import numpy as np
import pytest

from tests.support.browser import scores

expect = pytest.importorskip("playwright.sync_api").expect

INPUTS = Path(__file__).parents[1] / "signals" / "files" / "inputs"
SMALL = "/?signal=upload&n=128&m=64&methods=l1"


def test_upload_correct_and_change_page(server, page, settle):
    page.goto(server.url + SMALL)
    settle(page)
    page.locator("input[type=file]").set_input_files(INPUTS / "watch_de.csv")
    expect(page.get_by_text("1,100 samples, 511.562 Hz, mV")).to_be_visible()
    settle(page)
    before = scores(page)
    assert before["l1"] > 0

    page.get_by_role("button", name="How it is read").click()
    expect(page.get_by_text("with a decimal comma")).to_be_visible()
    expect(page.get_by_role("dialog").locator(".scatterlayer .trace")).to_have_count(1)
    assert "Beispiel" not in page.content()
    page.get_by_label("Sampling rate (Hz)", exact=True).fill("500")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1,100 samples, 500 Hz, mV")).to_be_visible()
    settle(page)
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    settle(page)
    expect(page.get_by_role("dialog")).to_have_count(0)

    page.get_by_role("button", name="Whole record").click()
    page.wait_for_url("**/whole_record?*")
    expect(page.get_by_role("heading", name="watch_de.csv")).to_be_visible()
    page.get_by_role("link", name="Explore").click()
    expect(page.get_by_role("heading", name="lead Ableitung I")).to_be_visible()
    settle(page)
    expect(page.get_by_text("1,100 samples, 500 Hz, mV")).to_be_visible()
    assert scores(page) == before

    page.reload()
    expect(page.get_by_text("Choose a file to try")).to_be_visible()
    assert not scores(page) and "watch_de" not in page.content()


def test_the_files_of_a_record_together(server, page, settle, physionet_data):
    page.goto(server.url + SMALL)
    settle(page)
    files = sorted((physionet_data / "awkward").glob("041s*"))
    page.locator("input[type=file]").set_input_files(files)
    expect(page.get_by_text("8,000 samples, 500 Hz, mV")).to_be_visible()
    settle(page)
    assert scores(page)["l1"] > 0


def test_a_problem_without_a_truth(server, page, settle, tmp_path):
    A = np.random.default_rng(0).normal(size=(20, 40))
    np.savez(tmp_path / "p.npz", A=A, b=A[:, 3] - A[:, 7])
    page.goto(server.url)
    page.locator("[data-signal=upload]").click()
    page.locator(".st-key-signal-panel input[type=file]").set_input_files(tmp_path / "p.npz")
    expect(page.get_by_role("heading", name="40 unknowns from 20 measurements")).to_be_visible()
    settle(page)
    expect(page.get_by_test_id("stage")).to_contain_text("2 nonzeros")
    expect(page.get_by_test_id("stage")).not_to_contain_text("MSE")
