"""Ends the sessions of closed tabs on time, and bounds what all sessions hold in uploads.

Streamlit drops an expired session only when another one disconnects, so a quiet server would keep
the last visitors' uploads for good. Its runtime is not a documented interface: every use of it is
in this file, with a fallback, and `tests/dashboard/kit/test_sessions.py` names each.
"""

import logging
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SessionState

from dashboard.kit.memory import return_unused_memory, upload_budget
from sortedl1.errors import InputError
from sortedl1.runtime.memory import MB, MEMORY_VARIABLE

_POLL_SECONDS = 1.0
_SECONDS_BETWEEN_CLEANUPS = 5.0  # each one stops every visitor's drag for a moment
# Of Streamlit's time to live. After all of it, Streamlit hides a session but does not free it.
_CLOSE_AFTER = 0.9


@dataclass
class _Session:
    upload_bytes: dict[str, int] = field(default_factory=dict)  # by the name of the upload box
    disconnected_at: float | None = None


_sessions: dict[str, _Session] = {}
_lock = threading.RLock()
_memory_freed = threading.Event()


def track() -> None:
    """See to it that this visitor's session is ended once their tab has closed."""
    _current()
    _start_polling()


def largest_upload_mb() -> int:
    """The size of the largest file, in Streamlit's MB; what is read from it needs as much again."""
    return min(st.get_option("server.maxUploadSize"), upload_budget() // (2 * MB))


def reserve_upload(name: str, size: int) -> None:
    """Count `size` bytes for this visitor's upload box, in place of its last count, or refuse.

    Closed tabs give up their uploads to make room, the longest closed first. Open tabs never do.
    """
    with _lock:
        session, budget = _current(), upload_budget()
        growth = size - session.upload_bytes.get(name, 0)
        if size > budget:
            raise InputError(
                f"This upload needs {size / MB:,.0f} MB of memory, and the server has "
                f"{budget // MB:,} MB for uploads. Upload a shorter part, or ask its host to "
                f"raise {MEMORY_VARIABLE}."
            )
        for session_id in _disconnected():
            if _uploaded_bytes() + growth > budget and _sessions[session_id].upload_bytes:
                _close(session_id)
        if growth > 0 and (free := budget - _uploaded_bytes()) < growth:
            raise InputError(
                f"The server is full: this upload needs {growth / MB:,.0f} MB more, and other "
                f"uploads leave {max(free, 0) // MB:,} MB of {budget // MB:,} MB. Close other tabs "
                "that hold a file and upload it again, or upload a shorter part."
            )
        session.upload_bytes[name] = size


def release_upload(name: str) -> None:
    """Stop counting this visitor's upload box."""
    with _lock:
        if _current().upload_bytes.pop(name, 0):
            request_cleanup()


def request_cleanup() -> None:
    """Say that much memory was let go, so that it is soon handed back to the system."""
    _memory_freed.set()


def drop_streamlit_copies(files: Iterable[Any]) -> None:
    """Drop Streamlit's own hold on uploaded files, which would last as long as the session."""
    context: Any = get_script_run_ctx()
    try:
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    except (AttributeError, TypeError):
        _warn_once("uploaded_file_mgr.remove_file", "a replaced upload stays until its tab closes")


def close_expired() -> None:
    """End the sessions whose tabs have been gone too long to come back."""
    latest = time.monotonic() - _CLOSE_AFTER * st.get_option("server.disconnectedSessionTTL")
    with _lock:
        for session_id, since in _disconnected().items():
            if since <= latest:
                _close(session_id)


def _current() -> _Session:
    session_id = getattr(get_script_run_ctx(), "session_id", "")
    with _lock:
        return _sessions.setdefault(session_id, _Session())


def _uploaded_bytes() -> int:
    return sum(sum(session.upload_bytes.values()) for session in _sessions.values())


def _disconnected() -> dict[str, float]:
    """The sessions that have no tab, each with the time when that was noticed, earliest first."""
    found = {}
    for session_id, session in _sessions.items():
        if _is_connected(session_id):
            session.disconnected_at = None
        else:
            found[session_id] = session.disconnected_at or time.monotonic()
            session.disconnected_at = found[session_id]
    return dict(sorted(found.items(), key=lambda item: item[1]))


def _is_connected(session_id: str) -> bool:
    try:
        return not runtime.exists() or bool(runtime.get_instance().is_active_session(session_id))
    except RuntimeError:  # the server is stopping
        return True
    except (AttributeError, TypeError):
        # Were it taken as connected, its uploads would count for ever, and fill the server.
        _warn_once("Runtime.is_active_session", "uploads are neither bounded nor freed on time")
        return False


def _close(session_id: str) -> None:
    del _sessions[session_id]
    try:
        server: Any = runtime.get_instance()
        is_active, close = server.is_active_session, server.close_session

        def close_unless_back() -> None:
            if not is_active(session_id):
                _drop_state(server, session_id)
                close(session_id)
                request_cleanup()

        # Sessions may be closed only on the thread of the server's event loop.
        server.stopped.get_loop().call_soon_threadsafe(close_unless_back)
    except RuntimeError:  # the server is stopping
        pass
    except (AttributeError, TypeError):
        _warn_once("Runtime.close_session", "a closed tab's uploads stay until another tab closes")


def _drop_state(server: Any, session_id: str) -> None:
    """Empty a session, since Streamlit's main loop refers to the last one that it served.

    The state is replaced, not cleared: clearing it would leave the arguments of its callbacks.
    """
    try:
        if info := server._session_mgr.get_session_info(session_id):
            info.session._session_state = SessionState()
            info.session._fragment_storage.clear()
    except (AttributeError, TypeError):
        _warn_once("Runtime._session_mgr", "the last tab's uploads stay until another tab opens")


@cache
def _warn_once(part: str, consequence: str) -> None:
    logging.getLogger(__name__).warning(
        "Streamlit %s has no %s that sortedl1 can use, so %s.", st.__version__, part, consequence
    )


@cache
def _start_polling() -> None:
    def poll() -> None:
        next_cleanup = 0.0
        while True:
            time.sleep(_POLL_SECONDS)
            if _memory_freed.is_set() and time.monotonic() >= next_cleanup:
                _memory_freed.clear()
                return_unused_memory()
                next_cleanup = time.monotonic() + _SECONDS_BETWEEN_CLEANUPS
            close_expired()

    threading.Thread(target=poll, name="sessions", daemon=True).start()
