"""Closed tabs' sessions end on time, uploads are bounded, and one setting scales the caches."""

import asyncio
import gc
import io
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime import Runtime, RuntimeConfig
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec
from streamlit.testing.v1.util import patch_config_options

from dashboard.kit import memory, sessions
from dashboard.kit.cache import SharedCache
from dashboard.problem.sources import stored_uploads
from sortedl1.errors import InputError
from sortedl1.runtime.memory import MB, MEMORY_VARIABLE
from tests.dashboard.pages import choose_signal, messages, open_page, scores

SCRIPT = """
import numpy as np
import streamlit as st
from dashboard.kit import sessions
from streamlit.runtime.uploaded_file_manager import UploadedFileRec

sessions.track()
st.session_state.samples = np.zeros(8)
st.button("Use", on_click=print, args=(st.session_state.samples,))
st.fragment(lambda samples: None)(st.session_state.samples)
sessions.drop_streamlit_copies([UploadedFileRec("first", "a.csv", "text/csv", b"1")])
sessions.reserve_upload("box", 50 * 10**6)
sessions.test_hook(st.session_state.samples)
"""


@pytest.fixture(autouse=True)
def small_server(monkeypatch):
    """A server with 120 MB for uploads, and no visitors yet."""
    monkeypatch.setenv(MEMORY_VARIABLE, "1000")
    monkeypatch.setattr(sessions, "_sessions", {})
    sessions._warn_once.cache_clear()


@pytest.fixture
def tabs(monkeypatch):
    """Stands in for Streamlit's runtime: `tabs.reserve(who, MB)` opens a tab and uploads in it."""
    connected, closed = set(), []
    loop = SimpleNamespace(call_soon_threadsafe=lambda function: function())
    server = SimpleNamespace(
        is_active_session=connected.__contains__,
        close_session=closed.append,
        _session_mgr=SimpleNamespace(get_session_info=lambda who: None),
        stopped=SimpleNamespace(get_loop=lambda: loop),
    )
    monkeypatch.setattr(
        sessions, "runtime", SimpleNamespace(exists=lambda: True, get_instance=lambda: server)
    )

    def reserve(who, megabytes):
        connected.add(who)
        monkeypatch.setattr(sessions, "get_script_run_ctx", lambda: SimpleNamespace(session_id=who))
        sessions.reserve_upload("box", megabytes * MB)

    return SimpleNamespace(server=server, connected=connected, closed=closed, reserve=reserve)


async def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        await asyncio.sleep(0.02)


def test_streamlits_uploaded_file_mgr_is_active_session_and_close_session(
    tmp_path, monkeypatch, caplog
):
    """On Streamlit's real runtime, so that a release which changes any of these fails here."""
    (script := tmp_path / "app.py").write_text(SCRIPT)
    held, sent, files = [], [], MemoryUploadedFileManager("/upload")
    monkeypatch.setattr(
        sessions, "test_hook", lambda item: held.append(weakref.ref(item)), raising=False
    )
    monkeypatch.setattr(Runtime, "_instance", None)
    monkeypatch.setattr(sessions, "_CLOSE_AFTER", 0)

    async def visit():
        server = Runtime(RuntimeConfig(str(script), MemoryMediaFileStorage("/media"), files))
        await server.start()
        try:
            client = SimpleNamespace(write_forward_msg=sent.append, client_context=None)
            tab = server.connect_session(client, {})
            for name in ("first", "second"):
                files.add_file(tab, UploadedFileRec(name, "a.csv", "text/csv", b"1"))
            request = BackMsg()
            request.rerun_script.query_string = ""
            server.handle_backmsg(tab, request)
            # Once it has sent a message, Streamlit's main loop keeps a reference to the session.
            await until(lambda: held and sent)
            assert [file.file_id for file in files.get_files(tab, ["first", "second"])] == [
                "second"
            ]

            sessions.close_expired()
            assert sessions._uploaded_bytes() == 50 * MB
            server.disconnect_session(tab)
            await until(lambda: not files.get_files(tab, ["second"]))
            await until(lambda: gc.collect() >= 0 and held[0]() is None)
            assert sessions._uploaded_bytes() == 0
        finally:
            server.stop()
            await server.stopped

    # Playwright leaves an event loop running in the thread of any worker that has used it.
    with patch_config_options({"server.fileWatcherType": "none"}), ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, visit()).result()
    assert "that sortedl1 can use" not in caplog.text


