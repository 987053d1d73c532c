"""Geometry: the penalties, and the algorithms, where they can be drawn."""

import streamlit as st

from dashboard.kit.live import stage
from dashboard.kit.tables import Tables
from dashboard.views.geometry.scene import CSS, Geometry, view_of

with st.container(key="stage"):
    view = view_of(stage(Geometry(), CSS))
tables = Tables()
view.offer(tables)
tables.offer(view.title)
