"""The methods' parameters, which the studies and Whole record share with Explore."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from dashboard.kit import address
from dashboard.kit.settings import Choice, Flag, Integer, Real, Setting
from dashboard.kit.text import markdown_text
from dashboard.problem import parameters as explore
from dashboard.problem.method_settings import settings_of
from dashboard.problem.url_parameters import short_parameters_in_url
from sortedl1 import METHODS
from sortedl1.core.parameters import PARAMETERS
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


def described(held: Mapping[str, Any]) -> str:
    """Return, as Markdown, a list such as "K = 40, ω = 0.3"."""
    labels = {name: PARAMETERS[name].label for name in _SCHEDULED}
    return markdown_text(
        ", ".join(f"{labels.get(k, k)} = {value_text(v)}" for k, v in held.items())
    )


def draw_notice(methods: Iterable[str], remark: str = "") -> None:
    """If anything is held, say so, beside a button that lets it go."""
    methods = list(methods)
    if not (held := short_parameters_in_url(methods)):
        return
    released = dict.fromkeys(setting.name for *_, setting in _each(methods))
    with st.container(horizontal=True, vertical_alignment="center", border=True, key="held"):
        st.markdown(f"Holding **{described(held)}**, on every page. {remark}", width="stretch")
        st.button(
            "Back to the paper's schedule" if held.keys() & _SCHEDULED else "Back to the defaults",
            icon=":material/restart_alt:",
            on_click=address.update,
            args=(released,),
        )


def _each(methods: Iterable[str]) -> list[tuple[str, str, Setting[Any]]]:
    """Every (method, keyword, setting), with K, r and ω first."""
    found = [(name, *pair) for name in methods for pair in settings_of(name).items()]
    return sorted(found, key=lambda item: (*_SCHEDULED, item[2].name).index(item[2].name))
