"""The methods' parameters, which the studies and Whole record share with Explore."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from dashboard.kit import address
from dashboard.kit.settings import Choice, Flag, Integer, Real, Setting
from dashboard.kit.text import markdown_text
from dashboard.problem import parameters as explore
from dashboard.problem.method_settings import settings_of
from sortedl1 import METHODS
from sortedl1.core.parameters import PARAMETERS
from sortedl1.errors import InputError
from sortedl1.studies.study import value_text

_SCHEDULED: dict[str, Setting[Any]] = {"K": explore.K, "r": explore.R, "omega": explore.OMEGA}
_PAPER = ("paper", "Follow the paper's schedule. Move the slider to hold a value instead.")
_DEFAULT = ("auto", "Use the method's own default. Move the slider to hold a value instead.")


def draw_controls(methods: Iterable[str], m: int, n: int) -> None:
    """Draw a control for each parameter of these methods."""
    for method, keyword, setting in {found[2].name: found for found in _each(methods)}.values():
        if setting.name in _SCHEDULED:
            setting, box = _SCHEDULED[setting.name], _PAPER
        else:
            setting, box = setting.but(label=f"{setting.label}, {METHODS[method].label}"), _DEFAULT
        if METHODS[method].parameter(keyword).per_entry:
            # A K that is too large here may be right for the visitor's problem in Explore.
            setting = setting.but(default=m // 3, high=max(n, setting.given() or 0))
        if isinstance(setting, Integer | Real):
            setting.optional_slider(*box)
        elif isinstance(setting, Flag):
            setting.toggle()
        elif isinstance(setting, Choice):
            setting.selectbox()


def values(methods: Iterable[str]) -> dict[str, Any]:
    """Return what the address holds for these methods, as `sortedl1.compare` takes it."""
    methods, held = list(methods), {}
    every = _each(methods)
    for method, keyword, setting in every:
        takers = [name for name in methods if keyword in METHODS[name].parameters]
        sharing = [found for found in every if found[2].name == setting.name]
        # The plain name would also reach a method that means something else by it.
        plain = setting.name == keyword and len(sharing) == len(takers)
        if (value := setting.given()) is not None:
            held[keyword if plain else f"{method}.{keyword}"] = value
    return held


def described(held: Mapping[str, Any]) -> str:
    """Return, as Markdown, a list such as "K = 40, ω = 0.3"."""
    labels = {name: PARAMETERS[name].label for name in _SCHEDULED}
    return markdown_text(
        ", ".join(f"{labels.get(k, k)} = {value_text(v)}" for k, v in held.items())
    )


def draw_notice(methods: Iterable[str], remark: str = "") -> None:
    """If anything is held, say so, beside a button that lets it go."""
    methods = list(methods)
    if not (held := values(methods)):
        return
    released = dict.fromkeys(setting.name for *_, setting in _each(methods))
    with st.container(horizontal=True, vertical_alignment="center", border=True, key="held"):
        st.markdown(f"Holding **{described(held)}**, as in Explore. {remark}", width="stretch")
        st.button(
            "Back to the paper's schedule" if held.keys() & _SCHEDULED else "Back to the defaults",
            icon=":material/restart_alt:",
            on_click=address.update,
            args=(released,),
        )


def follow_methods(own: Setting[Any]) -> None:
    """Drop a page's `own` choice of methods if Explore's has changed since the page last ran."""
    key, carried = f"{own.name}.followed", address.values().get(explore.SHOWN.name)
    if carried and st.session_state.get(key, carried) != carried:
        own.set(None)
    st.session_state[key] = carried


def for_explore(method: str, held: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings, by URL name, under which Explore runs a method as a study did."""
    if method not in METHODS:
        raise InputError(f"Explore cannot run {method}: start the dashboard with its --plugin.")
    names = {keyword: setting.name for keyword, setting in settings_of(method).items()}
    shared = {"alpha": explore.ALPHA.name, "step": explore.STEP.name}
    names |= {k: name for k, name in shared.items() if PARAMETERS[k] in METHODS[method].takes}
    own = METHODS[method].select(held)
    if lacking := sorted(own.keys() - names.keys()):
        raise InputError(f"Explore has no control for {lacking[0]}, which this study held.")
    return {setting: own.get(keyword) for keyword, setting in names.items()}


def _each(methods: Iterable[str]) -> list[tuple[str, str, Setting[Any]]]:
    """Every (method, keyword, setting), with K, r and ω first."""
    found = [(name, *pair) for name in methods for pair in settings_of(name).items()]
    return sorted(found, key=lambda item: (*_SCHEDULED, item[2].name).index(item[2].name))
