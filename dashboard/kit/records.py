"""State that lasts between runs of a page, kept in dataclasses and found by their types."""

from typing import Any, TypeVar

import streamlit as st

Record = TypeVar("Record")


class Records:
    """One record of each type, made with its defaults when it is first asked for."""

    def __init__(self) -> None:
        self._by_type: dict[type, Any] = {}

    def of(self, record_type: type[Record]) -> Record:
        if record_type not in self._by_type:
            self._by_type.setdefault(record_type, record_type())  # another thread may be first
        return self._by_type[record_type]


def session_key(record_type: type, name: str = "") -> str:
    """Return the key of a record in Streamlit's session state."""
    return f"{record_type.__module__}.{record_type.__qualname__}:{name}"


def session_record(record_type: type[Record], name: str = "") -> Record:
    """Return this visitor's record; `name` tells several of one type apart."""
    return st.session_state.setdefault(session_key(record_type, name), record_type())
