"""What the page on the screen was made from, noted as it runs: for its link, and its figures."""

from dataclasses import dataclass, field

import streamlit as st

_KEY = "page_info"


@dataclass
class PageInfo:
    """`settings` maps each setting that the page read to a description of its value, or to "".

    A page whose figures do not follow its controls says in `origin` what they do come from.
    `private` names whatever it shows that lives in the session alone, such as "your file".
    `has_charts` is set once it draws a Streamlit chart, and `complete` once it has run to its end.
    """

    settings: dict[str, str] = field(default_factory=dict)
    origin: str = ""
    private: str = ""
    has_charts: bool = False
    has_stage: bool = False
    complete: bool = False


def begin() -> PageInfo:
    """Forget the last run's record."""
    st.session_state[_KEY] = PageInfo()
    return current()


def current() -> PageInfo:
    """Return this run's record, to read or to add to."""
    return st.session_state.setdefault(_KEY, PageInfo())
