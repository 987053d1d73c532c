"""From input to paint while K is dragged on the stage, against a bare Streamlit page.

The bare page has one slider, four Plotly charts of 5 × 1,024 points and no computation; its time
runs from a key press until every chart has been drawn anew. The stage shows five or six
methods, and the mouse holds K and crosses a range in 2.5 s. A value's time runs from its input
event until the method's charts and score have been painted with it. The hand's lag also counts the
values that were passed over, each until a later one is painted. The first scores, and the charts
that follow them, are timed from a new visitor's request, against the bare page's first chart. All
are timed in the browser.
"""

import argparse
import json
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles
from typing import Any, Literal
from urllib.parse import urlencode

from dashboard.kit.address import encode
from dashboard.problem.presets import PRESETS
from dashboard.views.explore.sweeps import CURVE_POINTS
from sortedl1.core.parameters import PARAMETERS
from sortedl1.runtime.paths import DASHBOARD
from tests.support.browser import (
    Server,
    await_stored,
    chromium,
    hold,
    serve,
    settle,
    slider,
    type_in,
    visitor,
)

_WARM_UP, _SECONDS, _REST_SECONDS = 2, 2.5, 15
# The stage paints its scores, and then its charts; `data-mse` comes with those.
FIRST_SCORES, FIRST_CHARTS = ".explore .card b", "[data-method][data-mse]"
BARE_CHART = ".js-plotly-plot .scatterlayer .trace"
_FIRST_SCORES_AIM, _VISITS = 1.05, 3
_FIRST_PAINT = """window.firstPaint = new Promise(resolve => {
    const painted = () => resolve(performance.now());
    const isThere = () => document.querySelector(SELECTOR);
    const look = () => isThere() ? setTimeout(painted) : requestAnimationFrame(look);
    requestAnimationFrame(look);
});"""
_RECORDER = """method => {
    window.recording?.();
    const log = (window.log = { inputs: [], paints: [] });
    const card = document.querySelector(`[data-method="${method}"]`);
    const heard = ({ target, timeStamp }) => log.inputs.push([Number(target.value), timeStamp]);
    const watcher = new MutationObserver(() => {
        const K = Number(card.dataset.k);
        // A task that is set in the next animation frame follows that frame's paint.
        const painted = () => log.paints.push([K, performance.now()]);
        if (K) requestAnimationFrame(() => setTimeout(painted));
    });
    addEventListener("input", heard, true);
    watcher.observe(card, { attributeFilter: ["data-k"] });
    window.recording = () => (watcher.disconnect(), removeEventListener("input", heard, true));
}"""
_BARE = """
import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
K = st.sidebar.slider("K", 0, 400, 60, key="K")
for walks in np.random.default_rng(K).standard_normal((4, 5, 1024)).cumsum(axis=-1):
    st.plotly_chart(go.Figure([go.Scatter(y=walk, mode="lines") for walk in walks]))
"""
_STOPWATCH = """() => {
    const plots = () => [...document.querySelectorAll(".js-plotly-plot")];
    const old = new Set(plots().map(plot => plot.data));
    const app = document.querySelector("[data-testid=stApp]");
    const redrawn = () => app.dataset.testScriptState === "notRunning"
        && plots().length === old.size
        && plots().every(plot => !old.has(plot.data) && plot.querySelector(".scatterlayer .trace"));
    window.lap = new Promise(resolve => addEventListener("keydown", ({ timeStamp }) => {
        const painted = () => resolve(performance.now() - timeStamp);
        const look = () => redrawn() ? setTimeout(painted) : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }, { once: true, capture: true }));
}"""


def lap(page: Any) -> float:
    """Move the bare page's slider by one, and return the milliseconds until the page is redrawn."""
    page.bring_to_front()
    slider(page, "K").focus()
    page.evaluate(_STOPWATCH)
    page.keyboard.press("ArrowRight")
    elapsed = page.evaluate("window.lap")
    settle(page)
    return float(elapsed)


def milliseconds_until(browser: Any, address: str, selector: str) -> float:
    """Return how long a new visitor waits until `selector` is painted."""
    with visitor(browser) as page:
        page.add_init_script(_FIRST_PAINT.replace("SELECTOR", json.dumps(selector)))
        page.goto(address)
        return float(page.evaluate("window.firstPaint"))


def report_first_scores(browser: Any, ours: Server, theirs: Server) -> None:
    pages = ((ours.url, FIRST_SCORES), (ours.url, FIRST_CHARTS), (theirs.url, BARE_CHART))
    times = [[milliseconds_until(browser, *page) for page in pages] for _ in range(1 + _VISITS)]
    # The first visit warms the servers.
    scores, charts, chart = map(median, zip(*times[1:], strict=True))
    print(
        f"{'The first scores':33} {scores / chart:.3f} × (aim {_FIRST_SCORES_AIM}): "
        f"{scores:.0f} ms, against {chart:.0f} for the bare page's first chart\n"
        f"{'All the first charts':33} {charts / chart:.3f} ×: {charts:.0f} ms"
    )


@dataclass(frozen=True)
class Case:
    """A drag of K over `span`; `must` and `aim` are shares of the bare page's time.

    It starts after `wait`: none, 15 s of rest, or until the table has every value of the span.
    """

    name: str
    settings: dict[str, Any]
    method: str
    span: tuple[int, int]
    wait: Literal["none", "rest", "stored"]
    must: float
    aim: float | None = None
    rate: float = 0


