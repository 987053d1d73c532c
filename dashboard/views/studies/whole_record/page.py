"""Whole record: a lead measured and reconstructed from end to end, by one method or several."""

import time

import streamlit as st

from dashboard.kit import address
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import explain, show
from dashboard.problem.overview import draw_span
from dashboard.problem.sources import bundled
from dashboard.views.studies import fixed_parameters
from dashboard.views.studies.whole_record.charts import error_chart, passes_chart
from dashboard.views.studies.whole_record.choice import LeadChoice, choose_lead, in_table
from dashboard.views.studies.whole_record.report import SHOWN, draw_downloads, draw_report
from dashboard.views.studies.whole_record.work import Work, example
from sortedl1.errors import InputError
from sortedl1.whole_record.result import lead_label

_KEPT, _ASKED, _FAILED = "whole.run", "whole.asked", "whole.failed"
_PROGRESS_INTERVAL, _CHART_INTERVAL = 0.2, 1.5
_READING = (
    "Every window is measured with one matrix, as by a wearable sensor. “Learnt from the record” "
    "recovers them together: pass 0 knows no beat, and each later pass borrows from the beats that "
    "look alike. The other methods see one window at a time. PRD is a window's error as a "
    "percentage of its variation about its mean; lower is better."
)


def kept_work(choice: LeadChoice) -> Work | None:
    """Return this visitor's work, finished or paused, if it was begun with these settings."""
    key, work = st.session_state.get(_KEPT, (None, None))
    return work if key == repr(choice) else None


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
            bar.progress(done / total, f"{markdown_text(lead_label(method))}: {text}")

    if (work := kept_work(choice)) is None:
        work = Work(choice, choice.read(fetched))
        st.session_state[_KEPT], st.session_state[SHOWN] = (repr(choice), work), None
    for count, stage in enumerate(work.go(report)):
        if stage == "passes":
            figure = passes_chart(work.signal, choice.start, work.passes, choice.start)
        # A long lead takes longer to draw, and gains less from each redrawing.
        elif time.monotonic() - drawn > _CHART_INTERVAL * (1 + work.first.done / 1000):
            figure = error_chart(work.results, choice.stop)
        else:
            continue
        with chart:
            show(figure, f"whole-live-{count}")
        drawn = time.monotonic()


def wants_example(choice: LeadChoice) -> bool:
    """Whether the visitor has yet to choose a signal, a part or a method here, or to run one."""
    chosen = any(name.startswith("w_") for name in address.values())
    return choice.opened == bundled.opened() and not chosen and _KEPT not in st.session_state


def plan(choice: LeadChoice) -> str:
    return (
        f"{choice.stop - choice.start:,} samples make **{choice.windows:,} "
        f"window{'s' * (choice.windows > 1)}** of {choice.n:,}, with {choice.measuring.m:,} "
        f"measurements each, for {markdown_text('; '.join(map(lead_label, choice.methods)))}."
    )


def main() -> None:
    choice = choose_lead()
    if choice is None:
        st.info("Choose a recording in the sidebar to begin.", icon=":material/arrow_back:")
        return
    work = kept_work(choice)
    working = st.session_state.pop(_ASKED, False)
    stage = st.container(key="stage")
    heading = stage.container(key="heading", horizontal=True, vertical_alignment="center")
    title = f"Reconstruct {choice.info.name or 'the signal'} of {choice.opened.recording.name}"
    heading.title(markdown_text(f"{title}, from end to end"), anchor=False)
    # A place each, or what the last run drew would linger, greyed, under the work in progress.
    action, offers = heading.empty(), heading.empty()
    with stage.container():
        fixed_parameters.draw_notice(in_table(choice.methods))
    live, rest = stage.empty(), stage.empty()
    stage.caption(_READING)
    if working:
        action.button("Pause", icon=":material/pause:")
        try:
            with live.container(gap="xsmall"):
                advance(choice)
        except InputError as error:
            st.session_state[_FAILED] = str(error)
        st.rerun()
    if work is None or not work.finished:
        action.button(
            "Continue" if work and (work.first.done or work.passes) else "Reconstruct",
            type="primary",
            icon=":material/play_arrow:",
            help=plan(choice),
            on_click=st.session_state.update,
            args=({_ASKED: True},),
        )
    with rest.container(gap="xsmall"):
        if reason := st.session_state.pop(_FAILED, None):
            explain(reason)
        if opening := wants_example(choice):
            with st.spinner("Reconstructing an example…"):
                work = example()
            st.markdown(
                f"**An example:** the first minute, from {work.choice.measuring.m} measurements of "
                f"every {work.choice.n} samples. Reconstruct runs the sidebar's settings instead."
            )
        if work is None or not work.first.done:
            st.markdown(plan(choice))
            draw_span(choice.opened, choice.channel, choice.start, choice.stop)
            return
        for name, run in work.runs.items():
            if run.done < len(run):
                label = markdown_text(lead_label(name))
                st.caption(f"Paused after {run.done:,} of {len(run):,} windows by {label}.")
                break
        draw_report(work, example=opening)
        with offers:
            draw_downloads(work.choice, work.result)


main()
