"""Whole record: a lead measured and reconstructed from end to end, by one method or several."""

import time
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit import address
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import explain, input_errors_explained, show_chart
from dashboard.problem import signal_row
from dashboard.problem.overview import draw_span
from dashboard.problem.sources import bundled
from dashboard.views.studies import fixed_parameters
from dashboard.views.studies.heading import spelt_out
from dashboard.views.studies.whole_record.charts import error_chart, passes_chart
from dashboard.views.studies.whole_record.choice import (
    ALSO,
    FROM,
    METHOD,
    TO,
    LeadChoice,
    choose_lead,
    table_method_names,
)
from dashboard.views.studies.whole_record.lead_runs import LeadRuns
from dashboard.views.studies.whole_record.page_state import page_state
from dashboard.views.studies.whole_record.report import draw_downloads, draw_report
from sortedl1.errors import InputError
from sortedl1.signals.time_labels import time_label
from sortedl1.whole_record.decoders import JointDecoder, decoder_label

_PROGRESS_INTERVAL, _CHART_INTERVAL = 0.2, 1.5
_PREVIEW_WINDOWS = 12
_PRD = "It is a window's error as a percentage of its variation about its mean; lower is better."
_JOINT_DECODER = (
    f"“{JointDecoder.label}” recovers the windows together: pass 0 knows no beat, and each later "
    "pass borrows from the beats that look alike. Other methods see one window at a time."
)
_LEARNING_EXAMPLE = {
    METHOD.name: JointDecoder.name,
    ALSO.name: ("multi-level", "adaptive"),
    TO.name: 84 * 256 / 360,  # seconds: 84 whole windows
    "n": 256,
    "m": 26,
    "K": None,
}


def stored_runs(choice: LeadChoice) -> LeadRuns | None:
    """Return this visitor's runs, finished or paused, if they were begun with these settings."""
    state = page_state()
    return state.lead_runs if state.choice_key == repr(choice) else None


def advance(choice: LeadChoice) -> None:
    """Do what remains. Any other event interrupts this, and so pauses the work."""
    bar, chart = st.progress(0.0, "Starting…"), st.empty()
    began: dict[tuple[str, str], tuple[float, int]] = {}
    reported = drawn = 0.0

    def fetched(done: int, total: int) -> None:
        bar.progress(done / total, "Fetching the lead…")

    def report(method: str, stage: str, done: int, total: int) -> None:
        nonlocal reported
        now = time.monotonic()
        since, before = began.setdefault((method, stage), (now, done))
        if now - reported > _PROGRESS_INTERVAL:
            text = "learning the beats" if stage == "passes" else f"window {done:,} of {total:,}"
            if done > before:
                left = (now - since) / (done - before) * (total - done)
                text += f", {left:.0f} s left" if left < 120 else f", {left / 60:.0f} min left"
            reported = now
            bar.progress(done / total, f"{markdown_text(decoder_label(method))}: {text}")

    if (lead_runs := stored_runs(choice)) is None:
        lead_runs = LeadRuns(choice, choice.read(fetched))
        state = page_state()
        state.lead_runs, state.choice_key, state.shown_window = lead_runs, repr(choice), None
    for count, stage in enumerate(lead_runs.advance(report)):
        if stage == "passes":
            figure = passes_chart(lead_runs.signal, choice.start, lead_runs.passes, choice.start)
        # A long lead takes longer to draw, and gains less from each redrawing.
        elif time.monotonic() - drawn > _CHART_INTERVAL * (1 + lead_runs.first.done / 1000):
            figure = error_chart(lead_runs.results, choice.stop)
        else:
            continue
        with chart:
            show_chart(figure, f"whole-live-{count}")
        drawn = time.monotonic()


def preview_of(choice: LeadChoice) -> LeadChoice | None:
    """The first windows of the bundled ECG, until the visitor chooses a part or starts a run."""
    chosen = {FROM.name, TO.name} & address.values().keys() or JointDecoder.name in choice.methods
    if choice.opened != bundled.opened() or chosen or page_state().has_started:
        return None
    return replace(choice, stop=min(choice.stop, choice.start + _PREVIEW_WINDOWS * choice.n))


