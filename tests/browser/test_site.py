"""The site that `make site` built, on a static host and under a sub-path."""

import os
import sys
from pathlib import Path

import pytest

from tests.support.browser import scores, serve, slider

expect = pytest.importorskip("playwright.sync_api").expect

SITE = Path(__file__).resolve().parents[2] / "site"
DRAWN = "[data-testid=stage][aria-busy=false]"


@pytest.fixture
def site_url(tmp_path):
    if not (SITE / "index.html").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("`make site` has not been run")
    (tmp_path / "manual").symlink_to(SITE)
    command = [sys.executable, "-m", "http.server", "--bind", "127.0.0.1", "-d", str(tmp_path)]
    with serve(command=command) as host:
        yield f"{host.url}/manual/"


def test_the_stage_moves_search_finds_a_page_and_no_request_leaves_the_host(page, site_url):
    faults = []
    page.on("request", lambda sent: sent.url.startswith(site_url) or faults.append(sent.url))
    page.on("response", lambda answer: answer.status < 400 or faults.append(answer.url))
    page.on("pageerror", lambda error: faults.append(error))

    page.goto(site_url)
    stage = page.locator("iframe").element_handle().content_frame()
    stage.wait_for_selector(DRAWN)
    at_first = scores(stage)["multi-level"]
    slider(stage, "K").fill("0")
    stage.wait_for_selector(DRAWN)
    moved = scores(stage)
    assert at_first < 1e-20 < moved["multi-level"] == pytest.approx(moved["l1"])  # K = 0 is ℓ1

    page.get_by_role("link", name="Take the course").click()
    page.wait_for_selector(DRAWN)
    expect(page.get_by_role("button", name="Glossary")).to_be_visible()

    page.goto(f"{site_url}guides/lecture.html")
    page.get_by_placeholder("Search").fill("prox_sorted_l1")
    page.keyboard.press("Enter")
    page.locator("ul.search").get_by_role("link", name="penalties.prox_sorted_l1").click()
    expect(page.locator("dt:target + dd")).to_contain_text("soft thresholding")
    assert faults == []
