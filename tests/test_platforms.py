"""What Windows and macOS do differently, played on any system."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from threadpoolctl import ThreadpoolController

import sortedl1 as sl
from sortedl1._utils import atomic
from sortedl1.core import system
from sortedl1.runtime import threads

WINDOWS = SimpleNamespace(platform="win32")


def test_a_run_shorter_than_a_tick_of_windows_still_takes_time(monkeypatch):
    monkeypatch.setattr(system, "sys", WINDOWS)
    monkeypatch.setattr("time.thread_time", lambda: 0.015625)
    result = sl.solve(sl.Problem([[1.0, 2.0]], [2.0]), "l1")
    assert result.cpu_seconds == result.seconds > 0


@pytest.mark.parametrize(("refusals", "content"), [(3, b"new"), (100, b"old")])
def test_a_file_in_use_on_windows_is_waited_for_and_never_lost(
    tmp_path, monkeypatch, refusals, content
):
    target, left, replace = tmp_path / "out.csv", iter(range(refusals)), Path.replace
    target.write_bytes(b"old")

    def refuse(self, other):
        if next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(self, other)

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(atomic, "sys", WINDOWS)
    monkeypatch.setattr(atomic, "_PAUSES", (0,) * 5)
    try:
        with atomic.atomic_write(target) as file:
            file.write(b"new")
    except PermissionError as error:
        assert ("open in another program" in str(error), error.filename) == (True, str(target))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content]


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [("cp1252", "l1, omega <= 10-6, ||x||2 × é \\u5fc3"), ("utf-8", "ℓ1, ω ≤ 10⁻⁶, ‖x‖₂ × é 心")],
)
def test_a_pipe_gets_symbols_spelt_out_only_if_it_lacks_them(encoding, expected):
    done = subprocess.run(
        [sys.executable, "-m", "sortedl1", "recover", "ℓ1, ω ≤ 10⁻⁶, ‖x‖₂ × é 心"],
        env={**os.environ, "PYTHONIOENCODING": encoding},
        capture_output=True,
        timeout=120,
    )
    assert f"{expected} does not exist" in done.stderr.decode(encoding)


def test_apples_blas_is_held_to_one_thread_in_each_thread_that_asks(monkeypatch):
    mode = threading.local()
    accelerate = SimpleNamespace(
        BLASGetThreading=lambda: getattr(mode, "value", 0),
        BLASSetThreading=lambda value: setattr(mode, "value", value),
    )
    monkeypatch.setattr(threads, "_accelerate", lambda: accelerate)
    monkeypatch.setattr(threads, "_blas", lambda: ThreadpoolController().select(user_api="none"))

    def modes():
        with threads.serial_blas():
            with threads.serial_blas():
                pass
            inside = accelerate.BLASGetThreading()
        return inside, accelerate.BLASGetThreading()

    with threads.serial_blas(), ThreadPoolExecutor(1) as other:
        assert other.submit(modes).result(30) == (1, 0)
    assert accelerate.BLASGetThreading() == 0
