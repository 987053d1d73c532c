"""The visitor's own signal file, with what was understood of it and the means to correct that."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit import widgets
from dashboard.kit.scripts import call_code
from dashboard.kit.text import markdown_text
from dashboard.problem.sources import channel_of
from dashboard.problem.sources.contract import OpenedRecording
from dashboard.problem.sources.corrections import (
    LABELS,
    draw_corrections,
    draw_option,
    reading_dialog,
)
from dashboard.problem.sources.preview import draw_preview
from dashboard.problem.sources.stored_uploads import (
    StoredUpload,
    draw_summary,
)
from sortedl1.signals import AmbiguousFileError, SignalError, Upload, open_recording
from sortedl1.signals.files import formats
from sortedl1.signals.files.default_channel import likely_channel
from sortedl1.signals.files.in_memory import detected_options
from sortedl1.signals.files.input_files import display_name, suffix
from sortedl1.signals.files.open_file import find_recordings, unpack_zips
from sortedl1.signals.files.options import spell_options


def read(upload: StoredUpload, line: DeltaGenerator) -> OpenedRecording:
    """Open the file. Its summary goes in `line`, and warnings and questions under that."""
    try:
        opened = _open(upload)
    except SignalError as error:
        _draw_failure(upload, error, line)
        raise SignalError(_with_labels(str(error))) from error
    recording = opened.recording
    chosen = channel_of(opened)
    channel = recording.channels[chosen]
    rate = f"{channel.fs:g} Hz" if channel.fs else "no rate"
    facts = f"{channel.length:,} samples, {rate}, {channel.units or 'no unit'}"
    if recording.is_truncated:
        for note in recording.warned_notes:
            st.warning(markdown_text(note))

    def draw() -> None:
        with widgets.input_errors_explained():
            draw_preview(recording, chosen)
        st.markdown(markdown_text(_with_labels(" ".join(recording.notes))))
        detected = detected_options(recording)
        draw_corrections(upload, detected.settings, detected.choices)

    with line:
        draw_summary(upload, facts)
        reading_dialog("Preview how it is read", draw)
    _draw_members(upload)
    return opened


def _members(upload: StoredUpload) -> list[str]:
    return upload.cached(
        "members", upload.digest, lambda: list(find_recordings(unpack_zips(upload.files)))
    )


def _open(upload: StoredUpload) -> OpenedRecording:
    def read() -> OpenedRecording:
        members = _members(upload)
        options = {"member": members[0]} | upload.options if len(members) > 1 else upload.options
        with st.spinner("Reading the file…"):
            recording = open_recording(upload.files, **options)
        names = [display_name(file) for file in upload.files]
        files = repr(names[0] if len(names) == 1 else names)
        call = call_code("open_recording", files, keywords=options)
        code = f"from sortedl1 import open_recording\n\nrecording = {call}"
        return OpenedRecording(recording, f"upload:{upload.key}", code, likely_channel(recording))

    return upload.cached("recording", upload.key, read)


def _draw_members(upload: StoredUpload) -> None:
    if len(members := _members(upload)) > 1:
        draw_option(upload, "member", members[0], members, place="member")


def _draw_failure(upload: StoredUpload, error: SignalError, line: DeltaGenerator) -> None:
    with line:
        draw_summary(upload, "Not read")
    try:
        _draw_members(upload)
        chosen = upload.options.get("member") or _members(upload)[0]
    except SignalError:
        return
    choices = {}
    if isinstance(error, AmbiguousFileError) and error.option != "member":
        draw_option(upload, error.option, None, error.choices, place="ask")
        choices = {"sheet": error.choices} if error.option == "sheet" else {}
    options = formats.likely_options(suffix(Upload(chosen, b"")))

    def draw() -> None:
        st.error(markdown_text(_with_labels(str(error))))
        draw_corrections(upload, dict.fromkeys(options), choices)

    if options or upload.options:
        with line:
            reading_dialog("Correct how it is read", draw)


def _with_labels(message: str) -> str:
    return spell_options(message, lambda name: f"“{LABELS[name]}”")
