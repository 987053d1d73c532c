"""A researcher's journey, on a phone and at a projector."""

import numpy as np
import pytest

import sortedl1 as sl
from tests.browser.test_stage import PHONE, card, mse, query, small
from tests.browser.test_studies import click_through
from tests.support.browser import open_sidebar, save_file, scores, type_in

expect = pytest.importorskip("playwright.sync_api").expect


def go_to(page, name):
    link = page.get_by_role("link", name=name, exact=True).locator("visible=true")
    if page.viewport_size["width"] < 700:
        open_sidebar(page)
    link.first.click()


def popover(page, name):
    page.get_by_test_id("stPopoverButton").filter(has_text=name).first.click()
    return page.get_by_test_id("stPopoverBody")


@pytest.mark.parametrize("screen", [PHONE, {}], ids=["phone", "projector"])
def test_pin_download_score_tune_and_visit_a_trial(new_page, server, settle, tmp_path, screen):
    page = new_page(**screen)
    page.goto(server.url + "/?n=64&m=24&s=12&K=5&r=2&methods=l1,multi-level&t_size=3")
    settle(page)
    page.get_by_role("button", name="Pin", exact=True).click()
    card(page, "pin 1", 5).wait_for()
    type_in(page, "K", 9)
    settle(page)
    assert scores(page)["pin 1"] == mse(small(), K=5, r=2)
    assert scores(page)["multi-level"] == mse(small(), K=9, r=2)

    save_file(page, "Problem, MAT").save_as(tmp_path / "problem.mat")
    problem = sl.read_problem(tmp_path / "problem.mat")
    answer = np.linalg.lstsq(problem.A, problem.b)[0]
    np.savetxt(tmp_path / "short.csv", answer[1:])
    np.savetxt(tmp_path / "whole.csv", answer)
    open_sidebar(page)
    box = page.locator(".st-key-own-answer")
    box.get_by_text("Your answer").click()
    box.locator("input[type=file]").set_input_files(tmp_path / "short.csv")
    expect(box).to_contain_text("has 63 numbers, but this problem has 64 unknowns")
    settle(page)
    box.locator("input[type=file]").set_input_files(tmp_path / "whole.csv")
    card(page, "your answer").wait_for()
    assert scores(page)["your answer"] == pytest.approx(np.mean((answer - small().truth) ** 2))
    settle(page)
    own, shown = query(page), scores(page)

    go_to(page, "Tune")
    expect(page.get_by_test_id("stMain")).to_contain_text("unseen")
    settle(page)
    go_to(page, "Studies")
    expect(page.get_by_test_id("stMain")).to_contain_text("K = 9")
    settle(page)
    click_through(page, settle, "fitted-map", 65, 38)
    assert query(page)["n"] == "100" and "K" not in query(page)
    expect(page.get_by_role("link", name="Back to Studies")).to_be_visible()
    page.get_by_role("button", name="Back to my settings").click()
    card(page, "your answer").wait_for()
    settle(page)
    assert scores(page) == shown and own.items() <= query(page).items()