def test_a_tab_that_is_briefly_disconnected_keeps_its_upload(tabs):
    tabs.reserve("a", 50)
    tabs.connected.clear()
    sessions.close_expired()
    assert not tabs.closed
    sessions._sessions["a"].disconnected_at -= 115
    sessions.close_expired()
    assert tabs.closed == ["a"]


def test_closed_tabs_make_room_oldest_first_and_open_ones_never(tabs):
    for who in "abc":
        tabs.reserve(who, 40)
    with pytest.raises(InputError, match=r"needs 30 MB more, and other uploads leave 0 MB of 120"):
        tabs.reserve("d", 30)
    tabs.reserve("c", 40)  # a file in place of the visitor's own needs no more room
    for who in "ba":
        tabs.connected.remove(who)
        sessions.close_expired()
    with pytest.raises(InputError, match=MEMORY_VARIABLE):
        tabs.reserve("d", 121)
    assert not tabs.closed
    tabs.reserve("d", 30)
    assert tabs.closed == ["b"]


@pytest.mark.parametrize("part", ["is_active_session", "close_session", "stopped", "_session_mgr"])
def test_without_a_part_of_the_runtime_uploads_still_work_and_the_log_says_why(part, tabs, caplog):
    delattr(tabs.server, part)
    tabs.reserve("a", 100)
    tabs.connected.clear()
    tabs.reserve("b", 100)
    assert "has no Runtime." in caplog.text


def test_without_uploaded_file_mgr_the_log_says_so_once(tabs, caplog):
    tabs.reserve("a", 1)
    for _ in range(2):
        sessions.drop_streamlit_copies([SimpleNamespace(file_id="first")])
    assert caplog.text.count("has no uploaded_file_mgr.remove_file") == 1


def test_the_page_counts_what_is_read_and_a_refusal_loses_nothing(monkeypatch):
    def upload(samples):
        np.save(file := io.BytesIO(), samples)
        if not app.main.file_uploader:
            choose_signal(app, "upload")
        app.main.file_uploader[0].set_value([("x.npy", file.getvalue(), "text/plain")]).run()
        assert not app.exception

    monkeypatch.setattr(sessions, "upload_budget", lambda: 3 * MB)
    monkeypatch.setattr(stored_uploads, "_LARGE_BYTES", 0)  # so that each reading waits its turn
    app = open_page("signal=upload&n=64&m=32&methods=l1&wavelet=db4&level=2")
    samples = np.random.default_rng(0).integers(-99, 99, 4 * MB, dtype=np.int8)
    upload(samples[:100_000])
    assert sessions._uploaded_bytes() == pytest.approx(100_000 + 8 * 100_000, rel=0.01)
    before = scores(app)

    upload(samples)
    assert "needs 4 MB of memory, and the server has 3 MB" in messages(app)
    assert scores(app.run()) == before

    upload(samples[:MB])  # the file fits, but not its samples as doubles
    assert "needs 9 MB of memory" in messages(app)
    app.button("upload.remove").click().run()
    assert sessions._uploaded_bytes() == 0


@pytest.mark.parametrize(("limit", "items"), [("64000", 14), ("2000", 14), ("1000", 4), ("1", 1)])
def test_the_setting_scales_a_cache(limit, items, monkeypatch):
    monkeypatch.setenv(MEMORY_VARIABLE, limit)
    cache = SharedCache(14 * MB + 100, overhead=0)
    for key in range(20):
        cache.get(key, lambda: bytes(MB))
    assert cache.bytes == items * MB


def test_the_setting_scales_the_uploads(monkeypatch):
    assert (memory.upload_budget(), sessions.largest_upload_mb()) == (120 * MB, 60)
    monkeypatch.setenv(MEMORY_VARIABLE, "2000")
    assert sessions.largest_upload_mb() == 200
