"""State that lasts between runs of a page, kept in dataclasses and found by their types."""

from typing import Any, TypeVar

import streamlit as st

State = TypeVar("State")


class StateByType:
    """One object of each type, made with its defaults when it is first asked for."""

    def __init__(self) -> None:
        self._by_type: dict[type, Any] = {}

    def get_or_create(self, state_type: type[State]) -> State:
        if state_type not in self._by_type:
            self._by_type.setdefault(state_type, state_type())  # another thread may be first
        return self._by_type[state_type]


def session_key(state_type: type, name: str = "") -> str:
    """Return the key of an object in Streamlit's session state."""
    return f"{state_type.__module__}.{state_type.__qualname__}:{name}"


def session_state_of(state_type: type[State], name: str = "") -> State:
    """Return this visitor's object of this type; `name` tells several of one type apart."""
    return st.session_state.setdefault(session_key(state_type, name), state_type())
