"""The visitor's settings as text, kept in the session and mirrored in the address bar.

Streamlit empties the query string on a change of page, so the session holds the settings and
writes them back. An address that the session did not write (a link, Back, Forward) replaces them.
"""

from collections.abc import Collection, Mapping

import streamlit as st

from dashboard.kit.text import markdown_text

# With the seed always written, an empty query string can only mean a change of page.
_ALWAYS = {"seed": "0"}
_VALUES, _NOTICES, _SLOT = "address.values", "address.notices", "address.slot"
_BARE = "address.bare"


def follow(known: Collection[str], looks: Collection[str] = ()) -> None:
    """Bring the session and the address bar into agreement, before a page runs.

    A name must be `known`, or have a page's prefix, as in `t_size`, or be among `looks`: those
    that only change how a page is shown, and leave an address as good as bare.
    """
    st.session_state[_NOTICES] = []
    st.session_state[_SLOT] = st.empty()
    st.session_state[_BARE] = set(st.query_params) <= set(looks)
    known = {*known, *looks}
    asked = st.query_params.to_dict() or values()
    _write({name: text for name, text in asked.items() if name in known or "_" in name})
    if unknown := [name[:30] for name in asked if name not in values()]:
        notice(f"The link's {', '.join(unknown[:5])} is not a setting; ignoring it.")


def came_bare() -> bool:
    """Whether this run was asked for with no query: by the bare address, or a change of page."""
    return bool(st.session_state.get(_BARE))


def values() -> dict[str, str]:
    """Return every setting that has been given a value, by its name in the URL."""
    return dict(st.session_state.get(_VALUES, {}))


def update(changes: Mapping[str, object]) -> None:
    """Set some settings; None returns one to its default."""
    _write(merged(changes))


def merged(changes: Mapping[str, object]) -> dict[str, str]:
    """Return the query parameters that `changes` would give."""
    both = {**values(), **changes}
    return _ALWAYS | {name: encode(value) for name, value in both.items() if value is not None}


def encode(value: object) -> str:
    """Write a value as it stands in a URL; a float keeps every digit."""
    if isinstance(value, bool):
        return "1" if value else "0"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0").replace("e+", "e")
    if isinstance(value, list | tuple):
        return ",".join(map(encode, value))
    return str(value)


def notice(sentence: str) -> None:
    """Tell the visitor, at the top of the page, that a setting could not be used as given."""
    notices = st.session_state.setdefault(_NOTICES, [])
    if sentence not in notices:
        notices.append(sentence)
        slot = st.session_state.get(_SLOT) or st
        slot.warning(markdown_text(" ".join(notices)), icon=":material/link_off:")


def _write(settings: Mapping[str, str]) -> None:
    st.session_state[_VALUES] = complete = {**_ALWAYS, **settings}
    if st.query_params.to_dict() != complete:
        st.query_params.from_dict(complete)
