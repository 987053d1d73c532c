"""Phase transition: the paper's second figure."""

from typing import Any

import streamlit as st

from dashboard.kit.settings import Flag
from dashboard.views.studies import parameters as shared
from dashboard.views.studies import phase_panels
from dashboard.views.studies.results_panel import Limit, StudyPage
from sortedl1.studies import PhaseTransition
from sortedl1.studies.sparse import DEFAULT_BAND

NEAR = Flag(
    "pt_near",
    False,
    "Only near the boundary",
    "Leave out the cells far from the Donoho–Tanner curve, and step through s more finely.",
)

page = StudyPage(
    PhaseTransition.NAME, Limit(20_000, 200), phase_panels.draw, shared.own_methods("pt")
)
methods = page.heading("Success by measurements and nonzeros")
with st.sidebar:
    st.subheader("Run your own")
    run = st.container()
    n, trials = shared.side_by_side(shared.length("pt", 100), shared.trials("pt", 5))
    steps = f"steps of n/{100 if NEAR.get() else 20}"
    settings: dict[str, Any] = {
        "m": shared.grid("pt_m", "Measurements m").text_input(placeholder="tenths of n") or None,
        "s": shared.grid("pt_s", "Nonzeros s").text_input(placeholder=steps) or None,
        "band": DEFAULT_BAND if NEAR.toggle() else None,
        "kind": shared.kind("pt").selectbox(),
        "sensing": shared.sensing("pt").selectbox(),
        "seed": shared.seed("pt").number_input(),
        "parameters": shared.parameters(methods, n // 2, n),
    }
    with run:
        page.run_button(lambda: PhaseTransition(n=n, trials=trials, methods=methods, **settings))
    page.uploader()

page.draw_results("phase-transition", "phase-boundary")
