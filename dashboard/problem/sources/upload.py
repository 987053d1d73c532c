"""The visitor's own file, which holds signals or a problem."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit import address
from dashboard.kit.state_by_type import session_state_of
from dashboard.kit.text import markdown_text
from dashboard.problem.parameters import PLACE_IN_RECORDING
from dashboard.problem.sources import (
    SIGNAL,
    choose_source,
    current_source,
    problem_file,
    signal_file,
)
from dashboard.problem.sources.contract import ChosenSignal, close_panel
from dashboard.problem.sources.stored_uploads import (
    SIGNAL_BOX,
    StoredUpload,
    UploadState,
    upload_box,
)
from sortedl1.signals import Upload
from sortedl1.signals.files import formats
from sortedl1.signals.files.input_files import display_name, suffix
from sortedl1.signals.files.problem.reader import problem_hint_in_file

_PROMPT = (
    f"**A signal:** {formats.NAMES}, or a zip.  \n"
    "**A problem:** NPZ or MAT, with a matrix A, measurements b = A x and, if known, x."
)
_RECORD_PARTS = {".hea", ".dat", ".xyz", ".atr", ".qrs", ".mat"}
_PROBLEM_SUFFIXES = (".npz", ".mat")


def signal(row: DeltaGenerator) -> ChosenSignal | None:
    """Read the file, and say in a line what was understood of it."""
    state = session_state_of(UploadState, SIGNAL_BOX)
    if (upload := state.stored) is None:
        if not state.count:
            st.info(
                "Choose a file to try your own signal. Files are not kept after a reload, and are "
                "not part of a link.",
                icon=":material/upload_file:",
            )
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        line = st.container(horizontal=True, vertical_alignment="center", width="content")
        _offer_other_reading(upload)
    reader = problem_file if SIGNAL.get() == "problem" else signal_file
    return reader.read(upload, line)


def panel() -> None:
    """Draw the upload box, and the way back to a file that is still held."""
    upload = upload_box(SIGNAL_BOX, _PROMPT, _combined, on_upload=_use)
    if upload is not None:
        st.caption(_PROMPT)
        if current_source() != "upload":
            name = markdown_text(display_name(upload.files[0]))
            st.button(f"Use {name} again", on_click=_use, args=(upload,))


def _use(upload: StoredUpload) -> None:
    """Show a file as what it holds. The first file for a link is what the link says it is."""
    is_first = session_state_of(UploadState, SIGNAL_BOX).count == 1
    for_link = is_first and current_source() == "upload"
    hint = problem_hint_in_file(upload.files)
    is_problem = hint is not None and hint.certain
    if for_link and SIGNAL.get() == "problem":
        is_problem = suffix(upload.files[0]) in _PROBLEM_SUFFIXES
    choose_source("upload")
    address.update(dict.fromkeys(PLACE_IN_RECORDING))
    SIGNAL.set(upload.read_as or ("problem" if is_problem else "upload"))
    upload.read_as = SIGNAL.get()
    close_panel()


def _offer_other_reading(upload: StoredUpload) -> None:
    """Offer to read a file as signals, or as a problem if its arrays could be A and b."""

    def read_as(kind: str, options: dict[str, str]) -> None:
        upload.read_as, upload.options = kind, options
        upload.revision += 1
        SIGNAL.set(kind)

    if SIGNAL.get() == "problem":
        st.button("Read it as signals", type="tertiary", on_click=read_as, args=("upload", {}))
    elif hint := upload.cached("hint", upload.digest, lambda: problem_hint_in_file(upload.files)):
        names = {} if hint.certain else {"A": hint.A, "b": hint.b}
        label = markdown_text(f"Solve it as a problem, {hint.A} and {hint.b}")
        st.button(label, type="tertiary", on_click=read_as, args=("problem", names))


def _combined(old: Sequence[Upload], new: Sequence[Upload]) -> Sequence[Upload]:
    """Let new files replace the old, unless they complete a WFDB record."""
    before, now = ({suffix(file) for file in files} for files in (old, new))
    completes = before | now <= _RECORD_PARTS and ".hea" in before | now and not before & now
    return [*old, *new] if completes else new
