"""A visitor's uploaded files, kept in their own session so that they outlast a change of page."""

import hashlib
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from dashboard.kit import sessions
from dashboard.kit.state_by_type import session_state_of
from dashboard.kit.text import markdown_text
from sortedl1.errors import InputError
from sortedl1.runtime.memory import array_bytes
from sortedl1.signals import SignalError
from sortedl1.signals.files.input_files import MAX_UNPACKED_BYTES, MB, Upload, display_name

Value = TypeVar("Value")
Combine = Callable[[Sequence[Upload], Sequence[Upload]], Sequence[Upload]]
OnUpload = Callable[["StoredUpload"], None]

SIGNAL_BOX = "upload"
# Reading takes several times a file's size for a moment, so large files take turns.
_LARGE_BYTES, _READING_LARGE = 5 * MB, threading.RLock()


@dataclass
class StoredUpload:
    """Files, the visitor's corrections, and what was last made of the two."""

    files: tuple[Upload, ...]
    digest: str
    box: str = ""  # the name under which its memory is counted
    options: dict[str, Any] = field(default_factory=dict)
    read_as: str | None = None  # the value of `signal` under which it was last shown
    # Part of each control's key: a new number makes the controls show `options` afresh.
    revision: int = 0
    _cache: dict[str, tuple[str, Any]] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """Text that differs whenever the files or the corrections do."""
        return f"{self.digest}:{sorted(self.options.items())!r}"

    def correct(self, name: str, value: Any) -> None:
        """Set an option; None or empty text leaves it to the reader again."""
        self.options.pop(name, None)
        if value not in (None, ""):
            self.options[name] = value

    def cached(self, what: str, key: str, make: Callable[[], Value]) -> Value:
        """Return `make()`, or raise its InputError, calling it again only when `key` changes."""
        if self._cache.get(what, (None,))[0] != key:
            self._cache.pop(what, None)
            try:
                self._cache[what] = key, self._make_within_budget(make)
            except InputError as error:
                self._cache[what] = key, error
        value = self._cache[what][1]
        if isinstance(value, InputError):
            raise value.with_traceback(None)
        return value

    def _make_within_budget(self, make: Callable[[], Value]) -> Value:
        if array_bytes(self.files) < _LARGE_BYTES:
            lock: AbstractContextManager[Any] = nullcontext()
        else:
            lock = _READING_LARGE
        with lock:
            value = make()
        size = array_bytes((self.files, self._cache, value))
        if size >= _LARGE_BYTES:
            sessions.request_cleanup()
        try:
            sessions.reserve_upload(self.box, size)
        except InputError as error:
            del value  # the error is kept, and its traceback would keep this too
            raise SignalError(str(error)) from None
        return value


@dataclass
class UploadState:
    """What one upload box has received."""

    stored: StoredUpload | None = None
    error: str | None = None
    count: int = 0  # part of the box's key, so that each upload leaves an empty box


def upload_box(
    name: str, prompt: str, combine: Combine | None = None, *, on_upload: OnUpload | None = None
) -> StoredUpload | None:
    """Draw an upload box, and return what this visitor last put into it.

    With `combine` the box takes several files, and `combine(old, new)` says which to keep.
    """
    # Streamlit empties the box on a change of page, so the files are moved out of it at once.
    state = session_state_of(UploadState, name)
    box = f"{name}.box.{state.count}"
    st.file_uploader(
        "Upload a file",
        accept_multiple_files=combine is not None,
        key=box,
        max_upload_size=sessions.largest_upload_mb(),
        label_visibility="collapsed",
        on_change=_store_files,
        args=(name, box, combine, on_upload),
    )
    if refusal := state.error:
        state.error = None
        raise InputError(refusal)
    upload = state.stored
    if upload is None:
        st.caption(prompt)
    return upload


def draw_summary(upload: StoredUpload, summary: str) -> None:
    """Name the files, say in a line what they hold, and offer to remove them."""
    more = f" and {len(upload.files) - 1} more" if len(upload.files) > 1 else ""
    title = markdown_text(display_name(upload.files[0]))
    st.markdown(f"**{title}**{more}: {markdown_text(summary)}", width="content")
    st.button(
        "Remove",
        type="tertiary",
        icon=":material/close:",
        key=f"{upload.box}.remove",
        help="Forget the upload. It is held in memory, for you alone, until you leave.",
        on_click=_remove,
        args=(upload.box,),
    )


def _remove(name: str) -> None:
    session_state_of(UploadState, name).stored = None
    sessions.release_upload(name)


def _store_files(name: str, box: str, combine: Combine | None, on_upload: OnUpload | None) -> None:
    received = st.session_state[box]
    if not received:
        return
    received = received if isinstance(received, list) else [received]
    files: Sequence[Upload] = [Upload(file.name, file.getvalue()) for file in received]
    sessions.drop_streamlit_copies(received)
    state = session_state_of(UploadState, name)
    state.count += 1
    if combine and (old := state.stored):
        files = combine(old.files, files)
    size = sum(len(file.data) for file in files)
    if size > MAX_UNPACKED_BYTES:
        state.error = (
            f"Together the files are over the limit of {MAX_UNPACKED_BYTES // MB} MB; upload fewer."
        )
        return
    try:
        sessions.reserve_upload(name, size)
    except InputError as error:
        state.error = str(error)
        return
    contents = [(file.name, hashlib.sha256(file.data).hexdigest()) for file in files]
    digest = hashlib.sha256(repr(contents).encode()).hexdigest()
    state.stored = StoredUpload(tuple(files), digest, name)
    if on_upload:
        on_upload(state.stored)
