"""Explore: the methods side by side on one problem, moving with the sliders."""

from contextlib import suppress
from typing import Any

import streamlit as st

from dashboard.kit.hidden_buttons import hidden_button
from dashboard.kit.live import stage
from dashboard.kit.settings import Setting
from dashboard.problem import parameters as p
from dashboard.problem import presets, signal_row
from dashboard.problem.method_settings import settings_of
from dashboard.problem.sidebar import Sidebar
from dashboard.problem.solving import problem_of
from dashboard.problem.url_parameters import shared_parameters_in_url
from dashboard.runs.parameters import FOCUS, PINS, TIMELINE_POSITION, VIEW, WATCHED
from dashboard.runs.state import PageSettings
from dashboard.runs.timeline import is_thresholding
from dashboard.views.explore import exports, own_answer
from dashboard.views.explore.remarks import WHOLE_RECORD
from dashboard.views.explore.scene import CSS, Explore
from sortedl1 import METHODS
from sortedl1.signals.windows import GapError

presets.open_on_preset()
signal = signal_row.draw()
place = st.container(key="stage")

sidebar = Sidebar(live=True)
problem_spec = sidebar.problem_spec(signal)
if problem_spec is not None:
    problem_spec = sidebar.rescaled(problem_spec)
    settings: dict[str, Setting[Any]] = {
        item.name: item for method in METHODS for item in settings_of(method).values()
    }
    live: list[Setting[Any]] = [
        p.K.but(high=problem_spec.coefficients),
        p.R,
        p.OMEGA,
        *sidebar.sizes,
    ]
    settings |= {item.name: item for item in live}
    own = {}
    with suppress(GapError):  # the stage explains it
        thresholding = any(is_thresholding(METHODS[name]) for name in p.SHOWN.get())
        sidebar.solver(problem_of(problem_spec), thresholding)
        with st.sidebar:
            own = own_answer.panel(problem_spec)
    shared = shared_parameters_in_url()
    setup = PageSettings(
        problem_spec, p.SHOWN.default, shared, p.EXACT.get(), WATCHED.get(), sidebar.changed(), own
    )
    scene = Explore(setup, [*settings.values(), p.SHOWN, VIEW, FOCUS, PINS, TIMELINE_POSITION])
    with place:
        values = stage(scene, CSS)
    exports.offer(scene.state(values))
    # A plain link on the stage would reload the page, and so lose an uploaded file.
    with hidden_button("page", WHOLE_RECORD, "Whole record"):
        st.page_link("views/studies/whole_record/page.py", label="Whole record")
