"""The buttons under a verdict: to Explore, to the studies and Whole record, and to files."""

from collections.abc import Mapping
from typing import Any, NoReturn

import pandas as pd
import streamlit as st

from dashboard.kit import address
from dashboard.kit.downloads import Download, download_menu
from dashboard.kit.text import markdown_text
from dashboard.problem.links import open_explore
from dashboard.problem.parameters import SHOWN
from dashboard.problem.problem_spec import Window
from dashboard.problem.url_parameters import to_url
from dashboard.views.tune.gain_chart import short_name
from dashboard.views.tune.job import TuningJob
from sortedl1.evaluation.planning import BASELINES
from sortedl1.methods.method import Method
from sortedl1.tuning import Tuning
from sortedl1.tuning.decision import Candidate, setting_text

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


def _page_button(
    page: str, label: str, item: Candidate, beside: tuple[str, ...] = (), **own: object
) -> None:
    """Draw a button to a page; `own` are its settings for the size, which K depends on."""
    why = markdown_text(f"Open that page with {item.name}.")
    if st.button(markdown_text(label), key=f"{page}-{item.method.name}-{item.role}", help=why):
        methods = tuple(dict.fromkeys((item.method.name, *beside)))
        settings = {"methods": methods, **to_url(item.method.name, item.setting, item.method.axes)}
        st.switch_page(_PAGE_SCRIPTS[page], query_params=address.merged(settings | own))


def draw(job: TuningJob, found: Tuning, m: int, n: int) -> None:
    """Draw the row of buttons under the verdict on an m × n problem."""
    best, choice = found.best, found.verdict.choice
    setting = markdown_text(setting_text(best.method, best.setting))
    compared = (*BASELINES, *job.options["against"], choice.method.name)
    with st.container(horizontal=True, gap="xsmall"):
        if choice is not best:  # the first button follows the verdict
            advice = f"Open {markdown_text(short_name(choice))} in Explore"
            if st.button(advice, key="open-choice", type="primary"):
                open_setting(choice.method, choice.setting, focus=choice.method.name)
        label = f"Open {setting} in Explore"
        if st.button(label, key="open-best", type="primary" if choice is best else "secondary"):
            open_setting(best.method, best.setting, choice.method.name, focus=best.method.name)
        if isinstance(job.problem_spec.origin, Window):
            _page_button("ecg_tables", "ECG tables", best, compared, et_on="signal", et_n=n, et_m=m)
            _page_button("whole_record", "Whole record", best)
            if choice is not best:
                _page_button("whole_record", f"Whole record by {short_name(choice)}", choice)
        else:
            _page_button("recovery_curve", "Recovery curve", best, compared, rc_n=n, rc_m=m)
            _page_button("phase_transition", "Phase transition", best, compared, pt_n=n)
        _downloads(job, found)


def _downloads(job: TuningJob, found: Tuning) -> None:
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
    download_menu(
        Download(name, write, help=f"Saves {what}.") for name, (write, what) in files.items()
    )
