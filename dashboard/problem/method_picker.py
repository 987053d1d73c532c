"""Choosing methods, which are listed under their groups."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.kit.settings import Choices
from dashboard.kit.text import markdown_text
from sortedl1.methods.table import grouped


def pick_methods(setting: Choices) -> Sequence[str]:
    """Draw a row of buttons for each group of methods, and return those that are pressed."""
    with st.container(key=setting.name, gap="xsmall"):
        st.markdown(setting.label, help=setting.help)
        for group, names in grouped(setting.options).items():
            setting.pills_for(names, f":gray[{markdown_text(group)}]", f"{setting.name}.{group}")
    return setting.get()


def in_groups(labels: Mapping[str, str]) -> dict[str, str]:
    """The same options for a drop-down list, with each group's methods together."""
    return {name: labels[name] for names in grouped(labels).values() for name in names}
