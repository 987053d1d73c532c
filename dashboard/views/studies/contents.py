"""The four studies, each at its own address, and the row of links that joins them as one page."""

from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from dashboard.kit.widgets import add_style_sheet


@dataclass(frozen=True)
class StudyView:
    url_path: str
    script: str
    title: str
    question: str


STUDIES = (
    StudyView(
        "phase_transition",
        "views/studies/phase_transition.py",
        "Phase transition",
        "How many measurements are enough?",
    ),
    StudyView(
        "recovery_curve",
        "views/studies/recovery_curve.py",
        "Recovery curve",
        "How often does each method succeed?",
    ),
    StudyView(
        "ecg_tables",
        "views/studies/ecg_tables.py",
        "ECG tables",
        "Do we get the paper's errors on an ECG?",
    ),
    StudyView(
        "whole_record",
        "views/studies/whole_record/page.py",
        "Whole record",
        "Which method is best over a whole ECG?",
    ),
)
_URL_PATH = "studies"


def pages() -> list[st.Page]:
    """Return Studies, which opens on the first study; then the studies, unlisted in the top bar."""
    return [st.Page(STUDIES[0].script, title="Studies", url_path=_URL_PATH), *_study_pages()]


def draw_links(page: st.Page) -> None:
    """If `page` is a study, draw a link to each study with the question that it answers."""
    current = STUDIES[0].url_path if page.url_path == _URL_PATH else page.url_path
    if current not in [study.url_path for study in STUDIES]:
        return
    add_style_sheet(Path(__file__).with_name("studies.css"))
    with st.container(key="study", horizontal=True, gap="xsmall"):
        for study, target in zip(STUDIES, _study_pages(), strict=True):
            with st.container(key="current-study" if study.url_path == current else None):
                st.page_link(target, label=f"**{study.title}** {study.question}", width="stretch")


def _study_pages() -> list[st.Page]:
    return [
        st.Page(study.script, title=study.title, url_path=study.url_path, visibility="hidden")
        for study in STUDIES
    ]
