"""ECG tables: the paper's, beside ours; and the same study on any records."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.problem import signal_row
from dashboard.views.studies import ecg_tabs
from dashboard.views.studies import parameters as shared
from dashboard.views.studies import url_settings as url
from dashboard.views.studies.results_panel import Limit, StudyPage
from sortedl1.errors import InputError
from sortedl1.measuring import default_m
from sortedl1.signals.physionet import open_physionet, parse_address
from sortedl1.studies import EcgTable
from sortedl1.studies.ecg import BUNDLED


def records() -> list[Any]:
    if listed:
        return [str(parse_address(name)) for name in typed.replace(",", " ").split()]
    if opened is None:
        raise InputError("Choose a signal first.")
    return [BUNDLED if opened.key == "bundled" else opened.recording]


def fetch(study: EcgTable) -> EcgTable:
    """Open the names here, so that what a visitor types can never name a file of the server."""
    with st.spinner("Opening the records…"):
        return replace(study, records=[open_physionet(name) for name in study.records])


sweep = ecg_tabs.VIEW.get() == "sweep"
page = StudyPage(
    EcgTable.NAME,
    Limit(solves=3_000, n=1024),
    ecg_tabs.draw,
    url.ET_METHODS,
    abbreviations=("MSE",),
)
listed, opened = url.ET_ON.get() == "records", None
if not listed:
    opened = signal_row.draw_recordings()
    st.markdown("**Run your own** uses this signal.")
methods = page.heading("Error by measurements" if sweep else "Errors on each lead")
with st.sidebar:
    st.subheader("Run your own")
    run = st.container()
    url.ET_ON.segmented()
    typed = url.ET_RECORDS.text_input() if listed else ""
    channels = [name.strip() for name in url.ET_CHANNELS.text_input(placeholder="all").split(",")]
    n, windows = shared.side_by_side(url.ET_N, url.ET_WINDOWS)
    settings: dict[str, Any] = {
        "n": n,
        "windows": windows,
        "channels": list(filter(None, channels)) or None,
        "m": url.ET_M.text_input(placeholder="n/8, n/4, n/2") or None,
        "sensing": url.ET_SENSING.selectbox(),
        "seed": url.ET_SEED.number_input(),
        "parameters": shared.parameters(methods, default_m(n), n),
    }
    with run:
        page.run_button(
            lambda: EcgTable(records=records(), methods=methods, **settings),
            fetch if listed else None,
        )
    page.uploader()

page.draw_results("ecg-sweep" if sweep else "ecg-table")
