"""Learn: a short course, each lesson a few sentences, a live figure and a prediction."""

from functools import partial, wraps
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.kit.hidden_buttons import hidden_button
from dashboard.kit.live import stage
from dashboard.kit.tables import Tables
from dashboard.problem.links import explore_link, open_explore
from dashboard.problem.parameters import SIGNAL_SETTINGS
from dashboard.views.learn.course import CSS, Course
from dashboard.views.learn.lesson import Lesson, TableCall, table_of
from dashboard.views.learn.navigation import OWN_SIGNAL
from dashboard.views.learn.syllabus import LESSONS, open_lesson


def offer_downloads(lesson: Lesson) -> None:
    tables = Tables()
    for name, call in lesson.tables().items():
        tables.later(name, _cached(call), **call.keywords)
    tables.offer(lesson.title)


def _cached(call: TableCall) -> Any:
    @wraps(call.func)  # the script imports it by its name
    def table(**given: Any) -> pd.DataFrame:
        return table_of(partial(call.func, **given))

    return table


def main() -> None:
    bar = st.container(key="toolbar", horizontal=True, wrap=False, vertical_alignment="center")
    with st.container(key="stage"):
        values = stage(Course(), CSS)
    kind = LESSONS.get(open_lesson(values))
    with bar:
        # No tooltip: the pointer arrives here from "Start here", and it would cover the navigation.
        load = st.button("Open in Explore", icon=":material/open_in_new:")
        if kind is not None:
            offer_downloads(kind(values))
    with hidden_button("page", OWN_SIGNAL, "Your file"):
        explore_link("Your file", keep=True, signal="upload", **dict.fromkeys(SIGNAL_SETTINGS))
    if load:
        open_explore(**({"keep": True} if kind is None else kind(values).explore_settings()))


main()