def start_learning_example() -> None:
    address.update(_LEARNING_EXAMPLE)
    page_state().request_start()


def title_of(choice: LeadChoice) -> str:
    start, stop = (time_label(place, choice.info.fs) for place in (choice.start, choice.stop))
    lead = f"{choice.info.name} of " if choice.info.name else ""
    return markdown_text(f"{lead}{choice.opened.recording.name}, from {start} to {stop}")


def plan_text(choice: LeadChoice) -> str:
    whole, rest = divmod(choice.stop - choice.start, choice.n)
    parts = []
    if whole:
        windows = f"**{whole:,} {'window' if whole == 1 else 'windows'}** of {choice.n:,} samples"
        parts.append(f"{windows}, each measured by one matrix of {choice.measuring.m:,} rows")
    if rest:
        parts.append(f"one short window of {rest:,}")
    methods = markdown_text("; ".join(map(decoder_label, choice.methods)))
    return f"This part makes {', and '.join(parts)}. To run: {methods}."


def draw_preview(preview: LeadChoice, live: DeltaGenerator) -> LeadRuns | None:
    lead_runs = stored_runs(preview)
    if lead_runs is None or not lead_runs.finished:
        with input_errors_explained(), live.container(gap="xsmall"):
            advance(preview)
        live.empty()
    if (lead_runs := stored_runs(preview)) is None:
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**A preview** of these settings on the first {len(lead_runs.first)} windows. "
            "**Reconstruct** does the whole lead.",
            width="stretch",
        )
        st.button(
            "Example: learn from the record",
            type="tertiary",
            icon=":material/arrow_forward:",
            help="One minute, from 26 measurements of every 256 samples.",
            on_click=start_learning_example,
        )
    return lead_runs


def main() -> None:
    opened = signal_row.draw_recordings()
    if opened is None:
        return
    stage = st.container(key="stage")
    heading = stage.container(key="heading", horizontal=True, vertical_alignment="center")
    # A place each, or what the last run drew would linger, greyed, under the work in progress.
    title, action = heading.empty(), heading.empty()
    heading.space("stretch")
    with stage:
        choice = choose_lead(opened, heading)
        meanings = spelt_out([*map(decoder_label, choice.methods), "MSE", "PRD"])
        st.caption(f"{meanings}. {_PRD}")
        with st.container():
            fixed_parameters.draw_notice(table_method_names(choice.methods))
    title.title(title_of(choice), anchor=False, width="content")
    live, rest = stage.empty(), stage.empty()
    if JointDecoder.name in choice.methods:
        stage.caption(_JOINT_DECODER)
    state, preview = page_state(), preview_of(choice)
    lead_runs = stored_runs(choice)
    working, state.start_requested = state.start_requested, False
    if working:
        action.button("Pause", icon=":material/pause:")
        try:
            with live.container(gap="xsmall"):
                advance(choice)
        except InputError as error:
            state.failure = str(error)
        st.rerun()
    if lead_runs is None or not lead_runs.finished:
        action.button(
            "Continue"
            if lead_runs and (lead_runs.first.done or lead_runs.passes)
            else "Reconstruct",
            type="primary",
            icon=":material/play_arrow:",
            on_click=state.request_start,
        )
    with rest.container(gap="xsmall"):
        if reason := state.failure:
            state.failure = None
            explain(reason)
        if preview:
            lead_runs = draw_preview(preview, live)
        if lead_runs is None or not lead_runs.first.done:
            st.markdown(plan_text(choice))
            draw_span(choice.opened, choice.channel, choice.start, choice.stop)
            return
        for name, run in lead_runs.runs.items():
            if run.done < len(run):
                label = markdown_text(decoder_label(name))
                st.caption(f"Paused after {run.done:,} of {len(run):,} windows by {label}.")
                break
        draw_report(lead_runs)
        draw_downloads(lead_runs.choice, lead_runs.result)


main()
