"""The choice of methods, which all pages share under the name `methods`.

A page's `released` settings, such as `pt_methods`, hold a choice that a link made for that page
alone. They apply until the visitor chooses methods, on any page.
"""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.kit import address, page_info
from dashboard.kit.settings import Choice, Choices
from dashboard.problem.parameters import METHOD_LABELS, SHOWN
from sortedl1.methods.table import grouped

PageChoice = Sequence[Choice | Choices]


def chosen_methods(
    default: Sequence[str], released: PageChoice = (), options: Mapping[str, str] | None = None
) -> tuple[str, ...]:
    """Return the page's `released` choice if there is one, or the shared one, or `default`."""
    shared = address.values().get(SHOWN.name)
    for setting in released:
        if shared and st.session_state.get(_followed_key(setting), shared) != shared:
            setting.set(None)
        st.session_state[_followed_key(setting)] = shared
    if any(setting.given() is not None for setting in released):
        names: list[str] = []
        for setting in released:
            names += [setting.get()] if isinstance(setting, Choice) else setting.get()
        return tuple(dict.fromkeys(names))
    offered = [name for name in SHOWN.given() or () if options is None or name in options]
    return tuple(offered or default)


def pick_methods(
    default: Sequence[str], released: PageChoice = (), options: Mapping[str, str] | None = None
) -> tuple[str, ...]:
    """Draw the control for `chosen_methods`, and return them. `options` maps names to labels."""
    chosen = chosen_methods(default, released, options)
    labels = {**(options or in_groups(METHOD_LABELS))}
    labels |= {name: METHOD_LABELS.get(name, name) for name in chosen if name not in labels}
    page_info.current().settings[SHOWN.name] = ""  # a legend names the methods
    st.session_state[SHOWN.name] = list(chosen)
    st.multiselect(
        SHOWN.label,
        list(labels),
        format_func=labels.__getitem__,
        key=SHOWN.name,
        help="The same choice applies on every page.",
        placeholder="Add a method",
        select_all=False,
        wrap=True,
        on_change=lambda: set_methods(st.session_state[SHOWN.name], released, labels),
    )
    return chosen


def set_methods(chosen: Sequence[str], released: PageChoice, offered: Mapping[str, str]) -> None:
    """Make this the choice on every page, keeping any method that this page does not offer."""
    not_offered = [name for name in SHOWN.given() or () if name not in offered]
    shared = [name for name in METHOD_LABELS if name in (*chosen, *not_offered)]
    changes: dict[str, object] = {SHOWN.name: shared or None}
    # A method that only this page has, such as the joint decoder, stays in the page's settings.
    remaining = list(chosen) if set(chosen) - set(shared) else []
    for setting in released:
        if isinstance(setting, Choice):
            changes[setting.name] = remaining.pop(0) if remaining else None
        else:
            changes[setting.name] = [name for name in remaining if name in setting.options] or None
        st.session_state[_followed_key(setting)] = address.encode(shared)
    address.update(changes)


def _followed_key(setting: Choice | Choices) -> str:
    """The session's key for the shared choice as it was when this setting's page last ran."""
    return f"{setting.name}.followed"


def in_groups(labels: Mapping[str, str]) -> dict[str, str]:
    """The same options for a drop-down list, with each group's methods together."""
    return {name: labels[name] for names in grouped(labels).values() for name in names}
