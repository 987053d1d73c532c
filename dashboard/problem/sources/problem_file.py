"""The visitor's own problem: A and b, and the truth if it is known."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit.scripts import call_code
from dashboard.kit.text import markdown_text
from dashboard.problem.parameters import MOST_UNKNOWNS, WAVELET
from dashboard.problem.sources.contract import UploadedProblem
from dashboard.problem.sources.corrections import (
    LABELS,
    draw_corrections,
    draw_option,
    reading_dialog,
)
from dashboard.problem.sources.stored_uploads import StoredUpload, draw_summary
from sortedl1.signals import AmbiguousFileError, SignalError
from sortedl1.signals.files.input_files import display_name
from sortedl1.signals.files.problem.reader import ProblemFile, open_problem, spell_roles

_BUTTON = "How it is read"
# The largest problem that the page makes by itself.
_MOST_ENTRIES = 2048**2


def read(upload: StoredUpload, line: DeltaGenerator) -> UploadedProblem:
    """Open the file. Its summary goes in `line`, and warnings and questions under that."""
    try:
        found = upload.cached("problem", upload.key, lambda: _read(upload))
    except SignalError as error:
        with line:
            draw_summary(upload, "Not read")
            if upload.options:
                reading_dialog(_BUTTON, lambda: draw_corrections(upload, {}, {}), "medium")
        if isinstance(error, AmbiguousFileError):
            draw_option(upload, error.option, None, error.choices, place="ask")
        raise
    problem, name = found.problem, display_name(upload.files[0])
    known = "no truth" if problem.truth is None else "with the truth"
    basis = f"basis {found.names['basis']}, " if problem.basis else ""
    size = f"{found.names['A']} is {problem.m:,} × {problem.n:,}"
    for warning in found.warnings:
        st.warning(_shown(warning))

    def draw() -> None:
        st.markdown(_shown(" ".join(problem.notes)))
        choices = dict(found.choices)
        choices["truth"] += ("none",)
        choices["weights"] = (*choices.get("weights", ()), "none")
        choices["basis"] += ("none", *(name for name in WAVELET.options if name != "none"))
        draw_corrections(upload, found.names, choices)

    with line:
        draw_summary(upload, f"{size}, {basis}{known}")
        reading_dialog(_BUTTON, draw, "medium")
    call = call_code("read_problem", repr(name), keywords=upload.options)
    code = f"from sortedl1 import read_problem\n\nproblem = {call}"
    return UploadedProblem(problem, f"problem:{upload.key}", code, name)


def _read(upload: StoredUpload) -> ProblemFile:
    found = open_problem(upload.files, **upload.options)
    m, n = found.problem.m, found.problem.n
    n = max(n, found.problem.p)
    if m * n > _MOST_ENTRIES:
        raise SignalError(
            f"The problem is {m:,} × {n:,}, over this page's limit of {_MOST_ENTRIES:,} entries. "
            "Solve it in Python, with sortedl1.read_problem and sortedl1.solve."
        )
    if (leads := found.problem.leads) > 1 and n * leads > MOST_UNKNOWNS:
        raise SignalError(
            f"The problem has {leads:,} vectors of {n:,} unknowns, over this page's limit of "
            f"{MOST_UNKNOWNS:,} in all. Solve it with `sortedl1 recover`."
        )
    return found


def _shown(note: str) -> str:
    return markdown_text(spell_roles(note, lambda role: f"“{LABELS[role]}”"))