_SPIKES, _ECG = PRESETS["l1-fails"].address | {"m": 100}, PRESETS["ecg"].address
_PAPER = {"signal": "ecg", "m": 256, "K": 60}  # the paper's size and schedule; the default methods
_IRL1, _IST = "multi-level", "multi-level-ist"
CASES = (
    Case("IST, n = 256, in the table", _SPIKES, _IST, (10, 70), "stored", 0.05, 0.03),
    Case("IST, ECG preset, in the table", _ECG, _IST, (112, 128), "stored", 0.05, 0.03),
    Case("Sorted IRL1, n = 256, after rest", _SPIKES, _IRL1, (5, 105), "rest", 0.05, 0.03),
    Case("ECG preset, r held, after rest", _ECG, _IRL1, (50, 200), "rest", 0.1, 0.05),
    Case("ECG preset, r held, no rest", _ECG, _IRL1, (50, 200), "none", 0.2, 0.1, 8),
    Case("Sorted IRL1, n = 256, no rest", _SPIKES, _IRL1, (5, 105), "none", 0.1, rate=15),
    Case("ECG, paper's schedule, no rest", _PAPER, _IRL1, (30, 170), "none", 0.2, rate=8),
)


def drag(page: Any, case: Case) -> tuple[list[float], list[float], float]:
    """Return the milliseconds of each painted value, the lag of each input, and paints a second."""
    first, last = case.span
    with hold(page, "K") as move:
        move(first)
        page.evaluate(_RECORDER, case.method)
        start = time.monotonic()
        while (share := (time.monotonic() - start) / _SECONDS) < 1:
            move(first + share * (last - first))
        page.wait_for_function("log.paints.at(-1)?.[0] === log.inputs.at(-1)[0]")
        log = page.evaluate("window.log")
    track = slider(page, "K")
    span = (float(track.get_attribute(end)) for end in ("min", "max"))
    # The curve under the slider may have solved these already.
    known = PARAMETERS["K"].grid(*span, CURVE_POINTS) if case.wait == "none" else ()
    asked, painted = dict(log["inputs"]), dict(reversed(log["paints"]))
    times = [at - asked[K] for K, at in painted.items() if K in asked and K not in known]
    lags = [min(at for J, at in painted.items() if J >= K) - then for K, then in asked.items()]
    return times, lags, len(times) / _SECONDS


def measure(page: Any, server: Server, row: int, drags: int) -> Iterator[tuple[Any, ...]]:
    case = CASES[row]
    query = urlencode({k: encode(v) for k, v in case.settings.items()})
    page.goto(f"{server.url}/?{query}&focus={case.method}&seed={row}")
    settle(page)
    for number in range(drags):
        if case.wait != "stored":  # another m makes every K new, to the table and to the server
            type_in(page, "K", case.settings["K"])
            type_in(page, "m", case.settings["m"] + 1 + number)
        settle(page)
        if case.wait == "stored":
            await_stored(page, "K", range(case.span[0], case.span[1] + 1))
        elif case.wait == "rest":
            page.wait_for_timeout(1000 * _REST_SECONDS)
        yield drag(page, case)
    page.goto("about:blank")


def report(case: Case, drags: list[tuple[Any, ...]], bare: float) -> bool:
    """Print a case's row, and return whether it meets what it must."""
    times, lags, rates = zip(*drags, strict=True)
    times, lags = ([value for part in parts for value in part] for parts in (times, lags))
    ratio, rate = median(times) / bare, median(rates)
    aim = f", aim {case.aim}" if case.aim else ""
    least = f" (at least {case.rate})" if case.rate else ""
    print(
        f"{case.name:33} {ratio:.3f} × (at most {case.must}{aim}): {median(times):3.0f} ms, "
        f"90% within {quantiles(times, n=10)[-1]:3.0f}; lag {median(lags):3.0f} ms; "
        f"{rate:2.0f} a second{least}",
        flush=True,
    )
    return ratio <= case.must and rate >= case.rate


@contextmanager
def bare_server() -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "bare.py")
        script.write_text(_BARE, encoding="utf-8")
        shutil.copytree(DASHBOARD / ".streamlit", Path(folder, ".streamlit"))
        command = [sys.executable, "-m", "streamlit", "run", str(script)]
        with serve(command=[*command, "--server.headless=true", "--server.port"]) as server:
            yield server


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--changes", type=int, default=11, help="timed changes on the bare page")
    parser.add_argument("--drags", type=int, default=2, help="in each case")
    names = [*(case.name for case in CASES), "The first scores"]
    parser.add_argument(
        "--case",
        type=int,
        action="append",
        choices=range(len(names)),
        help="only this row: " + "; ".join(f"{i} {name}" for i, name in enumerate(names)),
    )
    arguments, met = parser.parse_args(), True
    rows = arguments.case or range(len(names))
    with serve() as server, chromium() as browser:
        with bare_server() as theirs:
            if len(CASES) in rows:
                report_first_scores(browser, server, theirs)
            with visitor(browser) as page:
                page.goto(theirs.url)
                settle(page)
                bare = median([lap(page) for _ in range(_WARM_UP + arguments.changes)][_WARM_UP:])
        print(f"A change on the bare page: {bare:.0f} ms", flush=True)
        with visitor(browser) as page:
            for row in (row for row in rows if row < len(CASES)):
                met &= report(CASES[row], list(measure(page, server, row, arguments.drags)), bare)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
