"""The right end of the Signal row: the presets, Reset, and the way to the course."""

import streamlit as st

from dashboard.kit import address
from dashboard.kit.hidden_buttons import offer_examples
from dashboard.problem import examples, presets
from dashboard.problem.presets import OPENING, PRESETS

_RESET = "reset"


def draw_examples_menu() -> None:
    """Draw Examples and Start here; over a lesson's or a study's example, the ways out of it."""
    labels = {name: preset.label for name, preset in PRESETS.items()}
    with st.container(
        key="signal-menus",
        horizontal=True,
        horizontal_alignment="right",
        vertical_alignment="center",
    ):
        offer_examples(labels, presets.last_chosen(), presets.choose_preset)
        if examples.is_open():
            return _draw_ways_back()
        if _RESET not in address.values().get("hide", "").split(","):
            labels[_RESET] = ":material/restart_alt: Reset"
        st.menu_button(
            "Examples",
            list(labels),
            format_func=labels.__getitem__,
            key="preset",
            type="tertiary",
            on_click=_choose,
        )
        course = {k: v for k, v in address.values().items() if not k.startswith("l_")}
        st.page_link(
            "views/learn/page.py", label="Start here", icon=":material/school:", query_params=course
        )


def _choose() -> None:
    if (name := st.session_state["preset"]) == _RESET:
        presets.reset()
    else:
        presets.choose_preset(name)


def _draw_ways_back() -> None:
    if page := examples.previous_page():
        st.page_link(page, label=f"Back to {page.title}", icon=":material/arrow_back:")
    why = "This is an example; your own settings return when you leave it."
    st.button("Back to my settings", help=why, type="tertiary", on_click=_restore_settings)
    st.button("Keep these", type="tertiary", on_click=examples.keep_settings)


def _restore_settings() -> None:
    examples.restore_settings()
    if presets.address_has_no_settings():
        presets.choose_preset(OPENING)
