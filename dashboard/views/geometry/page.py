"""Geometry: the penalties, and the algorithms, where they can be drawn."""

import streamlit as st

from dashboard.kit import address
from dashboard.kit.live import stage
from dashboard.kit.tables import Tables
from dashboard.views.geometry.parameters import SETTINGS, VIEW
from dashboard.views.geometry.scene import CSS, Geometry, view_of

bar = st.container(key="toolbar", horizontal=True, wrap=False, vertical_alignment="center")
with st.container(key="stage"):
    view = view_of(stage(Geometry(), CSS))
with bar:
    st.button(
        "Reset",
        icon=":material/restart_alt:",
        help="Return every slider of this page to its default.",
        type="tertiary",
        on_click=address.update,
        args=({item.name: None for item in SETTINGS if item is not VIEW},),
    )
    st.space("stretch")
    tables = Tables()
    view.offer(tables)
    tables.offer(view.title)
