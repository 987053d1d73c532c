"""What the page on the screen was made from, noted as it runs: for its link, and its figures."""

from dataclasses import dataclass, field

import streamlit as st

_KEY = "usage"


@dataclass
class PageUsage:
    """`settings` has the name of each that the page read, with words for its value if it has one.

    A page whose figures do not follow its controls says in `origin` what they do come from.
    `private` names whatever it shows that lives in the session alone, such as "your file".
    `charts` says that it has charts of Streamlit's, whose type is sized as they are drawn.
    """

    settings: dict[str, str] = field(default_factory=dict)
    origin: str = ""
    private: str = ""
    charts: bool = False
    complete: bool = False


def begin() -> PageUsage:
    """Forget the last run's notes."""
    st.session_state[_KEY] = PageUsage()
    return current()


def current() -> PageUsage:
    """Return this run's notes, to read or to add to."""
    return st.session_state.setdefault(_KEY, PageUsage())
