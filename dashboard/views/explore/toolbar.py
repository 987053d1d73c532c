"""The row above the stage: the way to the course, the presets, Reset, and the downloads."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.kit import address
from dashboard.kit.downloads import Download, download_menu
from dashboard.problem import examples
from dashboard.problem.examples import explore_names
from dashboard.problem.presets import OPENING, PRESETS, choose_preset, has_default_settings
from dashboard.runs.state import StageState
from dashboard.views.explore import exports

_CHOSEN = "explore.preset"
_SOURCE = ("signal", "channel", "start")


def _reset() -> None:
    """Return to the last preset; on another source, to that source's defaults."""
    given, name = address.values(), st.session_state.get(_CHOSEN, OPENING)
    source = given.get("signal", "synthetic")
    for preset in (name, OPENING):
        if PRESETS[preset].settings.get("signal", "synthetic") == source:
            return choose_preset(preset)
    address.update({name: None for name in explore_names() if name not in _SOURCE})


def draw_navigation() -> None:
    """Draw the link to the course and the presets; over an example, the ways out of it."""
    if not examples.is_open():
        course = {k: v for k, v in address.values().items() if not k.startswith("l_")}
        why = "A short course that starts from nothing."
        icon = ":material/school:"
        st.page_link(
            "views/learn/page.py", label="Start here", icon=icon, help=why, query_params=course
        )
        return _presets()
    if page := examples.previous_page():
        st.page_link(page, label=f"Back to {page.title}", icon=":material/arrow_back:")
    st.button("Back to my settings", icon=":material/undo:", on_click=_restore_settings)
    st.button("Keep these", type="tertiary", on_click=examples.keep_settings)
    why = "This is an example; your own settings return when you leave it."
    st.caption(why, width="content")


def _restore_settings() -> None:
    examples.restore_settings()
    if has_default_settings():
        choose_preset(OPENING)


def _presets() -> None:
    """Draw a button for each preset, pressed while the address is exactly that one's; and Reset."""
    given = {
        k: v
        for k, v in address.values().items()
        if k in explore_names() and k not in ("seed", "view", "focus")
    }
    same = (
        name
        for name, preset in PRESETS.items()
        if given == {k: address.encode(v) for k, v in preset.address.items()}
    )
    st.session_state["preset"] = shown = next(same, None)
    st.pills(
        "Presets",
        list(PRESETS),
        format_func=lambda name: PRESETS[name].label,
        key="preset",
        label_visibility="collapsed",
        on_change=lambda: choose_preset(st.session_state["preset"] or shown or OPENING),
    )
    why = "Undo every change: back to the preset, or to the defaults for your own signal."
    st.button(
        "Reset",
        key="reset",
        icon=":material/restart_alt:",
        help=why,
        type="tertiary",
        on_click=_reset,
    )


def draw_downloads(state: StageState) -> None:
    """Offer the files; each is written only when it is asked for."""
    files: dict[str, tuple[str, Callable[[StageState], str | bytes]]] = {
        "Signal": ("signal.csv", exports.signal_csv),
        "Reconstructions": ("reconstructions.csv", exports.reconstructions_csv),
        "Metrics": ("metrics.csv", exports.metrics_csv),
        "Python script": ("comparison.py", exports.script),
        "Problem, NPZ": ("problem.npz", exports.problem_npz),
        "Problem, MAT": ("problem.mat", exports.problem_mat),
    }
    downloads = [
        Download(name, partial(write, state), label, f"Saves {name}.")
        for label, (name, write) in files.items()
    ]
    download_menu(downloads, key="downloads", button_type="tertiary")
