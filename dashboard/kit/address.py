"""The visitor's settings as text, kept in the session and mirrored in the address bar.

Streamlit empties the query string on a change of page, so the session holds the settings and
writes them back. An address that the session did not write (a link, Back, Forward) replaces them.
"""

from collections.abc import Collection, Mapping

import streamlit as st

from dashboard.kit.text import markdown_text

# With the seed always written, an empty query string can only mean a change of page.
_ALWAYS_WRITTEN = {"seed": "0"}
_VALUES, _NOTICES, _NOTICE_SLOT = "address.values", "address.notices", "address.slot"
_NO_QUERY = "address.no_query"


def synchronise(known: Collection[str], display_only: Collection[str] = ()) -> None:
    """Bring the session and the address bar into agreement, before a page runs.

    A name must be `known`, or have a page's prefix, as in `t_size`, or be `display_only`: one that
    only changes how a page is shown, and that `had_no_query` therefore ignores.
    """
    st.session_state[_NOTICES] = []
    st.session_state[_NOTICE_SLOT] = st.empty()
    st.session_state[_NO_QUERY] = set(st.query_params) <= set(display_only)
    known = {*known, *display_only}
    requested = st.query_params.to_dict() or values()
    _write({name: text for name, text in requested.items() if name in known or "_" in name})
    if unknown := [name[:30] for name in requested if name not in values()]:
        notice(f"The link's {', '.join(unknown[:5])} is not a setting; ignoring it.")


def had_no_query() -> bool:
    """Whether this run was asked for with no query: by the bare address, or a change of page."""
    return bool(st.session_state.get(_NO_QUERY))


def values() -> dict[str, str]:
    """Return every setting that has been given a value, by its name in the URL."""
    return dict(st.session_state.get(_VALUES, {}))


def update(changes: Mapping[str, object]) -> None:
    """Set some settings; None returns one to its default."""
    _write(merged(changes))


def merged(changes: Mapping[str, object]) -> dict[str, str]:
    """Return the query parameters that `changes` would give."""
    both = {**values(), **changes}
    return _ALWAYS_WRITTEN | {
        name: encode(value) for name, value in both.items() if value is not None
    }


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
        slot = st.session_state.get(_NOTICE_SLOT) or st
        slot.warning(markdown_text(" ".join(notices)), icon=":material/link_off:")


def _write(settings: Mapping[str, str]) -> None:
    st.session_state[_VALUES] = complete = {**_ALWAYS_WRITTEN, **settings}
    if st.query_params.to_dict() != complete:
        st.query_params.from_dict(complete)
