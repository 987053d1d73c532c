"""Keeps a widget's value in step with the page, and tells a visitor's change from a late message.

Every message from the browser carries every widget's value. If the page has replaced a value and
the visitor lets go of a live slider before that is on the screen, the old value comes back, and
Streamlit reports it as a change.
"""

import streamlit as st

STAGE_KEY = "live"
_DRAWN_RELEASE_KEY = "live.drawn_release"
_REMEMBERED_VALUES = 4


def assign(key: str, value: object) -> None:
    """Make the widget with this key show `value`."""
    # Assigning on every run would snap a slider back while it is being dragged.
    if key in st.session_state and st.session_state[key] != value:
        replaced = [*st.session_state.get(f"{key}.replaced", ()), st.session_state[key]]
        st.session_state[f"{key}.replaced"] = replaced[-_REMEMBERED_VALUES:]
        st.session_state[key] = value


def is_outdated(key: str) -> bool:
    """Whether the widget's value is one that the page replaced, brought back by a release."""
    is_new_release = _last_release() not in (None, st.session_state.get(_DRAWN_RELEASE_KEY))
    return is_new_release and st.session_state[key] in st.session_state.get(f"{key}.replaced", ())


def note_stage_drawn() -> None:
    """Record that the page has followed the stage's last release."""
    st.session_state[_DRAWN_RELEASE_KEY] = _last_release()


def _last_release() -> object:
    return (st.session_state.get(STAGE_KEY) or {}).get("release")
