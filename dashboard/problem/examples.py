"""A lesson or a study's trial, opened in Explore, is on loan: the visitor's own settings return.

While `from` is in the address, the session holds those settings. They come back on another page,
with another source of signal, or when asked for.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import streamlit as st

from dashboard.kit import address
from dashboard.problem.method_settings import url_names
from dashboard.problem.parameters import NAMES

MARK = {"from": "example"}
_LOAN, _LENDER = "examples.loan", "examples.lender"


@dataclass(frozen=True)
class _SavedSettings:
    own: Mapping[str, str | None]
    source: str


def explore_names() -> list[str]:
    """Return the names of all of Explore's settings."""
    return [*NAMES, *url_names()]


def is_open() -> bool:
    return MARK.keys() <= address.values().keys()


def lender() -> st.Page | None:
    """Return the page from which the visitor came to Explore."""
    return st.session_state.get(_LENDER)


def follow(before: Mapping[str, str], page: st.Page, in_explore: bool) -> None:
    """Start or end a loan, now that the settings have changed from `before`."""
    if not in_explore:
        st.session_state[_LENDER] = page
    if not is_open():
        st.session_state.pop(_LOAN, None)
        return
    source = address.values().get("signal", "synthetic")
    if _LOAN not in st.session_state:
        own = {name: before.get(name) for name in (*explore_names(), "record")}
        st.session_state[_LOAN] = _SavedSettings(own, source)
    if not in_explore:
        give_back()
    elif source != st.session_state[_LOAN].source:
        give_back()
        address.update({"signal": source})


def give_back() -> None:
    """Return to the visitor's own settings."""
    if loan := st.session_state.pop(_LOAN, None):
        address.update({**loan.own, **dict.fromkeys(MARK)})


def keep() -> None:
    """Make the example the visitor's own."""
    address.update(dict.fromkeys(MARK))
