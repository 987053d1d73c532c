"""The controls that the studies share."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.kit.settings import Integer
from dashboard.problem import parameters as explore
from dashboard.problem.links import open_explore
from dashboard.problem.method_settings import settings_of
from dashboard.problem.url_parameters import short_parameters_in_url, study_to_url
from dashboard.views.studies import fixed_parameters
from sortedl1.errors import InputError
from sortedl1.studies.results import Results
from sortedl1.studies.statistics import pick_trial


def parameters(methods: Sequence[str], m: int, n: int) -> dict[str, Any]:
    """Draw the controls of these methods' parameters, and return those that are held."""
    if any(map(settings_of, methods)):
        with st.expander("K, r, ω and other parameters"):
            fixed_parameters.draw_controls(methods, m, n)
    return short_parameters_in_url(methods)


def side_by_side(*settings: Integer) -> list[int]:
    """Draw number boxes in one row."""
    values = []
    for column, setting in zip(st.columns(len(settings), gap="xsmall"), settings, strict=True):
        with column:
            values.append(setting.number_input())
    return values


def open_trial(results: Results, method: str, outcome: bool | None = None, **cell: Any) -> None:
    """Go to Explore with the very problem of one of a cell's trials."""
    study, trial = results.study, pick_trial(results.table, method, outcome, **cell)
    if study.n > explore.LONGEST:
        raise InputError(f"Explore opens signals of up to {explore.LONGEST:,} samples.")
    open_explore(
        signal="synthetic",
        kind=study.kind,
        n=study.n,
        m=int(trial["m"]),
        s=int(trial["s"]),
        sensing=study.sensing,
        seed=int(trial["seed"]),
        snr=cell.get("snr_db"),
        methods=tuple(dict.fromkeys(("l1", "irl1", method))),
        **study_to_url(method, study.fixed_parameters),
    )
