"""Explore around its stage, in a real browser: links, history and downloads."""

import subprocess
import sys
from urllib.parse import parse_qsl, quote, urlsplit

import pytest

import sortedl1 as sl
from tests.support.browser import open_sidebar, save_file, scores, slider, type_in


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def choose(page, name, label):
    page.locator(f".st-key-{name}").get_by_role("combobox").click()
    page.get_by_role("option", name=label).click()


def row(page, method, text):
    return page.locator(f'[data-method="{method}"][data-mse]', has_text=text)


def test_settings_survive_a_change_of_page_back_and_a_link(new_page, server, settle):
    page = new_page()
    page.goto(f"{server.url}/?n=64&s=12&seed=41&snr=25&K=5&t_size=3&t_trials=1")
    settle(page)
    asked, shown = query(page), scores(page)
    for name, mark in [("Tune", "[data-testid=stPlotlyChart]"), ("Explore", "[data-slot=ranks]")]:
        page.get_by_role("link", name=name, exact=True).click()
        page.locator(mark).first.wait_for()
        settle(page)
        assert query(page) == asked
        sidebar = page.get_by_test_id("stSidebar").get_attribute("data-collapsed")
        assert sidebar == "true"
    assert scores(page) == shown

    slider(page, "K").press("ArrowRight")
    row(page, "multi-level", "K = 6,").wait_for()
    page.wait_for_url("**K=6*")
    settle(page)
    page.go_back()
    row(page, "multi-level", "K = 5,").wait_for()
    settle(page)
    assert slider(page, "K").input_value() == "5"

    open_sidebar(page)
    choose(page, "kind", "±1")
    settle(page)
    type_in(page, "K", 10)
    row(page, "multi-level", "K = 10,").wait_for()
    page.get_by_role("button", name="Details").click()
    page.wait_for_url("**view=table*")
    settle(page)

    other = new_page()
    other.goto(page.url)
    other.get_by_text("objective by iteration").wait_for()
    settle(other)
    assert scores(other) == scores(page)
    problem = sl.Problem.synthetic("sign", 64, 25, 12, seed=41, snr_db=25)
    result = sl.solve(problem, "multi-level", K=10, alpha=problem.suggested_alpha())
    assert scores(other)["multi-level"] == pytest.approx(sl.metrics.mse(result.x, problem.truth))


def test_a_mangled_link_is_reported_as_plain_text(page, server, settle):
    texts = {
        "kind": "![a](/a.png) **b** <i>c</i>",
        "m": ":red[d] $e$ :smile: `f`",
        "r": ":material/home: a@b.test",
        "K": "http://a.test www.a.test",
    }
    page.goto(server.url + "/?" + "&".join(f"{k}={quote(text)}" for k, text in texts.items()))
    settle(page)
    notice = page.get_by_test_id("stAlert").locator("p")
    assert notice.locator("*").count() == 0
    assert all(text in notice.inner_text().replace("\u2060", "") for text in texts.values())
    assert scores(page)["l1"] > 0


def test_the_downloaded_script_reproduces_the_screen(page, server, settle, tmp_path):
    page.goto(f"{server.url}/?signal=ecg&n=300&start=4000&snr=30&seed=3&K=40&r=2.5")
    settle(page)
    for label in ("Signal", "Reconstructions", "Metrics", "Python script"):
        download = save_file(page, label)
        download.save_as(tmp_path / download.suggested_filename)
    printed = subprocess.check_output([sys.executable, "comparison.py"], cwd=tmp_path, text=True)
    again = {words[0]: float(words[2]) for words in map(str.split, printed.splitlines())}
    adaptive = float(page.locator("[data-method=adaptive]").get_attribute("data-score"))
    assert again == pytest.approx(scores(page) | {"adaptive": adaptive}, rel=1e-7)
    lines = {path.name: len(path.read_bytes().splitlines()) for path in tmp_path.glob("*.csv")}
    assert lines == {"signal.csv": 301, "reconstructions.csv": 301, "metrics.csv": len(again) + 1}


def test_a_long_solve_dims_the_old_answers_and_gives_way_to_a_new_setting(page, server, settle):
    page.goto(f"{server.url}/?signal=ecg&n=2048&m=20")
    settle(page)
    type_in(page, "m", 1000)
    page.locator(".live .stale, .live.waiting").first.wait_for()
    slider(page, "m").press("Home")
    page.get_by_role("heading", name="from 1 random measurement").wait_for()
    row(page, "multi-level", "K = 0,").wait_for()
    settle(page)
    assert page.locator(".card.stale").count() == 0 and query(page)["m"] == "1"
