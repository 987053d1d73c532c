"""An answer that the visitor found elsewhere, to be scored beside the methods."""

from dataclasses import dataclass, field, replace

import numpy as np
import streamlit as st

from dashboard.kit import address, page_info
from dashboard.kit.state_by_type import session_state_of
from dashboard.kit.widgets import input_errors_explained
from dashboard.problem.problem_spec import ProblemSpec
from dashboard.problem.solving import problem_of
from dashboard.problem.sources.stored_uploads import (
    StoredUpload,
    UploadState,
    draw_summary,
    upload_box,
)
from dashboard.runs.state import OWN_ANSWER
from sortedl1 import InputError, Problem, Result, Wavelet, open_recording
from sortedl1.linalg.groups import is_grouped
from sortedl1.signals.recording import Recording
from sortedl1.typing import Array

_NAME = "answer"
_URL_MARK = "own_answer"  # all that is left of the upload after a reload
_PROMPT = (
    "Download the problem, solve A u = b your own way, and upload u as CSV, NPY, NPZ or MAT. "
    "It is scored as another row."
)


@dataclass
class _ScoredUpload:
    """The digest of the file last scored, and its result by the key of the problem it solves."""

    digest: str | None = None
    results: dict[str, Result] = field(default_factory=dict)

    def forget(self) -> None:
        self.digest = None


def panel(problem_spec: ProblemSpec) -> dict[str, Result]:
    """Draw the upload box; return the answer, if any, by the key of the problem that it solves."""
    if is_grouped(problem_of(problem_spec).b):  # an uploaded answer is one real vector
        return {}
    box = st.expander("Your answer", key="own-answer", icon=":material/upload:")
    with box, input_errors_explained():
        upload = upload_box(_NAME, _PROMPT)
        if _URL_MARK in address.values() and not session_state_of(UploadState, _NAME).count:
            address.notice(
                "Your uploaded answer is lost on a reload. Upload it again in the sidebar."
            )
        address.update({_URL_MARK: True if upload else None})
        if upload is not None:
            page_info.current().private = "your own answer"
            return _score_upload(upload, problem_spec)
    return {}


def _score_upload(upload: StoredUpload, problem_spec: ProblemSpec) -> dict[str, Result]:
    summary, problem = "Not scored", problem_of(problem_spec)
    try:
        # An answer belongs to the problem on the screen when it came, and does not follow a drag.
        scored = session_state_of(_ScoredUpload)
        if scored.digest == upload.digest and problem_spec.key not in scored.results:
            summary = "For another problem"
            st.button("Score it on this problem", on_click=scored.forget)
            return scored.results
        recording = upload.cached("file", upload.digest, lambda: open_recording(upload.files))
        values = _numbers(recording, problem, upload.digest)
        x, summary = as_signal(problem, values)
        result = Result.of_answer(OWN_ANSWER, x, problem.basis)
        if x is not values:  # a signal need not determine its coefficients
            result = replace(result, coefficients=values, coefficient_iterates=values[None])
        scored.digest, scored.results = upload.digest, {problem_spec.key: result}
        return scored.results
    finally:
        draw_summary(upload, summary)


def _numbers(recording: Recording, problem: Problem, key: str) -> Array:
    channels, n = recording.channels, problem.n
    fitting = [index for index, channel in enumerate(channels) if channel.length in (n, problem.p)]
    if not fitting:
        lengths = " or ".join(dict.fromkeys(f"{channel.length:,}" for channel in channels[:5]))
        raise InputError(f"The answer has {lengths} numbers, but this problem has {n:,} unknowns.")
    index = fitting[-1]
    if len(fitting) > 1:
        labels = {i: f"{i}: {channels[i].name}" for i in fitting}
        index = st.selectbox("Column", fitting, len(fitting) - 1, labels.__getitem__, key=key)
    values = recording.read(index).samples
    if (bad := np.flatnonzero(~np.isfinite(values))).size:
        noun = "values" if bad.size > 1 else "value"
        raise InputError(
            f"The answer has {bad.size:,} NaN, infinite or empty {noun}, the "
            f"first at index {bad[0]:,}, counting from 0. Every entry must be a finite number."
        )
    return values


def as_signal(problem: Problem, values: Array) -> tuple[Array, str]:
    """With a basis, an answer may be the signal or its coefficients: whichever fits b better."""
    if problem.basis is None:
        return values, f"{values.size:,} numbers"
    if problem.n != problem.p:
        if values.size == problem.n:
            return values, "Taken as the signal"
        return problem.synthesise(values), "Taken as coefficients"
    kind = "wavelet coefficients" if isinstance(problem.basis, Wavelet) else "coefficients"
    readings = {"the signal": values, kind: problem.synthesise(values)}
    with np.errstate(over="ignore"):
        what = min(readings, key=lambda k: np.linalg.norm(problem.Phi @ readings[k] - problem.b))
    return readings[what], f"Taken as {what}, which fits b better"
