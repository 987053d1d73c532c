"""Start the dashboard and drive it with Chromium: for browser tests, benchmarks and screenshots."""

import importlib.util
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PATIENCE = 120  # seconds; a first run compiles the kernels, perhaps on a busy machine
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP *.test 127.0.0.1",  # names for servers behind a proxy
)
_IDLE = """() =>
    document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && document.querySelector('[data-testid=stMain] [data-testid=stElementContainer]')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
    && !document.querySelector('[data-testid=stage][aria-busy=true]')
    && [...document.querySelectorAll('[data-testid=stPlotlyChart]')]
        .every(chart => chart.querySelector('.main-svg'))"""


@dataclass(frozen=True)
class Server:
    """A running server."""

    url: str
    process: subprocess.Popen[bytes]
    log: Path

    def output(self) -> str:
        """Return all that it has printed."""
        return self.log.read_text(encoding="utf-8", errors="replace")


def _executable() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


def missing() -> str | None:
    """Say why no browser can be driven here, if none can."""
    if importlib.util.find_spec("playwright") is None:
        return "Playwright is not installed; it comes with the dev extra"
    return None if _executable() else "no Chromium on PATH"


@contextmanager
def chromium() -> Iterator[Any]:
    """Run the Chromium on PATH, headless."""
    if reason := missing():
        raise SystemExit(f"This needs a browser: {reason}.")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE * 500)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=_executable(), args=_QUIET)


@contextmanager
def visitor(browser: Any, **options: Any) -> Iterator[Any]:
    """Open a page, 1280 × 720 unless told, that shares nothing with any other."""
    with browser.new_context(**{"viewport": {"width": 1280, "height": 720}, **options}) as context:
        context.set_default_timeout(PATIENCE * 1000)
        yield context.new_page()


def settle(page: Any) -> None:
    """Wait until the script has ended and its charts are drawn; raise if it shows a traceback."""
    # A control reports a moment after it is moved, so one idle instant proves nothing.
    deadline = time.monotonic() + PATIENCE
    while (left := deadline - time.monotonic()) > 0:
        page.wait_for_function(_IDLE, timeout=1000 * left)
        page.wait_for_timeout(400)
        if page.evaluate(_IDLE):
            break
    else:
        raise TimeoutError(f"{page.url} was still busy after {PATIENCE} seconds.")
    if tracebacks := page.get_by_test_id("stException").all_inner_texts():
        raise AssertionError("\n".join(tracebacks))


def save_file(page: Any, label: Any) -> Any:
    """Press the button of this label in the Save menu, close the menu, and return the download."""
    page.get_by_role("button", name="Save", exact=True).click()
    dialog = page.get_by_role("dialog", name="Save", exact=True)
    with page.expect_download() as download:
        dialog.get_by_role("button", name=label).first.click()
    dialog.get_by_role("button", name="Close").click()
    return download.value


def free_port() -> int:
    """Return a port on loopback at which nothing listens."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(
    *flags: str,
    env: Mapping[str, str] | None = None,
    command: Sequence[str] | None = None,
    port: int | None = None,
) -> Iterator[Server]:
    """Run the dashboard on a free port; or `command`, whose last argument the port becomes."""
    port = port or free_port()
    command = command or [sys.executable, "-m", "sortedl1", "--no-browser", *flags, "--port"]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "server.log")
        with log.open("wb") as output:
            process = subprocess.Popen(
                [*command, str(port)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                env={**os.environ, **{name: str(value) for name, value in (env or {}).items()}},
            )
        try:
            server = Server(f"http://127.0.0.1:{port}", process, log)
            await_port(server, port)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait(10)


def await_port(server: Server, port: int) -> None:
    """Wait until the server listens; raise with its output if it ends first."""
    deadline = time.monotonic() + PATIENCE
    while server.process.poll() is None and time.monotonic() < deadline:
        try:
            socket.create_connection(("127.0.0.1", port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            return
    raise RuntimeError(f"The server did not start:\n{server.output()}")


def slider(page: Any, name: str) -> Any:
    """Return the slider for the URL parameter `name`, on a stage or else in Streamlit."""
    live = page.locator(f"input[type=range][name='{name}']")
    return live.or_(page.locator(f".st-key-{name}").get_by_role("slider"))


@contextmanager
def hold(page: Any, name: str) -> Iterator[Callable[[float], None]]:
    """Hold the mouse button down on a live slider; the function given moves it to a value."""
    track = slider(page, name)
    track.scroll_into_view_if_needed()
    box = track.bounding_box()
    low, high, now, thumb = track.evaluate(
        """track => [+track.min, +track.max, +track.value,
            parseFloat(getComputedStyle(track).getPropertyValue("--thumb"))
            * parseFloat(getComputedStyle(track).fontSize)]"""
    )

    def move(value: float) -> None:
        along = thumb / 2 + (box["width"] - thumb) * (value - low) / (high - low)
        page.mouse.move(box["x"] + along, box["y"] + box["height"] / 2)

    move(now)
    page.mouse.down()
    try:
        yield move
    finally:
        page.mouse.up()


def await_stored(page: Any, name: str, values: Iterable[object]) -> None:
    """Wait until the stage's table has the whole frame for each of these values of a setting."""
    page.wait_for_function(
        """([name, texts]) => {
            const { source, values } = document.querySelector("[data-testid=stage]")
                .parentElement.stage;
            return texts.every(text => source.table.peek({ ...values, [name]: text })?.complete);
        }""",
        arg=[name, [str(value) for value in values]],
        polling=100,
    )


def open_sidebar(page: Any) -> None:
    """Open the sidebar, if the page keeps it closed."""
    if page.get_by_test_id("stSidebar").get_attribute("data-collapsed") == "true":
        page.get_by_test_id("stExpandSidebarButton").click()


def type_in(page: Any, name: str, value: object) -> None:
    """Type a value into the box beside a live slider."""
    box = page.locator(f"input[data-for='{name}']")
    box.fill(str(value))
    box.press("Enter")


def scores(page: Any) -> dict[str, float]:
    """Return each method's score, with all its digits; but not Adaptive's line, which is late."""
    pairs = page.locator("[data-method][data-score]:not([data-slot=adaptive] *)").evaluate_all(
        "rows => rows.map(row => [row.dataset.method, row.dataset.score])"
    )
    return {method: float(score) for method, score in pairs}
