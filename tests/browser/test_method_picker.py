"""The grouped methods, and the sliders of those that came through `register_method`'s door."""

from urllib.parse import parse_qsl, urlsplit

import pytest

import sortedl1 as sl
from tests.support.browser import hold, open_sidebar, scores

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_button_in_one_group_keeps_the_others_and_brings_a_working_slider(page, server, settle):
    page.goto(f"{server.url}/?n=64&m=24&s=14&methods=l1,omp")
    page.locator("[data-socket=open]").wait_for()
    open_sidebar(page)
    sidebar = page.get_by_test_id("stSidebar")
    expect(sidebar).to_contain_text("Greedy")
    sidebar.get_by_text("BSBL-BO", exact=True).click()
    page.wait_for_url("**bsbl**")
    settle(page)
    assert dict(parse_qsl(urlsplit(page.url).query))["methods"] == "l1,omp,bsbl"
    problem = sl.Problem.synthetic("gaussian", 64, 24, 14)
    for method, name, value in [("bsbl", "block", 8), ("omp", "K", 9)]:
        with hold(page, name) as move:
            move(value)
            expect(page.locator(f'[data-method="{method}"][data-mse]')).to_contain_text(
                f"{name} = {value}"
            )
        expected = sl.compare(problem, method, **{name: value}).scores[method]["mse"]
        assert scores(page)[method] == pytest.approx(expected)
