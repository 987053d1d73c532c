"""The grouped methods, and the sliders of those that came through `register_method`'s door."""

from urllib.parse import parse_qsl, urlsplit

import pytest

import sortedl1 as sl
from tests.support.browser import hold, scores

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_method_is_added_and_removed_at_the_cards_with_a_working_slider(page, server, settle):
    page.goto(f"{server.url}/?n=64&m=24&s=14&methods=l1,omp")
    page.locator("[data-socket=open]").wait_for()
    page.get_by_role("button", name="+ method").click()
    menu = page.locator("[data-slot=add] [popover]")
    expect(menu).to_contain_text("Greedy")
    menu.get_by_role("button", name="BSBL-BO").click()
    expect(menu).to_be_hidden()
    page.wait_for_url("**bsbl**")
    settle(page)
    assert dict(parse_qsl(urlsplit(page.url).query))["methods"] == "l1,omp,bsbl"
    problem = sl.Problem.synthetic("gaussian", 64, 24, 14)
    for method, name, value in [("bsbl", "block", 8), ("omp", "K", 9)]:
        with hold(page, "greedy.K" if method == "omp" else name) as move:
            move(value)
            expect(page.locator(f'[data-method="{method}"][data-mse]')).to_contain_text(
                f"{name} = {value}"
            )
        expected = sl.compare(problem, method, **{name: value}).scores[method]["mse"]
        assert scores(page)[method] == pytest.approx(expected)
    page.get_by_role("button", name="Remove OMP").click()
    expect(page.locator('[data-method="omp"]')).to_have_count(0)
    page.get_by_role("button", name="Show it").click()
    expect(page.locator('.card[data-method="adaptive"][data-mse]')).to_be_visible()
    settle(page)
    assert dict(parse_qsl(urlsplit(page.url).query))["methods"] == "l1,adaptive,bsbl"
