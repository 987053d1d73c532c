"""What a page adds to the top bar's Save menu. Call these anywhere: they take no room."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import streamlit as st

from dashboard.kit.hidden_buttons import hidden_button
from dashboard.kit.text import markdown_text


@dataclass(frozen=True)
class Download:
    """A file, written only when it is asked for. With no `label`, its button shows its name."""

    file_name: str
    write: Callable[[], str | bytes]
    label: str = ""
    help: str = ""
    unavailable_because: str = ""


def offer_files(downloads: Iterable[Download]) -> None:
    """List these files in the Save menu."""
    for item in downloads:
        label, about = item.label or item.file_name, item.unavailable_because or item.help
        unavailable = bool(item.unavailable_because)
        with hidden_button("file", item.file_name, label, help=about, unavailable=unavailable):
            st.download_button(
                markdown_text(label),
                item.write,
                item.file_name,
                disabled=unavailable,
                on_click="ignore",
            )


def offer_action(name: str, label: str, help: str) -> bool:
    """List an entry that closes the Save menu, as to open a dialog; return True when chosen."""
    with hidden_button("action", name, label, help=help):
        return st.button(label, key=f"save-{name}")
