"""A lesson or a study's trial, opened in Explore as an example, replaces settings for a while.

While `from` is in the URL, the session keeps the visitor's own settings. They are restored on
another page, with another source of signal, or when asked for.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import streamlit as st

from dashboard.kit import address
from dashboard.kit.settings import Choice
from dashboard.kit.state_by_type import session_state_of
from dashboard.problem.method_settings import url_names
from dashboard.problem.parameters import NAMES

FROM = Choice(
    "from",
    "",
    "Example",
    "Marks the settings as an example, so that the visitor's own return after it.",
    {"example": "An example"},
)
URL_FLAG = {FROM.name: "example"}


@dataclass
class _ExampleState:
    previous_page: "st.Page | None" = None
    saved_settings: Mapping[str, str | None] | None = None


def explore_names() -> list[str]:
    """Return the names of all of Explore's settings."""
    return [*NAMES, *url_names()]


def is_open() -> bool:
    return URL_FLAG.keys() <= address.values().keys()


def previous_page() -> st.Page | None:
    """Return the page from which the visitor came to Explore."""
    return session_state_of(_ExampleState).previous_page


def save_or_restore(before: Mapping[str, str], page: st.Page, in_explore: bool) -> None:
    """Save the settings from `before` as an example opens, and restore them as it is left."""
    state = session_state_of(_ExampleState)
    if not in_explore:
        state.previous_page = page
    if not is_open():
        state.saved_settings = None
        return
    if state.saved_settings is None:
        state.saved_settings = {name: before.get(name) for name in (*explore_names(), "record")}
    if not in_explore:
        restore_settings()


def restore_settings() -> None:
    """Return to the visitor's own settings."""
    state = session_state_of(_ExampleState)
    saved, state.saved_settings = state.saved_settings, None
    if saved is not None:
        address.update({**saved, **dict.fromkeys(URL_FLAG)})


def keep_settings() -> None:
    """Make the example's settings the visitor's own."""
    address.update(dict.fromkeys(URL_FLAG))
