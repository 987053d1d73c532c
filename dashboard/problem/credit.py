"""Where a problem's data come from, for a file that holds them."""

from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.sources import UploadedProblem, bundled
from sortedl1.signals.bundled import BUNDLED_CREDIT, BUNDLED_TITLE
from sortedl1.signals.physionet import PHYSIONET_CITATION, PhysioNetRecording


def uploaded_name(problem_spec: ProblemSpec) -> str | None:
    """Return the name of the visitor's file, if the problem comes from one."""
    origin = problem_spec.origin
    if isinstance(origin, UploadedProblem):
        return origin.name
    if not isinstance(origin, Window) or origin.opened.key == bundled.opened().key:
        return None
    recording = origin.opened.recording
    return None if isinstance(recording, PhysioNetRecording) else recording.name


def credit(problem_spec: ProblemSpec) -> str:
    """Return the source, with its licence and what to cite, as plain text."""
    origin = problem_spec.origin
    if (name := uploaded_name(problem_spec)) is not None:
        return f"Data: {name}, supplied by whoever saved this page."
    if not isinstance(origin, Window):
        return "The signal is synthetic."
    recording = origin.opened.recording
    if not isinstance(recording, PhysioNetRecording):
        return f"Data: {BUNDLED_TITLE}. {BUNDLED_CREDIT}"
    database, address = recording.database, recording.address
    parts = (
        f"Data: {database.title}, version {address.version}, record {address.path}, "
        f"from {address.page}",
        database.licence or "That page states its licence and what to cite",
        database.citation,
        PHYSIONET_CITATION,
    )
    return " ".join(part.removesuffix(".") + "." for part in parts if part)
