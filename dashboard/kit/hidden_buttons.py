"""Buttons that a page draws out of sight, for the top bar to list and to press.

The top bar is drawn before the page, and so cannot be handed what the page has to offer.
`lecture/browser/hidden-buttons.js` finds these instead. One of the kind "page" holds a link to
another page, which a stage's `data-open-page` follows.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Literal

import streamlit as st

from dashboard.kit.html import tag
from dashboard.kit.widgets import show_html

Kind = Literal["file", "action", "example", "rerun", "page"]


@contextmanager
def hidden_button(kind: Kind, name: str, label: str, **details: object) -> Iterator[None]:
    """Hide the one button that is drawn inside. `name` is unique among those of its kind."""
    with st.container(key=f"hidden-button-{kind}-{name}"):
        attributes = {f"data_{key}": value for key, value in details.items()}
        show_html(tag("span", label, data_hidden_button=kind, data_name=name, **attributes))
        yield


def offer_examples(
    labels: Mapping[str, str], current: str | None, choose: Callable[[str], None]
) -> None:
    """Give Present mode the page's examples, by name, in the order in which it steps."""
    for name, label in labels.items():
        with hidden_button("example", name, label, current=name == current):
            st.button(label, key=f"present-example-{name}", on_click=choose, args=(name,))
