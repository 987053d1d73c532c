"""Open Explore, from any page, on a given problem."""

from typing import NoReturn

import streamlit as st

from dashboard.kit import address
from dashboard.problem import examples

_EXPLORE = "views/explore/page.py"


def open_explore(*, keep: bool = False, **settings: object) -> NoReturn:
    """Go to Explore with `settings`, named as in its URL; None means the default.

    With `keep` they join the visitor's other settings. Otherwise they are an example, which has
    the defaults for the rest, and lasts until the visitor leaves it (see `problem.examples`).
    Call it from the body of a page, not from a callback:
    `if st.button("Try it"): open_explore(kind="sign", s=35)`.
    """
    st.switch_page(_EXPLORE, query_params=_query(keep, settings))


def explore_link(label: str, *, keep: bool = False, **settings: object) -> None:
    """Draw a link that does what `open_explore` does, and can be copied or opened in a new tab."""
    st.page_link(
        _EXPLORE, label=label, icon=":material/arrow_forward:", query_params=_query(keep, settings)
    )


def _query(keep: bool, settings: dict[str, object]) -> dict[str, str]:
    if keep:
        return address.merged(settings)
    return address.merged(dict.fromkeys(examples.explore_names()) | settings | examples.URL_FLAG)
