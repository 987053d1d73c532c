"""Buttons written as HTML, so that they can carry attributes, with one Tab stop among them."""

from collections.abc import Callable, Iterable
from pathlib import Path

import streamlit as st

from dashboard.kit.html import join, tag
from dashboard.kit.javascript import module_script

_SCRIPT = Path(__file__).with_name("browser") / "button-group.js"


def button_group(
    key: str,
    label: str,
    buttons: Iterable[str],
    on_press: Callable[[str], None],
    *,
    panel: str | None = None,
) -> None:
    """Draw `<button>` elements, and call `on_press` with the `value` of one that is pressed.

    The value comes from the browser: check it. `panel` is the key of a container that the button
    with `aria-expanded="true"` has opened. It takes the focus, and Escape or a click elsewhere
    calls `on_press` with "".
    """

    def report_press() -> None:
        # A click on another page's link closes the panel, and may arrive with its state gone.
        if pressed := getattr(st.session_state.get(key), "pressed", None):
            on_press(str(pressed["value"]))

    component = st.components.v2.component(
        "sortedl1_buttons", js=module_script(_SCRIPT), isolate_styles=False
    )
    html = tag("div", join(buttons), role="toolbar", aria_label=label)
    component(
        key=key,
        data={"html": str(html), "panel": panel},
        width="content" if panel else "stretch",
        on_pressed_change=report_press,
    )
