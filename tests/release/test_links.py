"""Links copied from a release open without a complaint, and show the same numbers."""

import re
import shlex
from unittest import mock
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pytest
import streamlit as st

from tests.dashboard.pages import messages
from tests.release.inputs import DISPLAY_SETTINGS
from tests.release.reading import open_link, visit
from tests.release.releases import cases, recorded, still_valid

pytestmark = pytest.mark.usefixtures("register")  # which takes a link's plugin out again
LINKS = cases("links")


def marked(release, link):
    marks = [pytest.mark.slow] if link.startswith("/learn") else []
    return pytest.param(release, link, marks=marks)


def not_among(found, released):
    """In any order, so that a page may move its charts and tables about."""
    return [number for number in released if not np.isclose(found, number, 1e-5, 1e-9).any()]


def test_every_released_page_keeps_its_address():
    with mock.patch.object(st, "navigation", wraps=st.navigation) as navigation:
        open_link("/?n=16&m=8&s=2&methods=l1")
    listed = navigation.call_args.args[0]
    groups = listed.values() if isinstance(listed, dict) else [listed]
    addresses = {f"/{page.url_path}" for group in groups for page in group}
    assert {link.partition("?")[0] for _, link in LINKS} <= addresses


@pytest.mark.parametrize(("release", "link"), [marked(*case) for case in LINKS])
def test_a_released_link_shows_its_released_numbers(release, link, request):
    if "signal=physionet" in link:
        request.getfixturevalue("mirror")
    app, shown, _ = visit(link)
    released = recorded(release, "links")[link]
    assert not re.search("not a setting|using the default|does not fit", messages(app))
    if "commands" in released:
        assert not_among(shown["charts"], released["charts"]) == []
        assert not_among(shown["tables"], released["tables"]) == []
        # The first command made the stored results; any other is the link's own study.
        offered = [set(shlex.split(command)) for command in shown["commands"]]
        for command in released["commands"][1:]:
            assert any(set(shlex.split(command)) <= words for words in offered), command
    else:
        # A revised method must still be shown, but its answers have changed on purpose.
        assert set(released) <= set(shown)
        released = still_valid(release, released)
        assert {name: shown[name] for name in released} == pytest.approx(
            released, rel=1e-5, abs=1e-12
        )


@pytest.mark.parametrize("name", DISPLAY_SETTINGS)
def test_a_page_reads_a_setting_that_changes_no_number(name):
    """A page ignores a prefixed name that it does not know, but reports a bad value of its own."""
    link = next(link for _, link in reversed(LINKS) if re.search(f"[?&]{name}=", link))
    page, _, query = link.partition("?")
    spoilt = dict(parse_qsl(query)) | {name: "!" * 50}
    assert f"{name}=!!!" in messages(open_link(f"{page}?{urlencode(spoilt)}"))
