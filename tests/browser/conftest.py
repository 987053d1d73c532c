"""A real Chromium, and real servers for it to visit.

page.goto(server.url + "/tune?m=64")
settle(page)

A test that uses the browser counts as slow, unless it is marked `quick`.
"""

import os
from contextlib import ExitStack

import pytest

from tests.support import browser as tools

# These start first, so that no worker is left alone with one of them at the end.
LONGEST = ["test_install.py", "test_newcomer.py", "test_pages.py", "test_tune.py"]


def place_in_run(item):
    is_long = item.path.parent.name == "browser" and item.path.name in LONGEST
    return LONGEST.index(item.path.name) if is_long else len(LONGEST)


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    items.sort(key=place_in_run)
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()) and not item.get_closest_marker("quick"):
            item.add_marker(pytest.mark.slow)
        if item.path.name == "test_install.py":
            item.add_marker(pytest.mark.timeout(1800))  # pip fetches every dependency


@pytest.fixture(scope="session")
def browser():
    if reason := tools.missing():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with tools.chromium() as chromium:
        yield chromium


@pytest.fixture(scope="session")
def server(browser):
    """The dashboard, shared by every test of a worker: `.url`, `.process` and `.output()`."""
    with tools.serve() as running:
        yield running


@pytest.fixture
def start_server(browser):
    """Start a server of the test's own: `start_server(*flags, NAME="value")`."""
    with ExitStack() as stack:
        yield lambda *flags, **env: stack.enter_context(tools.serve(*flags, env=env))


@pytest.fixture
def new_page(browser):
    """Open a page in a fresh context, as another visitor: `new_page(color_scheme="dark")`."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(tools.visitor(browser, **options))


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def settle():
    """`settle(page)` waits until the page has run and drawn, and fails on a traceback."""
    return tools.settle
