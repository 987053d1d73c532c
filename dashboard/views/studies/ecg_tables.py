"""ECG tables: the paper's, beside ours; and the same study on any records."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.kit.settings import Choice, Integer, Text
from dashboard.problem import signal_row
from dashboard.views.studies import ecg_tabs
from dashboard.views.studies import parameters as shared
from dashboard.views.studies.results_panel import Limit, StudyPage
from sortedl1.errors import InputError
from sortedl1.measuring import WINDOW, default_m
from sortedl1.signals.physionet import PAPER_RECORD, open_physionet, parse_address
from sortedl1.studies import EcgTable
from sortedl1.studies.ecg import BUNDLED

ON = Choice(
    "et_on",
    "records",
    "Run on",
    "A list of PhysioNet records, or the one signal that is chosen above the results.",
    {"records": "PhysioNet", "signal": "Another signal"},
)
RECORDS = Text(
    "et_records", PAPER_RECORD, "Records", "Such as mitdb/100, with commas between them.", 500
)
CHANNELS = Text("et_channels", "", "Leads", "Names or indices from 0, with commas between them.")
WINDOWS = Integer("et_windows", 2, "Windows", "Of each lead, evenly spread.", 1, 10**9)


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
    shared.own_methods("et"),
    abbreviations=("MSE",),
)
listed, opened = ON.get() == "records", None
if not listed:
    opened = signal_row.draw_recordings()
    st.markdown("**Run your own** uses this signal.")
methods = page.heading("Error by measurements" if sweep else "Errors on each lead")
with st.sidebar:
    st.subheader("Run your own")
    run = st.container()
    ON.segmented()
    typed = RECORDS.text_input() if listed else ""
    channels = [name.strip() for name in CHANNELS.text_input(placeholder="all").split(",")]
    n, windows = shared.side_by_side(shared.length("et", WINDOW), WINDOWS)
    settings: dict[str, Any] = {
        "n": n,
        "windows": windows,
        "channels": list(filter(None, channels)) or None,
        "m": shared.grid("et_m", "Measurements m").text_input(placeholder="n/8, n/4, n/2") or None,
        "sensing": shared.sensing("et").selectbox(),
        "seed": shared.seed("et").number_input(),
        "parameters": shared.parameters(methods, default_m(n), n),
    }
    with run:
        page.run_button(
            lambda: EcgTable(records=records(), methods=methods, **settings),
            fetch if listed else None,
        )
    page.uploader()

page.draw_results("ecg-sweep" if sweep else "ecg-table")
