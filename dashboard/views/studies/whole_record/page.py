"""Whole record: a lead measured and reconstructed from end to end, by one method or several."""

import time

import streamlit as st

from dashboard.kit import address
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import explain, show_chart
from dashboard.problem.overview import draw_span
from dashboard.problem.sources import bundled
from dashboard.views.studies import fixed_parameters
from dashboard.views.studies.whole_record.charts import error_chart, passes_chart
from dashboard.views.studies.whole_record.choice import LeadChoice, choose_lead, table_method_names
from dashboard.views.studies.whole_record.lead_runs import LeadRuns, example
from dashboard.views.studies.whole_record.page_state import page_state
from dashboard.views.studies.whole_record.report import draw_downloads, draw_report
from sortedl1.errors import InputError
from sortedl1.whole_record.decoders import decoder_label

_PROGRESS_INTERVAL, _CHART_INTERVAL = 0.2, 1.5
_EXPLANATION = (
    "Every window is measured with one matrix, as by a wearable sensor. “Learnt from the record” "
    "recovers them together: pass 0 knows no beat, and each later pass borrows from the beats that "
    "look alike. The other methods see one window at a time. PRD is a window's error as a "
    "percentage of its variation about its mean; lower is better."
)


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


def wants_example(choice: LeadChoice) -> bool:
    """Whether the visitor has yet to choose a signal, a part or a method here, or to run one."""
    chosen = any(name.startswith("w_") for name in address.values())
    return choice.opened == bundled.opened() and not chosen and page_state().lead_runs is None


def plan_text(choice: LeadChoice) -> str:
    windows = "windows" if choice.windows > 1 else "window"
    return (
        f"{choice.stop - choice.start:,} samples make **{choice.windows:,} "
        f"{windows}** of {choice.n:,}, with {choice.measuring.m:,} "
        f"measurements each, for {markdown_text('; '.join(map(decoder_label, choice.methods)))}."
    )


def main() -> None:
    choice = choose_lead()
    if choice is None:
        st.info("Choose a recording in the sidebar to begin.", icon=":material/arrow_back:")
        return
    lead_runs = stored_runs(choice)
    state = page_state()
    working, state.start_requested = state.start_requested, False
    stage = st.container(key="stage")
    heading = stage.container(key="heading", horizontal=True, vertical_alignment="center")
    title = f"Reconstruct {choice.info.name or 'the signal'} of {choice.opened.recording.name}"
    heading.title(markdown_text(f"{title}, from end to end"), anchor=False)
    # A place each, or what the last run drew would linger, greyed, under the work in progress.
    action, offers = heading.empty(), heading.empty()
    with stage.container():
        fixed_parameters.draw_notice(table_method_names(choice.methods))
    live, rest = stage.empty(), stage.empty()
    stage.caption(_EXPLANATION)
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
            help=plan_text(choice),
            on_click=state.request_start,
        )
    with rest.container(gap="xsmall"):
        if reason := state.failure:
            state.failure = None
            explain(reason)
        if opening := wants_example(choice):
            with st.spinner("Reconstructing an example…"):
                lead_runs = example()
            st.markdown(
                "**An example:** the first minute, from "
                f"{lead_runs.choice.measuring.m} measurements of every {lead_runs.choice.n} "
                "samples. Reconstruct runs the sidebar's settings instead."
            )
        if lead_runs is None or not lead_runs.first.done:
            st.markdown(plan_text(choice))
            draw_span(choice.opened, choice.channel, choice.start, choice.stop)
            return
        for name, run in lead_runs.runs.items():
            if run.done < len(run):
                label = markdown_text(decoder_label(name))
                st.caption(f"Paused after {run.done:,} of {len(run):,} windows by {label}.")
                break
        draw_report(lead_runs, example=opening)
        with offers:
            draw_downloads(lead_runs.choice, lead_runs.result)


main()
