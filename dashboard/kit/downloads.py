"""The Download menu."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import streamlit as st

from dashboard.kit.text import markdown_text


@dataclass(frozen=True)
class Download:
    """A file, written only when it is asked for. With no `label`, its button shows its name."""

    file_name: str
    write: Callable[[], str | bytes]
    label: str = ""
    help: str = ""
    unavailable_because: str = ""


def download_menu(
    downloads: Iterable[Download],
    *,
    caption: str = "",
    key: str | None = None,
    button_type: Literal["secondary", "tertiary"] = "secondary",
) -> None:
    """Draw a button that opens the list of files."""
    with st.popover("Download", key=key, icon=":material/download:", type=button_type):
        for item in downloads:
            st.download_button(
                item.label or markdown_text(item.file_name),
                item.write,
                item.file_name,
                help=item.unavailable_because or item.help or None,
                disabled=bool(item.unavailable_because),
                on_click="ignore",
                width="stretch",
            )
        if caption:
            st.caption(caption)
