"""Phase transition: the paper's second figure."""

from typing import Any

import streamlit as st

from dashboard.views.studies import parameters as shared
from dashboard.views.studies import phase_panels
from dashboard.views.studies import url_settings as url
from dashboard.views.studies.results_panel import Limit, StudyPage
from sortedl1.studies import PhaseTransition
from sortedl1.studies.sparse import DEFAULT_BAND

page = StudyPage(PhaseTransition.NAME, Limit(20_000, 200), phase_panels.draw, url.PT_METHODS)
methods = page.heading("Success by measurements and nonzeros")
with st.sidebar:
    st.subheader("Run your own")
    run = st.container()
    n, trials = shared.side_by_side(url.PT_N, url.PT_TRIALS)
    steps = f"steps of n/{100 if url.PT_NEAR.get() else 20}"
    settings: dict[str, Any] = {
        "m": url.PT_M.text_input(placeholder="tenths of n") or None,
        "s": url.PT_S.text_input(placeholder=steps) or None,
        "band": DEFAULT_BAND if url.PT_NEAR.toggle() else None,
        "kind": url.PT_KIND.selectbox(),
        "sensing": url.PT_SENSING.selectbox(),
        "seed": url.PT_SEED.number_input(),
        "parameters": shared.parameters(methods, n // 2, n),
    }
    with run:
        page.run_button(lambda: PhaseTransition(n=n, trials=trials, methods=methods, **settings))
    page.uploader()

page.draw_results("phase-transition", "phase-boundary")
