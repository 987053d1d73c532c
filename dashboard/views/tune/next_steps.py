"""The buttons under a verdict: to the stage, and to the studies; and the files for Save."""

from collections.abc import Mapping
from typing import Any, NoReturn

import pandas as pd
import streamlit as st

from dashboard.kit import address
from dashboard.kit.downloads import Download, offer_files
from dashboard.kit.text import markdown_text
from dashboard.problem.links import open_explore
from dashboard.problem.parameters import SHOWN
from dashboard.problem.problem_spec import Window
from dashboard.problem.sources import UploadedProblem
from dashboard.problem.url_parameters import to_url
from dashboard.views.tune.job import TuningJob
from sortedl1.evaluation.planning import BASELINES
from sortedl1.methods.method import Method
from sortedl1.tuning import Tuning
from sortedl1.tuning.decision import Candidate

_PRESSED = "tune.apply"
_PAGE_SCRIPTS = {
    "recovery_curve": "views/studies/recovery_curve.py",
    "phase_transition": "views/studies/phase_transition.py",
    "ecg_tables": "views/studies/ecg_tables.py",
    "whole_record": "views/studies/whole_record/page.py",
}


def open_setting(method: Method, setting: Mapping[str, Any], *beside: str, **view: str) -> NoReturn:
    """Open Explore on this problem, with the setting fixed and its method among those shown."""
    shown = tuple(dict.fromkeys((*SHOWN.get(), method.name, *beside)))
    more = {} if shown == tuple(SHOWN.get()) else {"methods": shown}
    open_explore(keep=True, **more, **view, **to_url(method.name, setting, method.axes))


def apply_button(found: Tuning, key: str) -> None:
    """Draw the button that puts the best setting on the stage."""

    def note_press() -> None:
        st.session_state[_PRESSED] = found.best, found.verdict.choice.method.name

    st.button("Apply on the stage", key=key, type="primary", on_click=note_press)


def apply_if_pressed() -> None:
    """Follow that button. The page calls this first, so that a press waits for no search."""
    if pressed := st.session_state.pop(_PRESSED, None):
        best, advised = pressed
        open_setting(best.method, best.setting, advised, focus=best.method.name)


def _page_button(
    page: str, label: str, item: Candidate, beside: tuple[str, ...] = (), **own: object
) -> None:
    """Draw a button to a page; `own` are its settings for the size, which K depends on."""
    key = f"{page}-{item.method.name}-{item.role}"
    if st.button(markdown_text(label), key=key, type="tertiary"):
        methods = tuple(dict.fromkeys((item.method.name, *beside)))
        settings = {"methods": methods, **to_url(item.method.name, item.setting, item.method.axes)}
        st.switch_page(_PAGE_SCRIPTS[page], query_params=address.merged(settings | own))


def draw(job: TuningJob, found: Tuning, m: int, n: int) -> None:
    """Draw the row of buttons under the verdict on an m × n problem."""
    best, choice = found.best, found.verdict.choice
    compared = (*BASELINES, *job.options["against"], choice.method.name)
    with st.container(horizontal=True, gap="xsmall"):
        apply_button(found, "open-best")
        if isinstance(job.problem_spec.origin, UploadedProblem):
            return  # the studies measure signals of their own
        with st.popover("Use it in a study"):
            if isinstance(job.problem_spec.origin, Window):
                size = {"et_on": "signal", "et_n": n, "et_m": m}
                _page_button("ecg_tables", "ECG tables", best, compared, **size)
                _page_button("whole_record", "Whole record", best)
            else:
                _page_button("recovery_curve", "Recovery curve", best, compared, rc_n=n, rc_m=m)
                _page_button("phase_transition", "Phase transition", best, compared, pt_n=n)


def offer_downloads(job: TuningJob, found: Tuning) -> None:
    """List the map, the table and the script in the Save menu."""

    def table() -> str:
        rows = [
            {**row, "setting": " ".join(f"{k}={v!r}" for k, v in row["setting"].items())}
            for row in found.rows
        ]
        return pd.DataFrame(rows).to_csv(index=False)

    files = {
        "tuning_map.csv": (lambda: found.cells.to_csv(index=False), "every cell's error"),
        "tuning_table.csv": (table, "the table, with its intervals"),
        "run_tuning.py": (job.script, "a script that computes both again"),
    }
    offer_files(
        Download(name, write, help=f"Saves {what}.") for name, (write, what) in files.items()
    )
