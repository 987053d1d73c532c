"""What the Whole record page shows of a result: its figures, one window, and the downloads."""

import io
import math
import re
import zipfile

import streamlit as st

from dashboard.kit.downloads import Download, offer_files
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import clicked_point, explain, show_chart, show_html
from dashboard.problem.links import explore_link
from dashboard.problem.sources import recording_source
from dashboard.views.studies.whole_record.charts import (
    error_chart,
    passes_chart,
    standings_html,
    window_chart,
    windows_left_out,
)
from dashboard.views.studies.whole_record.choice import LeadChoice, table_method_names
from dashboard.views.studies.whole_record.lead_runs import LeadRuns
from dashboard.views.studies.whole_record.page_state import page_state
from dashboard.views.studies.whole_record.script import script
from sortedl1.signals.time_labels import time_label
from sortedl1.text import number_text
from sortedl1.whole_record import LeadResult, WindowScore, standings
from sortedl1.whole_record.decoders import decoder_label
from sortedl1.whole_record.export import csv_chunks, errors_csv, wfdb_files
from sortedl1.whole_record.result import LEFT_TO_ADAPTIVE

# A download is built in memory, and a row of CSV takes about 35 bytes.
_MOST_ROWS = 2**22


def draw_report(lead_runs: LeadRuns) -> None:
    """Draw the totals and the error over time; a click on it picks the window to look at."""
    results = lead_runs.results
    result = results[0]
    for each in results:
        if failure := each.failure():
            explain(failure if len(results) == 1 else f"{decoder_label(each.method)}: {failure}")
        if any(window.status == LEFT_TO_ADAPTIVE for window in each.windows):
            explain(each.note)
    number = page_state().shown_window
    window = result.worst() or result.windows[0] if number is None else result.windows[number]
    table, chart = st.columns([2, 3], vertical_alignment="center")
    with table:
        show_html(standings_html(standings(results)))
        st.caption(_totals(result))
    with chart:
        alt = "The error of each window over time. Click to see a window."
        point = clicked_point(
            error_chart(results, lead_runs.choice.stop, window), "whole-errors", alt
        )
        if count := len(windows_left_out(result)):
            windows = "one window that has" if count == 1 else f"{count:,} windows that have"
            st.caption(
                f"The lines leave out {windows} too few samples to compare with the others. "
                "The table counts every window."
            )
    if point and "customdata" in point:
        page_state().shown_window = int(point["customdata"][0])
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(_described(result, window), width="stretch")
        if window.present == lead_runs.choice.n:
            _link(lead_runs.choice, window)
    replay = len(lead_runs.passes) > 1 and result.x.size == lead_runs.signal.samples.size
    columns = st.columns([2, 3] if replay else 1)
    with columns[0]:
        show_chart(
            window_chart(results, window), "whole-window", "One window and its reconstructions."
        )
    if replay:
        with columns[1]:
            figure = passes_chart(
                lead_runs.signal, lead_runs.choice.start, lead_runs.passes, window.start
            )
            show_chart(figure, "whole-passes", "The beats around that window after each pass.")


def _link(choice: LeadChoice, window: WindowScore) -> None:
    source = recording_source()
    methods = tuple(dict.fromkeys(("l1", *table_method_names(choice.methods))))
    same = {"start": window.start, "n": choice.n, "m": choice.measuring.m, "methods": methods}
    same |= dict.fromkeys(("gamma", "all_leads"))  # a whole lead is solved with neither
    explore_link("Open it in Explore", keep=True, signal=source, **same)


def draw_downloads(choice: LeadChoice, result: LeadResult) -> None:
    """Offer the files; each is written only when it is asked for."""
    words = f"{choice.opened.recording.name}_{choice.info.name}"
    name = re.sub(r"[^\w]+", "_", words, flags=re.ASCII)[:60].strip("_") + "_reconstructed"

    def record() -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for file, content in wfdb_files(result, name).items():
                archive.writestr(file, content)
        return packed.getvalue()

    too_long = ""
    if result.x.size > _MOST_ROWS:
        too_long = "Too long for CSV here; use WFDB or the command line."
    no_rate = "" if choice.info.fs else "A WFDB record needs a sampling rate."
    files = {
        "Reconstruction (CSV)": (lambda: b"".join(csv_chunks(result)), f"{name}.csv", too_long),
        "Reconstruction (WFDB)": (record, f"{name}.zip", no_rate),
        "Errors by window (CSV)": (lambda: errors_csv(result), f"{name}_errors.csv", ""),
        "Python script": (lambda: script(choice).encode(), "whole_record.py", ""),
    }
    offer_files(
        Download(file, write, label, unavailable_because=obstacle)
        for label, (write, file, obstacle) in files.items()
    )


def _totals(result: LeadResult) -> str:
    total, units = result.summary(), markdown_text(result.signal.units)
    error = f"MSE {number_text(total['mse'])}" + (f" {units}²" if units else "")
    parts = [f"{markdown_text(decoder_label(result.method))}: {error}"]
    parts.append(f"{total['samples']:,} samples from {total['measurements']:,} measurements")
    if total["missing"]:
        parts.append(f"{total['missing']:,} missing, kept as gaps")
    return " · ".join(parts)


def _described(result: LeadResult, window: WindowScore) -> str:
    which = "The worst window" if window is result.worst() else "The window"
    if len(result.windows) == 1:
        which = "The only window"
    when = time_label(window.start, result.signal.fs)
    if window.stop - window.start < result.windows[0].stop - result.windows[0].start:
        when += f" ({window.present:,} samples from {window.m:,} measurements)"
    if window.failed:
        error = "the method gave no answer"
    elif math.isnan(window.prd):
        error = "it is flat, so it has no PRD" if window.present else "it is all gap"
    else:
        error = f"PRD {window.prd:.1f}%"
    more = " Click the chart above to see another." if len(result.windows) > 1 else ""
    method = markdown_text(decoder_label(result.method))
    return f"**{which}, from {when}:** {error} ({method}).{more}"
